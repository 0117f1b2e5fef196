"""Every way to cut one column that ends at a given state, under the full rules.

It is built backwards, from its top right corner. A *label* is a state and a zone of positions for
the last cuts. Only such rows are tried as leave room for a begun column of the forward sweep.
"""

from typing import NamedTuple

import numpy as np

from starcut.engine.compiled import Array, inline, kernel, routine
from starcut.exact.glass.columns.fronts import FAR, Fronts, least_corner
from starcut.exact.glass.columns.rows import (
    AT_COLUMN,
    AT_ROW,
    Rows,
    list_rows,
    new_rows,
)
from starcut.exact.glass.columns.states import BACKWARDS, NONE, Batch, list_cells
from starcut.exact.glass.columns.sweep import NEVER, Sweep
from starcut.exact.glass.columns.zones import (
    ANY,
    BOTTOM,
    EDGES,
    END,
    LEFT,
    ORIGIN,
    RIGHT,
    SPLIT,
    START,
    TOP,
    Span,
    Zones,
    copy,
    includes,
    most,
    new_zones,
    place,
    require,
    require_clear,
    require_waste,
)

BETWEEN_ROWS, FINISHED = -1, -2  # a label's `goal`, if that is not the state where its row ends
_KNOWN_STATES = 8  # whose rows can be kept, if each had as many as can be
_MOST_LABELS, _HASHES = 2**17, 2**13
_FIELDS = "state", "goal", "parent", "rival", "is_included", "width", "item", "second", "is_high"
_LABEL = np.dtype([(name, np.int32) for name in _FIELDS])
_PROGRESS = np.dtype(
    [(name, np.int64) for name in ("plate", "now", "labels", "shapes", "is_full", "work")]
)


class Column(NamedTuple):
    area: int
    ahead: Array  # what the backward sweep covered
    fronts: Fronts  # of the forward sweep
    rows: Rows
    known_rows: Array  # by state, where its shapes begin and end in `rows`
    labels: Array  # the first is work space
    bounds: Array  # their zones, in positions on the plate
    heads: Array  # by hash of state and goal, the latest label
    zones: Zones
    progress: Array


def new_column(batch: Batch, sweep: Sweep) -> Column:
    states = len(sweep.covered)
    return Column(
        sweep.area,
        sweep.rows.rest,
        sweep.fronts,
        new_rows(batch, BACKWARDS, sweep.covered, _KNOWN_STATES),
        np.zeros((states, 2), np.int32),
        np.empty(_MOST_LABELS, _LABEL),
        np.empty((_MOST_LABELS, EDGES * EDGES), np.int32),
        np.full(_HASHES, NONE, np.int32),
        new_zones(),
        np.zeros(1, _PROGRESS),
    )


def begin(batch: Batch, column: Column, state: int, plate: int, rights: tuple[int, int]) -> None:
    """Start on the columns whose right edge lies between the two `rights`."""
    progress = column.progress[0]
    column.heads[:] = NONE
    progress["plate"], progress["now"], progress["labels"] = plate * batch.width, 1, 2
    column.labels[1] = state, BETWEEN_ROWS, NONE, NONE, False, 0, NONE, NONE, False
    column.bounds[1, :2] = rights  # for `advance`, which makes the zone of it


@kernel
def advance(batch: Batch, column: Column, defects: Array, work: int) -> None:
    progress, tally = column.progress[0], column.zones.tally[0]
    progress.work = 0
    if progress.now == 1:
        _first_zone(batch, column)
    while progress.now < progress.labels and progress.work < work and not progress.is_full:
        label = column.labels[progress.now]
        if label.is_included or label.goal == FINISHED:
            pass
        elif label.goal == BETWEEN_ROWS:
            _finish(batch, column)
            _open_rows(batch, column, defects)
        elif label.state == label.goal:
            _close_row(batch, column)
        else:
            _add_cells(batch, column, defects)
        progress.now += 1
        progress.is_full |= tally.is_full
        progress.work, tally.work = progress.work + tally.work, 0


@inline
def _first_zone(batch: Batch, column: Column) -> None:
    zones, rights = column.zones, (column.bounds[1, 0], column.bounds[1, 1])
    zones.tally[0].zones = 1
    for entry in range(EDGES * EDGES):
        zones.bounds[0, entry] = 0
    place(zones, RIGHT, ORIGIN, *rights)
    place(zones, LEFT, RIGHT, -batch.max_column, -batch.min_column)
    place(zones, BOTTOM, ORIGIN, batch.height, batch.height)
    require(zones, (ORIGIN, LEFT), 0, ANY)
    copy(zones.bounds, 0, column.bounds, 1)
    column.labels[1].is_included = zones.tally[0].zones == 0


@routine
def _open_rows(batch: Batch, column: Column, defects: Array) -> None:
    progress, zones, covered = column.progress[0], column.zones, column.rows.rest
    now, plate = progress.now, progress.plate
    right, top = (
        plate + most(column.bounds, now, RIGHT, ORIGIN),
        most(column.bounds, now, BOTTOM, ORIGIN),
    )
    latest_left = plate + most(column.bounds, now, LEFT, ORIGIN)
    first, end = _rows_before(batch, column, column.labels[now].state)
    progress.work += end - first
    for number in range(first, end):
        shape = column.rows.shapes[number]
        left, bottom = min(latest_left, right - shape.width), top - shape.height
        if shape.ceiling == NONE or left < plate or bottom < 0:
            continue
        room = left * batch.height + (right - left) * bottom
        if min(covered[shape.state, AT_COLUMN], covered[shape.state, AT_ROW]) > room:
            continue
        least_left, least_bottom = least_corner(column.fronts, shape.state, left, right, bottom)
        if least_left == FAR:
            continue
        _take(column, shape.state)
        require(zones, (ORIGIN, LEFT), max(0, least_left - plate), ANY)
        require(zones, (LEFT, RIGHT), shape.width, ANY)
        place(zones, TOP, BOTTOM, -batch.height, 0)
        _require_waste(batch, zones, (TOP, BOTTOM), (LEFT, RIGHT))
        place(zones, BOTTOM, TOP, -shape.ceiling, -shape.height)
        require(zones, (ORIGIN, BOTTOM), least_bottom, ANY)
        for cut in (TOP, BOTTOM):
            require_clear(zones, defects, (LEFT, RIGHT), (cut, cut))
        place(zones, START, RIGHT, 0, 0)
        _keep(column)


@inline
def _rows_before(batch: Batch, column: Column, state: int) -> tuple[int, int]:
    progress, known = column.progress[0], column.known_rows
    if known[state, 1] == 0:
        if progress.shapes + column.rows.most > len(column.rows.shapes):
            progress.shapes = 0
            for each in range(len(known)):
                known[each, 1] = 0
        area = column.area - min(column.ahead[state, AT_COLUMN], column.ahead[state, AT_ROW])
        end = list_rows(batch, column.rows, progress.shapes, state, area, batch.height)
        if end == NONE:
            progress.is_full = True
            return 0, 0
        progress.work += 20 * (end - progress.shapes)
        known[state, 0], known[state, 1], progress.shapes = progress.shapes, end, end
    return known[state, 0], known[state, 1]


@routine
def _add_cells(batch: Batch, column: Column, defects: Array) -> None:
    now, zones, new = column.progress[0].now, column.zones, column.labels[0]
    state, goal = column.labels[now].state, column.labels[now].goal
    tallest, room = most(column.bounds, now, TOP, BOTTOM), most(column.bounds, now, START, LEFT)
    for number in range(list_cells(batch, state, BACKWARDS, column.rows.cells)):
        cell = column.rows.cells[number]
        others = -((batch.areas[goal] - batch.areas[cell.after]) // tallest)  # their least width
        if cell.height > tallest or cell.width + others > room or not _has(batch, cell.after, goal):
            continue
        for is_high in range(2 if cell.second == NONE else 1):
            _take(column, goal)
            new.state, new.width, new.is_high = cell.after, cell.width, is_high
            new.item, new.second = cell.item, cell.second
            place(zones, END, START, -room, 0)
            require(zones, (LEFT, END), cell.width + others, ANY)
            require(zones, (BOTTOM, TOP), cell.height, ANY if cell.second == NONE else cell.height)
            _require_waste(batch, zones, (END, START), (BOTTOM, TOP))
            place(zones, START, END, -cell.width, -cell.width)
            rise = -cell.height if is_high else cell.height
            place(zones, SPLIT, TOP if is_high else BOTTOM, rise, rise)
            lower, upper = (BOTTOM, SPLIT), (SPLIT, TOP)
            _require_waste(batch, zones, lower if is_high else upper, (START, END))
            was_clear = require_clear(zones, defects, (START, END), upper if is_high else lower)
            for cut in (START, END):
                require_clear(zones, defects, (cut, cut), (BOTTOM, TOP))
            _forget(zones, END, SPLIT)
            _keep(column)
            if was_clear:  # only a defect is a reason to put the waste below an item
                break


@inline
def _has(batch: Batch, state: int, part: int) -> bool:
    """Whether the state has cut all that the other has."""
    for stack in range(1, len(batch.strides)):
        if state % batch.strides[stack] // batch.strides[stack - 1] < (
            part % batch.strides[stack] // batch.strides[stack - 1]
        ):
            return False
    return True


@routine
def _close_row(batch: Batch, column: Column) -> None:
    _take(column, BETWEEN_ROWS)
    _require_waste(batch, column.zones, (LEFT, START), (BOTTOM, TOP))
    _forget(column.zones, START, TOP)
    _keep(column)


@routine
def _finish(batch: Batch, column: Column) -> None:
    progress = column.progress[0]
    covered = column.rows.rest[column.labels[progress.now].state, AT_COLUMN]
    if covered != NEVER and progress.now > 1:
        _take(column, FINISHED)
        require(column.zones, (ORIGIN, LEFT), max(0, covered // batch.height - progress.plate), ANY)
        _require_waste(batch, column.zones, (ORIGIN, BOTTOM), (LEFT, RIGHT))
        _forget(column.zones, BOTTOM, TOP)
        _keep(column)


@inline
def _require_waste(batch: Batch, zones: Zones, along: Span, across: Span) -> None:
    require_waste(zones, along, across, batch.min_waste, batch.sliver)


@inline
def _forget(zones: Zones, one: int, other: int) -> None:
    place(zones, one, ORIGIN, 0, 0)
    place(zones, other, ORIGIN, 0, 0)


@inline
def _take(column: Column, goal: int) -> None:
    """Make the work space a child of the present label."""
    now, new = column.progress[0].now, column.labels[0]
    column.labels[0] = column.labels[now]
    new.goal, new.parent, new.item = goal, now, NONE
    column.zones.tally[0].zones = 1
    copy(column.bounds, now, column.zones.bounds, 0)


@routine
def _keep(column: Column) -> None:
    """One label for each zone of the work space, unless a label of its kind includes it."""
    progress, labels, new = column.progress[0], column.labels, column.labels[0]
    key = (new.state * 2654435761 + new.goal * 40503 >> 7) % _HASHES
    for zone in range(column.zones.tally[0].zones):
        progress.work += 100
        progress.is_full |= progress.labels == len(labels)
        if not progress.is_full and _is_new(column, key, zone):
            new.rival, column.heads[key] = column.heads[key], progress.labels
            labels[progress.labels] = labels[0]
            copy(column.zones.bounds, zone, column.bounds, progress.labels)
            progress.labels += 1


@inline
def _is_new(column: Column, key: int, zone: int) -> bool:
    """The labels that the zone includes leave their chain."""
    labels, new, zones = column.labels, column.labels[0], column.zones.bounds
    before, rival = NONE, column.heads[key]
    while rival != NONE:
        column.progress[0].work += 4
        old = labels[rival]
        if old.state == new.state and old.goal == new.goal:
            if includes(column.bounds, rival, zones, zone):
                return False
            old.is_included = includes(zones, zone, column.bounds, rival)
        if not old.is_included:
            before = rival
        elif before == NONE:
            column.heads[key] = old.rival
        else:
            labels[before].rival = old.rival
        rival = old.rival
    return True
