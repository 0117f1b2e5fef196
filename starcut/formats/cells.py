"""A workbook's cell as text, with what its number format adds to its meaning."""

import re
from datetime import datetime, time, timedelta
from functools import lru_cache
from typing import Any

from starcut.formats.units import unit_named

MIDNIGHT = " 00:00:00"
_DAY_ZERO = datetime(1899, 12, 31)
_RESIDUE = 1e-13  # relative; what a subtraction such as 1220 - 1123.6 leaves
_LITERALS = re.compile(r"""(?:"[^"]*"|\\.|[ '°])+""")
_MARKS = re.compile(r"'|°? ?[NS]")


def shown(cell: Any) -> str:
    value = cell.value
    if isinstance(value, datetime) and value.year <= 1900:
        value -= _DAY_ZERO
    if isinstance(value, datetime):
        return _moment(value, cell.number_format.lower())
    if isinstance(value, bool) or not isinstance(value, int | float | time | timedelta):
        return "" if value is None else str(value)
    sign, unit = _additions(cell.number_format)
    if isinstance(value, time | timedelta):
        text = _clock(value, cell.number_format.lower())
    else:
        text = _number(value) + unit
    return text if text.startswith("-") else sign + text


@lru_cache(maxsize=256)
def _additions(layout: str) -> tuple[str, str]:
    """The minus sign and the unit that a format such as `0 "cm"` writes around a positive value."""
    layout = layout.split(";")[0]
    sign = "-" if re.match(r'\\?-|"[-\u2212]"', layout) and re.search("[0#hH]", layout) else ""
    last = next((m[0] for m in _LITERALS.finditer(layout) if m.end() == len(layout)), "")
    text = re.sub(r'\\(.)|"', r"\1", last).strip().rstrip(".").replace("''", '"')
    is_meant = _MARKS.fullmatch(text) or unit_named(text) not in (None, "€", "$", "£")
    return sign, text if is_meant else ""


def _number(value: float) -> str:
    """What the spreadsheet shows, without binary noise."""
    if isinstance(value, int):
        return str(value)
    short = float(f"{value:.9g}")
    is_noisy = not value.is_integer() and abs(short - value) <= _RESIDUE * abs(value)
    return f"{short if is_noisy else value:.15g}"


def _moment(value: datetime, layout: str) -> str:
    if value.time() == time() and "h" not in layout:
        return value.date().isoformat()
    return f"{value:%Y-%m-%d %H:%M}" if value.time() == time() and "s" not in layout else str(value)


def _clock(value: time | timedelta, layout: str) -> str:
    """Typed with two fields, a time is stored as h:mm or as mm:ss, which only its format tells."""
    text = str(value)
    if isinstance(value, timedelta):  # as an angle such as 38:47:01 is stored
        whole, rest = divmod(abs(value), timedelta(minutes=1))
        sign = "-" if value < timedelta() else ""
        text = f"{sign}{whole // 60}:{whole % 60:02}:{rest.total_seconds():06.3f}"
    hours, minutes, seconds = text.split(":")
    if "h" not in layout and int(hours) == 0:
        return f"{minutes}:{seconds} (as mm:ss)"
    return f"{hours}:{minutes}" if "s" not in layout and float(seconds) == 0 else text
