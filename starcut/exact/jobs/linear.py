"""List algorithms for linear profits: Algorithms 6 and 12, and Theorem I.9.2.1."""

import heapq
from collections.abc import Iterable, Sequence
from itertools import pairwise
from operator import attrgetter

from starcut.exact.jobs.ranked import Ranked
from starcut.exact.jobs.slots import ListedJob, Slot, elementary_intervals
from starcut.exact.run import Run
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
    return sorted(jobs, key=lambda job: (-job.rate, job.release - job.deadline))


def first_at_each_instant(jobs: Sequence[ListedJob]) -> list[Slot]:
    """Give each instant to the first job in `jobs` whose window holds it."""
    arrivals = sorted(range(len(jobs)), key=lambda rank: jobs[rank].release, reverse=True)
    present: list[int] = []
    slots: list[Slot] = []
    for start, end in pairwise(elementary_intervals(jobs)):
        while arrivals and jobs[arrivals[-1]].release <= start:
            heapq.heappush(present, arrivals.pop())
        while present and jobs[present[0]].deadline <= start:
            heapq.heappop(present)
        if present:
            index = jobs[present[0]].index
            goes_on = slots and slots[-1][0] == index and slots[-1][2] == start
            slots.append((index, slots.pop()[1] if goes_on else start, end))
    return slots
