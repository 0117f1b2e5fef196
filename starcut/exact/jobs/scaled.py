"""Jobs as the algorithms see them, with whole profits; and the way back to a solution."""

import heapq
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from operator import attrgetter, itemgetter

import msgspec

from starcut.exact.run import Run
from starcut.instances.jobs.model import Assignment, Job, JobsInstance, JobsSolution
from starcut.instances.jobs.traits import curve, traits_of
from starcut.instances.numbers import Rational, common_denominator, ratio

Slot = tuple[int, int, int]
"""A job's index, a start and an end. Machines are handed out at the very end."""


class ScaledJob(msgspec.Struct, frozen=True, gc=False):
    """`p_max` is finite: an unbounded job gets the instance's horizon."""

    index: int
    release: int
    deadline: int
    p_min: int
    p_max: int
    w_min: int
    rate: int
    general: tuple[tuple[int, int, int], ...] | None = None

    @property
    def window(self) -> int:
        return self.deadline - self.release

    @property
    def pieces(self) -> list[tuple[int, int, int, int]]:
        """(first length, last length, profit at the first, rate), as far as the window allows."""
        pieces = self.general or (
            (0, 0, 0),
            (self.p_min, self.w_min, self.rate),
            (
                self.p_max if self.p_max < self.window else self.window + 1,
                self.profit(self.p_max),
                0,
            ),
        )
        ends = [*(start for start, _, _ in pieces[1:]), self.window + 1]
        return [
            (start, min(end - 1, self.window), profit, rate)
            for (start, profit, rate), end in zip(pieces, ends, strict=True)
            if start < end and start <= self.window
        ]

    def profit(self, length: int) -> int:
        if self.general is not None:
            start, profit, rate = self.general[
                bisect_right(self.general, length, key=itemgetter(0)) - 1
            ]
            return profit + rate * (length - start)
        if length < self.p_min:
            return 0
        return self.w_min + self.rate * (min(length, self.p_max) - self.p_min)


class Scaled:
    """An instance with all profits multiplied by `scale`."""

    def __init__(self, instance: JobsInstance) -> None:
        traits = traits_of(instance)
        numbers = [number for job in traits.jobs for number in (job.w_min, job.rate)]
        numbers += (n for job in traits.jobs for p in job.pieces or () for n in (p.profit, p.rate))
        self.scale = common_denominator(numbers)
        self.horizon = traits.horizon
        self.machines = min(instance.machines, len(instance.jobs))
        self.jobs = [self._scaled(index, job) for index, job in enumerate(traits.jobs)]

    def by_deadline(self) -> list[ScaledJob]:
        return sorted(self.jobs, key=attrgetter("deadline"))

    def useful(self) -> list[ScaledJob]:
        """The jobs that can earn anything, by deadline."""
        return [job for job in self.by_deadline() if job.profit(job.window)]

    def solution(self, slots: Iterable[Slot]) -> tuple[Rational, JobsSolution]:
        """Hand out machines to slots that never need too many. Jobs that earn nothing go."""
        joined = _joined(slots)
        lengths = [0] * len(self.jobs)
        for index, start, end in joined:
            lengths[index] += end - start
        profits = [
            length and job.profit(length) for job, length in zip(self.jobs, lengths, strict=True)
        ]
        free: list[tuple[int, int]] = [(0, machine) for machine in range(self.machines)]
        assignments = []
        for index, start, end in sorted(joined, key=itemgetter(1)):
            if profits[index]:
                machine = heapq.heapreplace(free, (end, free[0][1]))[1]
                assignments.append(Assignment(index, machine, start, end))
        return ratio(sum(profits), self.scale), JobsSolution(tuple(assignments))

    def conclude(self, slots: Iterable[Slot], run: Run) -> None:
        run.conclude(*self.solution(slots))

    def _scaled(self, index: int, job: Job) -> ScaledJob:
        whole = self._whole
        general = (
            None if job.pieces is None else tuple((s, whole(w), whole(b)) for s, w, b in curve(job))
        )
        p_max = max(self.horizon, job.p_min) if job.p_max is None else job.p_max
        return ScaledJob(
            index,
            job.release,
            job.deadline,
            job.p_min,
            p_max,
            whole(job.w_min),
            whole(job.rate),
            general,
        )

    def _whole(self, number: Rational) -> int:
        return number.numerator * (self.scale // number.denominator)


def back_to_back(jobs: Sequence[ScaledJob], lengths: Iterable[int]) -> list[Slot]:
    slots, now = [], 0
    for job, length in zip(jobs, lengths, strict=True):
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


def elementary_intervals(jobs: Iterable[ScaledJob]) -> list[int]:
    """The edges of the intervals within which no job is released or due."""
    return sorted({time for job in jobs for time in (job.release, job.deadline)})


def _joined(slots: Iterable[Slot]) -> list[Slot]:
    joined: list[Slot] = []
    for slot in sorted(slots):
        if joined and joined[-1][0] == slot[0] and joined[-1][2] == slot[1]:
            joined[-1] = slot[0], joined[-1][1], slot[2]
        elif slot[1] < slot[2]:
            joined.append(slot)
    return joined
