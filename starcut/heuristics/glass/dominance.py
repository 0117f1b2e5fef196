"""Pseudo-dominance between partial plans (thesis III.2.5). It can discard the best plan."""

from starcut.engine.compiled import inline
from starcut.heuristics.glass.batch import TOUCHING, Batch
from starcut.heuristics.glass.cuts import Node


@inline
def dominates(batch: Batch, one: Node, other: Node) -> bool:
    """Algorithm 21: whether the front of `one` lies before that of `other`, for the same items."""
    if one.plate != other.plate:
        return bool(one.plate < other.plate)
    x, y = int(one.column_right), int(one.row_top)
    is_same_cut = other.column_state == TOUCHING and x == other.column_right
    if one.column_state == TOUCHING and x != batch.width and not is_same_cut:
        x += batch.min_waste
    is_same_cut = other.row_state == TOUCHING and y == other.row_top
    if one.row_state == TOUCHING and y != batch.height and not is_same_cut:
        y += batch.min_waste
    is_open = other.row_top != batch.height
    if x > other.column_right or (is_open and one.column_left > other.column_left):
        return False
    if _front_at(one, x, y, other.row_bottom) > other.cell_right:
        return False
    return not is_open or _front_at(one, x, y, other.row_top) <= other.column_left


@inline
def _front_at(node: Node, column_right: int, row_top: int, y: int) -> int:
    if y < node.row_bottom:
        return column_right
    return int(node.cell_right if y < row_top else node.column_left)
