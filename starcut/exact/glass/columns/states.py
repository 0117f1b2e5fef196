"""A *state* says how far each stack has got. It is the sum of each stack's stride times its cut."""

import math
from functools import reduce
from typing import NamedTuple

import numpy as np

from starcut.engine.compiled import Array, inline, routine
from starcut.exact.glass.fitting import stacks_of
from starcut.instances.glass.model import GlassInstance

NONE = -1
FORWARDS, BACKWARDS = 1, -1
CELL = np.dtype(
    [
        (name, np.int32)
        for name in ("after", "stack", "width", "height", "item", "second")  # `after` is a state
    ]
)


class Batch(NamedTuple):
    width: int
    height: int
    min_column: int
    max_column: int
    min_row: int
    min_waste: int
    sliver: int
    sides: Array  # by item, stack after stack: a width, a height, and how many ways round it goes
    stack_ends: Array
    strides: Array
    areas: Array  # by state, of the items that are cut


def count_states(instance: GlassInstance) -> int:
    return math.prod(len(stack) + 1 for stack in stacks_of(instance)[:64])


def batch_of(instance: GlassInstance) -> Batch:
    plates, stacks = instance.parameters, stacks_of(instance)
    areas = [np.cumsum([0, *(item.length * item.width for item in stack)]) for stack in stacks]
    return Batch(
        plates.width,
        plates.height,
        plates.min_first_cut,
        min(plates.max_first_cut, plates.width),
        plates.min_second_cut,
        plates.min_waste,
        plates.sliver,
        sides=np.array([(*item.ways()[0], len(item.ways())) for stack in stacks for item in stack]),
        stack_ends=np.cumsum([0, *map(len, stacks)]),
        strides=np.cumprod([1, *(len(stack) + 1 for stack in stacks)]),
        areas=reduce(np.add.outer, areas[::-1]).ravel(),
    )


def lowest_rows(batch: Batch, step: int) -> Array:
    """By state, a height that the next row in this direction has at least."""
    lows = np.where(batch.sides[:, 2] == 2, batch.sides[:, :2].min(axis=1), batch.sides[:, 1])
    by_stack = [
        np.insert(part, len(part) * (step == FORWARDS), batch.height + 1)
        for part in np.split(np.maximum(lows, batch.min_row), batch.stack_ends[1:-1])
    ]
    lowest: Array = reduce(np.minimum.outer, by_stack[::-1]).ravel().astype(np.int32)
    return lowest


def new_cells(batch: Batch) -> Array:
    return np.zeros(2 * len(batch.strides) * (len(batch.strides) + 2), CELL)


@routine
def list_cells(batch: Batch, state: int, step: int, cells: Array) -> int:
    """What the next third-level piece can hold: an item, or two of one width. Returns how many."""
    count, rest = 0, np.uint32(state)
    for stack in range(len(batch.stack_ends) - 1):
        first, end = batch.stack_ends[stack], batch.stack_ends[stack + 1]
        radix = np.uint32(end - first + 1)
        item = first + np.int64(rest % radix) - (step == BACKWARDS)
        rest = np.uint32(rest // radix)
        for way in range(batch.sides[item, 2] if first <= item < end else 0):
            cell = cells[count]
            cell.after, cell.stack = state + step * batch.strides[stack], stack
            cell.width, cell.height = batch.sides[item, way], batch.sides[item, 1 - way]
            cell.item, cell.second = item, NONE
            count += 1
    singles = count
    for one in range(singles):
        stack, follower = cells[one].stack, cells[one].item + step
        if batch.stack_ends[stack] <= follower < batch.stack_ends[stack + 1]:
            for way in range(batch.sides[follower, 2]):
                if batch.sides[follower, way] == cells[one].width:
                    height = batch.sides[follower, 1 - way]
                    _pair(cells, count, one, follower, height, step * batch.strides[stack])
                    count += 1
        for other in range(one + 1, singles):
            cell = cells[other]
            if cell.width == cells[one].width and cell.stack != stack:
                _pair(cells, count, one, cell.item, cell.height, cell.after - state)
                count += 1
    return count


@inline
def _pair(cells: Array, place: int, single: int, second: int, height: int, stride: int) -> None:
    cells[place] = cells[single]
    cells[place].second = second
    cells[place].height += height
    cells[place].after += stride
