"""Symmetry breaking (thesis III.2.6).

A *block* is the items of one column, row or cell. When a block closes, the node is cut if the block
could change places with the one before it, and has the lower least item.
"""

import numpy as np

from starcut.engine.compiled import Array, inline
from starcut.heuristics.glass.batch import CORNER, NO_PANE, Batch
from starcut.heuristics.glass.cuts import Node, overlapped

BLOCK = np.dtype([("stacks", np.int64), ("least", np.int32), ("start", np.int32)])
"""`stacks` has a bit for each stack, modulo 64: a false overlap only keeps a node."""
EARLIER, CURRENT = range(2)
_NONE = 0  # the stacks of a block that does not exist


def block_space(count: int) -> Array:
    """For each node, its last two blocks at depths 1 to 3."""
    return np.zeros((count, 3, 2), BLOCK)


@inline
def is_redundant(batch: Batch, parent: Node, blocks: Array, child: Node) -> bool:
    defects = batch.defects[
        batch.defect_ends[max(parent.plate, 0)] : batch.defect_ends[parent.plate + 1]
    ]
    for depth in range(max(child.depth, 1), 4):
        earlier, closing = blocks[depth - 1, EARLIER], blocks[depth - 1, CURRENT]
        if (
            earlier.stacks == _NONE
            or earlier.stacks & closing.stacks
            or earlier.least < closing.least
        ):
            continue
        # Columns and rows may yet grow, so look for defects as far as they could.
        if depth == 1:
            hit = overlapped(defects, earlier.start, parent.column_right, 0, batch.height)
        elif depth == 2:
            hit = overlapped(
                defects, parent.column_left, parent.column_limit + 1, earlier.start, parent.row_top
            )
        else:
            hit = overlapped(
                defects, earlier.start, parent.cell_right, parent.row_bottom, batch.height
            )
        if hit < 0:
            return True
    return False


@inline
def follow(batch: Batch, before: Array, child: Node, blocks: Array) -> None:
    """Work out a child's blocks from its parent's."""
    stacks = 1 << (batch.panes[child.lower].stack & 63)
    if child.upper != NO_PANE:
        stacks |= 1 << (batch.panes[child.upper].stack & 63)
    least = min(child.lower, child.upper)
    starts = (
        np.int64(child.column_left),
        np.int64(child.row_bottom),
        child.cell_right - batch.panes[child.lower].width,
    )
    for level in range(3):
        earlier, current = blocks[level, EARLIER], blocks[level, CURRENT]
        if child.depth > level + 1:
            blocks[level, EARLIER], blocks[level, CURRENT] = (
                before[level, EARLIER],
                before[level, CURRENT],
            )
            current.stacks, current.least = current.stacks | stacks, min(current.least, least)
        else:
            blocks[level, EARLIER] = before[level, CURRENT]
            current.stacks, current.least, current.start = stacks, least, starts[level]
            if child.depth <= level or child.variant != CORNER:
                earlier.stacks = _NONE
