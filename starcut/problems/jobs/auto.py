"""The methods for jobs that hand the work to another row of the table."""

import math
from contextlib import suppress
from copy import copy
from functools import cache
from typing import TYPE_CHECKING

from msgspec.structs import force_setattr, replace

from starcut.engine.run import Run, RunIsOver
from starcut.instances.errors import NotApplicableError
from starcut.instances.jobs.conditions import NO_PREEMPTION, RELEASES, equal
from starcut.instances.jobs.model import (
    Assignment,
    Job,
    JobsCertificate,
    JobsInstance,
    JobsSolution,
)
from starcut.problems.jobs.methods import METHODS, SORTING
from starcut.problems.method import Method

if TYPE_CHECKING:
    from starcut.exact.jobs.runs import Runs
    from starcut.heuristics.jobs.lns import Search

_INSTANT = 0.5  # seconds; a method expected to take longer gets a heuristic as its safety net
_FIRST_SCHEDULE = 1e-5  # seconds a job that this safety net itself takes
_PRUNING = ("algorithm-11", "splitting")  # mostly far quicker than their worst case
_PRUNING_SHARE = 1 / 2  # of the time, for a first try of those
_MOST_FOR_CPSAT = 2000  # jobs
_FEW = 100  # jobs, of which CP-SAT is likely to prove the optimum
# The moves a job and the share of the budget after which the search hands over to CP-SAT.
_SHORT_SEARCH, _LONG_SEARCH = (100, 1 / 3), (3000, 1)
_PRICING = 1e-7  # seconds that the linear program takes, for each run and each unit of the horizon
_PRICING_SHARE = 1 / 3  # of the time, that it may be expected to take
_SWEEPS_UNTIL, _SECOND_SEARCH = 0.8, (3000, 0.9)


def solve(instance: JobsInstance, run: Run) -> None:
    """`auto`: the exact method with least estimated work; else search, sweeps and CP-SAT."""
    ranked = _ranked(instance)
    least = ranked[0][0] if ranked else math.inf
    if least >= _INSTANT and RELEASES.holds(instance) and equal("deadline").holds(instance):
        solve_mirrored(instance, run)
        return
    quick = _INSTANT + _FIRST_SCHEDULE * len(instance.jobs)
    search = cache(lambda: _new_search(instance, run))
    for _, name, method in ranked:
        if name in _PRUNING and least > quick:
            search()
            _try_for(min(least, run.budget.seconds) * _PRUNING_SHARE, method, instance, run)
            run.check()
    for seconds, name, method in ranked:
        if seconds > max(run.remaining, _INSTANT) and method.work != SORTING:
            break
        if seconds > quick:
            search()
        with suppress(NotApplicableError):
            method.load()(instance, run)
            run.method = name
            return
    _search(search(), instance, run)


def _try_for(effort: float, method: Method, instance: JobsInstance, run: Run) -> None:
    run.check()
    trial = run.side_run(effort)
    with suppress(RunIsOver):
        method.load()(instance, trial)
    if trial.objective is not None and trial.bound is not None:
        run.offer(trial.objective, trial.solution)
        run.prove(trial.bound)
    if run.is_settled:
        run.method = method.name


def _ranked(instance: JobsInstance) -> list[tuple[float, str, Method]]:
    """Estimating can cost more than a list algorithm, so stop looking once one applies."""
    ranked = []
    for method in METHODS:
        if (seconds := method.estimate(instance)) is not None:
            ranked.append((seconds, method.name, method))
            if method.work == SORTING:
                break
    return sorted(ranked)


def _new_search(instance: JobsInstance, run: Run) -> "Search":
    from starcut.heuristics.jobs.lns import Search

    return Search(instance, run)


def _search(search: "Search", instance: JobsInstance, run: Run) -> None:
    from starcut.problems.jobs.warm_up import compile_search

    run.check()
    compile_search()
    search.prepare()
    count = len(instance.jobs)
    if count <= _MOST_FOR_CPSAT:
        runs = _affordable_runs(instance, run)
        if runs or count <= _FEW:
            search.improve(*_SHORT_SEARCH)
        has_swept = runs is not None and _sweep(instance, runs, run)
        if count > _FEW or has_swept:
            search.improve(*(_SECOND_SEARCH if count <= _FEW else _LONG_SEARCH))
        run.check()
        from starcut.exact.jobs import cpsat

        with suppress(NotApplicableError):
            cpsat.solve(instance, run)
    while not run.is_over and search.has_work():
        search.improve()


def _affordable_runs(instance: JobsInstance, run: Run) -> "Runs | None":
    from starcut.exact.jobs.runs import Runs
    from starcut.exact.jobs.scaled import Scaled

    if NO_PREEMPTION.holds(instance) and not run.is_over:
        with suppress(NotApplicableError):
            runs = Runs(Scaled(instance))
            if _PRICING * len(runs.table) * runs.horizon <= _PRICING_SHARE * run.budget.seconds:
                return runs
    return None


def _sweep(instance: JobsInstance, runs: "Runs", run: Run) -> bool:
    """False if `reduced-costs` refuses."""
    from starcut.exact.jobs.reduced_costs import Sweeps

    run.check()
    try:
        Sweeps(instance, runs, run).widen(_SWEEPS_UNTIL)
    except NotApplicableError:
        return False
    run.check()
    return True


def solve_mirrored(instance: JobsInstance, run: Run) -> None:
    """I.9.1: with time reversed, a common deadline turns release dates into deadlines."""
    end = instance.jobs[0].deadline

    def mirrored(job: Job) -> Job:
        image = copy(job)  # `replace` would validate every field again
        force_setattr(image, "release", 0)
        force_setattr(image, "deadline", end - job.release)
        return image

    def back(found: JobsSolution | JobsCertificate) -> JobsSolution | JobsCertificate:
        if isinstance(found, JobsCertificate):
            times = tuple(end - time for time in reversed(found.times))
            return JobsCertificate(found.bound, times, found.prices[::-1])
        runs = reversed(found.assignments)
        return JobsSolution(
            tuple(Assignment(a.job, a.machine, end - a.end, end - a.start) for a in runs)
        )

    run.translate = back
    try:
        solve(replace(instance, jobs=tuple(map(mirrored, instance.jobs))), run)
    finally:
        run.method = "mirror"
