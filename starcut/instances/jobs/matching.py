"""Carrying a schedule over to an instance whose jobs stand in another order."""

from collections import Counter

from starcut.instances.errors import quoted, warn
from starcut.instances.jobs.model import JobsInstance, JobsSolution
from starcut.instances.record import replace


def with_names(instance: JobsInstance, solution: JobsSolution) -> JobsSolution:
    """The schedule, saying which jobs it was made for."""
    jobs = instance.jobs
    names = [jobs[a.job].name if 0 <= a.job < len(jobs) else None for a in solution.assignments]
    return solution if solution.names or not any(names) else replace(solution, names=names)


def match(instance: JobsInstance, solution: JobsSolution) -> tuple[JobsSolution, tuple[str, ...]]:
    """The schedule in the instance's numbers, and a sentence for each job that is not found."""
    if solution.names is None:
        return solution, ()
    names = [_spaced(job.name) for job in instance.jobs]
    counts, numbers = Counter(names), {name: number for number, name in enumerate(names)}
    found, missing, moves = [], {}, []
    for each, name in zip(solution.assignments, map(_spaced, solution.names), strict=True):
        if not (name and any(counts)) or names[max(each.job, 0) : each.job + 1] == [name]:
            found.append(each)
        elif counts[name] == 1:
            found.append(replace(each, job=numbers[name]))
            moves.append(f"{quoted(name)} was job {each.job}")
        else:
            missing[name] = (
                f"{counts[name]} jobs are called {quoted(name)}, and job {each.job} is not"
            )
    if moves:
        warn(f"the jobs have moved, so they are matched by name: {moves[0]}")
    return JobsSolution(tuple(found)), tuple(missing.values())


def _spaced(name: str | None) -> str:
    """A table does not keep blanks as they are."""
    return " ".join((name or "").split())
