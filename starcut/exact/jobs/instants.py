"""Algorithms 1 and 2: the instants at which jobs may start and end, if their tables would fit."""

import math
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from starcut.engine.run import Run
from starcut.exact.jobs.completion_dp import Table, best_slots, number_type
from starcut.exact.jobs.scaled import Scaled, ScaledJob
from starcut.instances.jobs.model import JobsInstance

_SCRATCH_TABLES = 8
_EARLY_LOOKS = (2, 3, 4, 5, 9, 17)  # the shortest sums mostly show already that there is no room


def solve(instance: JobsInstance, run: Run) -> None:
    """Algorithm 1: every instant up to the last deadline."""
    plan = _Plan(instance, run)
    plan.require_room(plan.deadlines + 1)
    plan.solve_on(np.arange(plan.horizon + 1))


def solve_on_sums(instance: JobsInstance, run: Run) -> None:
    """Algorithm 2 with Theta: a deadline, plus or minus a sum of interesting durations."""
    plan = _Plan(instance, run)
    durations, count = _interesting_durations(plan.jobs), len(plan.jobs)
    known = np.zeros(1, np.int64)
    levels = [known]  # the sums that need no term, one term, two terms...

    def around_deadlines() -> Table:
        sums, sizes = np.concatenate(levels), np.cumsum([len(level) for level in levels])
        parts = (
            deadline + sign * sums[: sizes[min(terms, len(levels) - 1)]]
            for before, deadline in enumerate(plan.deadlines, 1)
            for sign, terms in ((1, count - before), (-1, before))
        )
        return plan.union(known, parts)

    while len(levels) <= count and len(levels[-1]):
        if len(levels) in _EARLY_LOOKS:
            around_deadlines()
        wider = plan.union(known, (levels[-1] + duration for duration in durations))
        levels.append(np.setdiff1d(wider, known, assume_unique=True))
        known = wider
    plan.solve_on(around_deadlines())


def solve_on_multiples(instance: JobsInstance, run: Run) -> None:
    """Algorithm 2 with Theta': a deadline, plus or minus a multiple of the durations' divisor."""
    plan = _Plan(instance, run)
    durations = _interesting_durations(plan.jobs)
    step, longest = math.gcd(*durations) or 1, max(durations, default=0)
    ranges = sorted(
        (
            deadline % step,
            max(deadline % step, deadline - before * longest),
            min(plan.horizon, deadline + (len(plan.jobs) - before) * longest),
        )
        for before, deadline in enumerate([0, *plan.deadlines.tolist()])
    )

    def parts() -> Iterator[Table]:
        reached: dict[int, int] = {}  # for each residue, where the instants so far stop
        for residue, first, last in ranges:
            new = range(max(first, reached.get(residue, 0)), last + 1, step)
            if len(new) > len(plan.jobs):
                plan.require_room(np.clip((plan.deadlines - new.start) // step, 1, len(new)))
            if new:
                reached[residue] = new[-1] + step
                yield np.arange(new.start, new.stop, step)

    plan.solve_on(plan.union(np.zeros(1, np.int64), parts()))


def _interesting_durations(jobs: Sequence[ScaledJob]) -> list[int]:
    return sorted(
        {
            first
            for job in jobs
            for first, _, profit, _ in job.pieces
            if first and job.profit(first - 1) < profit
        }
    )


class _Plan:
    """Watches the size of the tables while the instants are gathered, to refuse early."""

    def __init__(self, instance: JobsInstance, run: Run) -> None:
        self._scaled, self._run = Scaled(instance), run
        self.jobs = self._scaled.useful()
        self.deadlines = np.array([job.deadline for job in self.jobs], np.int64)
        self.horizon = self.jobs[-1].deadline if self.jobs else 0
        self._entry_bytes = 8 if number_type(self.jobs, self.horizon) is np.int64 else 56

    def require_room(self, sides: Table) -> None:
        """Refuse tables with these side lengths if they would not fit."""
        entries = np.exp2(np.minimum(np.log2(sides) * self._scaled.machines, 200))
        size = entries.sum() + _SCRATCH_TABLES * entries.max(initial=0)
        self._run.require_memory(self._entry_bytes * int(size))

    def union(self, instants: Table, parts: Iterable[Table]) -> Table:
        """Merges whenever the parts have doubled the size, which keeps the total work low."""
        waiting, size = [], 0
        for part in parts:
            self._run.check()
            waiting.append(part[(part >= 0) & (part <= self.horizon)])
            size += len(waiting[-1])
            if size > len(instants):
                instants, waiting, size = self._merged(instants, waiting), [], 0
        return self._merged(instants, waiting)

    def _merged(self, instants: Table, parts: list[Table]) -> Table:
        together = np.sort(np.concatenate([instants, *parts]))  # `np.unique` is far slower
        merged = together[np.diff(together, prepend=-1) > 0]
        self.require_room(np.searchsorted(merged, self.deadlines, "right"))
        return merged

    def solve_on(self, instants: Table) -> None:
        slots = best_slots(self.jobs, instants, self._scaled.machines, self._run)
        self._scaled.conclude(slots, self._run)
