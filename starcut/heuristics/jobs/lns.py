"""A search for large instances: plan a stretch of one or two machines again, many times over.

Each step fixes an order for the jobs of the stretch and some that are left out, and the dynamic
program of Algorithm 1 picks the best jobs and times for that order. It never preempts.
"""

import random
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from operator import itemgetter

import numpy as np
from msgspec.structs import replace

from starcut.engine.run import Run
from starcut.exact.jobs.bound import Bounding
from starcut.exact.jobs.completion_dp import best_slots
from starcut.exact.jobs.scaled import Scaled, ScaledJob
from starcut.exact.jobs.slots import Slot
from starcut.heuristics.jobs.greedy import Lines, by_deadline, by_rate
from starcut.instances.jobs.model import JobsInstance

_STRETCH = 8  # jobs
_NEWCOMERS = 8
_INSTANTS = 400
_start, _end = itemgetter(1), itemgetter(2)


def solve(instance: JobsInstance, run: Run) -> None:
    search = Search(instance, run)
    search.prepare()
    for _ in search.steps():
        pass


class Search:
    """Construction offers a first schedule and a first bound, in O(n log n)."""

    def __init__(self, instance: JobsInstance, run: Run) -> None:
        self._scaled, self._run = Scaled(instance), run
        self._random = random.Random(run.budget.seed)
        self._bounding = Bounding(instance, self._scaled, run)
        self._envelopes = self._bounding.envelopes
        self._jobs = list(self._envelopes)
        self._widest = max((job.window for job in self._jobs), default=0)
        self._lengths = self._bounding.relaxed.lengths
        self._start_from(by_deadline(self._jobs, self._lengths, self._scaled.machines))

    def prepare(self) -> None:
        """A better start and a tighter bound, which take longer than the first ones."""
        if any(job.release for job in self._jobs):
            lines = by_rate(self._envelopes, self._lengths, self._scaled.machines, self._run)
            if sum(map(self._worth, lines)) > sum(map(self._worth, self._lines)):
                self._start_from(lines)
        self._bounding.tighten(self._run.budget.seconds / 8)

    def report(self) -> None:
        self._run.offer(*self._scaled.solution(slot for line in self._lines for slot in line))

    def steps(self) -> Iterator[int]:
        """Search until the run is over, yielding the number of steps since the last gain."""
        run, idle, reported, pause = self._run, 0, 0.0, 2e-4 * len(self._jobs)
        try:
            # Building a solution takes time too, so stop early enough for the last one.
            while self._jobs and run.remaining > pause / 5 and not run.is_over:
                idle = 0 if self._step() else idle + 1
                if idle == 0 and run.elapsed > reported + pause * (len(self._jobs) > 100):
                    self.report()
                    reported = run.elapsed
                run.take_iterations(1)
                yield idle
        finally:
            self.report()

    def _start_from(self, lines: Lines) -> None:
        self._lines, self._running = lines, {slot[0] for line in lines for slot in line}
        self.report()

    def _step(self) -> bool:
        rng, anchor = self._random, self._random.choice(self._jobs)
        moment = rng.randint(anchor.release, anchor.deadline)
        lines = rng.sample(self._lines, min(len(self._lines), rng.choice((1, 2))))
        parts = [self._around(line, moment) for line in lines]
        old = [slot for line, (part, _, _) in zip(lines, parts, strict=True) for slot in line[part]]
        keys = {index: (start + end) / 2 for index, start, end in old}
        for job in [anchor, *self._left_out(min(p[1] for p in parts), max(p[2] for p in parts))]:
            if job.index not in self._running or job.index in keys:
                keys[job.index] = rng.choice((job.deadline, rng.uniform(job.release, job.deadline)))
        waiting = [self._scaled.jobs[index] for index in sorted(keys, key=keys.__getitem__)]
        new = []
        for line, (part, start, end) in zip(lines, parts, strict=True):
            new.append(self._plan(waiting, start, end, line[part]))
            taken = {slot[0] for slot in new[-1]}
            waiting = [job for job in waiting if job.index not in taken]
        gain = self._worth([slot for slots in new for slot in slots]) - self._worth(old)
        if gain >= 0:
            self._running.difference_update(slot[0] for slot in old)
            for line, (part, _, _), slots in zip(lines, parts, new, strict=True):
                line[part] = slots
                self._running.update(slot[0] for slot in slots)
        return gain > 0

    def _around(self, line: list[Slot], moment: int) -> tuple[slice, int, int]:
        """Some slots of a machine near a moment, and the time between their neighbours."""
        first = max(0, bisect_left(line, moment, key=_end) - self._random.randrange(_STRETCH))
        after = first + _STRETCH
        end = _start(line[after]) if after < len(line) else self._scaled.horizon
        return slice(first, after), _end(line[first - 1]) if first else 0, end

    def _left_out(self, start: int, end: int) -> list[ScaledJob]:
        low = bisect_right(self._jobs, start, key=lambda job: job.deadline)
        high = bisect_left(self._jobs, end + self._widest, key=lambda job: job.deadline)
        drawn = self._random.sample(range(low, high), min(high - low, 5 * _NEWCOMERS))
        jobs = (self._jobs[position] for position in drawn)
        return [j for j in jobs if j.index not in self._running and j.release < end][:_NEWCOMERS]

    def _plan(self, jobs: list[ScaledJob], start: int, end: int, old: list[Slot]) -> list[Slot]:
        inside = [
            replace(job, release=max(job.release, start), deadline=min(job.deadline, end))
            for job in jobs
            if job.release < end and job.deadline > start
        ]
        marks = [time for slot in old for time in slot[1:]]
        marks += (time for job in inside for time in (job.release, job.deadline))
        grid = np.arange(start, end + 1, 1 + (end - start) // _INSTANTS)
        instants = np.union1d(grid, np.array(marks, np.int64))
        return sorted(best_slots(inside, instants, 1, self._run), key=_start)

    def _worth(self, slots: list[Slot]) -> int:
        return sum(self._scaled.jobs[index].profit(end - start) for index, start, end in slots)
