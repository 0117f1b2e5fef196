"""The dearest contents of a plate at given item prices, by three nested knapsacks.

Cells go into a row of each height, rows into a column of each width, and columns into the plate.
Each table holds the most that can be earned by filling a length exactly, waste included.
"""

from typing import NamedTuple

import numpy as np

from starcut.engine.compiled import Array, inline, kernel, routine
from starcut.exact.glass.grid import NO_KIND, Grid

NOTHING = -(2**30)  # prices are such that a plate earns less than this is negative


class Tables(NamedTuple):
    prices: Array  # by kind
    loose_taken: Array  # by cell and width: whether the cell improved that entry
    exact_taken: Array
    cells: Array  # by row and the exact width of its cells; the last is work space
    rows: Array  # by row and width, with any waste beside the cells
    stack: Array  # by height, for the column at hand
    used: Array  # the rows that went into `stack`
    columns: Array  # by width; NOTHING where narrower ones together do as well
    plate: Array  # by length


def new_tables(grid: Grid, kinds: int) -> Tables:
    across = grid.widest + 1
    return Tables(
        prices=np.zeros(kinds, np.int32),
        loose_taken=np.zeros((len(grid.loose), across), np.bool_),
        exact_taken=np.zeros((len(grid.exact), across), np.bool_),
        cells=np.zeros((len(grid.rows) + 1, across), np.int32),
        rows=np.zeros((len(grid.rows), across), np.int32),
        stack=np.zeros(grid.height + 1, np.int32),
        used=np.zeros(len(grid.rows), np.int64),
        columns=np.zeros(across, np.int32),
        plate=np.zeros(grid.width + 1, np.int32),
    )


@kernel
def price_plate(grid: Grid, tables: Tables) -> None:
    """Fill the tables from their prices."""
    fill_rows(grid, tables)
    plate = tables.plate
    plate[:] = NOTHING
    plate[grid.gap :] = 0
    plate[0] = 0
    tables.columns[:] = NOTHING
    for width in range(grid.narrowest, grid.widest + 1):
        _fill_column(grid, tables, width, max(plate[width], -1))
        if tables.stack[grid.height] > max(plate[width], -1):
            tables.columns[width] = tables.stack[grid.height]
            repeat(plate, width, tables.columns[width])


@kernel
def fill_plate(grid: Grid, values: Array, columns: Array, plate: Array) -> None:
    """Fill `columns` and `plate` as `price_plate` does, given what each width of column earns."""
    plate[:] = NOTHING
    plate[grid.gap :] = 0
    plate[0] = 0
    columns[:] = NOTHING
    for width in range(grid.narrowest, grid.widest + 1):
        if values[width] > max(plate[width], -1):
            columns[width] = values[width]
            repeat(plate, width, values[width])


@kernel
def count_column(grid: Grid, tables: Tables, width: int, counts: Array) -> None:
    """Add the kinds of the items in the best column of this width to `counts`."""
    used = _fill_column(grid, tables, width, tables.columns[width] - 1)
    stack, height = tables.stack, grid.height
    while stack[height] > 0:
        chosen, rest = -1, 0
        for row in tables.used[:used]:
            below = height - grid.rows[row].height
            if below >= 0 and stack[below] + tables.rows[row, width] == stack[height]:
                chosen, rest = row, below
                break
        for row in range(len(grid.rows) if chosen < 0 else 0):  # the one row that is stretched
            if _is_flexible(grid, row) and tables.rows[row, width] == stack[height]:
                chosen = row
                break
        _count_row(grid, tables, chosen, width, counts)
        height = rest


@inline
def _is_flexible(grid: Grid, row: int) -> bool:
    return bool(grid.rows[row].first_exact == grid.rows[row].end_exact)


@inline
def fill_rows(grid: Grid, tables: Tables) -> None:
    loose, done = tables.cells[len(grid.rows)], 0
    loose[:] = NOTHING
    loose[0] = 0
    for index in range(len(grid.rows)):
        row, cells = grid.rows[index], tables.cells[index]
        while done < row.loose:
            _add_cell(tables, grid.loose, done, loose, tables.rows[index], tables.loose_taken)
            done += 1
        for x in range(len(cells)):
            cells[x] = loose[x]
        for cell in range(row.first_exact, row.end_exact):
            _add_cell(tables, grid.exact, cell, cells, tables.rows[index], tables.exact_taken)
        narrower = NOTHING
        for x in range(len(cells)):
            if x >= grid.gap and row.height >= grid.gap:
                narrower = max(narrower, cells[x - grid.gap])
            tables.rows[index, x] = max(narrower, cells[x])


@routine
def _add_cell(
    tables: Tables, cells: Array, index: int, row: Array, spare: Array, taken: Array
) -> None:
    cell = cells[index]
    price = tables.prices[cell.lower] + (0 if cell.upper == NO_KIND else tables.prices[cell.upper])
    after, marks = row[cell.width :], taken[index, cell.width :]
    for x in range(len(after)):
        spare[x] = row[x] + np.int32(price)
    for x in range(len(after)):
        marks[x] = spare[x] > after[x]
        after[x] = max(after[x], spare[x])


@routine
def _fill_column(grid: Grid, tables: Tables, width: int, floor: int) -> int:
    """Fill `stack`, exactly if the column earns more than `floor`. Returns how many rows it used.

    Any column is one row or waste that is stretched to fit, and other rows at their own heights.
    """
    stack, rate = tables.stack, 0.0
    flexible, reached = 0 if width >= grid.gap else NOTHING, min(grid.gap, len(stack))
    stack[:reached] = NOTHING
    for row in range(len(grid.rows)):
        height, value = grid.rows[row].height, tables.rows[row, width]
        if value > rate * height:
            rate = value / height
        if value > flexible and _is_flexible(grid, row):
            stack[reached:height] = flexible
            flexible, reached = value, height
    stack[reached:] = flexible
    stack[0] = used = 0
    flexible = 0
    for row in range(len(grid.rows)):
        height, value = grid.rows[row].height, tables.rows[row, width]
        # A flexible row is in the table already, though only as the one that is stretched.
        is_new = value > flexible and _is_flexible(grid, row)
        flexible = value if is_new else flexible
        is_needed = value >= 0 and value + is_new > stack[height]
        if is_needed and value + rate * (grid.height - height) + 1 > max(floor, stack[-1]):
            repeat(stack, height, value)
            tables.used[used] = row
            used += 1
    return used


@inline
def repeat(table: Array, size: int, value: int) -> None:
    """Allow any number of one more piece. Blocks of its size do not overlap, and so vectorise."""
    for start in range(size, len(table), size):
        before, block = table[start - size : start], table[start : start + size]
        for place in range(len(block)):
            block[place] = max(block[place], np.int32(before[place] + np.int32(value)))


@inline
def _count_row(grid: Grid, tables: Tables, index: int, width: int, counts: Array) -> None:
    row, x = grid.rows[index], width
    while tables.cells[index, x] != tables.rows[index, width]:
        x = min(x - 1, width - grid.gap)
    for cells, taken, first, end in (
        (grid.exact, tables.exact_taken, row.first_exact, row.end_exact),
        (grid.loose, tables.loose_taken, np.int32(0), row.loose),
    ):
        for number in range(end - 1, first - 1, -1):
            if taken[number, x]:
                x -= cells[number].width
                counts[cells[number].lower] += 1
                if cells[number].upper != NO_KIND:
                    counts[cells[number].upper] += 1
