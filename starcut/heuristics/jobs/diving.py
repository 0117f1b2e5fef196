"""Preemptive schedules, by diving on the flow of the envelopes.

The flow is a schedule already, but a few jobs get a length at which their profit lies below its
envelope. Those are held to the shorter or the longer side of it, and the flow is solved again.
"""

import random
from collections.abc import Sequence
from itertools import accumulate, pairwise

from starcut.engine.run import Run
from starcut.exact.jobs.envelopes import FINE, envelope, worth
from starcut.exact.jobs.relaxations import arcs_of, best_amounts
from starcut.exact.jobs.scaled import Scaled, ScaledJob
from starcut.exact.jobs.slots import count_arcs, elementary_intervals, wrap_around

_ARCS_A_SECOND = 25_000  # of the time limit; a flow with more leaves room for too few steps
_ARCS_A_JOB = 10  # what a job itself costs, in the same measure
_MOVES_A_STEP = 100  # what one flow counts for, as iterations
_MOST_SECONDS = 20
_MOST_DIVES = 300
_FREED = 30  # jobs, about, that a later dive decides anew


class Diver:
    def __init__(self, scaled: Scaled, jobs: Sequence[ScaledJob], run: Run) -> None:
        self._scaled, self._jobs, self._run = scaled, jobs, run
        self._edges, self._random = elementary_intervals(jobs), random.Random(run.budget.seed)

    def is_affordable(self) -> bool:
        seconds = min(self._run.budget.seconds, _MOST_SECONDS)
        arcs = count_arcs(self._jobs, self._edges) + _ARCS_A_JOB * len(self._jobs)
        return arcs <= _ARCS_A_SECOND * seconds

    def dive_until(self, share: float) -> None:
        """The first dive keeps the best schedule's choices, the second none, the rest most."""
        self._arcs = arcs_of(self._jobs, self._edges)
        self._whole = {job: envelope(job, 0, job.window) for job in self._jobs}
        for kept in (1, 0, *[1 - _FREED / len(self._jobs)] * _MOST_DIVES):
            self._dive(share, kept)
            if self._run.spent >= share:
                return

    def _dive(self, share: float, kept: float) -> None:
        run, jobs = self._run, self._jobs
        ranges, envelopes = [(0, job.window) for job in jobs], dict(self._whole)
        must = 1 + max(segments[0][1] for segments in envelopes.values())

        def hold(place: int, low: int, high: int) -> None:
            ranges[place], job = (low, high), jobs[place]
            envelopes[job] = [(low, must)] * bool(low) + envelope(job, low, high)

        lengths = [0] * len(self._scaled.jobs)
        for part in run.solution.assignments if kept else ():
            lengths[part.job] += int(part.end - part.start)
        for place, job in enumerate(jobs):
            if self._random.random() < kept:
                hold(place, max(p[0] for p in job.pieces if p[0] <= lengths[job.index]), job.window)
        while True:
            run.check()
            amounts = best_amounts(envelopes, self._arcs, self._edges, self._scaled.machines)
            if amounts is None:
                return
            run.take_iterations(_MOVES_A_STEP)
            lengths = [0] * len(jobs)
            for arc, amount in zip(self._arcs, amounts, strict=True):
                lengths[arc.job] += amount
            is_settled = True
            for place, (job, length) in enumerate(zip(jobs, lengths, strict=True)):
                if (
                    narrower := self._narrowed(job, length, *ranges[place], envelopes[job])
                ) is not None:
                    hold(place, *narrower)
                    is_settled = False
            if is_settled or run.spent >= share or run.is_over:
                self._offer(amounts)
                return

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

    def _offer(self, amounts: list[int]) -> None:
        shares: list[list[tuple[int, int]]] = [[] for _ in self._edges[1:]]
        for arc, amount in zip(self._arcs, amounts, strict=True):
            if amount:
                shares[arc.interval].append((self._jobs[arc.job].index, amount))
        parts = (
            wrap_around(*span, own) for span, own in zip(pairwise(self._edges), shares, strict=True)
        )
        self._run.offer(*self._scaled.solution(slot for part in parts for slot in part))
