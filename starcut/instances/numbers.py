"""Exact numbers: reading, validating and printing them."""

import math
import numbers
import re
from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from msgspec.structs import force_setattr

from starcut.instances import limits
from starcut.instances.errors import InputError, quoted

# Whole numbers stay `int`, which is many times faster than `Fraction`. msgspec cannot decode
# such a union, so at run time it sees their common base class.
if TYPE_CHECKING:
    Rational = int | Fraction
else:
    Rational = numbers.Rational

_NUMBER = re.compile(r"[+-]?(?:\d+/\d+|(?:\d+\.?\d*|\.\d+)(?:[eE](?P<exponent>[+-]?\d+))?)")


class Approximate(Fraction):
    """The objective of a user's problem that was worked out in floats."""

    __slots__ = ()


def are_alike(one: Rational, other: Rational) -> bool:
    """Equal; or if either is approximate, nearly so."""
    if isinstance(one, Approximate) or isinstance(other, Approximate):
        return math.isclose(one, other, rel_tol=1e-6, abs_tol=1e-9)
    return one == other


def simplest(value: Rational) -> Rational:
    return value.numerator if value.denominator == 1 else value


def ratio(numerator: Rational, denominator: Rational) -> Rational:
    return simplest(Fraction(numerator, denominator))


def rational(value: object) -> Rational:
    """The exact value of a number, or of text such as "3/2". The float 0.1 is one tenth."""
    if type(value) is int:
        return value
    if not isinstance(value, Decimal | str):  # files give these two, and the tests below are slow
        if isinstance(value, Fraction):
            return simplest(value)
        if isinstance(value, bool) or not isinstance(value, numbers.Real):
            raise InputError(f"{quoted(value)} is not a number")
    return _parsed(str(value))


@lru_cache(maxsize=4096)
def _parsed(written: str) -> Rational:
    text = written.strip()[: 10 * limits.DIGITS]
    if "/" in text:
        text = re.sub(r"\s*/\s*", "/", text)
    match = _NUMBER.fullmatch(text)
    if match is None:
        raise InputError(f"{quoted(written)} is not a number")
    if len(text) > 4 * limits.DIGITS or abs(int(match["exponent"] or 0)) > limits.DIGITS:
        raise InputError(f"{quoted(written)} has more digits than the limit of {limits.DIGITS}")
    try:
        return from_exact_text(text)
    except ZeroDivisionError:
        raise InputError(f"{quoted(written)} divides by zero") from None


def settle_rational(record: Any, field: str, low: int, high: int) -> None:
    """Make a field of a frozen record an exact number, and refuse it outside [low, high]."""
    value = getattr(record, field)
    if type(value) is int and low <= value <= high:
        return
    if type(value) is Fraction:
        top, bottom = value.as_integer_ratio()  # comparing fractions is many times slower
        if bottom > 1 and low * bottom <= top <= high * bottom:
            return
    try:
        value = rational(value)
    except InputError as error:
        raise InputError(f"{field}: {error}") from None
    force_setattr(record, field, value)
    if value < low:
        raise InputError(f"{field} is {show(value)}, but must be at least {low}")
    if value > high:
        raise InputError(f"{field} is {show(value)}, above the limit of {high:,}")


def settle_whole(record: Any, field: str, low: int, high: int) -> None:
    """As `settle_rational`, for a field that takes whole numbers only."""
    value = getattr(record, field)
    if type(value) is int and low <= value <= high:
        return
    settle_rational(record, field, low, high)
    if type(getattr(record, field)) is not int:
        raise InputError(f"{field} is {show(getattr(record, field))}, but must be a whole number")


def common_denominator(values: Iterable[Rational]) -> int:
    return math.lcm(*{value.denominator for value in values})


def common_divisor(values: Iterable[Rational]) -> Rational:
    """The largest number of which every value is a whole multiple; 0 if they are all 0."""
    distinct = set(values)
    return ratio(math.gcd(*(v.numerator for v in distinct)), common_denominator(distinct))


def exact_sum(fractions: Iterable[tuple[int, int]]) -> Rational:
    """The sum of (numerator, denominator) pairs, quickly even where denominators all differ."""
    numerators: dict[int, int] = defaultdict(int)
    for numerator, denominator in fractions:
        numerators[denominator] += numerator
    parts = [Fraction(top, bottom) for bottom, top in numerators.items()]
    while len(parts) > 1:  # in pairs, so that few of the additions are of long numbers
        parts = [sum(parts[k + 1 : k + 2], parts[k]) for k in range(0, len(parts), 2)]
    return simplest(sum(parts))


def exact_text(value: Rational) -> str:
    """As `str`, which refuses numbers of over 4,300 digits. A sum of many fractions has more."""
    top, bottom = (str(Decimal(part)) for part in value.as_integer_ratio())
    return top if bottom == "1" else f"{top}/{bottom}"


def from_exact_text(text: str) -> Rational:
    """A decimal or a fraction of any length. Text from users goes through `rational`."""
    top, _, bottom = text.partition("/")
    numerator, denominator = Decimal(top).as_integer_ratio()
    return ratio(numerator, denominator * int(Decimal(bottom or 1)))


def show(value: Rational) -> str:
    """A number for people: exact, as a decimal where a short one exists."""
    if isinstance(value, Approximate):
        return f"{float(value):.10g}"
    if value.denominator == 1 or 10**6 % value.denominator:
        return exact_text(value)
    return f"{Decimal(f'{int(value * 10**6)}e-6'):f}".rstrip("0")


def json_number(value: Rational | None) -> int | float | None:
    if value is None:
        return None
    return int(value) if value.denominator == 1 else float(value)


def readable(value: Rational) -> str:
    """As `show`, but a fraction is given as a rounded decimal first."""
    text = show(value)
    if "/" not in text:
        return text
    return f"{float(value):.10g} ({text})" if len(text) < 20 else f"{float(value):.10g}"
