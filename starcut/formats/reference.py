"""Reference values for a benchmark: a table with one instance a row."""

from pathlib import Path

from starcut.formats.tables.finding import read_table
from starcut.formats.tables.schema import Schema
from starcut.instances.errors import InputError, quoted
from starcut.instances.numbers import Rational


def read_reference(path: Path, column: str | None = None) -> dict[str, Rational]:
    """By instance name. Instances with an empty cell have no reference."""
    wanted = column or "reference"
    columns = {"instance": "instance", wanted: "" if column else "reference"}
    values = {}
    lines: dict[str, int] = {}
    for row in read_table(path, Schema("table of reference values", columns, tuple(columns))):
        with row.located():
            name = row.text("instance")
            if name in lines:
                raise InputError(f"{quoted(name)} is also on line {lines[name]}")
            lines[name] = row.line
            if row.text(wanted):
                values[name] = row.number(wanted)
    return values
