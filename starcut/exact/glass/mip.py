"""Ground truth with PuLP: a route through the items, in the order in which they are cut.

Each item has its own copy of the edges of its plate, column, row and cell. An arc from one item to
the next says what is new at the second. The CP-SAT model indexes by position instead.
"""

from collections.abc import Sequence
from itertools import pairwise, permutations
from typing import Any

from pulp import lpSum

from starcut.engine.mip import Mip, whole
from starcut.engine.run import Run
from starcut.engine.stoppable import stoppable
from starcut.exact.glass.fitting import (
    NO_PLAN,
    orientations,
    plate_counts,
    require_fit,
    useful_plates,
)
from starcut.exact.glass.tree import Placed, plan_of_layout
from starcut.instances.errors import NotApplicableError
from starcut.instances.glass.model import GlassInstance, GlassSolution, Item

_LEVELS = _PLATE, _COLUMN, _ROW, _CELL, _ON_TOP = range(5)
_MOST_ITEMS = 100


class _Stop:
    """An item on the route. `opens[level]` is 1 if it is the first in its plate, column, ..."""

    def __init__(self, model: "Model", item: Item, sizes: Sequence[tuple[int, int]]) -> None:
        limits, self.id = model.limits, item.id

        def variable(name: str, largest: int) -> Any:
            return model.mip.variable(f"{name}_{item.id}", largest)

        turned = variable("turned", len(sizes) - 1)
        (width, height), (other_width, other_height) = sizes[0], sizes[-1]
        self.left, self.right, self.x = (variable(n, limits.width) for n in ("left", "right", "x"))
        self.bottom, self.top, self.y = (variable(n, limits.height) for n in ("bottom", "top", "y"))
        self.x_end = self.x + width + (other_width - width) * turned
        self.y_end = self.y + height + (other_height - height) * turned
        # Where the waste before its column, below its row and before its cell begins.
        self.from_left = variable("from_left", limits.width)
        self.from_bottom = variable("from_bottom", limits.height)
        self.from_x = variable("from_x", limits.width)
        self.on = [variable(f"on_{plate}", 1) for plate in range(model.plates)]
        self.plate = lpSum([plate * on for plate, on in enumerate(self.on)])
        self.rank = variable("rank", len(model.instance.items) - 1)
        self.is_first, self.is_last = variable("first", 1), variable("last", 1)
        self.opens, self.closes = [self.is_first] * len(_LEVELS), [self.is_last] * len(_LEVELS)


class Model:
    def __init__(self, instance: GlassInstance, plates: int, run: Run) -> None:
        if len(instance.items) > _MOST_ITEMS:
            raise NotApplicableError(f"it takes at most {_MOST_ITEMS} items")
        self.instance, self.limits, self.plates = instance, instance.parameters, plates
        self.mip = Mip("glass", maximise=False, offset=-instance.item_area)
        self._big = max(self.limits.width, self.limits.height, plates, len(instance.items)) * 2
        self._defects = [defect for defect in instance.defects if defect.plate < plates]
        self._helpers = 0
        sizes = orientations(instance)
        if misfits := [name for name, ways in sizes.items() if not ways]:
            raise NotApplicableError(f"no plate can yield item {misfits[0]}")
        self.stops = {item.id: _Stop(self, item, sizes[item.id]) for item in instance.items}
        for before, after in permutations(self.stops.values(), 2):
            run.check()
            self._add_arcs(before, after)
        self._follow_one_route()
        for stop in self.stops.values():
            run.check()
            self._nest(stop)
            self._leave_waste_around(stop)
            self._avoid_defects(stop)
        self._measure_length()

    def plan(self) -> tuple[int, GlassSolution]:
        def span(*ends: Any) -> tuple[int, int]:
            return whole(ends[0]), whole(ends[1])

        layout = (
            Placed(
                whole(s.plate),
                *(span(s.left, s.right), span(s.bottom, s.top)),
                *(span(s.x, s.x_end), span(s.y, s.y_end)),
                s.id,
            )
            for s in self.stops.values()
        )
        return plan_of_layout(self.instance, layout)

    def _add_arcs(self, before: _Stop, after: _Stop) -> None:
        arcs = [self.mip.variable(f"next_{before.id}_{after.id}_{level}", 1) for level in _LEVELS]
        for level in _LEVELS:
            after.opens[level] = after.opens[level] + lpSum(arcs[: level + 1])
            before.closes[level] = before.closes[level] + lpSum(arcs[: level + 1])
        self._at_most(lpSum(arcs), before.rank + 1, after.rank)
        self._at_most(arcs[_PLATE], before.plate + 1, after.plate)
        shared = {_COLUMN: ["plate"], _ROW: ["left", "right"], _CELL: ["bottom", "top"]}
        for level, edges in (shared | {_ON_TOP: ["x", "x_end"]}).items():
            for edge in edges:
                self._equal(lpSum(arcs[level:]), getattr(before, edge), getattr(after, edge))
        self._equal(arcs[_COLUMN], after.from_left, before.right)
        self._equal(arcs[_ROW], after.from_bottom, before.top)
        self._equal(arcs[_CELL], after.from_x, before.x_end)
        for one, other in (
            (before.y, before.bottom),
            (before.y_end, after.y),
            (after.y_end, after.top),
        ):
            self._equal(arcs[_ON_TOP], one, other)

    def _follow_one_route(self) -> None:
        require, stops = self.mip.require, self.stops
        for stop in stops.values():
            require(stop.opens[_ON_TOP] == 1)
            require(stop.closes[_ON_TOP] == 1)
            require(lpSum(stop.on) == 1)
        if stops:
            require(lpSum([stop.is_first for stop in stops.values()]) == 1)
        for stack in self.instance.stacks():
            for earlier, later in pairwise(stack):
                require(stops[earlier.id].rank + 1 <= stops[later.id].rank)

    def _nest(self, stop: _Stop) -> None:
        require, limits = self.mip.require, self.limits
        require(stop.left <= stop.x)
        require(stop.x_end <= stop.right)
        require(stop.bottom <= stop.y)
        require(stop.y_end <= stop.top)
        require(stop.right - stop.left >= limits.min_first_cut)
        require(stop.right - stop.left <= limits.max_first_cut)
        require(stop.top - stop.bottom >= limits.min_second_cut)
        self._equal(stop.opens[_PLATE], stop.from_left, 0)
        self._equal(stop.opens[_COLUMN], stop.from_bottom, 0)
        self._equal(stop.opens[_ROW], stop.from_x, stop.left)
        is_raised = self._helper(1)
        self._equal(1 - is_raised, stop.y, stop.bottom)
        self._equal(is_raised, stop.y_end, stop.top)

    def _leave_waste_around(self, stop: _Stop) -> None:
        width, height = self.limits.width, self.limits.height
        column, row, cell = stop.right - stop.left, stop.top - stop.bottom, stop.x_end - stop.x
        self._waste_columns(stop.opens[_COLUMN], stop, stop.from_left, stop.left)
        self._waste_columns(stop.closes[_PLATE] - stop.is_last, stop, stop.right, width)
        self._waste(stop.is_last, width - stop.right, height, self.limits.min_residual)
        self._waste(stop.opens[_ROW], stop.bottom - stop.from_bottom, column)
        self._waste(stop.closes[_COLUMN], height - stop.top, column)
        self._waste(stop.opens[_CELL], stop.x - stop.from_x, row)
        self._waste(stop.closes[_ROW], stop.right - stop.x_end, row)
        self._waste(stop.opens[_CELL], stop.y - stop.bottom, cell)
        self._waste(stop.closes[_CELL], stop.top - stop.y_end, cell)

    def _waste_columns(self, condition: Any, stop: _Stop, start: Any, end: Any) -> None:
        """Waste that is wider than a column may be is cut in pieces; no two need fit in one."""
        limits = self.limits
        cuts = [
            self._helper(limits.width)
            for _ in range(2 * ((limits.width - 1) // limits.max_first_cut))
        ]
        for left, right in pairwise([start, *cuts, end]):
            self._waste(condition, right - left, limits.height)
            self._at_most(condition, right - left, limits.max_first_cut)
        for cut in cuts:
            self._keep_clear(stop, (cut, cut), (0, limits.height))

    def _waste(self, condition: Any, size: Any, across: Any, least: int | None = None) -> None:
        """Under the condition, `size` is at most a sliver, or a waste large enough both ways."""
        exists, least = self._helper(1), self.limits.min_waste if least is None else least
        self._at_most(condition - exists, size, self.limits.sliver)
        self._at_most(condition - exists, 0, size)
        self._at_most(exists, least, size)
        self._at_most(exists, least, across)

    def _avoid_defects(self, stop: _Stop) -> None:
        self._keep_clear(stop, (stop.x, stop.x_end), (stop.y, stop.y_end))
        for x in (stop.left, stop.right):
            self._keep_clear(stop, (x, x), (0, self.limits.height))
        for y in (stop.bottom, stop.top):
            self._keep_clear(stop, (stop.left, stop.right), (y, y))
        for x in (stop.x, stop.x_end):
            self._keep_clear(stop, (x, x), (stop.bottom, stop.top))

    def _keep_clear(self, stop: _Stop, xs: tuple[Any, Any], ys: tuple[Any, Any]) -> None:
        """A rectangle or a line lies wholly on one side of each defect of the stop's plate."""
        for defect in self._defects:
            apart = (
                (xs[1], defect.x),
                (min(defect.x + defect.width, self.limits.width), xs[0]),
                (ys[1], defect.y),
                (min(defect.y + defect.height, self.limits.height), ys[0]),
            )
            sides = [self._helper(1) for _ in apart]
            self.mip.require(lpSum(sides) >= stop.on[defect.plate])
            for side, (low, high) in zip(sides, apart, strict=True):
                self._at_most(side, low, high)

    def _measure_length(self) -> None:
        width, height = self.limits.width, self.limits.height
        length = self.mip.variable("length", self.plates * width)
        self.mip.count(height, length)
        self.mip.require(length >= -(-self.instance.item_area // height))
        for stop in self.stops.values():
            self.mip.require(length >= width * stop.plate + stop.right)

    def _at_most(self, condition: Any, low: Any, high: Any) -> None:
        """`low` is at most `high` if the condition is 1. Anything goes if it is less."""
        self.mip.require(low - high <= self._big * (1 - condition))

    def _equal(self, condition: Any, one: Any, other: Any) -> None:
        self._at_most(condition, one, other)
        self._at_most(condition, other, one)

    def _helper(self, largest: int) -> Any:
        self._helpers += 1
        return self.mip.variable(f"helper_{self._helpers}", largest)


def formulate(instance: GlassInstance, run: Run) -> Mip:
    """With every plate that an optimal plan could need."""
    return Model(instance, useful_plates(instance), run).mip


@stoppable
def solve(instance: GlassInstance, run: Run) -> None:
    """A plan on fewer plates never wastes more, so allow more only once fewer have failed."""
    require_fit(instance, run)
    for plates in plate_counts(instance):
        model = Model(instance, plates, run)
        if model.mip.optimise(model.plan, run):
            return
    run.refute(NO_PLAN)
