"""The waste that the shape of a front is likely to cause soon, by a small fitted perceptron.

`benchmarks/lookahead.py` fits the weights, so that the nodes whose descendants lead a wide beam
some ten items later come first. Lengths are in sides of a mean item, so any scale of plate will do.
"""

from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from starcut.engine.compiled import Array, cached_inline, inline
from starcut.heuristics.glass.batch import Batch
from starcut.heuristics.glass.cuts import Node
from starcut.heuristics.glass.perceptron import output

WEIGHTS = Path(__file__).with_name("lookahead.csv")
_THIN_SHARE = 0.1  # of the items fit into a strip that just counts as thin
_LEAST = 0.1  # in mean item areas
_FAR = np.float32(4)  # more room than this, in item sides, makes no difference
_ONE, _MOST_DEFECTS = np.float32(1), 4


class Lookahead(NamedTuple):
    weights: Array
    per_length: np.float32
    per_thin: np.float32
    least: np.float32  # a waste that is expected of nearly every front


class Front(NamedTuple):
    """The part of a node that `expected_waste` looks at."""

    column_left: int
    column_right: int
    row_bottom: int
    row_top: int
    cell_right: int
    plate_right: int  # where the plate ends, or the best plan does


@cache
def fitted_weights() -> Array:
    return np.loadtxt(WEIGHTS, np.float32, delimiter=",")


def lookahead_of(batch: Batch, strength: float) -> Lookahead:
    weights, panes = fitted_weights().copy(), batch.panes
    area = batch.item_area / batch.items
    weights[-1] *= strength * area
    thin = np.quantile(np.minimum(panes["width"], panes["height"]), _THIN_SHARE)
    return Lookahead(
        weights, np.float32(area**-0.5), np.float32(1 / thin), np.float32(_LEAST * strength * area)
    )


@inline
def front_of(node: Node, plate_right: int) -> Front:
    """In 64 bits like any front that is worked out, so that callees are compiled once."""
    left, right = np.int64(node.column_left), np.int64(node.column_right)
    bottom, top = np.int64(node.row_bottom), np.int64(node.row_top)
    return Front(left, right, bottom, top, np.int64(node.cell_right), plate_right)  # type: ignore[arg-type]


@cached_inline
def expected_waste(batch: Batch, lookahead: Lookahead, defects: Array, front: Front) -> Any:
    return max(np.float32(0), output(lookahead.weights, features(batch, lookahead, defects, front)))


@inline
def features(batch: Batch, lookahead: Lookahead, defects: Array, front: Front) -> tuple[Any, ...]:
    """The open spaces are *beside* the last cell, *above* its row and *after* its column."""
    width = np.float32(front.column_right - front.column_left) * lookahead.per_length
    height = np.float32(front.row_top - front.row_bottom) * lookahead.per_length
    below = np.float32(front.row_bottom) * lookahead.per_length
    beside, thick_beside = _room(lookahead, front.column_right - front.cell_right)
    above, thick_above = _room(lookahead, batch.height - front.row_top)
    after, thick_after = _room(lookahead, max(0, front.plate_right - front.column_right))
    defects_beside = defects_above = defects_after = 0
    for defect in defects:
        is_within = (defect.left < front.column_right) & (defect.right > front.column_left)
        is_level = (defect.top > front.row_bottom) & (defect.top <= front.row_top)
        defects_beside += is_within & is_level & (defect.right > front.cell_right)
        defects_above += is_within & (defect.top > front.row_top)
        defects_after += (defect.left >= front.column_right) & (defect.left < front.plate_right)
    return (
        _ONE,
        min(width, _FAR),
        min(height, _FAR),
        min(below, _FAR),
        np.float32(front.row_bottom == 0),
        min(beside, _FAR),
        min(above, _FAR),
        min(after, _FAR),
        thick_beside,
        thick_above,
        thick_after,
        min(beside * height, _FAR),
        min(above * width, _FAR * _FAR),
        np.float32(thick_beside < _ONE) * beside * height,
        np.float32(thick_above < _ONE) * above * width,
        np.float32((thick_after < _ONE) * batch.height) * after * lookahead.per_length,
        np.float32(min(defects_beside, _MOST_DEFECTS)),
        np.float32(min(defects_above, _MOST_DEFECTS)),
        np.float32(min(defects_after, _MOST_DEFECTS)),
    )


@inline
def _room(lookahead: Lookahead, length: int) -> tuple[Any, Any]:
    """A length in item sides, and how near it is to being thick enough for items."""
    room = np.float32(length)
    return room * lookahead.per_length, min(room * lookahead.per_thin, _ONE)
