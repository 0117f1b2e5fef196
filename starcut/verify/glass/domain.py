"""What the fuzzer knows of glass."""

from collections.abc import Iterator
from typing import Any

from hypothesis import strategies as st

from starcut.instances.glass.model import GlassInstance, GlassSolution
from starcut.instances.record import replace
from starcut.verify.fuzz.domain import Domain
from starcut.verify.fuzz.relations import Relation, scaled
from starcut.verify.glass.checker import check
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
)


class GlassDomain(Domain):
    name = "glass"
    options = frozenset({"defects", "full_size"})
    large_size = 6
    least_size = 1
    kept_fields = ("id", "sequence", "parameters")

    def check(self, instance: GlassInstance, solution: GlassSolution) -> Verdict:
        return check(instance, solution)

    def strategy(self, **options: Any) -> st.SearchStrategy[GlassInstance]:
        return glass_instances(**options)

    def size_of(self, instance: GlassInstance) -> int:
        return len(instance.items)

    def relations(self, instance: GlassInstance) -> Iterator[Relation]:
        last = max(item.stack for item in instance.items)
        turned = (
            replace(i, length=i.width, width=i.length, stack=last - i.stack)
            for i in instance.items[::-1]
        )
        yield Relation("turning and reordering the items", replace(instance, items=turned))
        loose = (replace(item, stack=index) for index, item in enumerate(instance.items))
        yield Relation(
            "giving each item a stack of its own", replace(instance, items=loose), direction=1
        )
        if instance.defects:
            yield Relation(
                "removing a defect", replace(instance, defects=instance.defects[1:]), direction=1
            )
        if instance.parameters.width < 100:
            yield Relation("doubling all lengths", scaled(instance, dict.fromkeys(_LENGTHS, 2)), 4)
