"""What the fuzzer knows of stars."""

from collections.abc import Iterator, Mapping
from typing import Any

from hypothesis import strategies as st

from starcut.instances.record import replace
from starcut.instances.stars.model import StarsInstance, StarsSolution
from starcut.verify.fuzz.domain import Domain
from starcut.verify.fuzz.relations import Relation, scaled
from starcut.verify.stars.checker import check
from starcut.verify.stars.strategies import stars_instances
from starcut.verify.verdict import Verdict

_TIMES = ("release", "deadline", "duration", "start")
_PROFITS = ("profit",)


class StarsDomain(Domain):
    name = "stars"
    options = frozenset({"variant", "nights"})
    large_size = 16
    kept_fields = ("flex",)

    def check(self, instance: StarsInstance, solution: StarsSolution) -> Verdict:
        return check(instance, solution)

    def strategy(self, **options: Any) -> st.SearchStrategy[StarsInstance]:
        return stars_instances(**options)

    def size_of(self, instance: StarsInstance) -> int:
        return len(instance.targets)

    def admits(self, instance: StarsInstance, options: Mapping[str, Any]) -> bool:
        return bool(instance.nights == options.get("nights", instance.nights))

    def relations(self, instance: StarsInstance) -> Iterator[Relation]:
        yield Relation("reversing the targets", replace(instance, targets=instance.targets[::-1]))
        yield Relation("tripling all profits", scaled(instance, dict.fromkeys(_PROFITS, 3)), 3)
        yield Relation("doubling all times", scaled(instance, dict.fromkeys(_TIMES, 2)))
        targets = (
            replace(
                t,
                windows=(
                    *t.windows,
                    *(replace(w, night=instance.nights) for w in t.windows if w.night == 0),
                ),
            )
            for t in instance.targets
        )
        longer = replace(instance, nights=instance.nights + 1, targets=targets)
        yield Relation("adding a copy of the first night", longer, direction=1)
        if instance.targets and not instance.targets[-1].mandatory:
            fewer = replace(instance, targets=instance.targets[:-1])
            yield Relation("removing the last target", fewer, direction=-1)
