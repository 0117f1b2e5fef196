"""What a target list says about each target. Where a unit cannot be told, we ask."""

import re
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date, datetime
from fractions import Fraction
from pathlib import Path
from typing import Literal

from starcut.formats.stars.angles import Unit, parse_angle, unit_of_ascensions
from starcut.formats.stars.target_layouts import read_target_table
from starcut.formats.table import Row, Table
from starcut.instances import limits
from starcut.instances.errors import InputError, located, quoted, warn
from starcut.instances.numbers import Rational

_MINUTES: dict[str, Rational] = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), Fraction(1, 60)),
    **dict.fromkeys(("min", "mins", "minute", "minutes"), 1),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), 60),
}
_ANGLES: dict[str, Unit] = {
    **dict.fromkeys(("d", "deg", "degree", "degrees", "°"), "degrees"),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours", "hourangle"), "hours"),
}


@dataclass(frozen=True)
class Reading:
    """What the user tells us about a list. `minutes` is for targets that have no duration."""

    minutes: Rational | None = None
    duration_unit: Literal["seconds", "minutes", "hours"] | None = None
    ra_unit: Unit | None = None
    flip_priority: bool = False


@dataclass(frozen=True)
class Entry:
    name: str
    ra: float
    dec: float
    minutes: Rational
    equinox: float = 2000
    priority: Rational = 1
    mandatory: bool = False
    last_date: date = date.max


def read_targets(path: Path, reading: Reading) -> list[Entry]:
    table, units = read_target_table(path)
    rows = list(table)
    if not 0 < len(rows) <= limits.TARGETS:
        raise InputError(
            f"{path}, line {table.line}: {len(rows):,} targets, not 1 to {limits.TARGETS:,}"
        )
    for column in ("ra", "dec"):
        if units.get(column, "").startswith("rad"):
            raise InputError(f"{path}, line {table.line}: {column} is in radians; give degrees")
    ascensions = _ascensions(rows, reading.ra_unit or _ANGLES.get(units.get("ra", "")))
    unit = _duration_unit(table, reading, units.get("duration", ""))
    entries = []
    for row, ra in zip(rows, ascensions, strict=True):
        with row.located():
            entries.append(_entry(row, ra, _minutes(row, unit, reading.minutes)))
    if "priority" not in table.positions:
        return entries
    better, advice = (
        ("smaller", "")
        if reading.flip_priority
        else ("larger", "; --flip-priority turns that round")
    )
    warn(f"{path}: a {better} priority counts as better{advice}")
    top = max(entry.priority for entry in entries) + 1
    return (
        [replace(e, priority=top - e.priority) for e in entries]
        if reading.flip_priority
        else entries
    )


def _ascensions(rows: list[Row], stated: Unit | None) -> list[float]:
    angles = []
    for row in rows:
        with row.located(), located("ra"):
            angles.append(parse_angle(row.text("ra")))
    usual = {style: stated or unit_of_ascensions(angles, style) for style in (False, True)}
    degrees = []
    for row, angle in zip(rows, angles, strict=True):
        unit = angle.unit or usual[angle.is_sexagesimal]
        degrees.append(angle.value * (15 if unit == "hours" else 1))
        with row.located():
            if unit is None:
                raise InputError(
                    f"ra: {quoted(row.text('ra'))} could be hours or degrees; "
                    "say which with --ra-unit hours or --ra-unit degrees"
                )
            if not 0 <= degrees[-1] <= 360:
                raise InputError(f"ra: {quoted(row.text('ra'))} is out of range for {unit}")
    return degrees


def _duration_unit(table: Table, reading: Reading, stated: str) -> Rational | None:
    """Minutes in one unit of the list's durations, or None to leave that column aside."""
    if "duration" not in table.positions:
        return None
    if unit := _MINUTES.get(reading.duration_unit or stated):
        return unit
    title = table.header[table.positions["duration"]]
    if reading.minutes is None:
        raise InputError(
            f"{table.path}, line {table.line}: the column {title} could be seconds or minutes; "
            "say which with --duration-unit"
        )
    warn(f"{table.path}: ignored the column {title} for --duration; --duration-unit would use it")
    return None


def _minutes(row: Row, unit: Rational | None, default: Rational | None) -> Rational:
    if unit is None or not row.text("duration"):
        if default is None:
            raise InputError("the list gives no duration; give one with --duration MINUTES")
        return default
    each, exposures = row.number("duration"), row.whole("exposures", 1)
    if min(each, exposures) <= 0 or each * exposures * unit > limits.NIGHT_SPAN // 2:
        raise InputError(
            f"the duration must be above 0, and at most {limits.NIGHT_SPAN // 2:,} minutes"
        )
    return each * exposures * unit


def _entry(row: Row, ra: float, minutes: Rational) -> Entry:
    with located("dec"):
        dec = parse_angle(row.text("dec"))
        if abs(dec.value) > 90 or dec.unit == "hours":
            raise InputError(f"{quoted(row.text('dec'))} is not from -90 to 90 degrees")
    equinox = re.fullmatch(r"[JB]?((?:19|20)\d\d(?:[.,]\d*)?)|ICRS|", row.text("equinox").upper())
    if equinox is None:
        raise InputError(f"equinox: {quoted(row.text('equinox'))} is not a year such as J2000")
    priority = row.number("priority", None if "priority" in row.table.positions else 1)
    if not 0 <= priority < limits.PROFIT:
        raise InputError(f"priority is {priority}, but must be from 0 to {limits.PROFIT:.0e}")
    with located("last date"):
        last = parse_date(row.text("last date")) if row.text("last date") else date.max
    year = float((equinox[1] or "2000").replace(",", "."))
    name = row.text("name") or f"line {row.line}"
    return Entry(name, ra, dec.value, minutes, year, priority, row.truth("mandatory"), last)


def parse_date(text: str) -> date:
    """Year first, or with the month spelled out. 01/02/2027 could be either of two days."""
    stem = re.sub(r"[T ]00:00(:00(\.0*)?)?Z?$", "", text.strip())
    for layout in ("%Y %m %d", "%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y"):
        with suppress(ValueError):
            return datetime.strptime(" ".join(re.split(r"[-/., ]+", stem)), layout).date()
    raise InputError(f"{quoted(text)} is not a date such as 2027-03-01, with the year first")
