"""The least sizes of the rows that can follow a state, with no defects and no minimum waste."""

from typing import NamedTuple

import numpy as np

from starcut.engine.compiled import Array, inline, routine
from starcut.exact.glass.columns.states import NONE, Batch, list_cells, new_cells

# Where a partial plan can stop: between two columns, two rows of a column, or two cells of a row.
AT_COLUMN, AT_ROW, AT_CELL = range(3)
_MOST_SHAPES = 2**18
# Two items in a cell fix a row's height, and so its `ceiling`. That is NONE once it is dominated.
_SHAPE = np.dtype([(name, np.int32) for name in ("state", "width", "height", "ceiling", "rival")])


class Rows(NamedTuple):
    step: int
    most: int  # shapes after one state
    rest: Array  # by state and place, the least area that the rest of the plan covers
    shapes: Array
    heads: Array  # by state, its latest shape; NONE between two calls
    cells: Array


def new_rows(batch: Batch, step: int, rest: Array, states: int = 1) -> Rows:
    heads = np.full(len(rest), NONE, np.int32)
    shapes = np.empty(states * _MOST_SHAPES, _SHAPE)
    return Rows(step, _MOST_SHAPES, rest, shapes, heads, new_cells(batch))


@inline
def least_rest(rest: Array, state: int) -> int:
    return int(min(rest[state, AT_COLUMN], rest[state, AT_ROW], rest[state, AT_CELL]))


@routine
def list_rows(batch: Batch, rows: Rows, first: int, state: int, area: int, height: int) -> int:
    """Those no higher than `height` that leave room for the rest within `area`.

    They go into `shapes` from `first` on. Returns where they end, or NONE if they are too many.
    """
    shapes, end = rows.shapes, first + 1
    empty = shapes[first]
    empty.state, empty.width, empty.height, empty.ceiling = state, 0, batch.min_row, height
    now = first
    while now < end <= first + rows.most - len(rows.cells):
        old = shapes[now]
        covered = np.int64(old.width) * old.height
        if now == first or (
            old.ceiling != NONE and covered + rows.rest[old.state, AT_CELL] <= area
        ):
            for number in range(list_cells(batch, old.state, rows.step, rows.cells)):
                cell, new = rows.cells[number], shapes[end]
                new.state, new.width = cell.after, old.width + cell.width
                new.height = max(old.height, cell.height)
                new.ceiling = old.ceiling if cell.second == NONE else min(old.ceiling, cell.height)
                covered = np.int64(new.width) * new.height
                fits = new.width <= batch.max_column and new.height <= new.ceiling
                if fits and covered + least_rest(rows.rest, new.state) <= area:
                    end += _admit(rows, end)
        now += 1
    empty.ceiling = NONE
    for shape in range(first, end):
        rows.heads[shapes[shape].state] = NONE
    return end if now == end else NONE


@inline
def _admit(rows: Rows, place: int) -> bool:
    new = rows.shapes[place]
    rival = new.rival = rows.heads[new.state]
    while rival != NONE:
        old = rows.shapes[rival]
        if (old.width <= new.width) & (old.height <= new.height) & (old.ceiling >= new.ceiling):
            return False
        if (old.width >= new.width) & (old.height >= new.height) & (old.ceiling <= new.ceiling):
            old.ceiling = NONE
        rival = old.rival
    rows.heads[new.state] = place
    return True
