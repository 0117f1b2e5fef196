"""Changes to an instance whose effect on the optimum is known without solving it."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

from starcut.instances.files import Instance
from starcut.instances.glass.model import GlassInstance
from starcut.instances.jobs.model import JobsInstance
from starcut.instances.jobs.traits import normalised
from starcut.instances.numbers import Rational
from starcut.instances.record import replace
from starcut.instances.stars.model import StarsInstance

_TIMES = ("release", "deadline", "duration", "start", "p_min", "p_max")
_PROFITS = ("profit", "w_min", "rate")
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


class Relation(NamedTuple):
    """The optimum of `other` is `factor` times the original's.

    If `direction` is 1 it may also be better than that, and if -1 worse.
    """

    change: str
    other: Instance
    factor: Rational = 1
    direction: int = 0


def relations(instance: Instance) -> Iterator[Relation]:
    if isinstance(instance, JobsInstance):
        return _for_jobs(instance)
    return _for_stars(instance) if isinstance(instance, StarsInstance) else _for_glass(instance)


def _for_jobs(instance: JobsInstance) -> Iterator[Relation]:
    yield Relation("reversing the jobs", replace(instance, jobs=instance.jobs[::-1]))
    yield Relation("tripling all profits", _scaled(instance, dict.fromkeys(_PROFITS, 3)), 3)
    plain = replace(instance, jobs=map(normalised, instance.jobs))
    yield Relation(
        "doubling all times", _scaled(plain, {**dict.fromkeys(_TIMES, 2), "rate": Fraction(1, 2)})
    )
    yield Relation(
        "adding a machine", replace(instance, machines=instance.machines + 1), direction=1
    )
    if instance.jobs:
        more = replace(instance, jobs=(*instance.jobs, instance.jobs[0]))
        yield Relation("adding a copy of the first job", more, direction=1)


def _for_stars(instance: StarsInstance) -> Iterator[Relation]:
    yield Relation("reversing the targets", replace(instance, targets=instance.targets[::-1]))
    yield Relation("tripling all profits", _scaled(instance, dict.fromkeys(_PROFITS, 3)), 3)
    yield Relation("doubling all times", _scaled(instance, dict.fromkeys(_TIMES, 2)))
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


def _for_glass(instance: GlassInstance) -> Iterator[Relation]:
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
        yield Relation("doubling all lengths", _scaled(instance, dict.fromkeys(_LENGTHS, 2)), 4)


def _scaled(value: Any, factors: dict[str, Any]) -> Any:
    """A record with the named fields multiplied, at any depth."""
    if isinstance(value, tuple):
        return tuple(_scaled(element, factors) for element in value)
    changes = {
        name: old * factors[name] if name in factors else _scaled(old, factors)
        for name in getattr(value, "__struct_fields__", ())
        if (old := getattr(value, name)) is not None
    }
    return replace(value, **changes) if changes else value
