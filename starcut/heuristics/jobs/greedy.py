"""First schedules for the search, most from the lengths that a relaxation gave the jobs."""

import heapq
from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from operator import itemgetter
from typing import NamedTuple

from starcut.engine.run import Run
from starcut.exact.jobs.envelopes import Envelopes
from starcut.exact.jobs.scaled import Scaled, ScaledJob
from starcut.exact.jobs.slots import Slot

Lines = list[list[Slot]]
"""For each machine, its slots in order of time."""

_MACHINES_TRIED = 8
_GAPS_TRIED = 8  # on each machine


class _Gap(NamedTuple):
    """Idle time within a job's window, and how far it goes on `before` and `after` the window."""

    place: int
    start: int
    end: int
    before: int
    after: int


def backwards(scaled: Scaled) -> Lines:
    """From the horizon down, a machine that falls free takes the job that pays best for its time.

    It needs no relaxation, and so is the quickest.
    """
    ahead, lines = scaled.useful(), [list[Slot]() for _ in range(scaled.machines)]
    free = [(-scaled.horizon, machine) for machine in range(scaled.machines)]
    ready: list[tuple[float, int, int]] = []  # the rate and length negated, and the job's index
    while ahead or ready:
        end, machine = -free[0][0], free[0][1]
        end = end if ready else min(end, ahead[-1].deadline)
        while ahead and ahead[-1].deadline >= end:
            job = ahead.pop()
            lengths = job.window, *(kink for kink in job.kinks if 0 < kink < job.window)
            best = min([(-job.profit(each) / (each * scaled.scale), -each) for each in lengths])
            heapq.heappush(ready, (*best, job.index))
        _, negated, index = heapq.heappop(ready)
        job = scaled.jobs[index]
        end = min(end, job.deadline)
        start = max(job.release, end + negated)
        if start < end and job.profit(end - start):
            lines[machine].append((index, start, end))
            heapq.heapreplace(free, (-start, machine))
    return [line[::-1] for line in lines]


def by_deadline(jobs: Sequence[ScaledJob], lengths: Mapping[int, int], machines: int) -> Lines:
    """Each job goes to the machine that is free first. Best without release dates."""
    lines: Lines = [[] for _ in range(machines)]
    free = [(0, machine) for machine in range(machines)]
    for job in jobs:
        now, machine = free[0]
        start = max(now, job.release)
        end = min(job.deadline, start + lengths.get(job.index, 0))
        if end > start and job.profit(end - start):
            lines[machine].append((job.index, start, end))
            heapq.heapreplace(free, (end, machine))
    return lines


def by_rate(envelopes: Envelopes, lengths: Mapping[int, int], machines: int, run: Run) -> Lines:
    """By falling profit for its time, each job takes the gap that pays best and wastes least."""
    lines: Lines = [[] for _ in range(machines)]
    for turn, job in enumerate(sorted(envelopes, key=lambda job: -envelopes[job][0][1])):
        if turn % 1000 == 0:
            run.check()
        wanted = max(lengths.get(job.index, 0), envelopes[job][0][0])
        offers = [
            (min(wanted, gap.end - gap.start), -min(gap.before, gap.after), k % machines, gap)
            for k in range(turn, turn + min(machines, _MACHINES_TRIED))
            for gap in _gaps(lines[k % machines], job)
        ]
        if offers:
            length, _, machine, gap = max(offers)
            if job.profit(length):
                start = gap.end - length if gap.after < gap.before else gap.start
                lines[machine].insert(gap.place, (job.index, start, start + length))
    return lines


def _gaps(line: list[Slot], job: ScaledJob) -> Iterator[_Gap]:
    first = bisect_right(line, job.release, key=itemgetter(2))
    for place in range(first, min(first + _GAPS_TRIED, len(line) + 1)):
        opens = line[place - 1][2] if place else 0
        closes = line[place][1] if place < len(line) else job.deadline + job.window
        start, end = max(opens, job.release), min(closes, job.deadline)
        if start < end:
            yield _Gap(place, start, end, start - opens, closes - end)
        if closes >= job.deadline:
            return
