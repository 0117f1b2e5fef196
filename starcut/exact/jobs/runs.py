"""Every way to run each job without preemption, in small whole numbers."""

import math
from collections.abc import Iterable, Iterator
from itertools import pairwise

import numpy as np

from starcut.engine.compiled import Array
from starcut.exact.jobs.scaled import Scaled, ScaledJob
from starcut.exact.jobs.slots import Slot
from starcut.instances.errors import NotApplicableError
from starcut.instances.numbers import Rational, ratio

PARTS = 2**12  # prices and losses are whole numbers of so many parts of a unit of profit
RUN = np.dtype([(name, np.int64) for name in ("job", "start", "end", "profit")])

_MOST_RUNS = 500_000
_LONGEST_HORIZON = 10_000
_MOST_CELLS = 2 * 10**6  # jobs times the horizon


class Runs:
    """The `table` has a row for each job, start and length whose last unit of time earns anything.

    Its jobs are places in `jobs`, its times count from `origin`, and its profits are in `unit`s.
    """

    def __init__(self, scaled: Scaled) -> None:
        self.scaled, self.jobs = scaled, scaled.useful()
        self.origin = min((job.release for job in self.jobs), default=0)
        self.horizon = max((job.deadline for job in self.jobs), default=0) - self.origin
        longest = min(_LONGEST_HORIZON, _MOST_CELLS // max(1, len(self.jobs)))
        if self.horizon > longest:
            raise NotApplicableError(
                f"a horizon of {self.horizon:,} is too long for it; "
                f"with {len(self.jobs):,} jobs it takes {longest:,}"
            )
        kinds = list(_paid_lengths(self.jobs))
        counts = [self.jobs[k].window - length + 1 for k, length, _ in kinds]
        self.divisor = math.gcd(*(profit for _, _, profit in kinds)) or 1
        self.unit: Rational = ratio(self.divisor, scaled.scale)
        self.largest = max((profit for _, _, profit in kinds), default=0) // self.divisor
        # No price is above the largest profit, so this is more than any sum of losses.
        if self.largest * PARTS * (self.horizon + 1) * (len(self.jobs) + 1) >= 2**60:
            raise NotApplicableError("scaled to whole numbers, its profits are too large")
        releases = [job.release - self.origin for job in self.jobs]
        firsts = [
            (k, releases[k], releases[k] + length, profit // self.divisor)
            for k, length, profit in kinds
        ]
        self.table: Array = np.repeat(np.array(firsts, RUN), counts)
        delays = np.arange(len(self.table)) - np.repeat(np.cumsum([0, *counts])[:-1], counts)
        self.table["start"] += delays
        self.table["end"] += delays

    def crowds(self) -> Array:
        """For each unit of time, the number of windows that hold it."""
        crowds = np.zeros(self.horizon, np.int64)
        for job in self.jobs:
            crowds[job.release - self.origin : job.deadline - self.origin] += 1
        return crowds

    def slots(self, rows: Iterable[int]) -> list[Slot]:
        return [
            (self.jobs[place].index, self.origin + start, self.origin + end)
            for place, start, end, _ in self.table[list(rows)].tolist()
        ]


def _paid_lengths(jobs: Iterable[ScaledJob]) -> Iterator[tuple[int, int, int]]:
    """(place, length, profit), for each length that earns its job more than the one before."""
    count = 0
    for place, job in enumerate(jobs):
        profits = map(job.profit, range(job.window + 1))
        for length, (before, profit) in enumerate(pairwise(profits), 1):
            if profit > before:
                count += job.window - length + 1
                yield place, length, profit
        if count > _MOST_RUNS:
            raise NotApplicableError(f"its jobs can run in over {_MOST_RUNS:,} ways")
