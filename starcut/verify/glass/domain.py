"""What the fuzzer knows of glass."""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from random import Random
from typing import Any

from hypothesis.strategies import SearchStrategy

from starcut.instances import limits
from starcut.instances.glass.model import GlassInstance, GlassSolution, Item, Parameters
from starcut.instances.numbers import Rational
from starcut.instances.record import replace
from starcut.verify.fuzz.answer import Truth
from starcut.verify.fuzz.domain import Domain, Options, Relation, Stretch
from starcut.verify.fuzz.records import mapped, scaled
from starcut.verify.glass.checker import check
from starcut.verify.glass.examples import random_batch, random_cut_list, with_ties, without_waste
from starcut.verify.glass.strategies import glass_instances
from starcut.verify.verdict import Verdict

_LENGTHS = (
    "x",
    "y",
    "length",
    "width",
    "height",
    "min_first_cut",
    "max_first_cut",
    "min_second_cut",
    "min_waste",
    "kerf",
    "trim",
)
_MOST_DEFECTS, _WIDEST_DEFECT = 8, 48  # on a plate of the challenge


class GlassDomain(Domain):
    name = "glass"
    maximise = False
    options = frozenset({"defects", "full_size", "oriented", "saw"})
    elements = "items"
    least_size, tiny_size, tied_size, provable_size = 1, 4, 6, 7
    stretched_name = "plate areas"
    kept_fields = ("id", "sequence", "parameters", "scale")

    def check(self, instance: GlassInstance, solution: GlassSolution) -> Verdict:
        return check(instance, solution)

    def magnitude_of(self, instance: GlassInstance) -> int:
        return instance.parameters.width * instance.parameters.height

    def least_magnitude(self, options: Options) -> int:
        if options.get("full_size"):
            return Parameters().width * Parameters().height
        return 143 if options.get("saw") else 72

    def ratio(self, instance: GlassInstance, objective: Rational, optimum: Rational) -> Fraction:
        """By the glass used. By waste it would be 0 wherever there need be none."""
        area = Fraction(instance.item_area, instance.saw.scale**2 if instance.saw else 1)
        return (optimum + area) / (objective + area)

    def strategy(self, **options: Any) -> SearchStrategy[GlassInstance]:
        return glass_instances(**options)

    def draw(
        self, rng: Random, options: Options, size: int, most: int, profits: int = 0
    ) -> GlassInstance:
        if options.get("saw"):
            return random_cut_list(rng, size, most)
        return random_batch(rng, options, size, most)

    def draw_tied(self, rng: Random, options: Options, size: int, most: int) -> GlassInstance:
        return with_ties(rng, options, size, most)

    def construct(
        self, rng: Random, options: Options, size: int, most: int
    ) -> tuple[GlassInstance, Truth | None]:
        """Plates with no waste have no defects, so random batches take turns with them."""
        if options.get("saw") or rng.random() < 0.5:
            return self.draw(rng, options, size, most), None
        instance, plan = without_waste(rng, options, size, most)
        return instance, Truth(0, plan, is_proven=True)

    def tidy(self, instance: GlassInstance, options: Options) -> Any:
        """As in the challenge: ids and stacks count from 0 and sequences from 1, down the file."""
        rows = (
            (item.length, item.width, number, sequence, item.oriented)
            for number, stack in enumerate(instance.stacks())
            for sequence, item in enumerate(stack, 1)
        )
        defects = sorted(
            set(instance.defects), key=lambda d: (d.plate, d.x, d.y, d.width, d.height)
        )
        return replace(
            instance, items=[Item(i, *row) for i, row in enumerate(rows)], defects=defects
        )

    def usual_class(
        self, options: Options, magnitude: int | None, as_text: bool
    ) -> tuple[Options, int | None]:
        full = {**options, "full_size": True}
        is_too_small = magnitude is not None and magnitude < self.least_magnitude(full)
        return options if options.get("saw") or is_too_small else full, magnitude

    def usual(self, instance: GlassInstance, options: Options) -> Any:
        """No item is narrower than the least cut, and defects are few, small and inside."""
        plates = instance.parameters
        if instance.saw:
            return instance
        least = max(plates.min_first_cut, plates.min_second_cut, plates.min_waste)
        items = mapped(instance.items, dict.fromkeys(("length", "width"), partial(max, least)))
        widest = _WIDEST_DEFECT if plates == Parameters() else plates.width
        defects = (
            replace(
                defect,
                width=min(defect.width, widest, plates.width - defect.x),
                height=min(defect.height, widest, plates.height - defect.y),
            )
            for own in instance.defects_by_plate().values()
            for defect in own[:_MOST_DEFECTS]
        )
        return replace(instance, items=items, defects=defects)

    def admits(self, instance: GlassInstance, options: Options) -> bool:
        if options.get("saw"):
            return instance.saw is not None and not options.get("full_size")
        is_flawless_enough = options.get("defects", True) or not instance.defects
        may_turn = options.get("oriented") or not any(item.oriented for item in instance.items)
        return (
            is_flawless_enough
            and bool(may_turn)
            and (not options.get("full_size") or instance.parameters == Parameters())
        )

    def can_stretch(self, options: Options) -> bool:
        return not options.get("full_size")

    def stretch_to(
        self, rng: Random, instance: GlassInstance, options: Options, top: int
    ) -> Stretch:
        factor = math.isqrt(top // self.magnitude_of(instance))
        return Stretch(max(1, min(factor, limits.LENGTH // instance.parameters.width)))

    def stretched(self, record: GlassInstance | GlassSolution, stretch: Stretch) -> Any:
        return scaled(record, _LENGTHS, stretch.factor)

    def relations(self, instance: GlassInstance) -> Iterator[Relation]:
        items, stacks = instance.items, instance.stacks()[::-1]
        backwards = [replace(item, stack=k) for k, stack in enumerate(stacks) for item in stack]
        ids = {item.id: position for position, item in enumerate(backwards)}  # as `tidy` gives them
        there, back = (partial(_renamed, names) for names in (ids, dict(enumerate(ids))))
        yield Relation("reversing the stacks", replace(instance, items=backwards), there, back)
        turned = (i if i.oriented else replace(i, length=i.width, width=i.length) for i in items)
        yield Relation("turning the items", replace(instance, items=turned))
        loose = (replace(item, stack=index) for index, item in enumerate(items))
        yield Relation("giving each item a stack of its own", replace(instance, items=loose))
        if any(item.oriented for item in items):
            free = (replace(item, oriented=False) for item in items)
            yield Relation("letting every item turn", replace(instance, items=free))
        if instance.defects:
            yield Relation("removing a defect", replace(instance, defects=instance.defects[1:]))
        double = partial(self.stretched, stretch=Stretch(2))
        halve = partial(scaled, fields=_LENGTHS, factor=Fraction(1, 2))
        yield Relation("doubling all lengths", double(instance), double, halve)


def _renamed(ids: dict[int, int], plan: GlassSolution) -> Any:
    return mapped(plan, {"type": lambda old: ids.get(old, old)})
