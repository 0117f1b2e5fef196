"""The branching scheme (thesis III.2.2 and III.2.4): the children of a partial plan.

Every search runs on `expand`, and knows nothing of cuts.
"""

from typing import NamedTuple

import numpy as np

from starcut.engine.compiled import Array, inline, routine
from starcut.heuristics.glass.batch import AFTER_WASTE_COLUMN, CORNER, NO_PANE, NODE, ON_TOP, Batch
from starcut.heuristics.glass.cuts import (
    FITS,
    HITS_DEFECT,
    Node,
    covered_area,
    insert,
    insert_in_corner,
    open_frame,
)

# With thousands of loose items, trying them all at each node would cost more than it gains.
_MOST_OPEN_STACKS = 160

LOAD = np.dtype(
    [
        ("width", np.int32),
        ("height", np.int32),
        ("bonus", np.float32),
        ("steps", np.int32),
        ("lower", np.uint16),
        ("upper", np.uint16),
        ("same_width", np.int32),  # the load before this one that is a single pane as wide
    ]
)
"""What one cell receives: a pane, or two of one width."""

GUIDANCE = np.dtype([("bonus", np.float32), ("steps", np.int32)])
"""For a pane: the bonus that placing it takes off a node's score, and the levels it advances."""


class Branching(NamedTuple):
    """One thread's settings and work space.

    A child is not built if its waste less its items' bonuses cannot be below the cutoff for the
    steps that they take. Searches with no such shortcut leave the cutoffs infinite.
    """

    guidance: Array  # by pane
    cutoffs: Array
    prunes_depths: bool
    loads: Array
    last_of_side: Array
    frame: Array
    children: Array  # output


def new_branching(batch: Batch, prunes_depths: bool) -> Branching:
    most = 12 * min(len(batch.stack_ends), _MOST_OPEN_STACKS) + 100
    return Branching(
        guidance=np.zeros(len(batch.panes), GUIDANCE),
        cutoffs=np.full(64, np.inf, np.float32),
        prunes_depths=prunes_depths,
        loads=np.zeros(most, LOAD),
        last_of_side=np.full(len(batch.panes), -1, np.int32),
        frame=np.zeros(1, NODE),
        children=np.zeros(6 * most, NODE),
    )


@inline
def take(batch: Batch, node: Node, taken_before: Array, taken: Array) -> None:
    """Fill in how many items of each stack a node has, from its parent's counts."""
    for stack in range(len(taken)):
        taken[stack] = taken_before[stack]
    for pane in (node.lower, node.upper):
        if pane != NO_PANE:
            taken[batch.panes[pane].stack] += 1


@routine
def expand(batch: Batch, branching: Branching, parents: Array, index: int, taken: Array) -> int:
    """Write the children of `parents[index]` to `branching.children`, and return how many."""
    loads = branching.loads[: _gather_loads(batch, branching, taken)]
    parent, count, fitted = parents[index], 0, False
    for depth in range(3, -batch.plates, -1):
        branching.frame[0] = parent
        if not open_frame(batch, branching.frame[0], depth):
            if depth <= 0:
                break
            continue
        first = count
        count, has_room = _insert_loads(batch, branching, loads, count)
        fitted = fitted or has_room
        if branching.prunes_depths and _makes_shallower_needless(
            parent, branching.children[first:count]
        ):
            break
        # A plate is skipped only if its defects leave no room for anything.
        plate = branching.frame[0].plate
        if depth <= 0 and (fitted or batch.defect_ends[plate] == batch.defect_ends[plate + 1]):
            break
        if depth == 1 and count and branching.prunes_depths:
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


@inline
def _gather_loads(batch: Batch, branching: Branching, taken: Array) -> int:
    loads, count, open_stacks = branching.loads, 0, 0
    for stack in range(len(taken)):
        item = batch.stack_ends[stack] + taken[stack]
        if item < batch.stack_ends[stack + 1] and open_stacks < _MOST_OPEN_STACKS:
            open_stacks += 1
            is_square = batch.panes[2 * item].width == batch.panes[2 * item].height
            for pane in range(2 * item, 2 * item + 2 - is_square):
                _set_load(batch, branching, count, pane, NO_PANE)
                side = batch.panes[pane].side
                loads[count].same_width, branching.last_of_side[side] = (
                    branching.last_of_side[side],
                    count,
                )
                count += 1
    for single in range(count):
        pane, other = loads[single].lower, loads[single].same_width
        branching.last_of_side[batch.panes[pane].side] = -1
        while other >= 0:
            count = _add_pair(batch, branching, count, loads[other].lower, pane)
            other = loads[other].same_width
        following = (pane | 1) + 1
        if following < 2 * batch.stack_ends[batch.panes[pane].stack + 1]:
            following += batch.panes[following].width != loads[single].width
            if batch.panes[following].width == loads[single].width:
                count = _add_pair(batch, branching, count, pane, following)
    return count


@inline
def _add_pair(batch: Batch, branching: Branching, count: int, lower: int, upper: int) -> int:
    if (
        count == len(branching.loads)
        or batch.panes[lower].height + batch.panes[upper].height > batch.height
    ):
        return count
    _set_load(batch, branching, count, lower, upper)
    return count + 1


@inline
def _set_load(batch: Batch, branching: Branching, index: int, lower: int, upper: int) -> None:
    load = branching.loads[index]
    load.lower, load.upper = lower, upper
    load.width, load.height = batch.panes[lower].width, batch.panes[lower].height
    load.bonus, load.steps = branching.guidance[lower].bonus, branching.guidance[lower].steps
    if upper != NO_PANE:
        load.height += batch.panes[upper].height
        load.bonus += branching.guidance[upper].bonus
        load.steps += branching.guidance[upper].steps


@inline
def _insert_loads(batch: Batch, branching: Branching, loads: Array, count: int) -> tuple[int, bool]:
    """Try each load in the frame. Also says whether one fitted, or was cut off for its cost."""
    frame, children, first_child = branching.frame[0], branching.children, count
    first, end = batch.defect_ends[frame.plate], batch.defect_ends[frame.plate + 1]
    while first < end and batch.defects[first].right <= frame.column_left:
        first += 1
    defects = batch.defects[first:end]
    cost = covered_area(batch, frame) - frame.item_area - frame.bonus
    free_width, free_height = (
        frame.column_limit - frame.cell_right,
        frame.row_limit - frame.row_bottom,
    )
    row_width, row_height = frame.cell_right - frame.column_left, frame.row_top - frame.row_bottom
    slack, below, is_cut_off = frame.column_right - frame.cell_right, frame.row_bottom, False
    for load in loads:
        rise = load.height - row_height
        waste = max(rise * row_width, -rise * load.width) + max(0, load.width - slack) * below
        has_room = (load.width <= free_width) & (load.height <= free_height)
        is_dear = cost + waste - load.bonus >= branching.cutoffs[load.steps]
        is_cut_off |= has_room & is_dear
        if is_dear | (not has_room) or count + AFTER_WASTE_COLUMN >= len(children):
            continue
        outcome = insert_in_corner(
            batch, defects, _child(batch, branching, count, load, CORNER), load.width, load.height
        )
        count += outcome == FITS
        if outcome == HITS_DEFECT:
            for variant in range(ON_TOP, AFTER_WASTE_COLUMN + 1):
                child = _child(batch, branching, count, load, variant)
                count += insert(batch, defects, child, load.width, load.height) == FITS
    return count, is_cut_off or count > first_child


@inline
def _child(batch: Batch, branching: Branching, index: int, load: Node, variant: int) -> Node:
    branching.children[index] = branching.frame[0]
    child = branching.children[index]
    child.lower, child.upper, child.variant = load.lower, load.upper, variant
    child.item_area += load.width * load.height
    child.bonus += load.bonus
    child.items += 1
    child.key += batch.panes[load.lower].key
    if load.upper != NO_PANE:
        child.items += 1
        child.key += batch.panes[load.upper].key
    return child
