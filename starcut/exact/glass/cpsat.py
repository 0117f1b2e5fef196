"""Ground truth with CP-SAT.

Slot k holds the k-th item to be cut, with the column, row and cell around it, and says how deep a
cut separates it from the slot before. Any cut may lie anywhere: no corner rule is assumed.
"""

from itertools import pairwise
from typing import Any

from ortools.sat.python import cp_model

from starcut.engine.cpsat import Reader, Term, optimise
from starcut.engine.run import Run
from starcut.exact.glass.fitting import NO_PLAN, orientations, plate_counts, require_fit
from starcut.exact.glass.tree import Placed, plan_of_layout
from starcut.instances.errors import NotApplicableError
from starcut.instances.glass.model import Defect, GlassInstance

_PLATE, _COLUMN, _ROW, _CELL = range(4)
_MOST_ITEMS = 150


def solve(instance: GlassInstance, run: Run) -> None:
    """A plan on fewer plates never wastes more, so allow more only once fewer have failed."""
    require_fit(instance, run)
    if len(instance.items) > _MOST_ITEMS:
        raise NotApplicableError(f"it takes at most {_MOST_ITEMS} items")
    limits, area = instance.parameters, instance.item_area
    for plates in plate_counts(instance):
        model = Model(instance, plates, run)
        length = Term(limits.height, model.length, plates * limits.width)
        if optimise(model.raw, [length], model.plan, run, offset=-area):
            return
    run.refute(NO_PLAN)


class _Slot:
    def __init__(self, model: cp_model.CpModel, instance: GlassInstance, plates: int) -> None:
        width, height = instance.parameters.width, instance.parameters.height
        self.on = [model.new_bool_var("") for _ in range(plates)]
        self.plate = sum(number * on for number, on in enumerate(self.on))
        self.left, self.right, self.x, self.width = (
            model.new_int_var(0, width, "") for _ in range(4)
        )
        self.bottom, self.top, self.y, self.height = (
            model.new_int_var(0, height, "") for _ in range(4)
        )
        self.opens = [model.new_bool_var("") for _ in range(4)]  # a new plate, column, row, cell
        self.closes: list[Any] = [True] * 4
        self.holds: dict[tuple[int, int, int], Any] = {}
        model.add_exactly_one(self.on)


class Model:
    def __init__(self, instance: GlassInstance, plates: int, run: Run) -> None:
        self.raw = cp_model.CpModel()
        self._instance, self._limits = instance, instance.parameters
        self._defects = {p: found for p, found in instance.defects_by_plate().items() if p < plates}
        self.slots = [_Slot(self.raw, instance, plates) for _ in instance.items]
        for slot, following in pairwise(self.slots):
            slot.closes = following.opens
        self._assign_items()
        self.raw.add_bool_and(self.slots[0].opens)
        for before, slot in zip([self.slots[0], *self.slots], self.slots, strict=False):
            run.check()
            self._nest(before, slot)
            self._space_columns(before, slot)
            self._space_rows(before, slot)
            self._space_cells(before, slot)
            self._fill_cell(before, slot)
            self._avoid_defects(slot)
        last = self.slots[-1]
        limits = self._limits
        self._gap(limits.width - last.right, limits.height, True, limits.min_residual)
        self.length = self.raw.new_int_var(0, plates * self._limits.width, "")
        self.raw.add(self.length == last.plate * self._limits.width + last.right)
        self.raw.add(self.length * self._limits.height >= instance.item_area)

    def plan(self, value: Reader) -> tuple[int, Any]:
        layout = [
            Placed(
                value(s.plate),
                (value(s.left), value(s.right)),
                (value(s.bottom), value(s.top)),
                (value(s.x), value(s.x + s.width)),
                (value(s.y), value(s.y + s.height)),
                next(item for (item, _, _), holds in s.holds.items() if value(holds)),
            )
            for s in self.slots
        ]
        return plan_of_layout(self._instance, layout)

    def _assign_items(self) -> None:
        model, ways = self.raw, orientations(self._instance)
        for stack in self._instance.stacks():
            ranks = []
            for before, item in enumerate(stack):
                choices = []
                for rank in range(before, len(self.slots) - len(stack) + before + 1):
                    for size in ways[item.id]:
                        choices.append((rank, model.new_bool_var("")))
                        self.slots[rank].holds[item.id, *size] = choices[-1][1]
                model.add_exactly_one(chosen for _, chosen in choices)
                ranks.append(sum(rank * chosen for rank, chosen in choices))
            for earlier, later in pairwise(ranks):
                model.add(earlier < later)
        for slot in self.slots:
            model.add_exactly_one(slot.holds.values())
            model.add(slot.width == sum(w * holds for (_, w, _), holds in slot.holds.items()))
            model.add(slot.height == sum(h * holds for (_, _, h), holds in slot.holds.items()))

    def _nest(self, before: _Slot, slot: _Slot) -> None:
        """What a slot does not open, it shares with the slot before."""
        model = self.raw
        for outer, inner in pairwise(slot.opens):
            model.add_implication(outer, inner)
        for level, fields in enumerate(
            (["plate"], ["left", "right"], ["bottom", "top"], ["x", "width"])
        ):
            for field in fields:
                model.add(getattr(slot, field) == getattr(before, field)).only_enforce_if(
                    ~slot.opens[level]
                )
        if before is not slot:
            model.add(slot.plate > before.plate).only_enforce_if(slot.opens[_PLATE])
        for low, high in (
            (slot.left, slot.x),
            (slot.x + slot.width, slot.right),
            (slot.bottom, slot.y),
            (slot.y + slot.height, slot.top),
        ):
            model.add(low <= high)

    def _space_columns(self, before: _Slot, slot: _Slot) -> None:
        limits = self._limits
        self.raw.add_linear_constraint(
            slot.right - slot.left, limits.min_first_cut, limits.max_first_cut
        )
        start = self._reached(before.right, slot, _COLUMN)
        self._waste_columns(start, slot.left, slot, slot.opens[_COLUMN])
        if slot is not self.slots[-1]:
            self._waste_columns(slot.right, limits.width, slot, slot.closes[_PLATE])

    def _space_rows(self, before: _Slot, slot: _Slot) -> None:
        self.raw.add(slot.top - slot.bottom >= self._limits.min_second_cut)
        width = slot.right - slot.left
        self._gap(slot.bottom - self._reached(before.top, slot, _ROW), width, slot.opens[_ROW])
        self._gap(self._limits.height - slot.top, width, slot.closes[_COLUMN])

    def _space_cells(self, before: _Slot, slot: _Slot) -> None:
        height = slot.top - slot.bottom
        start = self._reached(before.x + before.width, slot, _CELL, origin=slot.left)
        self._gap(slot.x - start, height, slot.opens[_CELL])
        self._gap(slot.right - slot.x - slot.width, height, slot.closes[_ROW])

    def _fill_cell(self, before: _Slot, slot: _Slot) -> None:
        """One item and at most one waste, or two items."""
        model, is_upper, is_low = self.raw, ~slot.opens[_CELL], self.raw.new_bool_var("")
        below, above = slot.y - slot.bottom, slot.top - slot.y - slot.height
        model.add(below == 0).only_enforce_if(is_low)
        model.add(above == 0).only_enforce_if(~is_low)
        self._gap(below, slot.width, slot.opens[_CELL])
        self._gap(above, slot.width, slot.closes[_CELL])
        model.add(before.y == before.bottom).only_enforce_if(is_upper)
        model.add(slot.y == before.y + before.height).only_enforce_if(is_upper)

    def _avoid_defects(self, slot: _Slot) -> None:
        """A 4-cut runs along an item, so it needs no rule of its own."""
        end = slot.x + slot.width
        self._keep_clear(slot, slot.x, end, slot.y, slot.y + slot.height)
        for x in (slot.left, slot.right):
            self._keep_clear(slot, x, x, 0, self._limits.height)
        for y in (slot.bottom, slot.top):
            self._keep_clear(slot, slot.left, slot.right, y, y)
        for side in (slot.x, end):
            self._keep_clear(slot, side, side, slot.bottom, slot.top)

    def _reached(self, previous_end: Any, slot: _Slot, level: int, origin: Any = 0) -> Any:
        """Where the space before a new column, row or cell begins."""
        start = self.raw.new_int_var(0, max(self._limits.width, self._limits.height), "")
        self.raw.add(start == origin).only_enforce_if(slot.opens[level - 1])
        self.raw.add(start == previous_end).only_enforce_if(~slot.opens[level - 1])
        return start

    def _gap(self, size: Any, across: Any, condition: Any, least: int | None = None) -> None:
        """Under the condition, there is no waste here or one that is large enough both ways."""
        is_waste, limits = self.raw.new_bool_var(""), self._limits
        least = limits.min_waste if least is None else least
        self.raw.add_linear_constraint(size, 0, limits.sliver).only_enforce_if(
            [condition, ~is_waste]
        )
        self.raw.add(size >= least).only_enforce_if(is_waste)
        self.raw.add(across >= least).only_enforce_if(is_waste)

    def _waste_columns(self, start: Any, end: Any, slot: _Slot, condition: Any) -> None:
        """No two neighbours of a shortest split would fit in one column, which limits the cuts."""
        limits = self._limits
        count = 2 * ((limits.width - 1) // limits.max_first_cut)
        cuts = [self.raw.new_int_var(0, limits.width, "") for _ in range(count)]
        for left, right in pairwise([start, *cuts, end]):
            self._gap(right - left, limits.height, condition)
            self.raw.add(right - left <= limits.max_first_cut).only_enforce_if(condition)
        for cut in cuts:
            self._keep_clear(slot, cut, cut, 0, limits.height)

    def _keep_clear(self, slot: _Slot, left: Any, right: Any, bottom: Any, top: Any) -> None:
        for plate, defects in self._defects.items():
            for defect in defects:
                far_x, far_y = self._far_corner(defect)
                sides = [self.raw.new_bool_var("") for _ in range(4)]
                for side, apart in zip(
                    sides,
                    (right <= defect.x, left >= far_x, top <= defect.y, bottom >= far_y),
                    strict=True,
                ):
                    self.raw.add(apart).only_enforce_if(side)
                self.raw.add_bool_or([~slot.on[plate], *sides])

    def _far_corner(self, defect: Defect) -> tuple[int, int]:
        return min(defect.x + defect.width, self._limits.width), min(
            defect.y + defect.height, self._limits.height
        )
