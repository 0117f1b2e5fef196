"""Exact numbers: reading, validating and printing them."""

import math
import numbers
import re
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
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


def simplest(value: Rational) -> Rational:
    return value.numerator if value.denominator == 1 else value


def ratio(numerator: Rational, denominator: Rational) -> Rational:
    return simplest(Fraction(numerator, denominator))


def rational(value: object) -> Rational:
    """The exact value of a number, or of text such as "3/2". The float 0.1 is one tenth."""
    if type(value) is int:
        return value
    if isinstance(value, Fraction):
        return simplest(value)
    if isinstance(value, bool) or not isinstance(value, str | Decimal | numbers.Real):
        raise InputError(f"{quoted(value)} is not a number")
    text = re.sub(r"\s*/\s*", "/", str(value).strip()[: 10 * limits.DIGITS])
    match = _NUMBER.fullmatch(text)
    if match is None:
        raise InputError(f"{quoted(value)} is not a number")
    if len(text) > 4 * limits.DIGITS or abs(int(match["exponent"] or 0)) > limits.DIGITS:
        raise InputError(f"{quoted(value)} has more digits than the limit of {limits.DIGITS}")
    try:
        return simplest(Fraction(text))
    except ZeroDivisionError:
        raise InputError(f"{quoted(value)} divides by zero") from None


def settle_rational(record: Any, field: str, low: int, high: int) -> None:
    """Make a field of a frozen record an exact number, and refuse it outside [low, high]."""
    value = getattr(record, field)
    if type(value) is not int:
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
        raise InputError(f"{field} is {value}, but must be a whole number")


def common_denominator(values: Iterable[Rational]) -> int:
    return math.lcm(*{value.denominator for value in values})


def common_divisor(values: Iterable[Rational]) -> Rational:
    """The largest number of which every value is a whole multiple; 0 if they are all 0."""
    distinct = set(values)
    return ratio(math.gcd(*(v.numerator for v in distinct)), common_denominator(distinct))


def show(value: Rational) -> str:
    """A number for people: exact, as a decimal where a short one exists."""
    if value.denominator == 1 or 10**6 % value.denominator:
        return str(value)
    return f"{Decimal(f'{int(value * 10**6)}e-6'):f}".rstrip("0")


def json_number(value: Rational | None) -> int | float | None:
    if value is None:
        return None
    return int(value) if value.denominator == 1 else float(value)
