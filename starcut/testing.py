"""The fuzzer with starcut's ground truths, for your own test suite.

A solver here is a function from an instance to a solution. It may instead return None for no
solution, a (solution, objective) pair, or a dictionary with any of `solution`, `objective`,
`bound` and `status`; whatever it claims is checked too.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

from starcut.harness.judging import ground_truths, in_process
from starcut.instances import Instance
from starcut.problems import problem_named, problem_of
from starcut.verify.fuzz.judge import Expectation, Failure, Judge
from starcut.verify.fuzz.scope import Scope
from starcut.verify.fuzz.trial import examples_for, shrunk, try_examples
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
    solver: Callable[[Any], Any], instance: Instance, *, expect: Expectation = "optimal"
) -> None:
    """Raise AssertionError unless the solver is right on this small instance."""
    __tracebackhide__ = True
    judge = Judge(
        problem_of(instance).load_domain(), partial(in_process, solver), ground_truths(), expect
    )
    if failure := judge.against_ground_truth(instance):
        raise AssertionError(f"{failure.kind}: {failure.message}\n{instance}")


def fuzz(
    solver: Callable[[Any], Any],
    problem: str,
    *,
    expect: Expectation = "optimal",
    examples: int = 200,
    seed: int = 0,
    **options: Any,
) -> list[Failure]:
    """One shrunk counterexample of each kind found. `options` go to the problem's strategy.

    The solver runs in this process, so only `starcut fuzz` can catch one that hangs.
    """
    scope = Scope(problem_named(problem).load_domain(), options)
    judge = Judge(scope.domain, partial(in_process, solver), ground_truths(), expect, scope.admits)
    _, findings = try_examples(judge, examples_for(scope, scope.admits, examples, seed))
    return [shrunk(judge, finding) for finding in findings]
