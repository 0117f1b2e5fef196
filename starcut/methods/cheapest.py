"""The methods for jobs that hand the work to another row of the table."""

from contextlib import suppress

from msgspec.structs import replace

from starcut.exact.run import Run
from starcut.instances.errors import NotApplicableError
from starcut.instances.jobs.conditions import RELEASES, equal
from starcut.instances.jobs.model import Assignment, JobsInstance, JobsSolution
from starcut.methods.row import Method, load
from starcut.methods.table import methods_for

_INSTANT = 0.5  # seconds; a method expected to take longer gets a heuristic as its safety net
_MOST_FOR_CPSAT = 2000  # jobs


def solve(instance: JobsInstance, run: Run) -> None:
    """`auto`: the exact method with least estimated work; else search, and then CP-SAT."""
    mirrored = RELEASES.holds(instance) and equal("deadline").holds(instance)
    if mirrored and min(_ranked(instance), default=(_INSTANT,))[0] >= _INSTANT:
        solve_mirrored(instance, run)
        return
    for seconds, _, method in _ranked(instance):
        if seconds > max(run.remaining, _INSTANT):
            break
        if seconds > _INSTANT + 1e-5 * len(instance.jobs) and run.solution is None:
            load("heuristics.jobs.lns:Search")(instance, run)
        with suppress(NotApplicableError):
            method.load()(instance, run)
            run.method = method.name
            return
    _search(instance, run)


def _ranked(instance: JobsInstance) -> list[tuple[float, str, Method]]:
    """Estimating can cost more than a list algorithm, so stop looking once one applies."""
    ranked = []
    for method in methods_for("jobs"):
        if method.work is not None and method.objection(instance) is None:
            ranked.append((load(f"exact.jobs.work:{method.work}")(instance), method.name, method))
            if method.work == "sorting":
                break
    return sorted(ranked)


def _search(instance: JobsInstance, run: Run) -> None:
    search = load("heuristics.jobs.lns:Search")(instance, run)
    search.tighten_bound()
    if len(instance.jobs) <= _MOST_FOR_CPSAT:
        for idle in search.steps():
            if idle > 3 * len(instance.jobs) or run.remaining < run.budget.seconds / 3:
                break
        search.report()
        run.check()
        with suppress(NotApplicableError):
            load("exact.jobs.cpsat")(instance, run)
    for _ in search.steps():
        pass


def solve_mirrored(instance: JobsInstance, run: Run) -> None:
    """I.9.1: with time reversed, a common deadline turns release dates into deadlines."""
    end = instance.jobs[0].deadline
    jobs = tuple(replace(job, release=0, deadline=end - job.release) for job in instance.jobs)

    def back(solution: JobsSolution) -> JobsSolution:
        runs = reversed(solution.assignments)
        return JobsSolution(
            tuple(Assignment(a.job, a.machine, end - a.end, end - a.start) for a in runs)
        )

    run.translate = back
    solve(replace(instance, jobs=jobs), run)
    run.method = "mirror"
