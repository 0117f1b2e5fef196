"""The one path from an instance to a result: method, then checker."""

import math
import threading
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from starcut.engine.run import GRACE, Budget, Progress, Run, RunIsOver
from starcut.engine.worker import available_cores
from starcut.instances.errors import InputError, NotApplicableError, located
from starcut.instances.numbers import Rational, are_alike, rational, show
from starcut.problems import problem_of
from starcut.problems.description import Polisher, Problem
from starcut.problems.method import MethodFunction
from starcut.result import Result, Status
from starcut.verify.verdict import relative_gap

_MOST_WORKERS = 256
_POLISHING_SHARE, _LEAST_POLISHING, _MOST_POLISHING = 0.15, 0.2, 10  # of the time; seconds


def solve(
    instance: Any,
    method: str = "auto",
    *,
    time_limit: float = 60.0,
    workers: int | None = None,
    seed: int = 0,
    iterations: int | None = None,
    memory_limit: int = 1024,
    on_progress: Callable[[Progress], None] | None = None,
    problem: str | Problem | None = None,
    start: Any = None,
) -> Result:
    """Solve an instance with a `method` that `starcut methods` lists, and check the answer.

    `time_limit` is in seconds of wall-clock time, compilation apart. `workers` is the number of
    threads: by default the cores, up to 8. `memory_limit` is in MiB, for the tables of a dynamic
    program or the nodes of a tree search. One worker, one `seed` and a limit on `iterations` give
    the same result every time. `on_progress` gets (seconds, objective, bound) ten times a second.
    `problem` is needed for one of your own, or a variant. The result is no worse than `start`, a
    valid solution.

    Ctrl-C returns the best so far, with `interrupted` set. If it cuts short the check of a
    certificate of optimality, the result is only feasible.
    """
    budget = budget_of(time_limit, workers, seed, iterations, memory_limit)
    return solve_within(problem_of(instance, problem), instance, method, budget, on_progress, start)


def solve_within(
    problem: Problem,
    instance: Any,
    method: str,
    budget: Budget,
    on_progress: Callable[[Progress], None] | None = None,
    start: Any = None,
    keep: Callable[[Any], None] | None = None,
) -> Result:
    """`keep` gets the solution once it is checked, and before its certificate is, which is slow."""
    row, instance = problem.method(method), problem.instance_from(instance)
    first = None if start is None else _starting(problem, instance, start)
    try:
        if (objection := row.objection(instance)) is not None:
            raise NotApplicableError(f"it needs {objection}")
        function = problem.adapted(row.load(), instance)
        run = run_of(
            problem, function, instance, budget, on_progress, problem.polisher(instance), first
        )
    except NotApplicableError as error:
        raise NotApplicableError(f"method {method} does not apply: {error}") from None
    return checked(problem, instance, run, run.method or method, keep)


def _starting(problem: Problem, instance: Any, start: Any) -> tuple[Rational, Any]:
    with located("start"):
        solution, unmatched = problem.match(instance, problem.solution_from(start))
        verdict = problem.check(instance, solution)
        if unmatched or verdict.objective is None:
            raise InputError(f"not a valid solution: {(*unmatched, *verdict.violations)[0]}")
    return verdict.objective, solution


def bound(
    instance: Any,
    *,
    time_limit: float = 60.0,
    on_progress: Callable[[Progress], None] | None = None,
    problem: str | Problem | None = None,
) -> Result:
    """A limit that no solution beats, valid however short the time, with any certificate of it."""
    instance = (own := problem_of(instance, problem)).instance_from(instance)
    function, budget = (
        own.adapted(own.load_bound(), instance),
        budget_of(time_limit, None, 0, None, 1024),
    )
    return checked(own, instance, run_of(own, function, instance, budget, on_progress), "bound")


def budget_of(
    seconds: float, workers: int | None, seed: int, iterations: int | None, mib: int
) -> Budget:
    workers, iterations = _whole("workers", workers), _whole("iterations", iterations)
    seed, mib = _whole("seed", seed) or 0, _whole("the memory limit", mib) or 0
    if math.isnan(seconds) or seconds <= 0:
        raise InputError(f"the time limit is {seconds}, but must be above 0")
    if workers is not None and not 1 <= workers <= _MOST_WORKERS:
        raise InputError(f"workers is {workers}, but must be from 1 to {_MOST_WORKERS}")
    for name, value, least in (
        ("seed", seed, 0),
        ("iterations", iterations, 1),
        ("the memory limit", mib, 16),
    ):
        if value is not None and not least <= value < 2**63:
            raise InputError(f"{name} is {value}, but must be at least {least} and below 2**63")
    return Budget(
        min(float(seconds), 1e9), workers or min(available_cores(), 8), seed, iterations, mib << 20
    )


def _whole(name: str, value: Any) -> int | None:
    """Also takes 1e4, and numpy's integers."""
    if value is None:
        return None
    with located(name):
        number = rational(value)
    if not isinstance(number, int):
        raise InputError(f"{name} is {value}, but must be a whole number")
    return number


def run_of(
    problem: Problem,
    function: MethodFunction,
    instance: Any,
    budget: Budget,
    on_progress: Callable[[Progress], None] | None = None,
    polisher: Polisher | None = None,
    first: tuple[Rational, Any] | None = None,
) -> Run:
    """The method gets a thread of its own, so that limits and Ctrl-C hold whatever it is in."""
    limit = budget.seconds
    if polisher is not None:
        budget = replace(budget, seconds=limit - min(_POLISHING_SHARE * limit, _MOST_POLISHING))
    run = Run(budget, maximise=problem.maximise)
    if first is not None:
        run.offer(*first)
    failures: list[BaseException] = []
    done = threading.Event()

    def work() -> None:
        try:
            function(instance, run)
        except RunIsOver:
            pass
        except BaseException as failure:
            failures.append(failure)
        finally:
            done.set()

    try:
        run.start_thread(work)
        while not done.wait(min(0.1, run.remaining + 0.001)) and run.remaining > 0:
            if on_progress is not None:
                on_progress(Progress(run.elapsed, run.objective, run.bound))
        _wait_for(run, run.budget.seconds, lambda: run.grace)
    except KeyboardInterrupt:
        run.interrupt()
    finally:
        run.stopped = True
        try:
            _wait_for(run, run.elapsed, lambda: GRACE)
        except KeyboardInterrupt:
            run.interrupt()
    if failures:
        raise failures[0]
    if polisher is not None and run.solution is not None:
        seconds = max(0 if run.clock.is_interrupted else limit - run.elapsed, _LEAST_POLISHING)
        try:
            run.solution = polisher(run.solution, time.monotonic() + seconds)
        except KeyboardInterrupt:
            run.interrupt()
    return run


def _wait_for(run: Run, since: float, grace: Callable[[], float]) -> None:
    """A thread that outlasts this is left to end by itself, at its next look at the run."""
    while (alive := [t for t in run.threads if t.is_alive()]) and run.elapsed < since + grace():
        alive[0].join(0.01)


def checked(
    problem: Problem,
    instance: Any,
    run: Run,
    method: str,
    keep: Callable[[Any], None] | None = None,
) -> Result:
    objective, solution, limit, certificate = run.snapshot()
    history = tuple(run.history)
    if objective is not None and limit is not None and are_alike(objective, limit):
        limit = objective

    def check_and_keep() -> None:
        if objective is None:
            return
        verdict = problem.check(instance, solution)
        if not verdict.valid:
            raise problem.fault(f"{method} gave an invalid solution: {verdict.violations[0]}")
        if verdict.objective != objective:
            raise problem.fault(
                f"{method} claimed {show(objective)}, "
                f"the checker says {show(verdict.objective or 0)}"
            )
        if run.refutation is not None:
            raise problem.fault(f"{method} gave a solution, and claimed that there is none")
        if limit is not None and (objective > limit if run.maximise else objective < limit):
            raise problem.fault(f"{method}: {show(objective)} beats the bound {show(limit)}")
        if keep is not None:
            keep(solution)

    try:
        check_and_keep()
    except KeyboardInterrupt:  # no solution leaves unchecked, so it takes a second one to lose it
        run.interrupt()
        check_and_keep()
    try:
        if certificate and certificate.bound == objective:
            for violation in problem.check_certificate(instance, certificate).violations:
                raise problem.fault(f"{method}: {violation}")
    except KeyboardInterrupt:
        run.interrupt()
        history = _without_the_last_bound(history)
        limit, certificate = history[-1].bound, None
    status: Status = "unknown"
    if objective is not None:
        status = "optimal" if limit == objective else "feasible"
    elif run.refutation is not None:
        status, limit, certificate = "infeasible", None, None
    proof = certificate or (None if status == "infeasible" else partial(problem.certify, instance))
    return Result(
        status, objective, limit, relative_gap(objective, limit), solution, method, run.elapsed,
        proof, run.refutation, run.clock.is_interrupted, run.iterations, history,
    )  # fmt: skip


def _without_the_last_bound(history: tuple[Progress, ...]) -> tuple[Progress, ...]:
    last = history[-1].bound
    earlier = next((step.bound for step in reversed(history) if step.bound != last), None)
    return tuple(step._replace(bound=earlier) if step.bound == last else step for step in history)
