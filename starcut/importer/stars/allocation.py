"""The times that a run has been given, as a table."""

import re
from datetime import UTC, date, datetime
from pathlib import Path
from typing import Literal, NamedTuple

from starcut.formats.dates import orders_of, parse_date
from starcut.formats.tables.schema import plain
from starcut.importer.assigning import Choices, assigned, enabled_rows, table_in
from starcut.importer.stars.conditions import When, when_in
from starcut.importer.stars.zones import says_ut, zones_of
from starcut.importer.titles import Kind, same
from starcut.importer.understood import FIRST_ROWS, conclude
from starcut.instances.errors import InputError, located, quoted

Half = Literal["first", "second"]
Dates = Literal["evening", "ut"]

_ALLOCATION = Kind(
    "table of allocated times",
    same("evening", "half", "enabled", "disabled")
    | {"start": "slot start", "end": "slot end", "hours": "slot length"},
    required=(),
    flag="--column allocation.",
)
_HALVES: dict[str, Half | None] = {"": None, "full": None, "whole": None, "all": None}
_HALVES |= {
    "first": "first",
    "1": "first",
    "1st": "first",
    "second": "second",
    "2": "second",
    "2nd": "second",
}


class Slot(NamedTuple):
    """The time that meets all of the fields which are given.

    `dated_by` is what the file says of the date in `evening`, which may yet be a UT day.
    """

    place: str  # in its file
    evening: date | None = None
    half: Half | None = None
    start: When | None = None
    end: When | None = None
    dated_by: Dates | None = "evening"
    has_ut_times: bool = False


def read_allocation(path: Path, choices: Choices) -> list[Slot]:
    table = assigned(table_in(path, _ALLOCATION, choices, "evening", "start", "end"))
    if "hours" in table and "end" not in table and "half" not in table:
        table = table.doubting(f"{table.title('hours')} is not read; give each row an end")
    table = enabled_rows(table).without("hours", "enabled", "disabled")
    with table.located():
        zones = zones_of(table, ("start", "end"))
        if not len(table):
            raise InputError("there are no rows under it")
    texts = (row.text(column).split(" ")[0] for row in table for column in table.positions)
    orders, slots = orders_of(texts), []
    is_local = re.search(
        "evening|night|local|civil", f"{table.title('evening')} {table.unit('evening')}".lower()
    )
    dated_by: Dates | None = "ut" if says_ut(table, "evening") else "evening" if is_local else None
    for row in table:
        with row.located():
            if (half := plain(row.text("half")).removesuffix("half")) not in _HALVES:
                raise InputError(f"half: {quoted(row.text('half'))} is not first, second or full")
            with located("evening"):
                evening = parse_date(text, orders) if (text := row.text("evening")) else None
            start, end = (when_in(row, column, orders, zones[column]) for column in zones)
            is_ut = any(
                zones[c] is UTC and re.search(r"(?:^|[T ])\d\d?:\d\d[^+-]*$", row.text(c))
                for c in zones
            )
            if isinstance(start, datetime) and isinstance(end, datetime) and end <= start:
                raise InputError("the end is not after the start")
            if evening is None and not (isinstance(start, date) and isinstance(end, date)):
                raise InputError("give an evening, or a start and an end with their dates")
            place = f"{path}, line {row.line}"
            slots.append(Slot(place, evening, _HALVES[half], start, end, dated_by, is_ut))
    first = [
        {c: str(getattr(slot, c) or "") for c in table.positions} for slot in slots[:FIRST_ROWS]
    ]
    conclude(table, choices, first, [{"rows": len(slots)}], "enabled", "disabled")
    return slots
