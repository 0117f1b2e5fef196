"""Diving: tie targets to the nights that the master favours, while the bound leaves room."""

from collections.abc import Callable, Iterator

import numpy as np

from starcut.exact.stars.prices import PriceSearch

_BATCH = 0.01  # share of the targets tied at a time
_ROUNDS = 10
_SETBACKS = 8


def dive(
    search: PriceSearch, goal: Callable[[], float], random: np.random.Generator
) -> Iterator[PriceSearch | None]:
    """Yields ever narrower searches whose bound still reaches `goal()`, and None while it works."""
    count = search.options.target_count
    homes, shunned = np.full(count, -1), np.zeros(count, bool)
    setbacks = 0
    while setbacks < _SETBACKS:
        favourite, share = search.master.shares()
        share *= (homes < 0) & ~shunned
        ranking = np.argsort(-share * random.uniform(1, 1.3, count), kind="stable")
        size = 1 + int(_BATCH * count / (1 + setbacks)) + int((share > 0.99).sum()) // 2
        batch = ranking[:size][share[ranking[:size]] > 1e-3]
        if len(batch) == 0:
            return
        trial = homes.copy()
        trial[batch] = favourite[batch]
        narrower = search.confined(trial)
        for _ in range(_ROUNDS):
            narrower.step()
            yield None
        if narrower.value >= goal():
            search, homes = narrower, trial
            yield search
        else:
            shunned[batch] = True
            setbacks += 1
