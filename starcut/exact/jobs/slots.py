"""Schedules as the algorithms build them: slots of time, with no machines yet."""

import heapq
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from operator import itemgetter

import msgspec

from starcut.instances.jobs.model import Assignment, JobsSolution

Slot = tuple[int, int, int]
"""A job's index, a start and an end."""


class ListedJob(msgspec.Struct, frozen=True, gc=False):
    """A job in whole numbers. `p_max` is finite: an unbounded job gets the instance's horizon."""

    index: int
    release: int
    deadline: int
    p_min: int
    p_max: int
    rate: int

    @property
    def window(self) -> int:
        return self.deadline - self.release


def back_to_back(jobs: Sequence[ListedJob], lengths: Iterable[int]) -> list[Slot]:
    slots, now = [], 0
    for job, length in zip(jobs, lengths, strict=True):
        if length:
            slots.append((job.index, now, now + length))
            now += length
    return slots


def wrap_around(start: int, end: int, amounts: Iterable[tuple[int, int]]) -> list[Slot]:
    """McNaughton's rule for (job, amount) pairs, each at most as long as the interval."""
    slots, now = [], start
    for index, amount in amounts:
        slots.append((index, now, min(now + amount, end)))
        now += amount
        if now >= end:
            now -= end - start
            slots.append((index, start, now))
    return slots


def elementary_intervals(jobs: Iterable[ListedJob]) -> list[int]:
    """The edges of the intervals within which no job is released or due."""
    return sorted({time for job in jobs for time in (job.release, job.deadline)})


def count_arcs(jobs: Sequence[ListedJob], edges: Sequence[int]) -> int:
    return sum(len(intervals_of(job, edges)) for job in jobs)


def intervals_of(job: ListedJob, edges: Sequence[int]) -> range:
    return range(bisect_right(edges, job.release) - 1, bisect_left(edges, job.deadline))


def lengths_in(slots: Iterable[Slot]) -> dict[int, int]:
    """The time that each job gets."""
    lengths: dict[int, int] = {}
    for index, start, end in slots:
        if start < end:
            lengths[index] = lengths.get(index, 0) + end - start
    return lengths


def on_machines(slots: Iterable[Slot], machines: int) -> JobsSolution:
    """Hand out machines to slots that never need too many."""
    free = [(0, machine) for machine in range(machines)]
    assignments = [
        Assignment(index, heapq.heapreplace(free, (end, free[0][1]))[1], start, end)
        for index, start, end in _joined(slots)
    ]
    return JobsSolution(tuple(assignments))


def _joined(slots: Iterable[Slot]) -> list[Slot]:
    """By start, with the slots of a job that meet made one."""
    joined: list[Slot] = []
    latest: dict[int, int] = {}
    for slot in sorted(slots, key=itemgetter(1)):
        index, start, end = slot
        if index in latest and (before := joined[latest[index]])[2] == start:
            joined[latest[index]] = index, before[1], end
        elif start < end:
            latest[index] = len(joined)
            joined.append(slot)
    return joined
