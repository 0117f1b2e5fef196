"""A dynamic program over the states, on flawless plates with no minimum waste.

There it costs nothing to push every item into its corner. Positions count along all the plates, and
from their far end in a sweep that goes backwards. A partial plan *covers* all before its open
column, and that column's rows and cells. It is dropped if it leaves no room for what the rest of
the plan must cover.
"""

from typing import NamedTuple

import numpy as np

from starcut.engine.compiled import Array, inline, kernel, routine
from starcut.exact.glass.columns.fronts import (
    FAR,
    LEFT,
    RIGHT,
    SLOTS,
    TOP,
    Fronts,
    edge,
    insert,
    new_fronts,
    release,
)
from starcut.exact.glass.columns.rows import (
    AT_CELL,
    AT_COLUMN,
    AT_ROW,
    Rows,
    least_rest,
    list_rows,
    new_rows,
)
from starcut.exact.glass.columns.states import FORWARDS, NONE, Batch, lowest_rows

NEVER = 2**61
_MOST_COLUMNS = 2**16  # of one state
_COLUMN = np.dtype(
    [("covered", np.int64), *((name, np.int32) for name in ("plate", "left", "right", "top"))]
)
_FIELDS = "now", "is_entered", "columns", "shape", "shapes", "is_full", "work"
_PROGRESS = np.dtype([(name, np.int64) for name in _FIELDS])


class Sweep(NamedTuple):
    area: int  # of the plates
    is_exact: bool  # it keeps its fronts, and pauses wherever a column ends, to be corrected
    covered: Array  # by state and place, the least that a partial plan covers
    lowest_rows: Array
    fronts: Fronts
    rows: Rows
    columns: Array  # those begun at the present state, by what they cover
    progress: Array


def new_sweep(
    batch: Batch, step: int, start: int, area: int, rest: Array, memory: int, is_exact: bool = False
) -> Sweep:
    covered, progress = np.full(rest.shape, NEVER), np.zeros(1, _PROGRESS)
    progress["now"] = first = 0 if step == FORWARDS else len(rest) - 1
    covered[first, AT_COLUMN] = start * batch.height
    return Sweep(
        area,
        is_exact,
        covered,
        lowest_rows(batch, step),
        new_fronts(len(rest), memory),
        new_rows(batch, step, rest),
        np.empty(_MOST_COLUMNS + 1, _COLUMN),
        progress,
    )


@kernel
def advance(batch: Batch, sweep: Sweep, work: int) -> bool:
    """Returns whether it has paused."""
    progress = sweep.progress[0]
    progress.work = 0
    while 0 <= progress.now < len(sweep.covered) and progress.work < work and not progress.is_full:
        progress.work += 1
        if not progress.is_entered:
            _enter(batch, sweep, progress.now)
        elif progress.shape < progress.shapes:
            _add_row(batch, sweep, progress.shape)
            progress.shape += 1
        else:
            progress.now += sweep.rows.step
            progress.is_entered = False
            is_inside = 0 <= progress.now < len(sweep.covered)
            if sweep.is_exact and is_inside and sweep.covered[progress.now, AT_COLUMN] != NEVER:
                return True
    return False


@routine
def _enter(batch: Batch, sweep: Sweep, state: int) -> None:
    """Gather the begun columns and the rows that may go on them.

    An empty column, where the last one ends or on the next plate, stands in for all later ones.
    """
    progress, fronts = sweep.progress[0], sweep.fronts
    progress.is_entered, progress.columns, progress.shape, progress.shapes = True, 0, 0, 0
    start = min(sweep.covered[state, AT_COLUMN] // batch.height, FAR)
    block = fronts.heads[state]
    while block != NONE:
        for slot in range(SLOTS):
            left = edge(fronts, block, LEFT, slot)
            if left < start:
                right, top = edge(fronts, block, RIGHT, slot), edge(fronts, block, TOP, slot)
                _gather(batch, sweep, left, right, top)
        block = fronts.links[block]
    if sweep.covered[state, AT_COLUMN] != NEVER:
        for left in (start, start + batch.width - start % batch.width):
            _gather(batch, sweep, left, left + batch.min_column, 0)
            _keep(batch, sweep, state, left - left % batch.width, left, left + batch.min_column, 0)
            if left % batch.width + batch.max_column <= batch.width:
                break
    if not sweep.is_exact:
        release(fronts, state)
    if progress.columns:
        _sort(sweep.columns, progress.columns)
        top = batch.height
        for number in range(progress.columns):
            top = min(top, sweep.columns[number].top)
        room = sweep.area - sweep.columns[0].covered, batch.height - top
        progress.shapes = list_rows(batch, sweep.rows, 0, state, *room)
        progress.is_full |= progress.shapes == NONE
        progress.work += 20 * progress.shapes


@inline
def _gather(batch: Batch, sweep: Sweep, left: int, right: int, top: int) -> None:
    progress = sweep.progress[0]
    if progress.columns == _MOST_COLUMNS:
        progress.is_full = True
        return
    column = sweep.columns[progress.columns]
    column.covered = left * batch.height + (right - left) * top
    column.plate, column.left, column.right, column.top = (
        left - left % batch.width,
        left,
        right,
        top,
    )
    progress.columns += 1


@routine
def _sort(columns: Array, count: int) -> None:
    """By what they cover, with Shell's method. The last entry is work space."""
    gap = count
    while gap > 1:
        gap = max(1, gap * 3 // 8)
        for number in range(gap, count):
            columns[-1], place = columns[number], number
            while place >= gap and columns[place - gap].covered > columns[-1].covered:
                columns[place] = columns[place - gap]
                place -= gap
            columns[place] = columns[-1]


@inline
def _add_row(batch: Batch, sweep: Sweep, number: int) -> None:
    shape, progress = sweep.rows.shapes[number], sweep.progress[0]
    if shape.ceiling == NONE:
        return
    state, width, height, rest = shape.state, shape.width, shape.height, sweep.rows.rest
    most = sweep.area - width * height - least_rest(rest, state)
    most_with_row, highest = sweep.area - rest[state, AT_ROW], batch.height - height
    highest_to_go_on = highest - sweep.lowest_rows[state]
    least_below, least_right, least_with_row, index = NEVER, FAR, NEVER, 0
    while index < progress.columns and sweep.columns[index].covered <= most:
        column = sweep.columns[index]
        index += 1
        left, top = column.left, column.top
        right = max(column.right, left + width)
        if (top > highest) | (right > column.plate + batch.width):
            continue
        below = left * batch.height + (right - left) * top
        least_below, least_right = min(least_below, below), min(least_right, right)
        with_row = below + (right - left) * height
        if (top <= highest_to_go_on) & (with_row <= most_with_row):
            least_with_row = min(least_with_row, with_row)
            _keep(batch, sweep, state, column.plate, left, right, top + height)
            progress.work += 20
    progress.work += index
    covered = least_right * batch.height, least_with_row, least_below + width * height
    for place in (AT_COLUMN, AT_ROW, AT_CELL):
        if covered[place] + rest[state, place] <= sweep.area:
            sweep.covered[state, place] = min(sweep.covered[state, place], covered[place])


@inline
def _keep(
    batch: Batch, sweep: Sweep, state: int, plate: int, left: int, right: int, top: int
) -> None:
    if not insert(sweep.fronts, state, (plate, plate + batch.width), left, right, top):
        sweep.progress[0].is_full = True
