"""Changes to an instance whose effect on the optimum is known without solving it."""

from typing import Any, NamedTuple

from starcut.instances import Instance
from starcut.instances.numbers import Rational
from starcut.instances.record import replace


class Relation(NamedTuple):
    """The optimum of `other` is `factor` times the original's.

    If `direction` is 1 it may also be better than that, and if -1 worse.
    """

    change: str
    other: Instance
    factor: Rational = 1
    direction: int = 0


def scaled(value: Any, factors: dict[str, Any]) -> Any:
    """A record with the named fields multiplied, at any depth."""
    if isinstance(value, tuple):
        return tuple(scaled(element, factors) for element in value)
    changes = {
        name: old * factors[name] if name in factors else scaled(old, factors)
        for name in getattr(value, "__struct_fields__", ())
        if (old := getattr(value, name)) is not None
    }
    return replace(value, **changes) if changes else value
