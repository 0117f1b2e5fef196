"""Shows that no plan is shorter than some length, and tries longer ones until it finds a plan."""

from collections.abc import Callable, Generator, Iterator
from contextlib import suppress

import numpy as np

from starcut.engine.compiled import Array
from starcut.engine.run import Budget, Run, Task
from starcut.exact.glass.columns import column, sweep
from starcut.exact.glass.columns.fronts import FAR
from starcut.exact.glass.columns.layout import place_items
from starcut.exact.glass.columns.positions import (
    Interval,
    Plates,
    Positions,
    union,
    within,
    without,
)
from starcut.exact.glass.columns.rows import AT_COLUMN
from starcut.exact.glass.columns.states import (
    BACKWARDS,
    FORWARDS,
    Batch,
    batch_of,
    count_states,
)
from starcut.exact.glass.columns.sweep import NEVER, Sweep, new_sweep
from starcut.exact.glass.columns.zones import EDGES, LEFT, ORIGIN, RIGHT
from starcut.exact.glass.fitting import NO_PLAN, prove_length, stacks_of, useful_plates
from starcut.exact.glass.packing import quick_bound
from starcut.exact.glass.tree import Placed, plan_of_layout
from starcut.instances.errors import NotApplicableError
from starcut.instances.glass.model import GlassInstance, GlassSolution

_STATE_BYTES = 120  # and as much again, at least, for the fronts
_MEMORY_PARTS = 4
_WORK, _CALL_WORK = 8 * 10**6, 50_000  # small steps between two looks at the clock; in a call
_GROWTH = 1.15  # of the waste that is tried next; the work then about doubles

Conclude = Callable[[int, GlassSolution], None]
"""Takes the least waste, and a plan that has it."""


def solve(instance: GlassInstance, run: Run) -> None:
    quick_bound(instance, run)
    run.share([_lengthen(instance, run, 1, run.conclude)])


def is_worth_compiling(instance: GlassInstance) -> bool:
    return _fits(count_states(instance), Budget().memory // _MEMORY_PARTS)


def _fits(states: int, memory: int) -> bool:
    return 2 * _STATE_BYTES * states <= memory


def try_to_prove(instance: GlassInstance, run: Run, conclude: Conclude) -> Task:
    """The same beside other work: it takes a part of the memory, and gives up in silence."""
    with suppress(NotApplicableError):
        yield from _lengthen(instance, run, _MEMORY_PARTS, conclude)


def _lengthen(instance: GlassInstance, run: Run, parts: int, conclude: Conclude) -> Task:
    states, memory = count_states(instance), run.budget.memory // parts
    if not _fits(states, memory):
        raise NotApplicableError(
            f"{len(instance.items):,} items in {len(instance.stacks()):,} stacks can be cut in too "
            f"many orders for the memory limit of {run.budget.memory >> 20:,} MiB"
        )
    memory -= _STATE_BYTES * states
    batch, longest = batch_of(instance), useful_plates(instance) * instance.parameters.width
    while not run.is_over:
        waste = _next_waste(instance, run)
        length = min(longest, (waste + instance.item_area) // batch.height)
        if length + 3 * batch.width > FAR:
            raise NotApplicableError(f"its plates are longer than {FAR:,} in all")
        layout = yield from _shortest(instance, batch, length, memory)
        if layout:
            conclude(*plan_of_layout(instance, layout))
            return
        if length == longest:
            run.refute(NO_PLAN)
            return
        prove_length(length + 1, instance, run)


def _next_waste(instance: GlassInstance, run: Run) -> int:
    """Trying much more than the optimum is dear. A known plan prevents that, and allows haste."""
    growth = _GROWTH if run.objective is None else _GROWTH**2
    waste = int(growth * int(run.bound or 0)) + instance.item_area // 500
    waste += instance.parameters.height
    is_near = run.objective is not None and run.objective <= _GROWTH * waste
    return int(run.objective or 0) - 1 if is_near else waste


def _shortest(
    instance: GlassInstance, batch: Batch, length: int, memory: int
) -> Generator[None, None, list[Placed]]:
    """The shortest plan, if one is no longer than `length`. Each sweep prunes the next."""
    residual, cut = -length % batch.width, np.repeat(batch.areas[:, None], 3, axis=1)
    area = (length + residual) * batch.height
    # Less than half is often quicker, but the work of the second sweep can then explode.
    cut += (length * batch.height - instance.item_area) // 2
    covered = yield from _swept(batch, new_sweep(batch, FORWARDS, 0, area, area - cut, memory))
    np.minimum(covered, cut + 1, out=covered)
    del cut
    covered = yield from _swept(batch, new_sweep(batch, BACKWARDS, residual, area, covered, memory))
    if covered[0, AT_COLUMN] == NEVER:
        return []
    exact = new_sweep(batch, FORWARDS, 0, area, covered, memory, is_exact=True)
    return (yield from _Exact(instance, batch, exact).layout())


def _swept(batch: Batch, state: Sweep) -> Generator[None, None, Array]:
    for _ in _steps(batch, state):
        yield
    return state.covered


def _steps(batch: Batch, state: Sweep) -> Iterator[bool]:
    """After each step, whether the sweep has paused."""
    progress = state.progress[0]
    while 0 <= progress["now"] < len(state.covered):
        yield sweep.advance(batch, state, _WORK)
        if progress["is_full"]:
            if state.fronts.pool[0]["made"] == len(state.fronts.links):
                raise NotApplicableError("its partial plans outgrow the memory limit")
            raise NotApplicableError("one of its states has too many begun columns or rows")


class _Exact:
    """The last sweep. Where it ends a column, this finds where one can end under the full rules."""

    def __init__(self, instance: GlassInstance, batch: Batch, state: Sweep) -> None:
        self._batch, self._sweep, self._plates = batch, state, Plates(instance)
        self._items = [item for stack in stacks_of(instance) for item in stack]
        self._column, self._last = column.new_column(batch, state), len(state.covered) - 1
        self._work = 0
        self._ends: dict[int, Positions] = {0: [(0, 0)]}
        self._starts = {0: self._plates.starts([(0, 0)], self._latest(0))[0]}

    def layout(self) -> Generator[None, None, list[Placed]]:
        progress = self._sweep.progress[0]
        for has_paused in _steps(self._batch, self._sweep):
            yield from self._count(progress["work"])
            if has_paused:
                yield from self._correct(int(progress["now"]))
        if self._last not in self._ends:
            return []
        layout: list[Placed] = []
        state, end = self._last, self._ends[self._last][0][0]
        while state:
            plate = (end - 1) // self._batch.width
            yield from self._search(state, plate, (end, end))
            number, state, left, _ = next(self._found(plate))
            edges = (position - plate * self._batch.width for position in (left, end))
            layout += place_items(self._batch, self._items, self._column, number, *edges)
            end = self._end_before(state, left)
        return layout

    def _latest(self, state: int) -> int:
        rest = int(self._sweep.rows.rest[state, AT_COLUMN])
        return (self._sweep.area - rest) // self._batch.height

    def _correct(self, state: int) -> Task:
        """Look for ends window by window, but not where a waste after an earlier end would lead."""
        batch, plates, latest = self._batch, self._plates, self._latest(state)
        first = int(self._sweep.covered[state, AT_COLUMN]) // batch.height
        ends: Positions = []
        starts, needless, size = ends, ends, 2 * batch.min_waste + 1
        while first <= latest and not (ends and state == self._last):
            plate = (first - 1) // batch.width
            last = min(latest, (plate + 1) * batch.width)
            barred = plates.too_late_to_end(plate) if state == self._last else needless
            if wanted := without(without([(first, last)], barred), plates.blocked(plate)):
                first = wanted[0][0]
                last, size = min(wanted[0][1], first + size), 2 * size
                yield from self._search(state, plate, (first, last))
                if found := [rights for *_, rights in self._found(plate)]:
                    ends = union(ends + found)
                    starts, needless = plates.starts(ends, latest)
            first = last + 1
        if ends:
            self._ends[state], self._starts[state] = ends, starts
        self._sweep.covered[state, AT_COLUMN] = ends[0][0] * batch.height if ends else NEVER

    def _search(self, state: int, plate: int, rights: Interval) -> Task:
        shift, progress = plate * self._batch.width, self._column.progress[0]
        column.begin(
            self._batch, self._column, state, plate, (rights[0] - shift, rights[1] - shift)
        )
        while progress["now"] < progress["labels"]:
            column.advance(self._batch, self._column, self._plates.defects(plate), _WORK)
            if progress["is_full"]:
                raise NotApplicableError("one of its columns has too many ways to be cut")
            yield from self._count(progress["work"])

    def _count(self, work: int) -> Task:
        """Most steps here are short, and would lose their turn to other tasks."""
        self._work += work + _CALL_WORK
        if self._work >= _WORK:
            self._work = 0
            yield

    def _found(self, plate: int) -> Iterator[tuple[int, int, int, Interval]]:
        """The finished labels that start where they can: number, state, least left, and rights."""
        labels = self._column.labels[: self._column.progress[0]["labels"]]
        is_found = (labels["goal"] == column.FINISHED) & (labels["is_included"] == 0)
        shift = plate * self._batch.width
        for number in (1 + np.flatnonzero(is_found[1:])).tolist():
            state = int(labels["state"][number])
            most = self._column.bounds[number].reshape(EDGES, EDGES)[:3, :3].tolist()
            lefts = shift - most[ORIGIN][LEFT], shift + most[LEFT][ORIGIN]
            for first, last in within(self._starts[state], *lefts):
                least = max(shift - most[ORIGIN][RIGHT], first - most[LEFT][RIGHT])
                greatest = min(shift + most[RIGHT][ORIGIN], last + most[RIGHT][LEFT])
                yield number, state, first, (least, greatest)

    def _end_before(self, state: int, start: int) -> int:
        """An end of the state from which this start is reached, by bisection."""
        ends = within(self._ends[state], 0, start)
        while ends[0][0] < ends[-1][1]:
            early = within(ends, 0, (ends[0][0] + ends[-1][1]) // 2)
            is_reached = within(self._plates.starts(early, start)[0], start, start)
            ends = early if is_reached else without(ends, early)
        return ends[0][0]
