"""Exact repeats among values of any kind: jobs, targets, nights, items, stacks or plates.

Chance alone seldom makes two things equal, and that is where rules that break symmetry or ties act.
"""

from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import suppress
from random import Random
from typing import Any

from starcut.instances.errors import InputError
from starcut.verify.fuzz.records import Place, is_number, values_in, with_value

Image = Callable[[Any], Any]
"""A symmetry of the problem, such as turning an item or mirroring a night."""

_POOLED_SHARES = (0, 0, 0.3, 0.6)  # of the fields
_COPIED_SHARES = (0.1, 0.3, 0.5, 0.7)  # of the values, besides one
_EXACT_SHARES = (0, 0.5, 1)  # of the copies
_IMAGE_CHANCE = 0.35  # of the copies that are not exact


def pooled(rng: Random, values: Iterable[Any], kept: Collection[str] = ()) -> tuple[Any, ...]:
    """Some fields, at any depth, are left with only one or two of the numbers that they had."""
    result, share = tuple(values), rng.choice(_POOLED_SHARES)
    fields: dict[object, dict[Place, Any]] = {}
    for place, value in values_in(result, kept):
        if is_number(value):
            fields.setdefault(place[-1], {})[place] = value
    for numbers in fields.values():
        if rng.random() < share:
            pool = rng.choices([*numbers.values()], k=rng.randint(1, 2))
            for place in numbers:
                with suppress(InputError):
                    result = with_value(result, place, rng.choice(pool))
    return result


def repeated(
    rng: Random, values: Sequence[Any], kept: Collection[str] = (), *images: Image
) -> tuple[Any, ...]:
    """Some values give way to copies of others: exact, different in one field, or an image.

    Exact copies show rules that clash. The others show a rule that takes too much for equal.
    """
    copied, exact = rng.choice(_COPIED_SHARES), rng.choice(_EXACT_SHARES)
    result: list[Any] = []
    surely = rng.randint(1, max(1, len(values) - 1))
    for position, value in enumerate(values):
        if not result or (position != surely and rng.random() >= copied):
            result.append(value)
            continue
        copy = result[at := rng.randrange(len(result))]
        if rng.random() >= exact:
            with suppress(InputError):
                is_image = images and rng.random() < _IMAGE_CHANCE
                copy = rng.choice(images)(copy) if is_image else _nearly(rng, copy, value, kept)
        result.insert(at + rng.randint(0, 1), copy)
    if rng.random() < 0.5:  # some rules compare only neighbours, and some go wrong on the others
        rng.shuffle(result)
    return tuple(result)


def _nearly(rng: Random, value: Any, donor: Any, kept: Collection[str]) -> Any:
    """One place, or one field wherever it occurs, gets what the donor has there or a near number.

    A zero is not nudged, since it often stands for a class, as in "no release dates".
    """
    own, theirs = (dict(values_in(each, kept)) for each in (value, donor))
    changes: dict[object, dict[Place, Any]] = {}
    for place, old in own.items():
        new = theirs.get(place, old)
        if is_number(old) and old and (new == old or rng.random() < 0.5):
            new = old + rng.choice((-1, 1, 2) if old > 1 else (1, 2))
        if place and new != old:
            changes.setdefault(len(place) if type(place[-1]) is int else place[-1], {})[place] = new
    if not changes:
        return value
    field = [*rng.choice([*changes.values()]).items()]
    for place, new in field if rng.random() < 0.5 else [rng.choice(field)]:
        with suppress(InputError):
            value = with_value(value, place, new)
    return value
