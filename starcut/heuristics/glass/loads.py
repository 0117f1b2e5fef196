"""What a partial plan can put into its next cell: a pane, or two of one width."""

from typing import NamedTuple

import numpy as np

from starcut.engine.compiled import Array, inline
from starcut.heuristics.glass.batch import NO_PANE, Batch
from starcut.heuristics.glass.cuts import Node

# With thousands of loose items, trying them all at each node would cost more than it gains.
_MOST_OPEN_STACKS = 160

LOAD = np.dtype(
    [
        ("width", np.int32),
        ("height", np.int32),
        ("lower", np.uint16),
        ("upper", np.uint16),
        ("same_width", np.int32),  # the load before this one that is a single pane as wide
    ]
)


class Loads(NamedTuple):
    found: Array
    last_of_side: Array  # work space: for each width of pane, its latest load


def new_loads(batch: Batch) -> Loads:
    most = 12 * min(len(batch.stack_ends), _MOST_OPEN_STACKS) + 100
    return Loads(np.zeros(most, LOAD), np.full(len(batch.panes), -1, np.int32))


@inline
def take(batch: Batch, node: Node, taken_before: Array, taken: Array) -> None:
    """Fill in how many items of each stack a node has, from its parent's counts."""
    for stack in range(len(taken)):
        taken[stack] = taken_before[stack]
    if node.lower != NO_PANE:
        taken[batch.panes[node.lower].stack] += 1
    if node.upper != NO_PANE:
        taken[batch.panes[node.upper].stack] += 1


@inline
def gather(batch: Batch, loads: Loads, taken: Array) -> int:
    """Write the loads that the stacks allow to `loads.found`, and return how many."""
    found, count, open_stacks = loads.found, 0, 0
    for stack in range(len(taken)):
        item = batch.stack_ends[stack] + taken[stack]
        if item < batch.stack_ends[stack + 1]:
            if open_stacks == _MOST_OPEN_STACKS:
                break
            open_stacks += 1
            for number in range(2 * item, 2 * item + 2):
                pane, load = batch.panes[np.uint64(number)], found[np.uint64(count)]
                if pane.is_usable:
                    load.width, load.height = pane.width, pane.height
                    load.lower, load.upper = number, NO_PANE
                    load.same_width = loads.last_of_side[pane.side]
                    loads.last_of_side[pane.side] = count
                    count += 1
    for single in found[:count]:
        pane, other = batch.panes[single.lower], single.same_width
        loads.last_of_side[pane.side] = -1
        while other >= 0:
            count = _add_pair(batch, found, count, found[other].lower, single.lower)
            other = found[other].same_width
        if pane.follower != NO_PANE:
            count = _add_pair(batch, found, count, single.lower, pane.follower)
    return count


@inline
def _add_pair(batch: Batch, found: Array, count: int, lower: int, upper: int) -> int:
    height = batch.panes[lower].height + batch.panes[upper].height
    if count == len(found) or height > batch.height:
        return count
    load = found[count]
    load.lower, load.upper, load.width, load.height = lower, upper, batch.panes[lower].width, height
    return count + 1
