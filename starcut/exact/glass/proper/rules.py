"""What makes a column proper, as cell after cell is added to it."""

from typing import Any

from starcut.engine.compiled import inline, routine
from starcut.exact.glass.grid import NO_KIND
from starcut.exact.glass.proper.space import Search


@routine
def add_cell(search: Search, node: Any, cell: Any) -> bool:
    """Returns whether its items are to be had, and there is still room for all that is owed."""
    node.filled, node.earned = node.filled + cell.width, node.earned + cell.price
    if not _add_item(search, node, cell.lower):
        return False
    if cell.upper != NO_KIND and not _add_item(search, node, cell.upper):
        return False
    beside = (search.state[0].width - node.filled) * node.height
    return bool(node.row_owes <= beside and node.owes <= beside + _area_above(search, node))


@inline
def is_whole_row(search: Search, node: Any) -> bool:
    return not (node.row_owes or 0 < search.state[0].width - node.filled < search.grid.gap)


@inline
def may_follow(search: Search, node: Any) -> bool:
    """Whether the last row, as it is, can share a proper column with the others."""
    if node.owes > _area_above(search, node):
        return False
    is_before = is_after = False
    for place in range(node.first_item):
        other = search.items[place]
        if other.first_item == place:
            is_before = is_after = False
        for own in search.items[node.first_item : node.items]:
            if search.blocks[own.block].stack == search.blocks[other.block].stack:
                is_before |= own.block < other.block
                is_after |= own.block > other.block
        if is_before and is_after:
            return False
    return True


@inline
def is_whole_column(search: Search, node: Any) -> bool:
    leaves_a_sliver = 0 < search.grid.height - node.top < search.grid.gap and not node.stretches
    return not (node.owes or leaves_a_sliver)


@inline
def _area_above(search: Search, node: Any) -> int:
    return int((search.grid.height - node.top) * search.state[0].width)


@inline
def _add_item(search: Search, node: Any, block: int) -> bool:
    count, first, stack = node.items, node.first_item, search.blocks[block].stack
    search.state[0].work += count
    copies, has_company = 0, False
    for item in search.items[:count]:
        copies += item.block == block
        has_company |= search.blocks[item.block].stack == stack
    if copies == search.blocks[block].count:
        return False
    search.items[count].block, search.items[count].first_item = block, first
    node.items += 1
    if has_company:
        node.owes += _owed(search, stack, 0, count + 1) - _owed(search, stack, 0, count)
        node.row_owes += _owed(search, stack, first, count + 1) - _owed(search, stack, first, count)
    return True


@routine
def _owed(search: Search, stack: int, start: int, end: int) -> int:
    """The area that these items of the column lack, to be an unbroken run of the stack."""
    blocks, first, last = search.blocks, len(search.blocks), 0
    for item in search.items[start:end]:
        if blocks[item.block].stack == stack:
            first, last = min(first, item.block), max(last, item.block)
    if last - first < 2:
        return 0
    owed = blocks[last].before - blocks[first + 1].before
    for item in search.items[start:end]:
        owed -= blocks[item.block].area if first < item.block < last else 0
    return int(owed)
