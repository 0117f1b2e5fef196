"""A workbook's cell as text or as a number, with what its number format adds to its meaning."""

import re
from datetime import datetime, time, timedelta
from functools import lru_cache
from typing import Any

from starcut.formats.tables.units import LENGTHS, MINUTES, Number, unit_named

MIDNIGHT = " 00:00:00"
_RESIDUE = 1e-13  # relative; what a subtraction such as 1220 - 1123.6 leaves
_DECORATION = re.compile(r'\[\$[^\]]*\]|"[^"]*"|\\.')
_NEGATING = re.compile(r'\\?-.*[0#hH]|"[-\u2212]"|.*°[\\" ]*S"?$')
_DIGITS_AND_UNIT = re.compile(r"""(?:General|[#0?,./ ]*[#0?])((?:"[^"]*"|\\.|[ '])+)""")


def shown(cell: Any) -> str:
    value = cell.value
    if isinstance(value, datetime) and value.year <= 1904:
        value = _as_stored(value, cell.parent.parent.epoch)
    if isinstance(value, datetime):
        return _moment(value, _DECORATION.sub("", cell.number_format).lower())
    if isinstance(value, bool) or not isinstance(value, int | float | time | timedelta):
        return "" if value is None else str(value).strip()
    layout = cell.number_format
    text = _clock(value, layout.lower()) if isinstance(value, time | timedelta) else _number(value)
    text = f"-{text}" if _negates(layout) and not text.startswith("-") else text
    return text if isinstance(value, time | timedelta) else Number(text).with_unit(_unit(layout))


def _as_stored(value: datetime, epoch: datetime) -> datetime | timedelta:
    """A time below 0 or beyond 24 hours, which openpyxl counts from the workbook's day zero."""
    from openpyxl.utils.datetime import to_excel

    days = to_excel(value, epoch)  # type: ignore[no-untyped-call]
    return timedelta(milliseconds=round(days * 86_400_000)) if abs(days) < 366 else value


@lru_cache(maxsize=256)
def _negates(layout: str) -> bool:
    """A spreadsheet cannot hold a negative time, so a southern declination may be shown as one."""
    return bool(_NEGATING.match(layout.split(";")[0]))


@lru_cache(maxsize=256)
def _unit(layout: str) -> str:
    """The unit of length or time that a format such as `0 "cm"` writes after a number, or %."""
    if "%" in _DECORATION.sub("", layout):
        return "%"
    if not (match := _DIGITS_AND_UNIT.fullmatch(layout.split(";")[0])):
        return ""
    text = re.sub(r'\\(.)|"', r"\1", match[1]).strip().rstrip(".")
    unit = {"'": "ft", "'" * 2: "in"}.get(text) or unit_named(text)
    return unit if unit in (*MINUTES, *LENGTHS) else ""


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
