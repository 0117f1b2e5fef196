"""Making a counterexample small, one simplification at a time.

This works on the instance, not on Hypothesis's choices, because an outside solver can take
seconds a call and we must get there in few of them.
"""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import islice
from typing import Any

from starcut.instances.errors import InputError
from starcut.verify.fuzz.domain import Stretch
from starcut.verify.fuzz.drawn import shrink_choices
from starcut.verify.fuzz.ladder import Example, instance_of, strategy_of
from starcut.verify.fuzz.records import Place, is_number, mapped, values_in, with_value, without
from starcut.verify.fuzz.scope import Scope

_MOST_TRIES = 3000
_SMALL = 64  # below this, numbers also shrink by one at a time

_Change = Callable[[], Example]


def shrink(
    scope: Scope, example: Example, still_fails: Callable[[Example], bool], seconds: float
) -> Example:
    """The simplest example within the scope that is found in so many seconds."""
    if scope.domain.is_drawn:
        return _through_the_strategy(scope, example, still_fails, seconds)
    deadline, tried = time.monotonic() + seconds, {(example.base, example.stretch)}
    before = None
    while example is not before:
        before = example
        for changes_of in (
            *(_less_stretch, _shorter_lists, _smaller_profits),
            *(_fewer_equals, _plainer_equals, _plainer_values),
        ):
            # After a gain, go on from the same place: what failed before it will mostly fail again.
            changes, place = changes_of(scope, example), 0
            while change := next(changes, None):
                if len(tried) > _MOST_TRIES or time.monotonic() > deadline:
                    return example
                simpler = admitted(scope, change)
                if simpler and (key := (simpler.base, simpler.stretch)) not in tried:
                    tried.add(key)
                    if still_fails(simpler):
                        example = simpler
                        changes = islice(changes_of(scope, example), place, None)
                        continue
                place += 1
    return example


def _through_the_strategy(
    scope: Scope, example: Example, still_fails: Callable[[Example], bool], seconds: float
) -> Example:
    def fails(instance: Any, choices: bytes) -> bool:
        nonlocal example
        simpler = replace(example, base=instance, known=None, drawn=(size, choices))
        example = simpler if still_fails(simpler) else example
        return example is simpler

    if example.drawn is not None:
        size, start = example.drawn
        shrink_choices(strategy_of(scope, size), start, fails, seconds)
    return example


def admitted(scope: Scope, change: _Change) -> Example | None:
    """The changed example, if it is still one that the solver may be given."""
    try:
        example = change()
        example = replace(example, base=scope.tidy(example.base))
        return example if scope.admits(instance_of(scope, example)) else None
    except InputError:
        return None


def changed(example: Example, change: Callable[..., Any], *arguments: Any) -> Example:
    return replace(example, base=change(example.base, *arguments), known=None)


def _less_stretch(scope: Scope, example: Example) -> Iterator[_Change]:
    factor, shift = example.stretch
    for stretch in (
        *(Stretch(), Stretch(factor), Stretch(1, shift)),
        *(Stretch(factor >> bits or 1, shift) for bits in (8, 3, 1)),
        *(Stretch(factor, shift >> bits) for bits in (8, 3, 1)),
    ):
        yield partial(replace, example, stretch=stretch)


def _shorter_lists(scope: Scope, example: Example) -> Iterator[_Change]:
    for place, value in values_in(example.base, scope.domain.kept_fields):
        if not isinstance(value, tuple):
            continue
        for length in (2**power for power in reversed(range(len(value).bit_length()))):
            for start in range(0, len(value), length):
                shorter = value[:start] + value[start + length :]
                yield partial(changed, example, with_value, place, shorter)


def _smaller_profits(scope: Scope, example: Example) -> Iterator[_Change]:
    for divisor in (2**16, 2**4, 2) if scope.domain.profit_fields else ():
        divide = partial(lambda by, profit: profit // by, divisor)
        yield partial(changed, example, mapped, dict.fromkeys(scope.domain.profit_fields, divide))


def _equals(scope: Scope, example: Example) -> list[tuple[int | Fraction, list[Place]]]:
    """Numbers that occur more than once, with their places: in any field, then field by field.

    A fault that needs twins is lost if only one of them changes.
    """
    anywhere: dict[Any, list[Place]] = {}
    by_field: dict[Any, list[Place]] = {}
    for place, value in values_in(example.base, scope.domain.kept_fields):
        if is_number(value):
            anywhere.setdefault((None, value), []).append(place)
            by_field.setdefault((place[-1], value), []).append(place)
    return [(value, places) for (_, value), places in (anywhere | by_field).items() if places[1:]]


def _fewer_equals(scope: Scope, example: Example) -> Iterator[_Change]:
    """Drops the records that share a number, such as all windows of one night."""
    for _, places in _equals(scope, example):
        records = {place[:-1] for place in places if place[1:] and isinstance(place[-2], int)}
        if len({place[-1] for place in places}) == 1:
            yield partial(changed, example, without, records)


def _plainer_equals(scope: Scope, example: Example) -> Iterator[_Change]:
    for value, places in _equals(scope, example):
        for plainer in _below(value):
            yield partial(changed, example, _with_all, places, plainer)


def _with_all(record: Any, places: list[Place], new: int) -> Any:
    for place in places:
        record = with_value(record, place, new)
    return record


def _plainer_values(scope: Scope, example: Example) -> Iterator[_Change]:
    for place, value in values_in(example.base, scope.domain.kept_fields):
        for plainer in [False] if value is True else _below(value) if is_number(value) else ():
            yield partial(changed, example, with_value, place, plainer)


def _below(number: int | Fraction) -> list[int]:
    if isinstance(number, Fraction):
        return [0, 1, number // 1, -(-number // 1)]
    digits = len(str(number))
    rounded = {number - number % 10 ** max(0, digits - kept) for kept in (1, 2, 4)}
    near = {number - 1} if number < _SMALL else {number >> 8, number * 3 // 4}
    return sorted(new for new in {0, 1, number // 2, *rounded, *near} if 0 <= new < number)
