"""Looking into and changing a record of any problem, at any depth."""

import math
from collections.abc import Callable, Collection, Iterator, Mapping
from fractions import Fraction
from functools import reduce
from typing import Any

from starcut.instances.record import replace

Place = tuple[str | int, ...]
"""Field names and list positions, from a record down to one of its values."""


def values_in(
    value: Any, skipped: Collection[str] = (), place: Place = ()
) -> Iterator[tuple[Place, Any]]:
    """Every value with its place, a list or record before what it holds."""
    yield place, value
    if isinstance(value, tuple | list | dict):
        for index, element in value.items() if isinstance(value, dict) else enumerate(value):
            yield from values_in(element, skipped, (*place, index))
    for name in getattr(value, "__struct_fields__", ()):
        if name not in skipped:
            yield from values_in(getattr(value, name), skipped, (*place, name))


def with_value(value: Any, place: Place, new: Any) -> Any:
    """Raises InputError if the result is not a valid record."""
    if not place:
        return new
    step = place[0]
    if isinstance(step, int):
        return (*value[:step], with_value(value[step], place[1:], new), *value[step + 1 :])
    return replace(value, **{step: with_value(getattr(value, step), place[1:], new)})


def without(value: Any, places: Collection[Place]) -> Any:
    """The elements at these places are taken out of their lists, the deepest first."""
    for holder in sorted({place[:-1] for place in places}, key=len, reverse=True):
        elements = reduce(_step_into, holder, value)
        rest = (each for k, each in enumerate(elements) if (*holder, k) not in places)
        value = with_value(value, holder, tuple(rest))
    return value


def _step_into(value: Any, step: str | int) -> Any:
    return value[step] if isinstance(step, int) else getattr(value, step)


def mapped(value: Any, changes: Mapping[str, Callable[[Any], Any]]) -> Any:
    """A record in which each named field has gone through its function."""
    if isinstance(value, tuple):
        return tuple(mapped(element, changes) for element in value)
    fields = {
        name: changes[name](old) if name in changes else mapped(old, changes)
        for name in getattr(value, "__struct_fields__", ())
        if (old := getattr(value, name)) is not None
    }
    return replace(value, **fields) if fields else value


def scaled(value: Any, fields: Collection[str], factor: int | Fraction) -> Any:
    return mapped(value, dict.fromkeys(fields, lambda old: old * factor))


def shifted(value: Any, fields: Collection[str], shift: int) -> Any:
    return mapped(value, dict.fromkeys(fields, lambda old: old + shift)) if shift else value


def made_whole(value: Any, fields: Collection[str]) -> Any:
    """These fields are scaled by the least factor that leaves no fraction among them."""
    numbers = (v for place, v in values_in(value) if is_number(v) and place[-1] in fields)
    factor = math.lcm(*(number.denominator for number in numbers))
    return value if factor == 1 else scaled(value, fields, factor)


def is_number(value: Any) -> bool:
    return type(value) in (int, Fraction)


def largest_number(record: Any) -> int:
    """A fraction counts as the larger of its numerator and its denominator."""
    numbers = (value for _, value in values_in(record) if is_number(value))
    return max((max(map(abs, number.as_integer_ratio())) for number in numbers), default=0)
