"""What makes an item easy or awkward to place, in numbers for which weights are fitted.

`benchmarks/lookahead.py` fits them together with the lookahead. An item that shares a side with the
next of its stack, for one, costs little waste, so placing it is worth less.
"""

from functools import cache
from pathlib import Path

import numpy as np

from starcut.engine.compiled import Array
from starcut.heuristics.glass.batch import Batch

WEIGHTS = Path(__file__).with_name("traits.csv")
_DEPTH = 3  # an item's bonus depends on so many items of its stack, from itself on
_LARGEST = 3  # in sides of a mean item; the fit has seen nothing much larger


@cache
def fitted_weights() -> Array:
    return np.loadtxt(WEIGHTS, delimiter=",").ravel()


def item_traits(batch: Batch, premiums: Array) -> Array:
    """A row for each item. `premiums` says by how much each item's price exceeds its area."""
    panes = batch.panes[::2]
    sides = np.sort(np.stack([panes["width"], panes["height"]], axis=1), axis=1)
    short, long = np.minimum(sides / np.sqrt(batch.item_area / batch.items), _LARGEST).T
    left = batch.stack_ends[panes["stack"] + 1] - np.arange(batch.items)

    def ahead(values: Array, places: int) -> Array:
        shifted: Array = np.roll(values, -places, axis=0) * (left > places)[:, None]
        return shifted

    def shares_a_side(places: int) -> Array:
        return np.array((sides[:, :, None] == ahead(sides, places)[:, None]).any(axis=(1, 2)))

    area, is_twin = short * long, (sides == ahead(sides, 1)).all(axis=1)
    is_paired = shares_a_side(1)
    likenesses = (
        is_twin,
        is_paired,
        is_paired & shares_a_side(2),
        is_paired & np.roll(is_paired, 1),
    )
    is_small = short < np.quantile(short, 0.25)
    own = [
        np.ones(batch.items),
        short,
        long,
        area,
        short**2,
        long**2,
        is_small,
        20 * premiums * area,
    ]
    table = np.stack([*own, *likenesses, *(area * each for each in likenesses)], axis=1)
    return np.hstack([ahead(table, places) for places in range(_DEPTH)])
