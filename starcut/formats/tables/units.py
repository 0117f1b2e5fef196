"""The units that people write into titles and cells, each under one name."""

import re
from fractions import Fraction

from starcut.formats.tables.words import meaning
from starcut.instances.numbers import Rational

_OTHER_UNIT = re.compile(
    r"[hd]+:?m+:?s+(\.s+)?|rad|mag|mas|a?yr|arc(sec|min)|[(\[][^\d]*[)\]]|\S+/\w+"
)
_AMOUNT = re.compile(r"(.*[\d\u00bc-\u00be\u215b-\u215e])\s*([^\d\s]+?)\.?")
_TITLE = re.compile(r"(.+?)\s*(?:[(\[](.*)[)\]]|[_ ,/]+(?:in )?([^\W\d_]+)\.?)")
FEET = re.compile(
    r"(\d{1,3}(?:\.\d+)?) ?(?:ft|feet|['\u2032\u2019])(?:[ -]*(\d\d?(?!\d)[^'\u2032\u2019f]*))?"
)
MINUTES: dict[str, Rational] = {"min": 1, "m": 1, "h": 60, "d": 1440}
MINUTES |= {"s": Fraction(1, 60), "ms": Fraction(1, 60_000)}
LENGTHS = ("mm", "cm", "m", "in", "ft")


class Number(str):
    """A cell that a workbook or astropy holds as a number, so that its point is a decimal point.

    `unit` is what its number format shows after it.
    """

    unit = ""

    def with_unit(self, unit: str) -> "Number":
        (number := Number(self)).unit = unit
        return number


def unit_named(text: str) -> str | None:
    return meaning("units", text.strip("()[] "))


def unit_word(unit: str) -> str:
    """For a message, in which "in in" would not do."""
    return {"in": "inches", "ft": "feet", "m": "metres"}.get(unit, unit)


def is_unit(cell: str) -> bool:
    return unit_named(cell) is not None or (
        not re.search(r"\d", cell) and bool(_OTHER_UNIT.fullmatch(cell.lower()[:100]))
    )


def split_amount(cell: str) -> tuple[str, str | None]:
    """The number and the unit of a cell such as "20 min"."""
    if isinstance(cell, Number):
        return cell, cell.unit or None
    match = _AMOUNT.fullmatch(cell) if len(cell) < 100 else None
    unit = match and unit_named(match[2])
    return (match[1], unit) if match and unit else (cell, None)


def unit_in(cell: str) -> str | None:
    """Feet in a cell are counted in inches."""
    unit = split_amount(cell)[1]
    return "in" if unit == "ft" or FEET.fullmatch(cell.lstrip("~ ")) else unit


def split_unit(title: str) -> tuple[str, str]:
    """The two parts of a title such as "exptime (s)" or "ra_deg". The unit may be empty."""
    match = _TITLE.fullmatch(title.lower()[:100])
    if match is None or (match[3] and unit_named(match[3]) not in (*MINUTES, *LENGTHS, "deg")):
        return title, ""
    return match[1], (match[2] or match[3] or "").strip()
