"""The children that wait for the beam search to reach their level.

Most are pushed out by better ones, so a candidate is only a score and a move, with no node built.
"""

from typing import NamedTuple

import numpy as np

from starcut.engine.compiled import Array, routine

CANDIDATE = np.dtype(
    [
        ("score", np.float32),
        ("parent", np.int32),
        ("lower", np.uint16),
        ("upper", np.uint16),
        ("depth", np.int32),
    ]
)
LEVEL = np.dtype([("count", np.uint32), ("cutoff", np.float32)])
"""A level takes no more candidates whose score reaches its cutoff."""
_BINS = 1024


class Candidates(NamedTuple):
    """The next levels, in a ring."""

    levels: Array
    waiting: Array  # by place in the ring
    spare: Array
    bins: Array


def new_candidates(ring: int, most: int) -> Candidates:
    levels = np.zeros(ring, LEVEL)
    levels["cutoff"] = np.inf
    waiting = np.zeros((ring, most), CANDIDATE)
    return Candidates(levels, waiting, np.zeros(most, CANDIDATE), np.zeros(_BINS + 1, np.uint32))


@routine
def keep_best(candidates: Candidates, place: int, wanted: int) -> None:
    """Sort a level roughly, by counting, and cut it to so many."""
    level, bins = candidates.levels[place], candidates.bins
    waiting = candidates.waiting[place, : level.count]
    lowest, highest = np.float32(np.inf), np.float32(-np.inf)
    for candidate in waiting:
        lowest, highest = min(lowest, candidate.score), max(highest, candidate.score)
    used = min(_BINS, 2 * len(waiting) + 1)
    scale = (used - 1) / (highest - lowest + 1.0)
    bins[: used + 1] = 0
    for candidate in waiting:
        bins[int((candidate.score - lowest) * scale) + 1] += 1
    for number in range(used):
        bins[number + 1] += bins[number]
    for candidate in waiting:
        number = int((candidate.score - lowest) * scale)
        candidates.spare[bins[number]] = candidate
        bins[number] += 1
    worst = lowest
    for index in range(min(len(waiting), wanted)):
        waiting[index] = candidates.spare[index]
        worst = max(worst, waiting[index].score)
    if len(waiting) > wanted:
        level.count, level.cutoff = wanted, worst
