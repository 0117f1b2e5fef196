"""The units that people write into tables, each under one name."""

import re
from fractions import Fraction

from starcut.instances.numbers import Rational

_SPELLINGS = {
    "s": "sec secs second seconds",
    "min": "mins minute minutes",
    "h": "hr hrs hour hours hourangle",
    "d": "day days",
    "deg": "degree degrees °",
    "mm": "millimetre millimetres millimeter millimeters",
    "cm": "",
    "m": "",
    "in": 'inch inches " \u2033 \u201d',
    "ft": "feet foot",
    "pcs": "pc pieces x \u00d7 stk",
    "€": "eur",
    "$": "usd",
    "£": "gbp",
}
_NAMES = {each: name for name, others in _SPELLINGS.items() for each in (name, *others.split())}
_OTHER_UNIT = re.compile(
    r"[hd]+:?m+:?s+(\.s+)?|rad|mag|mas|a?yr|arc(sec|min)|[(\[][^\d]*[)\]]|\S+/\w+"
)
_AMOUNT = re.compile(r"(.*[\d\u00bc-\u00be\u215b-\u215e])\s*([^\d\s]+?)\.?")
MINUTES: dict[str, Rational] = {"s": Fraction(1, 60), "min": 1, "m": 1, "h": 60, "d": 1440}


def unit_named(text: str) -> str | None:
    return _NAMES.get(text.strip("()[] ").lower())


def is_unit(cell: str) -> bool:
    return unit_named(cell) is not None or (
        not re.search(r"\d", cell) and bool(_OTHER_UNIT.fullmatch(cell.lower()[:100]))
    )


def split_amount(cell: str) -> tuple[str, str | None]:
    """The number and the unit of a cell such as "20 min"."""
    match = _AMOUNT.fullmatch(cell) if len(cell) < 100 else None
    unit = match and unit_named(match[2])
    return (match[1], unit) if match and unit else (cell, None)
