"""The arrays of the search for proper columns."""

from typing import Any, NamedTuple

import numpy as np

from starcut.engine.compiled import Array, kernel
from starcut.exact.glass.grid import NO_KIND, Grid, grid_of, with_cells
from starcut.exact.glass.pricing import Tables, fill_rows, new_tables
from starcut.exact.glass.proper.blocks import Blocks
from starcut.instances.glass.model import GlassInstance


def _record(*names: str) -> np.dtype[Any]:
    return np.dtype([(name, np.int64) for name in names])


_BLOCK = _record("stack", "count", "area", "before")
"""`before` is the area of all earlier blocks."""

_CELL = _record("row", "height", "width", "lower", "upper", "is_loose", "copies", "price")
"""`row` is the lowest of the grid's rows that takes the cell, and `height` is that row's."""

_OPENER = np.dtype([("cell", np.int64), ("most", np.int64), ("rate", np.float64)])
"""A cell that sets a row's height; the most that such a row can earn, and that over its height."""

_NODE = _record(
    "items",  # how many the column has
    "top",  # of its last row
    "below",  # what the rows under that one earn
    "owes",  # the area that the column lacks, to hold an unbroken run of every stack
    "stretches",  # whether one of its rows may be any amount higher
    "opener",  # of the last row, as are the next five
    "first_item",
    "height",
    "filled",
    "earned",
    "row_owes",
    "height_before",  # of the row before, as is the next
    "earned_before",
    "is_closed",  # whether the next choice is an opener, and not a member of the last row
    "next",
)
_ITEM = _record("block", "first_item")
"""`first_item` is the place in the column of its row's first."""

_STATE = _record("width", "floor", "work", "openers")


class Search(NamedTuple):
    grid: Grid
    tables: Tables
    blocks: Array
    cells: Array  # by falling price over width
    members: Array  # by row: the cells that it takes
    member_counts: Array
    reach: Array  # by row and width: the most that cells can earn within that width
    ceilings: Array  # by width: no proper column earns more
    found: Array  # by width: the price of the best proper column known, or 0
    contents: Array  # by width and block: the items of that column
    # For the width at hand.
    rest: Array  # by height: the most that rows can earn within it
    openers: Array  # by falling rate
    nodes: Array
    items: Array
    state: Array


def grid_of_blocks(instance: GlassInstance, blocks: Blocks, unit: int) -> Grid:
    """Without the cells whose two items have others between them in their stack."""
    grid, table = grid_of(instance, blocks.kinds, unit), _block_table(blocks, unit)

    def unbroken(cells: Array) -> Array:
        first, last = table[np.sort([cells["lower"], cells["upper"]], axis=0)]
        is_near = last["before"] <= first["before"] + first["count"] * first["area"]
        is_single, is_mixed = cells["upper"] == NO_KIND, first["stack"] != last["stack"]
        kept: Array = cells[is_single | is_mixed | is_near]
        return kept

    return with_cells(grid, unbroken(grid.loose), unbroken(grid.exact))


def search_bytes(grid: Grid, blocks: Blocks) -> int:
    """At most, for its large tables."""
    cells, across = len(grid.loose) + len(grid.exact), grid.widest + 1
    return grid.bytes + 4 * len(grid.rows) * (cells + across) + 4 * across * len(blocks.stacks)


def new_search(grid: Grid, blocks: Blocks) -> Search:
    cells, across = _distinct_cells(grid, blocks.kinds.counts), grid.widest + 1
    count, items = len(blocks.stacks), len(blocks.kinds.of_items)
    return Search(
        grid,
        new_tables(grid, count),
        _block_table(blocks, grid.unit),
        cells,
        members=np.zeros((len(grid.rows), len(cells)), np.int32),
        member_counts=np.zeros(len(grid.rows), np.int64),
        reach=np.zeros((len(grid.rows), across), np.int32),
        ceilings=np.zeros(across, np.int64),
        found=np.zeros(across, np.int64),
        contents=np.zeros((across, count), np.int32),
        rest=np.zeros(grid.height + 1, np.int32),
        openers=np.zeros(len(cells), _OPENER),
        nodes=np.zeros(items + 2, _NODE),
        items=np.zeros(items, _ITEM),
        state=np.zeros(1, _STATE),
    )


def for_another_thread(search: Search) -> Search:
    """It must take other widths."""
    own = ("rest", "openers", "nodes", "items", "state")
    return search._replace(**{field: getattr(search, field).copy() for field in own})


def set_prices(search: Search, prices: Array) -> None:
    """One for each block, and 0 for a block without area. The columns found so far are kept."""
    search.tables.prices[:] = prices
    cells, padded = search.cells, np.append(prices, 0)  # for NO_KIND
    cells["price"] = padded[cells["lower"]] + padded[cells["upper"]]
    cells[:] = cells[np.argsort(-cells["price"] / cells["width"], kind="stable")]
    search.found[:] = search.contents @ search.tables.prices
    dearest = int((-(-prices // np.maximum(search.blocks["area"], 1))).max())
    search.ceilings[:] = dearest * search.grid.height * np.arange(len(search.ceilings))
    _fill_by_row(search)


@kernel
def _fill_by_row(search: Search) -> None:
    fill_rows(search.grid, search.tables)
    for row in range(len(search.grid.rows)):
        most = count = 0
        for width in range(search.grid.widest + 1):
            most = max(most, search.tables.cells[row, width])
            search.reach[row, width] = most
        for index in range(len(search.cells)):
            cell = search.cells[index]
            if cell.row == row or (cell.is_loose and cell.height <= search.grid.rows[row].height):
                search.members[row, count] = index
                count += 1
        search.member_counts[row] = count


def _block_table(blocks: Blocks, unit: int) -> Array:
    """An item thinner than the unit has no area, and so breaks no run."""
    table = np.zeros(len(blocks.stacks), _BLOCK)
    table["stack"], table["count"] = blocks.stacks, blocks.kinds.counts
    table["area"] = (blocks.kinds.sizes // unit).prod(axis=1)
    table["before"][1:] = np.cumsum(table["area"] * table["count"])[:-1]
    return table


def _distinct_cells(grid: Grid, counts: Array) -> Array:
    is_flexible, parts = grid.rows["first_exact"] == grid.rows["end_exact"], []
    for is_loose, repeated in ((False, grid.exact), (True, grid.loose)):
        distinct, rows = np.unique(repeated), np.flatnonzero(is_flexible == is_loose)
        parts.append(cells := np.zeros(len(distinct), _CELL))
        for field in ("height", "width", "lower", "upper"):
            cells[field] = distinct[field]
        cells["row"] = rows[np.searchsorted(grid.rows["height"][rows], cells["height"])]
        cells["is_loose"] = is_loose
        lower, upper = cells["lower"], cells["upper"]
        pairs = np.minimum(counts[lower], counts[upper]) // np.where(lower == upper, 2, 1)
        cells["copies"] = np.where(upper == NO_KIND, counts[lower], pairs)
    return np.concatenate(parts)
