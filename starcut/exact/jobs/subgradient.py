"""A price for each unit of time, by subgradient steps on the jobs' true profits and unbroken runs.

The best such prices give the bound of the time-indexed linear program. That is well below the
flow's on one machine, where jobs cannot get out of each other's way.
"""

from collections.abc import Sequence

import numpy as np

from starcut.engine.compiled import Array, kernel
from starcut.engine.run import Run
from starcut.exact.jobs.envelopes import FINE
from starcut.exact.jobs.relaxations import Relaxed
from starcut.exact.jobs.scaled import Scaled, ScaledJob

_PARTS = 2**12  # prices and profits are whole numbers of so many parts of the scale's unit
_FIRST_HOPE, _PATIENCE = (
    0.004,
    12,
)  # the share of the bound aimed for, halved after so many failures
_MEMORY = 0.6  # the weight of the last direction in the next
_PIECE = np.dtype(
    [(name, np.int64) for name in ("job", "release", "deadline", "first", "last", "profit", "rate")]
)


def unit_prices(
    scaled: Scaled, jobs: Sequence[ScaledJob], start: Relaxed, steps: int, run: Run
) -> tuple[int, list[int]] | None:
    """The lowest bound found and its prices from time 0 on, both on the envelopes' scale."""
    steepest = max(piece[3] for job in jobs for piece in job.pieces)
    largest = sum(job.profit(job.window) for job in jobs) + steepest
    if largest * _PARTS * (scaled.horizon + 1) * (scaled.machines + 2) >= 2**62:
        return None
    pieces = np.array(
        [
            (job.index, job.release, job.deadline, first, last, profit * _PARTS, rate * _PARTS)
            for job in jobs
            for first, last, profit, rate in job.pieces
            if profit or rate
        ],
        _PIECE,
    )
    prices = np.zeros(scaled.horizon)
    for begin, end, price in zip(start.times, start.times[1:], start.prices, strict=False):
        prices[begin:end] = price * _PARTS / FINE
    changes, queue = (np.zeros(scaled.horizon + 1, np.int64) for _ in range(2))
    best, best_prices = np.inf, prices.astype(np.int64)
    hope, failures, direction = _FIRST_HOPE, 0, 0 * prices
    for _ in range(steps):
        run.check()
        whole = prices.astype(np.int64)
        totals = np.concatenate([[0], np.cumsum(whole)])
        value = _best_runs(pieces, totals, changes, queue) + scaled.machines * int(totals[-1])
        best, best_prices, failures = (
            (value, whole, 0) if value < best else (best, best_prices, failures + 1)
        )
        if failures == _PATIENCE:
            hope, failures = hope / 2, 0
        excess = np.cumsum(changes[:-1]) - scaled.machines
        direction = _MEMORY * direction + np.where((whole > 0) | (excess > 0), excess, 0)
        if (norm := float(np.square(direction).sum())) < 1e-9:
            break
        prices = np.clip(
            prices + (value - best * (1 - hope)) / norm * direction, 0, largest * _PARTS
        )
    return int(best) * (FINE // _PARTS), [int(price) * (FINE // _PARTS) for price in best_prices]


@kernel
def _best_runs(pieces: Array, totals: Array, changes: Array, queue: Array) -> int:
    """The sum of the jobs' best net profits. `changes` gets those runs' starts less their ends."""
    changes[:] = 0
    total = best = best_start = best_end = 0
    for place in range(len(pieces)):
        piece, head, tail = pieces[place], 0, 0
        for end in range(piece.release + piece.first, piece.deadline + 1):
            start = end - piece.first
            while tail > head and totals[start] - totals[queue[tail - 1]] >= piece.rate * (
                start - queue[tail - 1]
            ):
                tail -= 1
            queue[tail] = start
            tail += 1
            head += queue[head] < end - piece.last
            start = queue[head]
            net = (
                piece.profit
                + piece.rate * (end - start - piece.first)
                - totals[end]
                + totals[start]
            )
            if net > best:
                best, best_start, best_end = net, start, end
        if place + 1 == len(pieces) or pieces[place + 1].job != piece.job:
            total += best
            changes[best_start] += 1
            changes[best_end] -= 1
            best = best_start = best_end = 0
    return total
