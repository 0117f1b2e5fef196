"""The times that a run has been given, as a table."""

from datetime import date, datetime
from pathlib import Path
from typing import Literal, NamedTuple

from starcut.formats.dates import orders_of, parse_date, parse_moment
from starcut.formats.finding import read_table
from starcut.formats.schema import Schema, plain
from starcut.formats.stars.conditions import When
from starcut.formats.zones import says_ut, zones_of
from starcut.instances.errors import InputError, located, quoted

Half = Literal["first", "second"]

_ALLOCATION = Schema(
    "table of allocated times",
    {
        "evening": ("date", "night"),
        "half": ("part", "portion"),
        "start": ("start time", "start utc", "start ut", "from", "begin"),
        "end": ("end time", "end utc", "end ut", "to", "stop"),
    },
    required=(),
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
    """The time that meets all of the fields which are given."""

    place: str  # in its file
    evening: date | None = None
    half: Half | None = None
    start: When | None = None
    end: When | None = None


def read_allocation(path: Path) -> list[Slot]:
    table = read_table(path, _ALLOCATION)
    with table.located():
        zones = zones_of(table, ("start", "end"))
        if says_ut(table, "evening"):
            raise InputError(
                f"{table.title('evening')}: a night's date in UT need not be that of its evening; "
                "give the local date as 'evening', or a start and an end with their dates"
            )
        if not len(table):
            raise InputError("there are no rows under it")
    texts = (row.text(column).split(" ")[0] for row in table for column in table.positions)
    orders, slots = orders_of(texts), []
    for row in table:
        with row.located():
            if (half := plain(row.text("half")).removesuffix("half")) not in _HALVES:
                raise InputError(f"half: {quoted(row.text('half'))} is not first, second or full")
            with located("evening"):
                evening = parse_date(text, orders) if (text := row.text("evening")) else None
            start, end = (
                parse_moment(t, orders, zones[c]) if (t := row.text(c)) else None for c in zones
            )
            if isinstance(start, datetime) and isinstance(end, datetime) and end <= start:
                raise InputError("the end is not after the start")
            if evening is None and not (isinstance(start, date) and isinstance(end, date)):
                raise InputError("give an evening, or a start and an end with their dates")
            slots.append(Slot(f"{path}, line {row.line}", evening, _HALVES[half], start, end))
    return slots
