"""A batch as the relaxation behind the item prices sees it: sizes, cells and rows, in whole units.

The relaxation ignores stacks and defects. One row holds no more copies of a cell than the batch can
supply, but other rows may hold the same items again.
"""

from collections import defaultdict
from itertools import combinations_with_replacement, count
from typing import NamedTuple

import numpy as np

from starcut.engine.compiled import Array
from starcut.instances.glass.model import GlassInstance

NO_KIND = -1
CELL = np.dtype([(name, np.int32) for name in ("height", "width", "lower", "upper")])
"""One copy of a cell, with the kinds of its one or two items."""

ROW = np.dtype([(name, np.int32) for name in ("height", "loose", "first_exact", "end_exact")])
"""A row may take the first `loose` loose cells, and a range of the exact ones.

With none of the latter, every item has waste above it, and the row may be any amount higher.
"""

_MOST_STEPS = 4 * 10**10  # of the checker: the widest column times the squared height
_MOST_COARSE_STEPS = 10**9  # where lengths are rounded anyway, a finer unit gains little
_MOST_LENGTH = 12_000


class Grid(NamedTuple):
    unit: int
    width: int
    height: int
    narrowest: int  # column
    widest: int
    gap: int  # the least waste
    last_gap: int  # the least residual
    loose: Array  # cells, by the least height of a row that has waste above them
    exact: Array  # cells, by the height of the row that they fill
    rows: Array  # by height

    @property
    def bytes(self) -> int:
        return (len(self.loose) + len(self.exact) + 8 * len(self.rows)) * (self.widest + 1)


class Kinds(NamedTuple):
    """Items that can stand in for each other."""

    sizes: Array  # a width and a height
    turn: Array
    counts: Array
    of_items: Array


def kinds_of(instance: GlassInstance) -> Kinds:
    ways = np.array([(*item.ways()[0], len(item.ways())) for item in instance.items])
    kinds, of_items, counts = np.unique(ways, axis=0, return_inverse=True, return_counts=True)
    return Kinds(kinds[:, :2], kinds[:, 2] == 2, counts, of_items.ravel())


def count_pairs(sizes: Array) -> int:
    """About how many kinds of cell hold two items."""
    sharing = np.unique(sizes, return_counts=True)[1]
    return int((sharing * (sharing + 1) // 2).sum())


def finest_unit(instance: GlassInstance) -> int:
    plates = instance.parameters
    widest = min(plates.max_first_cut, plates.width)
    return next(
        unit
        for unit in count(1 + (max(plates.width, plates.height) - 1) // _MOST_LENGTH)
        if widest * plates.height**2 <= (_MOST_STEPS if unit == 1 else _MOST_COARSE_STEPS) * unit**3
    )


def grid_of(instance: GlassInstance, kinds: Kinds, unit: int) -> Grid:
    """Lengths are rounded down. A unit above 1 leaves gaps of any size, and so do slivers."""
    plates = instance.parameters
    is_exact = unit == 1 and not plates.sliver
    gaps = [max(1, least * is_exact) for least in (plates.min_waste, plates.min_residual)]
    height, widest = plates.height // unit, min(plates.max_first_cut, plates.width) // unit
    lowest = max(1, plates.min_second_cut // unit)
    by_width = defaultdict(list)
    for kind, (size, turns, copies) in enumerate(
        zip(*(each.tolist() for each in kinds[:3]), strict=True)
    ):
        for across, up in [size, size[::-1]][: 1 + turns] if min(size) >= unit else ():
            by_width[across].append((up // unit, kind, copies))
    loose, exact = [], []
    for across, panes in by_width.items():
        width = across // unit
        cells = [(up, kind, NO_KIND, copies) for up, kind, copies in panes]
        cells += (
            (a[0] + b[0], a[1], b[1], a[2] // 2 if a is b else min(a[2], b[2]))
            for a, b in combinations_with_replacement(panes, 2)
        )
        for up, lower, upper, copies in cells:
            copies = min(copies, widest // width)
            if lowest <= up <= height:
                exact += [(up, width, lower, upper)] * copies
            if (upper == NO_KIND or unit > 1) and (least := max(up + gaps[0], lowest)) <= height:
                loose += [(least, width, lower, upper)] * copies
    cell_arrays = np.array(sorted(loose), CELL), np.array(sorted(exact), CELL)
    narrowest = max(1, plates.min_first_cut // unit)
    rows = _rows(*(cells["height"] for cells in cell_arrays))
    return Grid(
        unit, plates.width // unit, height, narrowest, widest, gaps[0], gaps[1], *cell_arrays, rows
    )


def with_cells(grid: Grid, loose: Array, exact: Array) -> Grid:
    return grid._replace(loose=loose, exact=exact, rows=_rows(loose["height"], exact["height"]))


def _rows(loose: Array, exact: Array) -> Array:
    heights = np.concatenate([np.unique(loose), np.unique(exact)])
    rows = np.zeros(len(heights), ROW)
    rows["height"], rows["loose"] = heights, np.searchsorted(loose, heights, "right")
    rigid = rows[len(np.unique(loose)) :]
    rigid["first_exact"] = np.searchsorted(exact, rigid["height"])
    rigid["end_exact"] = np.searchsorted(exact, rigid["height"], "right")
    return rows[np.argsort(heights, kind="stable")]
