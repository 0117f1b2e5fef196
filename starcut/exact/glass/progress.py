"""A lower bound for few stacks or few items: a dynamic program over how far each stack has got.

It solves the batch exactly, but on flawless plates and with no minimum waste, where it costs
nothing to push every item into its corner. A *label* is the front of such a partial plan. One label
is dropped for another with the same items only if every way to go on from it works from the other.
"""

import math
from typing import NamedTuple

import numpy as np

from starcut.engine.compiled import Array, inline, kernel, routine
from starcut.engine.run import Run, Task
from starcut.exact.glass.fitting import prove_length
from starcut.instances.glass.model import GlassInstance

MOST_STATES = 2 * 10**6
_END = -1
_LABEL = np.dtype(
    [
        ("left", np.int64),  # of the open column, counted along all plates
        ("area", np.int64),  # of the items
        ("width", np.int32),  # of that column
        ("bottom", np.int32),  # of its open row
        ("height", np.int32),
        ("filled", np.int32),  # the width of that row's cells
        ("is_fixed", np.int32),  # a cell with two items keeps the row from growing
        ("next", np.int32),
    ]
)
_STATE = np.dtype(
    [(name, np.int64) for name in ("now", "free", "made", "limit", "is_full", "work")]
)
_WORK = 2 * 10**6  # comparisons of labels, between two looks at the clock
_GROWTH = 1.4  # of the waste that is tried next


class _Search(NamedTuple):
    width: int
    height: int
    min_column: int
    max_column: int
    min_row: int
    item_area: int
    sides: Array  # by item, stack after stack: a width, a height, and how many ways round it goes
    stack_ends: Array
    strides: Array  # a state is the sum, over the stacks, of stride times the items cut
    heads: Array  # by state, its first label
    labels: Array  # the first two are work space
    state: Array


def count_states(instance: GlassInstance) -> int:
    return math.prod(len(stack) + 1 for stack in instance.stacks()[:64])


def progress_bound(instance: GlassInstance, run: Run) -> Task:
    """Shows that no plan wastes less than some amount, and then tries a larger one."""
    if not instance.items or count_states(instance) > MOST_STATES:
        return
    plates, search = instance.parameters, _new_search(instance, run.budget.memory // 4)
    state, longest = search.state[0], plates.plates * plates.width
    while True:
        hope = _GROWTH * int(run.bound or 0) + instance.item_area / 200 + plates.height
        waste = min(hope, run.objective or math.inf)
        limit = min(longest + 1, int(waste + instance.item_area) // plates.height)
        search.heads[:] = _END
        search.labels[2], search.heads[0] = (0, 0, 0, plates.height, 0, 0, 0, _END), 2
        state["now"], state["free"], state["made"], state["limit"] = 0, _END, 3, limit
        while state["now"] < len(search.heads) and not state["is_full"]:
            _advance(search, _WORK)
            yield
        if state["is_full"]:
            return
        prove_length(int(state["limit"]), instance, run)
        if state["limit"] < limit or run.is_over:
            return


def _new_search(instance: GlassInstance, memory: int) -> _Search:
    plates, stacks, states = instance.parameters, instance.stacks(), count_states(instance)
    return _Search(
        plates.width,
        plates.height,
        plates.min_first_cut,
        plates.max_first_cut,
        plates.min_second_cut,
        instance.item_area,
        sides=np.array([(*item.ways()[0], len(item.ways())) for stack in stacks for item in stack]),
        stack_ends=np.cumsum([0, *map(len, stacks)]),
        strides=np.cumprod([1, *(len(stack) + 1 for stack in stacks)]),
        heads=np.zeros(states, np.int32),
        labels=np.zeros(min(memory // _LABEL.itemsize, 10_000 * states), _LABEL),
        state=np.zeros(1, _STATE),
    )


@kernel
def _advance(search: _Search, work: int) -> None:
    """Extend the labels of one state after another. `limit` falls to each shorter plan found."""
    state = search.state[0]
    state.work = 0
    while state.now < len(search.heads) and state.work < work and not state.is_full:
        label = search.heads[state.now]
        state.work += 1
        if label == _END:
            state.now += 1
            continue
        search.heads[state.now] = search.labels[label].next
        search.labels[0] = search.labels[label]
        search.labels[label].next, state.free = state.free, label
        for stack in range(len(search.strides) - 1):
            item = _next_item(search, state.now, stack)
            if item != _END:
                for way in range(search.sides[item, 2]):
                    width, height = search.sides[item, way], search.sides[item, 1 - way]
                    _add_cells(search, state.now + search.strides[stack], width, height)


@inline
def _next_item(search: _Search, now: int, stack: int) -> int:
    item = search.stack_ends[stack] + now % search.strides[stack + 1] // search.strides[stack]
    return int(item) if item < search.stack_ends[stack + 1] else _END


@inline
def _add_cells(search: _Search, after: int, width: int, height: int) -> None:
    """A cell with this item alone, and those with one more on top of it."""
    _add_cell(search, after, width, height, False)
    for stack in range(len(search.strides) - 1):
        item = _next_item(search, after, stack)
        if item != _END:
            one, other = search.sides[item, 0], search.sides[item, 1]
            if (width == one) | ((width == other) & (search.sides[item, 2] == 2)):
                total = height + one + other - width
                _add_cell(search, after + search.strides[stack], width, total, True)


@routine
def _add_cell(search: _Search, after: int, width: int, height: int, is_pair: bool) -> None:
    old, new = search.labels[0], search.labels[1]
    for depth in range(3, -1, -1):  # in the same row, or in a new row, column or plate
        search.labels[1] = search.labels[0]
        if depth <= 2:
            new.bottom, new.height, new.filled, new.is_fixed = old.bottom + old.height, 0, 0, 0
        if depth <= 1:
            new.left, new.width, new.bottom = old.left + old.width, 0, 0
        if depth == 0:
            new.left += -new.left % search.width
        taller = max(new.height, height, search.min_row)
        if (new.is_fixed and taller > new.height) or (is_pair and taller != height):
            continue
        new.height, new.is_fixed = taller, new.is_fixed | is_pair
        new.filled += width
        new.width = max(new.width, new.filled, search.min_column)
        new.area += width * height
        room = min(search.max_column, search.width - new.left % search.width)
        if new.width <= room and new.bottom + new.height <= search.height:
            _admit(search, after)
            if depth <= 1:
                break


@inline
def _admit(search: _Search, after: int) -> None:
    state, labels, new = search.state[0], search.labels, search.labels[1]
    covered = new.left * search.height + np.int64(new.width) * new.bottom
    covered += np.int64(new.filled) * new.height + search.item_area - new.area
    if new.left + new.width >= state.limit or covered > (state.limit - 1) * search.height:
        return
    if after == len(search.heads) - 1:
        state.limit = new.left + new.width
        return
    before, rival = _END, search.heads[after]
    while rival != _END:
        state.work += 1
        following = labels[rival].next
        if _dominates(labels, rival, 1):
            return
        if not _dominates(labels, 1, rival):
            before = rival
        else:
            if before == _END:
                search.heads[after] = following
            else:
                labels[before].next = following
            labels[rival].next, state.free = state.free, rival
        rival = following
    if state.free != _END:
        place, state.free = state.free, labels[state.free].next
    elif state.made < len(labels):
        place, state.made = state.made, state.made + 1
    else:
        state.is_full = 1
        return
    new.next, search.heads[after] = search.heads[after], place
    labels[place] = labels[1]


@inline
def _dominates(labels: Array, first: int, second: int) -> bool:
    """What the second would add fits in a new column of the first, a new row, or the same row."""
    one, other = labels[first], labels[second]
    if one.left + one.width <= other.left:
        return True
    if one.left > other.left or one.left + one.width > other.left + other.width:
        return False
    if one.bottom + one.height <= other.bottom:
        return True
    if one.is_fixed and not (other.is_fixed and one.height == other.height):
        return False
    return bool(
        one.bottom <= other.bottom and one.height <= other.height and one.filled <= other.filled
    )
