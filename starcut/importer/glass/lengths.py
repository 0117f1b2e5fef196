"""Lengths as workshops write them: decimals, and inch fractions such as 23 1/4. All stay exact."""

import re
import unicodedata

from starcut.formats.tables.table import Row
from starcut.formats.tables.units import FEET, LENGTHS, Number, split_amount, unit_in
from starcut.instances.errors import InputError, located, quoted
from starcut.instances.numbers import Rational, rational, simplest

_MIXED = re.compile(r"(?:(\d+)[ -]+)?(\d+ ?/ ?\d+)")


def parse_length(value: object, row: Row | None = None) -> tuple[Rational, str | None]:
    """The number, and the unit if it is stated. A `row` knows its table's decimal mark."""
    if not isinstance(value, str):
        return rational(value), None
    if isinstance(value, Number) and value.unit in ("", *LENGTHS):
        is_feet = value.unit == "ft"
        return simplest(rational(str(value)) * (12 if is_feet else 1)), unit_in(value)
    value = f"{value} {getattr(value, 'unit', '')}".strip().lstrip(
        "~ "
    )  # OpenCutList's mark for a rounded length
    if feet := FEET.fullmatch(value):
        inches, unit = parse_length(feet[2] or "0", row)
        if unit in (None, "in"):
            return simplest(12 * rational(feet[1]) + inches), "in"
    text, unit = split_amount(value)
    if unit == "ft" or unit not in (None, *LENGTHS):
        raise InputError(f"{quoted(value)} is not a length")
    text = unicodedata.normalize(
        "NFKC", re.sub(r"(?<=\d)(?=[\u00bc-\u00be\u215b-\u215e])", " ", text)
    )
    if mixed := _MIXED.fullmatch(text.replace("\u2044", "/")):
        return simplest(rational(mixed[1] or 0) + rational(mixed[2])), unit
    return row.parsed(text, whole=False) if row else rational(text.replace(",", ".")), unit


def length_in(row: Row, column: str) -> Rational:
    with located(column):
        if not row.text(column):
            raise InputError("the cell is empty")
        length, unit = parse_length(row.cell(column), row)
        if length <= 0:
            raise InputError(f"{quoted(row.text(column))} is not above 0")
    if unit is not None:
        row.table.require_unit(column, unit)
    return length
