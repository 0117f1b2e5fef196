"""Preemptive schedules, by diving on the flow of the envelopes.

The flow is a schedule already, but a few jobs get a length at which their profit lies below its
envelope. Those are held to the shorter or the longer side of it, and the flow is solved again.
"""

import random
from bisect import bisect_left
from collections.abc import Sequence
from itertools import accumulate, pairwise

from starcut.engine.run import Run
from starcut.exact.jobs.envelopes import FINE, envelope, worth
from starcut.exact.jobs.relaxations import Arc, arcs_of, best_amounts
from starcut.exact.jobs.scaled import Scaled, ScaledJob
from starcut.exact.jobs.slots import count_arcs, elementary_intervals, wrap_around

_ARCS_A_SECOND = 25_000  # of the time limit; a flow with more leaves room for too few steps
_ARCS_A_JOB = 10  # what a job itself costs, in the same measure
_MOVES_A_STEP = 100  # what one flow counts for, as iterations
_MOST_SECONDS = 20
_MOST_DIVES = 10  # for each job
_NEIGHBOURS = (8, 30)  # jobs, in the order of deadlines, that a later dive decides anew
_KEPT = (0, 0.5)
_REPORTING = 5e-5  # seconds a job that building the schedule takes


class Diver:
    def __init__(self, scaled: Scaled, jobs: Sequence[ScaledJob], run: Run) -> None:
        self._scaled, self._jobs, self._run = scaled, jobs, run
        self._edges, self._random = elementary_intervals(jobs), random.Random(run.budget.seed)

    def is_affordable(self) -> bool:
        seconds = min(self._run.budget.seconds, _MOST_SECONDS)
        arcs = count_arcs(self._jobs, self._edges) + _ARCS_A_JOB * len(self._jobs)
        return arcs <= _ARCS_A_SECOND * seconds

    def dive_until(self, share: float) -> None:
        """Dive on all jobs, with the best schedule's choices and without; then on a few."""
        run, everyone = self._run, range(len(self._jobs))
        self._arcs = arcs_of(self._jobs, self._edges)
        self._firsts = [bisect_left(self._arcs, (place,)) for place in range(len(everyone) + 1)]
        self._whole = {job: envelope(job, 0, job.window) for job in self._jobs}
        self._amounts = [0] * len(self._arcs)
        self._free = [self._scaled.machines * (b - a) for a, b in pairwise(self._edges)]
        given = [0] * len(self._scaled.jobs)
        for part in run.solution.assignments:
            given[part.job] += int(part.end - part.start)
        try:
            self._redo(everyone, [given[job.index] for job in self._jobs], 1, share)
            if run.spent < share:
                self._redo(everyone, self._lengths(everyone), 0, share)
            self._offer()
            for _ in range(_MOST_DIVES * len(everyone)):
                if run.spent >= share or run.remaining < _REPORTING * len(everyone):
                    break
                count = self._random.randint(*_NEIGHBOURS)
                first = self._random.randrange(1 - count, len(everyone))
                some = everyone[max(first, 0) : first + count]
                self._redo(some, self._lengths(some), self._random.choice(_KEPT), share)
        finally:
            self._offer()

    def _lengths(self, places: range) -> list[int]:
        return [sum(self._amounts[self._firsts[p] : self._firsts[p + 1]]) for p in places]

    def _redo(self, places: range, lengths: list[int], kept: float, share: float) -> None:
        """Dive on these jobs in the time that the others leave; keep that if it is no worse."""
        jobs, span = (
            self._jobs[places.start : places.stop],
            slice(self._firsts[places.start], self._firsts[places.stop]),
        )
        arcs, old = self._arcs[span], self._amounts[span]
        first, last = min(arc.interval for arc in arcs), max(arc.interval for arc in arcs)
        room = self._free[first : last + 1]
        local = [Arc(job - places.start, interval - first, most) for job, interval, most in arcs]
        for arc, amount in zip(local, old, strict=True):
            room[arc.interval] += amount
        if (found := self._dive(jobs, local, room, lengths, kept, share)) is None:
            return
        amounts, new = found
        if sum(map(ScaledJob.profit, jobs, new)) >= sum(
            map(ScaledJob.profit, jobs, self._lengths(places))
        ):
            for arc, amount in zip(local, amounts, strict=True):
                room[arc.interval] -= amount
            self._amounts[span], self._free[first : last + 1] = amounts, room

    def _dive(
        self,
        jobs: Sequence[ScaledJob],
        arcs: list[Arc],
        room: list[int],
        lengths: list[int],
        kept: float,
        share: float,
    ) -> tuple[list[int], list[int]] | None:
        """The flow on each arc, and the lengths. A share `kept` of jobs get no shorter piece."""
        run, ranges = self._run, [(0, job.window) for job in jobs]
        envelopes = {job: self._whole[job] for job in jobs}
        must = 1 + max(segments[0][1] for segments in envelopes.values())

        def hold(place: int, low: int, high: int) -> None:
            ranges[place], job = (low, high), jobs[place]
            envelopes[job] = [(low, must)] * bool(low) + envelope(job, low, high)

        for place, job in enumerate(jobs):
            if self._random.random() < kept:
                hold(place, max(p[0] for p in job.pieces if p[0] <= lengths[place]), job.window)
        while True:
            run.check()
            # To the flow, the room in each interval is the time of one machine.
            if (
                amounts := best_amounts(envelopes, arcs, list(accumulate(room, initial=0)), 1)
            ) is None:
                return None
            run.take_iterations(_MOVES_A_STEP)
            lengths = [0] * len(jobs)
            for arc, amount in zip(arcs, amounts, strict=True):
                lengths[arc.job] += amount
            is_settled = True
            for place, (job, length) in enumerate(zip(jobs, lengths, strict=True)):
                if (
                    narrower := self._narrowed(job, length, *ranges[place], envelopes[job])
                ) is not None:
                    hold(place, *narrower)
                    is_settled = False
            if is_settled or run.spent >= share or run.is_over:
                return amounts, lengths

    def _narrowed(
        self, job: ScaledJob, length: int, low: int, high: int, segments: list[tuple[int, int]]
    ) -> tuple[int, int] | None:
        """New limits on the length, if the job does not earn what its envelope says."""
        if length < low:
            return 0, low - 1
        free = segments[bool(low) :]
        if worth(free, length - low)[0] <= (job.profit(length) - job.profit(low)) * FINE + length:
            return None
        corners = accumulate((size for size, _ in free), initial=low)
        below, above = next(pair for pair in pairwise(corners) if length < pair[1])
        if (length - below) / (above - below) < self._random.uniform(0.3, 0.7):
            return low, length
        return min(first for first, *_ in [*job.pieces, (above,)] if first > length), high

    def _offer(self) -> None:
        shares: list[list[tuple[int, int]]] = [[] for _ in self._edges[1:]]
        for arc, amount in zip(self._arcs, self._amounts, strict=True):
            if amount:
                shares[arc.interval].append((self._jobs[arc.job].index, amount))
        parts = (
            wrap_around(*span, own) for span, own in zip(pairwise(self._edges), shares, strict=True)
        )
        self._run.offer(*self._scaled.solution(slot for part in parts for slot in part))
