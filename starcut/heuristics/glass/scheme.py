"""The branching scheme (thesis III.2.2 and III.2.4): the children of a partial plan."""

from typing import NamedTuple

import numpy as np

from starcut.engine.compiled import Array, inline
from starcut.heuristics.glass.batch import AFTER_WASTE_COLUMN, CORNER, NODE, Batch
from starcut.heuristics.glass.cuts import (
    FITS,
    HITS_DEFECT,
    Node,
    add_load,
    defects_ahead,
    insert,
    open_frame,
)
from starcut.heuristics.glass.loads import Loads, gather, new_loads

VARIANTS = AFTER_WASTE_COLUMN + 1


class Branching(NamedTuple):
    """One thread's work space."""

    loads: Loads
    frame: Array
    children: Array  # output


def new_branching(batch: Batch) -> Branching:
    loads = new_loads(batch)
    return Branching(loads, np.zeros(1, NODE), np.zeros(6 * len(loads.found), NODE))


@inline
def expand(batch: Batch, branching: Branching, parent: Node, taken: Array) -> int:
    """Write the node's children to `branching.children`, and return how many."""
    loads, count = branching.loads.found[: gather(batch, branching.loads, taken)], 0
    for depth in range(3, -batch.plates, -1):
        branching.frame[0] = parent
        if not open_frame(batch, branching.frame[0], depth):
            if depth <= 0:
                break
            continue
        first = count
        for load in loads:
            if count + VARIANTS <= len(branching.children):
                count = insert_each_way(batch, branching, load.lower, load.upper, count)
        if _makes_shallower_needless(parent, branching.children[first:count]):
            break
        # A plate is closed only if nothing fits, and skipped only if its defects are the cause.
        is_sound = len(batch.defects[defects_ahead(batch, branching.frame[0])]) == 0
        if (depth <= 1 and count) or (depth <= 0 and is_sound):
            break
    return count


@inline
def insert_each_way(batch: Batch, branching: Branching, lower: int, upper: int, count: int) -> int:
    """Add to the `count` children those with this load: in the frame's corner, or past a defect."""
    defects = batch.defects[defects_ahead(batch, branching.frame[0])]
    for variant in range(VARIANTS):
        branching.children[count] = branching.frame[0]
        child = branching.children[count]
        child.variant = variant
        width, height = add_load(batch, child, lower, upper)
        outcome = insert(batch, defects, child, width, height)
        count += outcome == FITS
        if variant == CORNER and outcome != HITS_DEFECT:
            break
    return count


@inline
def _makes_shallower_needless(parent: Node, children: Array) -> bool:
    """An item went in without moving the 1-cut, nor at depth 3 the 2-cut."""
    for child in children:
        is_plain = child.variant == CORNER and child.column_right == parent.column_right
        if is_plain and (
            child.depth == 2 or (child.depth == 3 and child.row_top == parent.row_top)
        ):
            return True
    return False
