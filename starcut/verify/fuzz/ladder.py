"""The examples of a campaign, on rungs of rising size and magnitude.

Small ones come first, so that a fault is shown on the simplest instance that has it.
"""

import math
from bisect import bisect_left
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import accumulate
from random import Random
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from starcut.instances import Instance
from starcut.instances.errors import InputError
from starcut.instances.record import replace
from starcut.verify.fuzz.answer import Truth
from starcut.verify.fuzz.domain import Stretch
from starcut.verify.fuzz.drawn import draw_examples
from starcut.verify.fuzz.scope import MAGNITUDE, SIZE, Scope

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

Axis = Literal["tiny", "ties", "size", "profits", "stretch"]

_SIZES = (8, 12, 20, 32, 40, 70, 140, SIZE)  # the largest of each rung
# Powers of two: around 8, 15, 24 and 31 bits. Times get one more rung, at which a solver whose
# work grows with them shows that before it is handed anything ruinous.
_PROFIT_BITS = ((6, 12), (12, 17), (21, 27), (28, 31), (31, 33))
_STRETCH_BITS = ((6, 10), (13, 17), (18, 21), (22, 27), (28, 33))
_SHARES: dict[Axis, float] = {
    "tiny": 0.15,
    "ties": 0.33,
    "size": 0.25,
    "profits": 0.15,
    "stretch": 0.12,
}
# Larger examples cost more: the weights of the sizes up to half the provable, up to it, and beyond.
_SIZE_WEIGHTS = (1, 0.45, 0.25)
_TIED_WEIGHTS = (1, 2)  # a clash of two rules mostly takes more than a tiny example
_SURPLUS = 4  # times as many are drawn from a user's strategy as are used
_ATTEMPTS = 20
_AS_IT_IS = Stretch()


@dataclass(frozen=True)
class Example:
    """The solver gets `base` after the `stretch`. The oracles get it as it is.

    `known` is what the construction of `base` tells. Only on a tiny example is a time-out a fault.
    """

    base: Instance
    stretch: Stretch = _AS_IT_IS
    known: Truth | None = None
    is_tiny: bool = False
    drawn: tuple[int, bytes] | None = (
        None  # the size and the choices, where only they can change it
    )
    is_tied: bool = False  # it has repeats, so their order may matter to a faulty solver


class Rung(NamedTuple):
    """So many examples whose size or magnitude is from `low` to `high`."""

    axis: Axis
    low: int
    high: int
    number: int = 0


def rungs(scope: Scope, count: int) -> list[Rung]:
    domain = scope.domain
    tiny = min(domain.tiny_size, scope.size)
    steps = [top for top in _SIZES if top != domain.provable_size + 1]
    most = scope.size if domain.has_usual_reach or scope.size != SIZE else domain.largest_size
    tops = sorted({min(top, most) for top in (*steps, domain.provable_size, most)})
    ladders: dict[Axis, list[tuple[int, int]]] = {
        "tiny": [(0, tiny)],
        "ties": [] if domain.is_drawn or scope.size < 2 else _tied_sizes(scope),
        "size": [
            (low + 1, top) for low, top in zip([tiny, *tops], tops, strict=False) if top > low
        ],
        "profits": _ranges(_PROFIT_BITS, scope) if domain.profit_fields else [],
        "stretch": _ranges(_STRETCH_BITS, scope) if domain.can_stretch(scope.options) else [],
    }
    weighted: list[tuple[Rung, float]] = []
    for axis, ranges in ladders.items():
        classes = [
            bisect_left([domain.provable_size / 2, domain.provable_size], h) for _, h in ranges
        ]
        weights = [_SIZE_WEIGHTS[k] if axis == "size" else 1 for k in classes]
        if axis == "ties":
            weights = [*_TIED_WEIGHTS[: len(ranges)]]
        weighted += (
            (Rung(axis, *span), _SHARES[axis] * weight / sum(weights))
            for span, weight in zip(ranges, weights, strict=True)
        )
    # The largest sizes are the dearest, so they go last.
    weighted.sort(key=lambda pair: pair[0].axis == "size" and pair[0].high > domain.provable_size)
    if domain.is_drawn:  # small examples are what a strategy is good at
        weighted[0] = weighted[0][0], _SHARES["size"]
    totals = list(accumulate(weight for _, weight in weighted))
    ends = [math.ceil(count * total / totals[-1] - 1e-9) for total in totals]
    return [
        rung._replace(number=end - start)
        for (rung, _), start, end in zip(weighted, [0, *ends], ends, strict=False)
        if end > start
    ]


def _tied_sizes(scope: Scope) -> list[tuple[int, int]]:
    """Two rungs, so that a solver that is too slow for the second has had the first."""
    domain = scope.domain
    tops = sorted({min(top, scope.size) for top in (domain.tiny_size, domain.tied_size)})
    return list(zip((max(2, tops[0] - 1), tops[0] + 1), tops, strict=False))


def _ranges(bits: tuple[tuple[int, int], ...], scope: Scope) -> list[tuple[int, int]]:
    least = scope.domain.least_magnitude(scope.options)
    spans = [*((2**low, 2**high) for low, high in bits), (2 * MAGNITUDE, scope.magnitude)]
    clipped = ((max(low, least), min(high, scope.magnitude)) for low, high in spans)
    return [(low, high) for low, high in clipped if low < high]


def examples_on(scope: Scope, rung: Rung, seed: int) -> Iterator[Example]:
    """The same ones for the same seed. There may be fewer than asked, in a narrow class."""
    domain = scope.domain
    if rung.axis == "tiny" or domain.is_drawn:
        found = draw_examples(
            strategy_of(scope, rung.high), rung.number * (_SURPLUS if domain.is_drawn else 1), seed
        )
        if domain.is_drawn:  # most of what Hypothesis draws first is too small to show anything
            few = rung.number // _SURPLUS
            rest = sorted(found[few:], key=lambda pair: -len(repr(pair[0])))
            found = found[:few] + rest[: rung.number - few][::-1]
        for base, choices in found:
            drawn = (rung.high, choices) if domain.is_drawn else None
            yield Example(base, is_tiny=rung.axis == "tiny", drawn=drawn)
        return
    for number in range(rung.number):
        rng = Random(f"{seed} {rung.axis} {rung.low} {number}")
        for _ in range(_ATTEMPTS):
            with suppress(InputError):  # a number has passed one of the limits
                example = _draw(scope, rung, rng)
                if scope.admits(instance_of(scope, example)):
                    yield example
                    break


def strategy_of(scope: Scope, size: int) -> "SearchStrategy[Any]":
    return scope.domain.strategy(**scope.options, size=size).map(scope.tidy).filter(scope.admits)


def instance_of(scope: Scope, example: Example) -> Instance:
    if example.stretch == _AS_IT_IS:
        return example.base
    instance: Instance = scope.tidy(scope.domain.stretched(example.base, example.stretch))
    return instance


def _draw(scope: Scope, rung: Rung, rng: Random) -> Example:
    domain, options, known, profits = scope.domain, scope.options, None, 0
    if rung.axis in ("ties", "size"):
        size = rng.choice((rung.high, rng.randint(rung.low, rung.high)))
        top = scope.magnitude
    else:
        size = rng.choice((2, 4, 5, 6, 6, 8, 8, 10, 12, 16))
        size = min(size, scope.size, domain.provable_size - 1)
        top = round(math.exp(rng.uniform(math.log(rung.low), math.log(rung.high))))
        profits = top if rung.axis == "profits" else 0
    if size > domain.provable_size:
        base, known = domain.construct(rng, options, size, top)
    elif rung.axis == "ties" or (
        # A stretch keeps ties, so half of its examples can look for both kinds of fault.
        rung.axis == "stretch" and size <= domain.tied_size and rng.random() < 0.5
    ):
        base = domain.draw_tied(rng, options, size, top)
    else:
        base = domain.draw(rng, options, size, top, profits)
    if scope.is_usual and domain.usual(base, options) != base:
        known = None
    if not scope.is_in_class(base := scope.tidy(base)):
        base, known = _thinned(scope, base), None
    if rung.axis == "stretch":
        return Example(base, domain.stretch_to(rng, base, options, top))
    if rung.axis == "ties":
        return Example(base, is_tiny=domain.is_tiny(base, options), is_tied=True)
    return Example(base, known=known)


def _thinned(scope: Scope, instance: Instance) -> Instance:
    """Keeps each element that leaves the instance in a class that chance would rarely meet."""
    field = scope.domain.elements
    kept = replace(instance, **{field: ()})
    for element in getattr(instance, field):
        if scope.is_in_class(more := replace(kept, **{field: (*getattr(kept, field), element)})):
            kept = more
    tidy: Instance = scope.tidy(kept)
    return tidy
