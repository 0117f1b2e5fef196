"""Right ascensions and declinations, as observers write them."""

import re
from typing import Literal, NamedTuple

from starcut.instances.errors import InputError, quoted

Unit = Literal["hours", "degrees"]

_FIELD = r"(\d{1,3}(?:\.\d*)?|\.\d+)"
_ANGLE = re.compile(
    rf"([+-]?)\s*{_FIELD}\s*(h|d|°|º|deg)?"
    rf"(?:(?:(?<=[^\d.])|:)\s*{_FIELD}\s*[m'\u2032\u2019]?"
    rf"(?:(?:(?<=[^\d.])|:)\s*{_FIELD}\s*(?:[s\"\u2033\u201d]|'')?)?)?",
    re.IGNORECASE,
)
_EXPONENT = re.compile(r"[+-]?\d\.?\d*e[+-]?\d{1,2}", re.IGNORECASE)


class Angle(NamedTuple):
    value: float  # in its own unit
    unit: Unit | None  # if the text tells it
    is_sexagesimal: bool


def parse_angle(text: str) -> Angle:
    cleaned = re.sub(r"\s+", " ", re.sub("[\u2212\u2013]", "-", text).replace(",", ".").strip())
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
    unit: Unit | None = None if letter is None else "hours" if letter.lower() == "h" else "degrees"
    return Angle(-size if sign == "-" else size, unit, len(fields) > 1)


def unit_of_ascensions(angles: list[Angle], is_sexagesimal: bool) -> Unit | None:
    """The unit of those right ascensions of one style that do not tell their own."""
    if any(a.value > 24 for a in angles if a.is_sexagesimal == is_sexagesimal and a.unit is None):
        return "degrees"
    return "hours" if is_sexagesimal else None
