"""Profits of a chosen magnitude, for the examples of any problem."""

from fractions import Fraction
from random import Random

from starcut.instances.numbers import Rational, ratio

_DENOMINATORS = ((1,), (1,), (1, 2, 4, 5), (1, 2, 3, 7))


class Profits:
    """Turns small whole numbers, up to `largest`, into the profits of one instance.

    With no `top` they stay small, though some become fractions. Otherwise they are spread up to
    `top`, or are near ties: multiples of one large unit give or take a little. Near ties may be
    divided by that unit, to differ only in a late decimal.
    """

    def __init__(self, rng: Random, largest: int, top: int) -> None:
        self._rng, self._unit = rng, max(1, top // (largest + 1))
        self._denominators = rng.choice(_DENOMINATORS) if self._unit == 1 else (1,)
        style = rng.choice(("spread", "near ties", "late decimals"))
        has_ties = self._unit > 1 and style != "spread"
        self._noise = min(self._unit - 1, 2) if has_ties else self._unit - 1
        self._divisor = self._unit if style == "late decimals" else 1

    def __call__(self, small: int) -> Rational:
        large = small * self._unit + self._rng.randint(0, self._noise) * bool(small)
        return ratio(Fraction(large, self._divisor), self._rng.choice(self._denominators))
