"""The dearest proper column of a width, by branch and bound.

A column is *proper* if it holds no item more often than the batch does, if it and each of its rows
hold an unbroken run of every stack, and if no two rows must each be cut before the other. Every
column of a plan is proper. The search lists the rows by falling price over height. A row begins
with a cell that sets its height, and goes on by falling price over width. The tables of `pricing`,
which know no stacks, bound the rest.
"""

from typing import Any

import numpy as np

from starcut.engine.compiled import Array, inline, kernel, routine
from starcut.exact.glass.pricing import NOTHING, repeat
from starcut.exact.glass.proper.rules import add_cell, is_whole_column, is_whole_row, may_follow
from starcut.exact.glass.proper.space import Search

_WORK_A_CALL = 2 * 10**6


@kernel
def lower_ceilings(search: Search, widths: Array, floors: Array, work: int) -> int:
    """Search the first few of these widths, each for so many steps of `work`. Returns how many.

    A search that ends in time leaves as the ceiling the best column's price or the width's floor,
    whichever is higher. One that is cut short leaves the bound at its root.
    """
    state, spent, done = search.state[0], 0, 0
    while done < len(widths) and spent < _WORK_A_CALL:
        state.width, state.work = widths[done], 0
        state.floor = max(floors[state.width], search.found[state.width])
        _bound_rows(search)
        _list_openers(search, work)
        ceiling = state.floor if _explore(search, work) else max(state.floor, search.rest[-1])
        search.ceilings[state.width] = min(search.ceilings[state.width], ceiling)
        spent, done = spent + state.work + search.grid.height, done + 1
    return done


@inline
def _explore(search: Search, work: int) -> bool:
    """Raise the floor to the best column above it. Returns whether the search ran to its end."""
    state, depth = search.state[0], 0
    search.nodes[0].is_closed, search.nodes[0].next = True, 0
    while depth >= 0 and state.work < work:
        node = search.nodes[depth]
        if node.is_closed:
            depth += 1 if _open_row(search, depth) else -1
            continue
        needed = _shortfall(search, node)
        if _extend_row(search, depth, needed):
            depth += 1
        elif needed <= 0 and is_whole_row(search, node) and may_follow(search, node):
            node.is_closed, node.next = True, 0
            _keep_if_best(search, node)
        else:
            depth -= 1
    return depth < 0


@inline
def _shortfall(search: Search, node: Any) -> int:
    """How much more the last row must earn, given that no row after it has a higher rate."""
    above, needed = search.grid.height - node.top, search.state[0].floor + 1 - node.below
    share = needed * node.height // (node.height + above)
    return int(max(needed - search.rest[above], share) - node.earned)


@inline
def _keep_if_best(search: Search, node: Any) -> None:
    state, price = search.state[0], node.below + node.earned
    if price > search.found[state.width] and is_whole_column(search, node):
        search.found[state.width], state.floor = price, max(price, state.floor)
        search.contents[state.width] = 0
        for item in search.items[: node.items]:
            search.contents[state.width, item.block] += 1


@inline
def _open_row(search: Search, depth: int) -> bool:
    """Make the node's child from the next opener that is worth it, if there is one."""
    state, node = search.state[0], search.nodes[depth]
    room, needed = search.grid.height - node.top, state.floor + 1 - node.below - node.earned
    for place in range(node.next, state.openers if search.rest[room] >= needed else 0):
        opener = search.openers[place]
        state.work += 1
        if opener.rate * room + 1 < needed:
            break
        left = room - search.cells[opener.cell].height
        is_worth_it = left >= 0 and opener.most + search.rest[left] >= needed
        if is_worth_it and _start_row(search, depth, opener.cell):
            node.next = place + 1
            return True
    return False


@inline
def _start_row(search: Search, depth: int, opener: int) -> bool:
    node, child, cell = search.nodes[depth], search.nodes[depth + 1], search.cells[opener]
    child.items, child.owes, child.stretches = node.items, node.owes, node.stretches | cell.is_loose
    child.top, child.below = node.top + cell.height, node.below + node.earned
    child.opener, child.first_item, child.height = opener, node.items, cell.height
    child.height_before, child.earned_before = node.height, node.earned
    child.filled = child.earned = child.row_owes = child.is_closed = child.next = 0
    return _keeps_order(child, cell) and add_cell(search, child, cell)


@inline
def _extend_row(search: Search, depth: int, needed: int) -> bool:
    """Make the node's child from the next member with which the row may earn so much more."""
    state, node = search.state[0], search.nodes[depth]
    row, room = search.cells[node.opener].row, state.width - node.filled
    if search.reach[row, room] < needed:
        return False
    for place in range(node.next, search.member_counts[row]):
        index = search.members[row, place]
        cell = search.cells[index]
        state.work += 1
        if cell.price * room < needed * cell.width:
            break
        if cell.width > room or cell.price + search.reach[row, room - cell.width] < needed:
            continue
        is_the_true_opener = cell.row == row and index < node.opener
        if not is_the_true_opener and _keeps_order(node, cell):
            search.nodes[depth + 1] = node
            search.nodes[depth + 1].next, node.next = place, place + 1
            if add_cell(search, search.nodes[depth + 1], cell):
                return True
    return False


@inline
def _keeps_order(node: Any, cell: Any) -> bool:
    return bool((node.earned + cell.price) * node.height_before <= node.earned_before * node.height)


@inline
def _bound_rows(search: Search) -> None:
    """Fill `rest`, from any number of each row that can be in a column above the floor."""
    grid, state, rest, rate = search.grid, search.state[0], search.rest, 0.0
    values = search.tables.rows[:, state.width]
    for row in range(len(grid.rows)):
        if values[row] > rate * grid.rows[row].height:
            rate = values[row] / grid.rows[row].height
    rest[:] = 0
    for row in range(len(grid.rows)):
        height, value = grid.rows[row].height, values[row]
        if value > rest[height] and value + rate * (grid.height - height) + 1 > state.floor:
            repeat(rest, height, value)


@inline
def _list_openers(search: Search, work: int) -> None:
    """Those that can be in a column above the floor. They then give a tighter `rest`."""
    state, count = search.state[0], 0
    for index in range(len(search.cells) if search.rest[-1] > state.floor else 0):
        cell = search.cells[index]
        too_little = max(state.floor - search.rest[-1 - cell.height], -1)
        most = search.tables.rows[cell.row, state.width]
        if cell.width > state.width or most <= too_little:
            continue
        most = min(most, cell.price + search.reach[cell.row, state.width - cell.width])
        if most > too_little:
            most = min(most, _dearest_row(search, index, too_little, work))
        if most > too_little:
            _insert_opener(search.openers, count, index, most, most / cell.height)
            count += 1
    state.openers = count
    search.rest[:] = 0
    for opener in search.openers[:count]:
        cell = search.cells[opener.cell]
        for _ in range(min(cell.copies, search.grid.height // cell.height)):
            _allow_one(search.rest, cell.height, opener.most)


@inline
def _dearest_row(search: Search, opener: int, floor: int, work: int) -> int:
    """A ceiling on the proper rows with this opener, which is never below the floor."""
    best, depth = floor, 1 if _start_row(search, 0, opener) else 0
    while depth > 0 and search.state[0].work < work:
        node = search.nodes[depth]
        if node.earned > best and is_whole_row(search, node):
            best = node.earned
        depth += 1 if _extend_row(search, depth, best + 1 - node.earned) else -1
    return -NOTHING if depth else best


@inline
def _insert_opener(openers: Array, place: int, cell: int, most: int, rate: float) -> None:
    while place and openers[place - 1].rate < rate:
        openers[place] = openers[place - 1]
        place -= 1
    openers[place].cell, openers[place].most, openers[place].rate = cell, most, rate


@routine
def _allow_one(table: Array, size: int, value: int) -> None:
    """As `repeat`, for one copy of the piece."""
    for end in range(len(table), size, -size):
        start = max(size, end - size)
        before, block = table[start - size : end - size], table[start:end]
        for place in range(len(block)):
            block[place] = max(block[place], np.int32(before[place] + np.int32(value)))
