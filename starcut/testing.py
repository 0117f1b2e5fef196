"""The fuzzer with starcut's ground truths, for your own test suite.

A solver here is a function from an instance to a solution. It may instead return None for no
solution, a (solution, objective) pair, or a dictionary with any of `solution`, `objective`,
`bound` and `status`; whatever it claims is checked too.
"""

from collections.abc import Callable
from contextlib import closing
from fractions import Fraction
from functools import partial
from typing import Any

from starcut.harness.campaign import scope_for
from starcut.harness.in_process import Rehearsed, in_process
from starcut.harness.oracles import oracle
from starcut.instances import Instance
from starcut.instances.errors import InputError
from starcut.problems import problem_named, problem_of
from starcut.problems.description import Problem
from starcut.verify.fuzz.answer import Answer
from starcut.verify.fuzz.judge import Expectation, Failure, Judge, promised_ratio
from starcut.verify.fuzz.ladder import Example
from starcut.verify.fuzz.scope import MAGNITUDE, SIZE, Scope
from starcut.verify.fuzz.trial import Trial
from starcut.verify.glass.strategies import glass_instances
from starcut.verify.jobs.strategies import jobs_instances
from starcut.verify.stars.strategies import stars_instances

__all__ = [
    "Failure",
    "assert_solves",
    "fuzz",
    "glass_instances",
    "jobs_instances",
    "stars_instances",
]


def assert_solves(
    solver: Callable[[Any], Any],
    instance: Any,
    *,
    expect: Expectation = "optimal",
    problem: str | Problem | None = None,
) -> None:
    """Raise AssertionError unless the solver is right on this small instance."""
    __tracebackhide__ = True
    promised_ratio(None, expect)  # which refuses any other word
    instance = (own := problem_of(instance, problem)).instance_from(instance)
    call, ask = partial(in_process, solver, problem=own), partial(oracle, None, problem=own)
    judge = Judge(Scope(own.load_domain()), call, ask, expect or "optimal")
    if failure := judge.examine(Example(instance, is_tiny=True)).failure:
        raise AssertionError(f"{failure.kind}: {failure.message}\n{failure.instance}")


def fuzz(
    solver: Callable[[Any], Any],
    problem: str | Problem,
    *,
    expect: Expectation | None = None,
    examples: int = 200,
    seed: int = 0,
    size: int = SIZE,
    magnitude: int = MAGNITUDE,
    within: float | Fraction | None = None,
    time_limit: float = 3,
    instances: Callable[[int], Any] | None = None,
    filter: Callable[[Any], object] | None = None,
    **options: Any,
) -> list[Failure]:
    """One shrunk counterexample of each kind found. `options` go to the problem's strategy.

    The solver must be optimal unless `expect` is "feasible", or `within` gives the ratio to the
    optimum that it promises. No example has more than `size` jobs, targets or items, or a number
    above `magnitude`. `instances(size)` gives a strategy of your own, and `filter` says whether an
    instance is one that the solver is meant for.

    An example that is not tiny is first tried in another process. If the solver takes more than
    `time_limit` seconds there, it and larger ones are left out. The call that counts is made in
    this process, so only `starcut fuzz` can catch a solver that hangs.
    """
    scope = scope_for(own := problem_named(problem), options, size, magnitude, instances, filter)
    ratio = promised_ratio(within, expect)
    domain, rehearsed = scope.domain, Rehearsed(solver, time_limit)

    def call(instance: Instance) -> Answer:
        is_tiny = domain.is_tiny(instance, options)
        return (
            in_process(solver, instance, own, time_limit) if is_tiny else rehearsed(instance, own)
        )

    expect = expect or ("optimal" if ratio is None else "feasible")
    judge = Judge(scope, call, partial(oracle, None, problem=own), expect, time_limit, ratio)
    trial = Trial(scope, lambda work, tasks: map(partial(work, judge), tasks), time_limit, ratio)
    with closing(rehearsed):
        failures = list(trial.run(examples, seed))
    if examples > 0 and not trial.coverage.examples:
        raise InputError("no instance fits these options")
    if examples > 0 and expect == "optimal" and not (failures or trial.coverage.proven):
        raise InputError(f"{own.name} proved no optimum, so the solver is not cleared")
    return failures
