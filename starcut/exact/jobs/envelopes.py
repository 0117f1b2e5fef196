"""The concave envelope of each job's profit, on which the prices of time are worked out."""

from collections.abc import Mapping
from itertools import pairwise

from starcut.engine.run import Run
from starcut.exact.jobs.scaled import Scaled, ScaledJob

FINE = 2**32  # an envelope's rates are whole: rounded up, after multiplying by this

Envelopes = Mapping[ScaledJob, list[tuple[int, int]]]


def envelopes_of(scaled: Scaled, run: Run) -> Envelopes:
    """For each job that can earn anything, by deadline, segments (length, rate) of falling rate."""
    return {job: envelope(job, 0, job.window) for job in run.checking(scaled.useful())}


def envelope(job: ScaledJob, shortest: int, longest: int) -> list[tuple[int, int]]:
    """The segments from `shortest` on, of the profit between these two lengths."""
    hull: list[tuple[int, int]] = []
    for length in sorted({shortest, longest, *(k for k in job.kinks if shortest < k < longest)}):
        profit = job.profit(length)
        while len(hull) > 1:
            (x0, y0), (x1, y1) = hull[-2:]
            if (y1 - y0) * (length - x1) > (profit - y1) * (x1 - x0):
                break
            hull.pop()
        hull.append((length, profit))
    return [
        (x1 - x0, -((y0 - y1) * FINE // (x1 - x0)))
        for (x0, y0), (x1, y1) in pairwise(hull)
        if y1 > y0
    ]


def worth(segments: list[tuple[int, int]], length: int) -> tuple[int, int]:
    """What an envelope earns at this length, and the rate at which it would earn more."""
    profit = 0
    for size, rate in segments:
        profit += rate * min(size, length)
        if length < size:
            return profit, rate
        length -= size
    return profit, 0
