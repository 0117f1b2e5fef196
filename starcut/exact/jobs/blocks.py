"""Linear profits on one machine: what needs no search, and the independent blocks that are left.

A job that has the best rate throughout its free time takes the whole of one free stretch, or
nothing (I.9.2). It has no choice if it has one stretch, and that stretch splits no other job.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate
from operator import attrgetter
from typing import NamedTuple

from starcut.exact.jobs.linear import first_at_each_instant
from starcut.exact.jobs.slots import ListedJob, Slot

_TAKEN = -1  # in place of a job's index


class Block(NamedTuple):
    """Jobs in order of priority, and the time between them that is `taken`.

    `slots` is Algorithm 12's schedule, and `bound` its profit. The `pivot` is a job to branch on,
    with the stretches that it could take, and None if leaving it out could pay.
    """

    jobs: tuple[ListedJob, ...]
    taken: tuple[tuple[int, int], ...]
    slots: list[Slot]
    bound: int
    pivot: int
    choices: list[Slot | None]


def settle(
    jobs: Sequence[ListedJob], taken: Sequence[tuple[int, int]], rates: Mapping[int, int]
) -> tuple[list[Slot], list[Block]]:
    """Slots that some optimal schedule has, and blocks that can be solved one by one."""
    walls = [ListedJob(_TAKEN, start, end, 0, 0, 0) for start, end in taken]
    line = _Line(jobs, first_at_each_instant([*walls, *jobs]))
    settled: list[Slot] = []
    waiting: list[tuple[ListedJob, range]] = []
    for job in jobs:
        if not (places := line.open_places(job)):
            continue
        if len(places) == 1 and line.is_own(job, places[0]) and not line.splits(places[0]):
            line.is_open[places[0]] = False
            settled.append(line.slots[places[0]])
        else:
            waiting.append((job, places))
    blocks = []
    for members, places in _overlapping(waiting):
        slots = [line.slots[place] for place in places if line.is_open[place]]
        if len({index for index, _, _ in slots}) == len(slots):
            settled += slots
        else:
            blocks.append(line.block(members, places, slots, worth(slots, rates)))
    return settled, blocks


def worth(slots: Sequence[Slot], rates: Mapping[int, int]) -> int:
    return sum(rates[index] * (end - start) for index, start, end in slots)


class _Line:
    """Algorithm 12's slots in order of time. Those that are neither taken nor settled are open."""

    def __init__(self, jobs: Sequence[ListedJob], slots: list[Slot]) -> None:
        self.slots = slots
        self.is_open = bytearray(index != _TAKEN for index, _, _ in slots)
        self._starts = [start for _, start, _ in slots]
        self._ends = [end for _, _, end in slots]
        by_release = sorted(jobs, key=attrgetter("release"))
        self._releases = [job.release for job in by_release]
        self._reaches = [0, *accumulate(map(attrgetter("deadline"), by_release), max)]

    def open_places(self, job: ListedJob) -> range:
        """From the first to the last open slot in the job's window."""
        first = self.is_open.find(True, bisect_right(self._ends, job.release))
        if first < 0 or self._starts[first] >= job.deadline:
            return range(0)
        after = bisect_left(self._starts, job.deadline, first)
        return range(first, self.is_open.rfind(True, first, after) + 1)

    def is_own(self, job: ListedJob, place: int) -> bool:
        return self.slots[place][0] == job.index

    def splits(self, place: int) -> bool:
        """Whether another job could run from before this slot until after it."""
        if not 0 < place < len(self.slots) - 1:
            return False
        if not (self.is_open[place - 1] and self.is_open[place + 1]):
            return False
        _, start, end = self.slots[place]
        return self._reaches[bisect_left(self._releases, start)] > end

    def block(
        self, members: list[tuple[ListedJob, range]], places: range, slots: list[Slot], bound: int
    ) -> Block:
        jobs = tuple(self._clipped(job, own) for job, own in members)
        taken = tuple(self.slots[place][1:] for place in places if not self.is_open[place])
        # Of the jobs that are best in all their free time, the middle one breaks the block best.
        pivot, own = min(
            (member for member in members if self._is_best(*member)),
            key=lambda member: abs(member[1].start + member[1].stop - places.start - places.stop),
        )
        stretches = [place for place in own if self.is_open[place]]
        choices: list[Slot | None] = [
            *sorted((self.slots[place] for place in stretches), key=lambda s: s[1] - s[2])
        ]
        if all(map(self.splits, stretches)):
            choices.append(None)
        return Block(jobs, taken, slots, bound, pivot.index, choices)

    def _is_best(self, job: ListedJob, places: range) -> bool:
        return all(self.is_own(job, place) for place in places if self.is_open[place])

    def _clipped(self, job: ListedJob, places: range) -> ListedJob:
        release = max(job.release, self._starts[places[0]])
        deadline = min(job.deadline, self._ends[places[-1]])
        if (release, deadline) == (job.release, job.deadline):
            return job
        return ListedJob(job.index, release, deadline, 0, job.p_max, job.rate)


def _overlapping(
    waiting: list[tuple[ListedJob, range]],
) -> Iterator[tuple[list[tuple[ListedJob, range]], range]]:
    """The groups of jobs that are linked by shared slots, each in its order, and their slots."""
    spans: list[list[int]] = []
    for start, stop in sorted((places.start, places.stop) for _, places in waiting):
        if spans and start < spans[-1][1]:
            spans[-1][1] = max(spans[-1][1], stop)
        else:
            spans.append([start, stop])
    starts = [start for start, _ in spans]
    groups: list[list[tuple[ListedJob, range]]] = [[] for _ in spans]
    for member in waiting:
        groups[bisect_right(starts, member[1].start) - 1].append(member)
    return zip(groups, (range(*span) for span in spans), strict=True)
