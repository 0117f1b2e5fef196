"""Right ascensions and declinations, as observers write them."""

import re
from typing import Literal, NamedTuple

from starcut.instances.errors import InputError, quoted

Unit = Literal["hours", "degrees"]

_FIELD = r"(\d{1,3}(?:\.\d*)?|\.\d+)"
_ANGLE = re.compile(
    rf"([+-]?)\s*{_FIELD}\s*(hrs?|h|d|°|deg)?"
    rf"(?:(?:(?<=[^\d.])|:)\s*{_FIELD}\s*[m']?"
    rf"(?:(?:(?<=[^\d.])|:)\s*{_FIELD}\s*(?:s|\"\"?|'')?)?)?",
    re.IGNORECASE,
)
_EXPONENT = re.compile(r"[+-]?\d\.?\d*e[+-]?\d{1,2}", re.IGNORECASE)
_MARKS = str.maketrans(
    "\u2212\u2013\u00ba\u02da\u2032\u2019\u2033\u201d\u02b0\u1d50\u02e2\xa0", "--°°''\"\"hms "
)


class Angle(NamedTuple):
    value: float  # in its own unit
    unit: Unit | None  # if the text tells it
    is_sexagesimal: bool


def with_plain_marks(text: str) -> str:
    """Typeset minus signs, primes and degree signs as the keyboard's."""
    return text.translate(_MARKS)


def parse_angle(text: str) -> Angle:
    cleaned = re.sub(r"\s+", " ", with_plain_marks(text).replace(",", ".").strip())
    # Without an m for the minutes, an S is not for seconds.
    if (polar := re.fullmatch(r"([^mM+-]+?) ?([NS])", cleaned)) and not re.search("[hH]", cleaned):
        cleaned = ("-" if polar[2] == "S" else "+") + polar[1]
    if _EXPONENT.fullmatch(cleaned):
        return Angle(float(cleaned), None, False)
    match = _ANGLE.fullmatch(cleaned)
    if match is None:
        raise InputError(f"{quoted(text)} is not an angle" if text else "the cell is empty")
    sign, first, letter, *rest = match.groups()
    fields = [first, *filter(None, rest)]
    if any("." in field for field in fields[:-1]) or any(float(field) > 60 for field in fields[1:]):
        raise InputError(f"{quoted(text)} is not an angle: minutes and seconds go up to 60")
    # The sign stands apart from the fields, or -00 30 would lose it.
    size = sum(float(field) / 60**place for place, field in enumerate(fields))
    unit: Unit | None = None if letter is None else "hours" if letter[0] in "hH" else "degrees"
    return Angle(-size if sign == "-" else size, unit, len(fields) > 1)


def unit_of_ascensions(angles: list[Angle], is_sexagesimal: bool) -> Unit | None:
    """The unit of those right ascensions of one style that do not tell their own."""
    values = [a.value for a in angles if a.is_sexagesimal == is_sexagesimal and a.unit is None]
    large = sum(value > 24 for value in values)
    # A few slips of the hand must not turn all the hours into degrees.
    if large > (len(values) // 2 if is_sexagesimal else 0):
        return "degrees"
    return "hours" if is_sexagesimal else None
