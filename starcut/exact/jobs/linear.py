"""List algorithms for linear profits: Algorithms 6 and 12, and Theorem I.9.2.1."""

import heapq
from collections.abc import Iterable, Sequence
from operator import attrgetter

from starcut.engine.run import Run
from starcut.exact.jobs.ranked import Ranked
from starcut.exact.jobs.slots import ListedJob, Slot
from starcut.instances import limits
from starcut.instances.jobs.model import JobsInstance


def solve_by_rate(instance: JobsInstance, run: Run) -> None:
    """Algorithm 6: by falling rate, each job takes the first free machine until its deadline."""
    ranked = Ranked(instance)
    free, slots = [0] * ranked.machines, []
    for job in sorted(ranked.jobs, key=attrgetter("rate"), reverse=True):
        if job.deadline > free[0]:
            slots.append((job.index, heapq.heapreplace(free, job.deadline), job.deadline))
    ranked.conclude(slots, run)


def solve_by_release(instance: JobsInstance, run: Run) -> None:
    """Theorem I.9.2.1: with one rate, keep the machine busy whenever any job is there."""
    ranked = Ranked(instance)
    now, slots = 0, []
    for job in sorted(ranked.jobs, key=attrgetter("release")):
        if job.deadline > now:
            slots.append((job.index, max(now, job.release), job.deadline))
            now = job.deadline
    ranked.conclude(slots, run)


def solve_by_instant(instance: JobsInstance, run: Run) -> None:
    """Algorithm 12, which by Theorem I.9.2.2 interrupts no job unless there is a splitting job."""
    ranked = Ranked(instance)
    ranked.conclude(first_at_each_instant(by_priority(ranked.jobs)), run)


def by_priority(jobs: Iterable[ListedJob]) -> list[ListedJob]:
    """By falling rate. Longer windows win ties, or a short one could cut them in two."""
    return sorted(jobs, key=lambda job: job.release - job.deadline - job.rate * (limits.TIME + 1))


def first_at_each_instant(jobs: Sequence[ListedJob]) -> list[Slot]:
    """Give each instant to the first job in `jobs` whose window holds it."""
    releases, deadlines = [job.release for job in jobs], [job.deadline for job in jobs]
    arrivals = sorted(
        (rank for rank, release in enumerate(releases) if release < deadlines[rank]),
        key=releases.__getitem__,
    )
    present: list[int] = []
    slots: list[Slot] = []
    start = 0  # since when the first of the jobs present has run

    def finish_by(now: int) -> None:
        nonlocal start
        while present and (end := deadlines[present[0]]) <= now:
            rank = heapq.heappop(present)
            if end > start:
                slots.append((jobs[rank].index, start, end))
                start = end

    for rank in arrivals:
        finish_by(now := releases[rank])
        if not present or rank < present[0]:
            if present and start < now:
                slots.append((jobs[present[0]].index, start, now))
            start = now
        heapq.heappush(present, rank)
    finish_by(limits.TIME)
    return slots
