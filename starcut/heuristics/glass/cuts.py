"""Where the cuts go when an item is inserted (thesis III.2.3).

An insertion starts from a *frame*: the parent node, with its row, column or plate closed if the
depth asks for that. A waste that gets past a defect is inserted together with the item after it.
"""

from typing import Any

from starcut.engine.compiled import Array, cached_inline, inline
from starcut.heuristics.glass.batch import (
    AFTER_WASTE_CELL,
    AFTER_WASTE_COLUMN,
    AFTER_WASTE_ROW,
    FIXED,
    FREE,
    NO_PANE,
    ON_TOP,
    TOUCHING,
    Batch,
)

Node = Any  # a record of dtype NODE
FITS, NO_ROOM, HITS_DEFECT = range(3)


@inline
def covered_area(batch: Batch, node: Node) -> int:
    """The area behind the front: items, and waste that nothing can recover."""
    return int(
        (node.plate * batch.width + node.column_left) * batch.height
        + (node.column_right - node.column_left) * node.row_bottom
        + (node.cell_right - node.column_left) * (node.row_top - node.row_bottom)
    )


@inline
def least_waste(batch: Batch, node: Node) -> int:
    """No plan that grows from the node wastes less. For a complete plan this is its waste."""
    used = (node.plate * batch.width + node.column_right) * batch.height
    return int(max(covered_area(batch, node) - node.item_area, used - batch.item_area))


@inline
def open_frame(batch: Batch, frame: Node, depth: int) -> bool:
    """Turn a copy of the parent into its frame for `depth`. False if there is none."""
    frame.depth = depth
    if frame.plate < 0 and depth > 0:
        return False
    if depth == 2:
        defects = batch.defects[batch.defect_ends[frame.plate] : batch.defect_ends[frame.plate + 1]]
        _open_row(batch, defects, frame, frame.row_top)
        return bool(frame.row_bottom < batch.height)
    if depth == 1:
        _open_column(batch, frame, frame.column_right)
        return bool(frame.column_left < batch.width)
    if depth <= 0:
        if frame.plate + 1 - depth >= batch.plates or not _can_close_plate(batch, frame):
            return False
        frame.plate += 1 - depth
        _open_column(batch, frame, 0)
    return True


@inline
def _open_column(batch: Batch, frame: Node, x: int) -> None:
    frame.column_left = frame.column_right = frame.cell_right = x
    frame.column_limit, frame.column_state = min(batch.width, x + batch.max_column), FREE
    frame.row_bottom = frame.row_top = 0
    frame.row_limit, frame.row_state, frame.hanging = batch.height, FREE, NO_PANE


@inline
def _open_row(batch: Batch, defects: Array, frame: Node, y: int) -> None:
    """The 2-cut at `y` is now final, and the column cannot grow into a defect that it would cut."""
    for defect in defects:
        if defect.bottom < y < defect.top and defect.right > frame.column_left:
            frame.column_limit = min(frame.column_limit, defect.left)
    frame.row_bottom = frame.row_top = y
    frame.row_limit, frame.row_state, frame.hanging = batch.height, FREE, NO_PANE
    frame.cell_right = frame.column_left


@inline
def _can_close_plate(batch: Batch, node: Node) -> bool:
    """Whether the rest of the plate can be cut into wastes that are not too wide."""
    if node.plate < 0:
        return True
    defects = batch.defects[batch.defect_ends[node.plate] : batch.defect_ends[node.plate + 1]]
    x = node.column_right
    while batch.width - x > batch.max_column:
        cut = min(x + batch.max_column, batch.width - batch.min_waste)
        for index in range(len(defects) - 1, -1, -1):
            if defects[index].left < cut < defects[index].right:
                cut = defects[index].left
        if cut < x + batch.min_waste:
            return False
        x = cut
    return not batch.sliver < batch.width - x < batch.min_waste


@inline
def add_load(batch: Batch, node: Node, lower: int, upper: int) -> tuple[int, int]:
    """Count the panes as the node's own, and return their joint size. `insert` then places them."""
    pane = batch.panes[lower]
    node.lower, node.upper, height = lower, upper, pane.height
    node.items += 1
    node.key += pane.key
    if upper != NO_PANE:
        height += batch.panes[upper].height
        node.items += 1
        node.key += batch.panes[upper].key
    node.item_area += pane.width * height
    return pane.width, height


@inline
def defects_ahead(batch: Batch, node: Node) -> slice:
    """Those of the node's plate that reach into its column, or lie after it."""
    first, end = batch.defect_ends[node.plate], batch.defect_ends[node.plate + 1]
    while first < end and batch.defects[first].right <= node.column_left:
        first += 1
    return slice(first, end)


@inline
def _insert_in_corner(batch: Batch, defects: Array, node: Node, width: int, height: int) -> int:
    left, top = node.cell_right, node.row_bottom + height
    if left + width > node.column_limit or top > node.row_limit:
        return NO_ROOM
    if overlapped(defects, left, left + width, node.row_bottom, top) >= 0:
        return HITS_DEFECT
    # No waste can lie on two items, or on one that is narrower than any waste.
    is_exact = node.upper != NO_PANE or width < batch.min_waste
    return FITS if _fit_row(batch, node, top, is_exact) else NO_ROOM


@cached_inline
def insert(batch: Batch, defects: Array, node: Node, width: int, height: int) -> int:
    """Add the node's panes, together this large, to a copy of a frame, as its `variant` says."""
    is_open = True
    if node.variant == AFTER_WASTE_CELL:
        node.cell_right = _past_defects(batch, defects, node, width, height)
        is_open = _limit_row(defects, node, node.cell_right)
    elif node.variant == AFTER_WASTE_ROW:
        is_open = node.depth <= 2 and _skip_row(batch, defects, node, width, height)
    elif node.variant == AFTER_WASTE_COLUMN:
        x = _past_defects(batch, defects, node, width, height)
        is_open = node.depth <= 1 and x - node.column_left <= batch.max_column
        _open_column(batch, node, x)
    if node.variant == ON_TOP:
        outcome = _hang(batch, defects, node, width, height)
    else:
        outcome = _insert_in_corner(batch, defects, node, width, height) if is_open else NO_ROOM
    return _settle(batch, defects, node, node.cell_right + width) if outcome == FITS else outcome


@inline
def overlapped(defects: Array, left: int, right: int, bottom: int, top: int) -> int:
    """The first defect with points inside a rectangle or on a line, or -1."""
    for index in range(len(defects)):
        defect = defects[index]
        if defect.left >= right:
            break
        if (defect.right > left) & (defect.bottom < top) & (defect.top > bottom):
            return index
    return -1


@inline
def _past_defects(batch: Batch, defects: Array, node: Node, width: int, height: int) -> int:
    """The first x, at least one waste further on, where the item and its left cut are clear."""
    x, top = node.cell_right + batch.min_waste, node.row_bottom + height
    cut_top = batch.height if node.variant == AFTER_WASTE_COLUMN else max(top, node.row_top)
    for _ in range(len(defects)):
        hit = max(
            overlapped(defects, x, x + width, node.row_bottom, top),
            overlapped(defects, x, x, node.row_bottom, cut_top),
        )
        if hit < 0:
            break
        x = defects[hit].right
    return int(x)


@inline
def _skip_row(batch: Batch, defects: Array, node: Node, width: int, height: int) -> bool:
    left, y = node.column_left, node.row_bottom + batch.min_waste
    for _ in range(len(defects)):
        hit = max(
            overlapped(defects, left, left + width, y, y + height),
            overlapped(defects, left, node.column_right, y, y),
        )
        if hit < 0:
            break
        y = defects[hit].top
    _open_row(batch, defects, node, y)
    return True


@inline
def _hang(batch: Batch, defects: Array, node: Node, width: int, height: int) -> int:
    """Insert an item whose top is the row's, with waste below it."""
    if node.upper != NO_PANE or width < batch.min_waste:
        return NO_ROOM
    left, lowest = node.cell_right, node.row_bottom + batch.min_waste + height
    if lowest > node.row_top and not _raise_row(batch, node, lowest):
        return NO_ROOM
    if node.hanging == NO_PANE:
        node.hanging, node.hanging_left = node.lower, left
        return FITS
    # A node remembers one hanging item. For another, the row may rise only while it stays clear.
    for _ in range(len(defects)):
        hit = overlapped(defects, left, left + width, node.row_top - height, node.row_top)
        if hit >= 0 and not _raise_row(batch, node, defects[hit].top + height):
            return NO_ROOM
    for defect in defects:
        if (
            defect.left < left + width
            and defect.right > left
            and defect.top > node.row_top - height
        ):
            node.row_limit = min(node.row_limit, defect.bottom)
    return FITS


@inline
def _fit_row(batch: Batch, node: Node, top: int, is_exact: bool) -> bool:
    """Move the 2-cut so that an item ending at `top` has no waste above it, or enough."""
    rise = top - node.row_top
    if rise == 0 or (
        rise > 0
        and (node.row_state == FREE or (node.row_state == TOUCHING and rise >= batch.min_waste))
    ):
        is_fixed = is_exact or node.row_state == FIXED
        node.row_top, node.row_state = top, FIXED if is_fixed else TOUCHING
        return True
    if -batch.sliver <= rise < 0 and not is_exact:
        node.row_state = FIXED if node.row_state == FIXED else TOUCHING
        return True
    return not is_exact and (
        rise <= -batch.min_waste or _raise_row(batch, node, top + batch.min_waste)
    )


@inline
def _raise_row(batch: Batch, node: Node, y: int) -> bool:
    if node.row_state == FIXED:
        return False
    node.row_top = max(y, node.row_top + (batch.min_waste if node.row_state == TOUCHING else 0))
    node.row_state = FREE
    return True


@inline
def _widen_column(batch: Batch, node: Node, x: int) -> None:
    least = node.column_right + (batch.min_waste if node.column_state == TOUCHING else 0)
    node.column_right, node.column_state = max(x, least), FREE


@inline
def _settle(batch: Batch, defects: Array, node: Node, right: int) -> int:
    """End the cell at `right`, and move the 1-cut and the 2-cut until they break no rule."""
    node.cell_right = right
    if not (_settle_column(batch, defects, node) and _settle_row(batch, defects, node)):
        return NO_ROOM
    return FITS if _limit_row(defects, node, right) else HITS_DEFECT


@inline
def _settle_column(batch: Batch, defects: Array, node: Node) -> bool:
    growth = node.cell_right - node.column_right
    if growth <= -batch.min_waste:
        return True
    if -batch.sliver <= growth < 0:
        node.column_state = TOUCHING
        return True
    if growth == 0 or growth >= batch.min_waste or (growth > 0 and node.column_state == FREE):
        node.column_right, node.column_state = node.cell_right, TOUCHING
    else:
        _widen_column(batch, node, node.cell_right + batch.min_waste)
    if node.column_right < node.column_left + batch.min_column:
        _widen_column(batch, node, node.column_left + batch.min_column)
    for defect in defects:
        if defect.left >= node.column_right:
            break
        if node.column_right < defect.right:
            _widen_column(batch, node, defect.right)
    rest = batch.width - node.column_right
    if batch.sliver < rest < batch.min_waste and not (
        rest >= batch.min_residual and _may_be_last_column(batch, node)
    ):
        _widen_column(batch, node, batch.width)
    return bool(node.column_right <= node.column_limit)


@inline
def _may_be_last_column(batch: Batch, node: Node) -> bool:
    used = (node.plate * batch.width + node.column_right) * batch.height
    return bool(covered_area(batch, node) - node.item_area + batch.item_area <= used)


@inline
def _settle_row(batch: Batch, defects: Array, node: Node) -> bool:
    while node.row_top <= node.row_limit:
        top = node.row_top
        needed = max(top, node.row_bottom + batch.min_row)
        hit = overlapped(defects, node.column_left, node.column_right, top, top)
        if hit >= 0:
            needed = max(needed, defects[hit].top)
        if node.hanging != NO_PANE:
            pane, left = batch.panes[node.hanging], node.hanging_left
            hit = overlapped(defects, left, left + pane.width, top - pane.height, top)
            if hit >= 0:
                needed = max(needed, defects[hit].top + pane.height)
        if batch.sliver < batch.height - top < batch.min_waste:
            needed = max(needed, batch.height)
        if needed == top:
            return True
        if not _raise_row(batch, node, needed):
            break
    return False


@inline
def _limit_row(defects: Array, node: Node, x: int) -> bool:
    """A 3-cut at `x` keeps the row below any defect that it would cut. False if it is too late."""
    for defect in defects:
        if defect.left >= x:
            break
        if (x < defect.right) & (defect.top > node.row_bottom):
            node.row_limit = min(node.row_limit, defect.bottom)
    return bool(node.row_top <= node.row_limit)
