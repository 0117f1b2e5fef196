"""The signed-rank test of Wilcoxon (1945)."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable

import numpy as np

_MOST_EXACT = 500  # pairs; the work grows with their cube


def signed_rank_p(differences: Iterable[float]) -> float:
    """The two-sided p-value. Zeros are dropped, and equal sizes share their mean rank.

    It is exact, also with ties. For very many pairs it is the normal approximation.
    """
    signed = [difference for difference in differences if difference]
    sizes = sorted(map(abs, signed))
    # Doubled, so that a mean rank is whole.
    ranks = [bisect_left(sizes, abs(d)) + bisect_right(sizes, abs(d)) + 1 for d in signed]
    positive = sum(rank for rank, d in zip(ranks, signed, strict=True) if d > 0)
    smaller = min(positive, sum(ranks) - positive)
    if len(ranks) > _MOST_EXACT:
        return math.erfc((sum(ranks) - 2 * smaller) / math.sqrt(2 * sum(r * r for r in ranks)))
    chances = np.zeros(smaller + 1)  # of each sum of ranks, when a coin gives the signs
    chances[0] = 1
    for rank in ranks:
        chances[rank:] += chances[:-rank].copy()
        chances /= 2
    return min(1.0, 2 * float(chances.sum()))
