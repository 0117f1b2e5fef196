"""The rules of a job schedule, one function each."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from operator import attrgetter

from starcut.instances.jobs.model import Assignment, Job, JobsInstance, JobsSolution
from starcut.instances.numbers import Rational, exact_sum, show
from starcut.verify.verdict import Verdict


def check(instance: JobsInstance, solution: JobsSolution) -> Verdict:
    violations = list(_exists(instance, solution.assignments))
    # An assignment of no length is the thesis's way to leave a job out.
    runs = [a for a in solution.assignments if 0 <= a.job < len(instance.jobs) and a.start < a.end]
    runs.sort(key=attrgetter("start"))
    for rule in (_in_its_window, _one_job_a_machine, _one_machine_a_job, _in_one_piece):
        violations += rule(instance, runs)
    if violations:
        return Verdict(tuple(violations))
    lengths: dict[int, Rational] = defaultdict(int)
    for run in runs:
        lengths[run.job] += run.end - run.start
    return Verdict((), exact_sum(_profits(instance, lengths)))


def profit_of(job: Job, length: Rational) -> Rational:
    initial, rate, paid = _earnings(job, length)
    return initial + rate * paid


def _profits(instance: JobsInstance, lengths: dict[int, Rational]) -> Iterator[tuple[int, int]]:
    """As numerators and denominators, which is several times quicker than fractions."""
    for index, length in lengths.items():
        initial, rate, paid = _earnings(instance.jobs[index], length)
        if initial:
            yield initial.as_integer_ratio()
        top, bottom = rate.as_integer_ratio()
        yield top * paid.numerator, bottom * paid.denominator


def _earnings(job: Job, length: Rational) -> tuple[Rational, Rational, Rational]:
    """An initial profit, a rate, and the time that is paid at that rate."""
    if job.pieces is not None:
        for piece in reversed(job.pieces):
            if piece.start <= length:
                return piece.profit, piece.rate, length - piece.start
        return 0, 0, 0
    if length < job.p_min or (length < 1 and job.w_min):
        return 0, 0, 0
    paid = length if job.p_max is None else min(length, job.p_max)
    return job.w_min, job.rate, paid - job.p_min


def _exists(instance: JobsInstance, assignments: Sequence[Assignment]) -> Iterator[str]:
    for run in assignments:
        if not 0 <= run.job < len(instance.jobs):
            yield (
                f"there is no job {run.job} among {len(instance.jobs)}; "
                "is this a schedule for another instance?"
            )
        if not 0 <= run.machine < instance.machines:
            yield f"job {run.job}: there is no machine {run.machine} among {instance.machines}"
        if run.end < run.start:
            yield f"job {run.job} ends at {show(run.end)}, before it starts at {show(run.start)}"


def _in_its_window(instance: JobsInstance, runs: Sequence[Assignment]) -> Iterator[str]:
    for run in runs:
        job = instance.jobs[run.job]
        if run.start < job.release:
            yield (
                f"{instance.label(run.job)} starts at {show(run.start)}, "
                f"before its release at {job.release}"
            )
        if run.end > job.deadline:
            yield (
                f"{instance.label(run.job)} ends at {show(run.end)}, "
                f"after its deadline at {job.deadline}"
            )


def _one_job_a_machine(instance: JobsInstance, runs: Sequence[Assignment]) -> Iterator[str]:
    for before, run in _clashes(runs, "machine"):
        yield (
            f"machine {run.machine}: {instance.label(run.job)} starts at {show(run.start)}, "
            f"before {instance.label(before.job)} ends at {show(before.end)}"
        )


def _one_machine_a_job(instance: JobsInstance, runs: Sequence[Assignment]) -> Iterator[str]:
    for before, run in _clashes(runs, "job"):
        if before.machine != run.machine:
            yield (
                f"{instance.label(run.job)} runs on machines {before.machine} and {run.machine} "
                f"at once, from {show(run.start)}"
            )


def _in_one_piece(instance: JobsInstance, runs: Sequence[Assignment]) -> Iterator[str]:
    if instance.preemptive:
        return
    for before, run in pairwise(sorted(runs, key=attrgetter("job"))):
        if before.job == run.job and (before.end < run.start or before.machine != run.machine):
            yield (
                f"{instance.label(run.job)} is interrupted at {show(before.end)}, "
                "but preemption is not allowed"
            )


def _clashes(runs: Sequence[Assignment], field: str) -> Iterator[tuple[Assignment, Assignment]]:
    latest: dict[int, Assignment] = {}
    for run in runs:
        key = getattr(run, field)
        before = latest.get(key)
        if before is not None and run.start < before.end:
            yield before, run
        if before is None or run.end > before.end:
            latest[key] = run
