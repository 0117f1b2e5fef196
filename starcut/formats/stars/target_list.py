"""What a target list says about each target. Where a unit cannot be told, we ask."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal

from starcut.formats.schema import plain
from starcut.formats.stars.angles import Unit
from starcut.formats.stars.conditions import ConditionColumns, Conditions
from starcut.formats.stars.equinoxes import J2000, Equinoxes
from starcut.formats.stars.keck import is_guide_star, leads_to, offset_of, without_motion
from starcut.formats.stars.motions import Motions, MotionUnit
from starcut.formats.stars.positions import Positions
from starcut.formats.stars.target_layouts import Listing, read_listing
from starcut.formats.stars.unusable import Unusable
from starcut.formats.table import Row, Table
from starcut.formats.units import MINUTES, split_amount, unit_named
from starcut.instances import limits
from starcut.instances.errors import InputError, located, quoted, warn
from starcut.instances.numbers import Rational, ratio, rational
from starcut.instances.stars.motion import Motion


@dataclass(frozen=True)
class Reading:
    """What the user tells us about a list. `minutes` is for targets that have no duration.

    Likewise `equinox`. `columns` gives the title to take for a column, or "" for none.
    """

    minutes: Rational | None = None
    duration_unit: Literal["seconds", "minutes", "hours"] | None = None
    ra_unit: Unit | None = None
    flip_priority: bool = False
    columns: Mapping[str, str] = field(default_factory=dict)
    equinox: float | None = None
    skip_unusable: bool = False
    transits: bool = False
    motion_unit: MotionUnit | None = None
    motion_epoch: float | None = None


@dataclass(frozen=True)
class Entry:
    name: str
    ra: float
    dec: float
    minutes: Rational
    equinox: float = J2000
    priority: Rational = 1
    is_ranked: bool = False  # by the list, which gave it this priority
    mandatory: bool = False
    conditions: Conditions = field(default_factory=Conditions)
    exposures: int = 1  # that share the minutes
    keywords: str | None = None
    offset_stars: tuple["Entry", ...] = ()  # and guide stars
    motion: Motion | None = None


def read_targets(path: Path, reading: Reading) -> list[Entry]:
    return entries_of(read_listing(path, reading.columns, reading.skip_unusable), reading)


def entries_of(listing: Listing, reading: Reading) -> list[Entry]:
    table = listing.table
    with table.located():
        _require_chosen_columns(table)
        if len(table) > limits.TARGETS:
            raise InputError(f"{len(table):,} targets, not 1 to {limits.TARGETS:,}")
        _choose_names(table)
    equinoxes, rows = Equinoxes(listing, reading.equinox), table.enabled_rows()
    positions = Positions(table, rows, reading.ra_unit)
    with table.located():
        columns = ConditionColumns(table, rows, reading.transits)
        unit = _duration_unit(table, reading)
    motions = Motions(listing, rows, reading.motion_unit, reading.motion_epoch)
    entries: list[Entry] = []
    guide_stars = 0
    for row in rows:
        with Unusable(table.path, row.line, reading.skip_unusable):
            name, (ra, dec) = row.text("name") or f"line {row.line}", positions.of(row)
            conditions = columns.of(row)
            width = conditions.periodic and conditions.periodic.width
            keywords = without_motion(row.text("keywords"))
            above = entries[-1] if entries and keywords else None
            guides = above and is_guide_star(
                (ra, dec), keywords, (above.ra, above.dec), above.keywords
            )
            is_aid = guides or offset_of(keywords)
            default = rational(round(width, 3)) if width else 0 if is_aid else None
            minutes = _minutes(row, unit, reading.minutes or default)
            exposures = row.whole("exposures", 1) if row.text("duration") else 1
            more = (
                _priority(row, listing),
                bool(row.text("priority")),
                row.truth("mandatory"),
                conditions,
                exposures,
            )
            motion = motions.of(row, dec, equinox := equinoxes.of(row))
            entry = Entry(name, ra, dec, minutes, equinox, *more, keywords, (), motion)
            if above and guides:
                entries[-1] = replace(above, offset_stars=(*above.offset_stars, entry))
                guide_stars += 1
            else:
                entries.append(entry)
    if guide_stars:
        warn(f"{table.path}: took {guide_stars} line(s) for guide stars of the targets above them")
    motions.tell_what_was_assumed()
    entries = _with_offset_stars(table, entries)
    if not entries:
        raise InputError(f"{table.path}, line {table.line}: 0 targets, not 1 to {limits.TARGETS:,}")
    _tell_what_was_taken(listing, positions, entries)
    return _with_priorities_as_meant(table, entries, reading.flip_priority)


def _require_chosen_columns(table: Table) -> None:
    for column, title in table.schema.chosen.items():
        if title and column not in table.positions:
            raise InputError(f"there is no column {quoted(title)} to take for {column}")


def _choose_names(table: Table) -> None:
    """Where names are missing or all alike, take a column that tells the rows apart."""
    names = table.cells_at(table.positions["name"]) if "name" in table.positions else []
    if "name" in table.schema.chosen or len(set(names)) > 1 or len(table) == len(names) == 1:
        return
    for position in range(len(table.header)):
        cells = table.cells_at(position)
        is_free = not any(position in places for places in table.places.values())
        is_text = all(re.search(r"[^\W\d_]{2}", cell) for cell in cells)
        if is_free and is_text and len(set(cells)) == len(cells):
            table.positions["name"] = position
            return


def _with_offset_stars(table: Table, entries: list[Entry]) -> list[Entry]:
    """A star with offsets goes with the target that they lead to, or whose name it extends."""
    offsets = [offset_of(entry.keywords) for entry in entries]
    targets = {k: entry for k, entry in enumerate(entries) if offsets[k] is None}
    plain_ones = dict(targets)
    for number, (star, offset) in enumerate(zip(entries, offsets, strict=True)):
        if offset is None:
            continue
        owners = [
            k for k, t in plain_ones.items() if leads_to((star.ra, star.dec), offset, (t.ra, t.dec))
        ]
        owners = owners or [
            k
            for k, t in plain_ones.items()
            if re.match(rf"{re.escape(t.name)}[ _-]?[a-zA-Z]", star.name)
        ]
        if not owners and not star.minutes:
            raise InputError(
                f"{table.path}: {quoted(star.name)} has offsets that lead to no target, "
                "and no duration of its own"
            )
        if not owners:
            warn(f"{table.path}: {quoted(star.name)} has offsets that lead to no target, so is one")
            targets[number] = star
        for k in owners:
            targets[k] = replace(
                targets[k], offset_stars=(*targets[k].offset_stars, star, *star.offset_stars)
            )
    return [targets[k] for k in sorted(targets)]


def _tell_what_was_taken(listing: Listing, positions: Positions, entries: list[Entry]) -> None:
    table = listing.table
    taken = [
        f"{title} for {column}"
        for column in table.positions
        if plain(title := table.title(column)).removeprefix("coord") != plain(column)
        and listing.has_header
    ]
    taken += positions.assumptions
    if years := sorted({entry.equinox for entry in entries} - {J2000}):
        taken.append(f"equinox {', '.join(f'{year:g}' for year in years[:5])} where it is stated")
    if taken:
        advice = "; --column chooses others" * listing.has_header
        warn(f"{table.path}: took {', '.join(taken)}{advice}")
    table.account_for_other_columns()


def _with_priorities_as_meant(table: Table, entries: list[Entry], flips: bool) -> list[Entry]:
    if "priority" not in table.positions:
        return entries
    if not flips:
        warn(f"{table.path}: a larger priority counts as better; --flip-priority turns that round")
        return entries
    warn(f"{table.path}: a smaller priority counts as better")
    top = max((entry.priority for entry in entries if entry.is_ranked), default=0) + 1
    return [replace(e, priority=top - e.priority if e.is_ranked else 1) for e in entries]


def _duration_unit(table: Table, reading: Reading) -> Rational | None:
    """Minutes in one unit of the durations that do not state their own, if there are any."""
    if "duration" not in table.positions:
        if reading.minutes is None and "width" not in table.positions:
            raise InputError("the list gives no duration; give one with --duration MINUTES")
        table.positions.pop("exposures", None)
        return None
    unit = MINUTES.get(unit_named(reading.duration_unit or table.unit("duration")) or "")
    cells = [_in_full(table, cell) for cell in table.cells_at(table.positions["duration"])]
    if unit or all(not cell or split_amount(cell)[1] or cell.count(":") == 2 for cell in cells):
        return unit
    title = table.title("duration")
    if reading.minutes is None:
        raise InputError(
            f"the column {title} could be seconds or minutes; say which with --duration-unit"
        )
    warn(f"{table.path}: ignored the column {title} for --duration; --duration-unit would use it")
    del table.positions["duration"]
    table.positions.pop("exposures", None)
    return None


def _in_full(table: Table, duration: str) -> str:
    """As h:mm:ss, where the title says what the two fields of 1:30 are."""
    if fields := re.fullmatch(r"(\d{1,4}):(\d\d)", duration):
        if table.unit("duration") in ("h:mm", "hh:mm"):
            return f"{duration}:00"
        if table.unit("duration") in ("m:ss", "mm:ss"):
            return f"{int(fields[1]) // 60}:{int(fields[1]) % 60:02}:{fields[2]}"
    return duration


def _minutes(row: Row, unit: Rational | None, default: Rational | None) -> Rational:
    if not (cell := _in_full(row.table, row.text("duration"))):
        if default is None:
            raise InputError("the list gives no duration; give one with --duration MINUTES")
        return default
    with located("duration"):
        text, own = split_amount(cell)
        if clock := re.fullmatch(r"(\d{1,5}):([0-5]\d):([0-5]\d(?:\.\d{0,9})?)", cell):
            each = 60 * int(clock[1]) + int(clock[2]) + ratio(rational(clock[3]), 60)
        elif own is not None and own not in MINUTES:
            raise InputError(f"{quoted(cell)} is not a length of time")
        else:
            each = row.parsed(text, whole=False) * (MINUTES[own] if own else unit or 0)
    exposures = row.whole("exposures", 1)
    if min(each, exposures) <= 0 or each * exposures > limits.NIGHT_SPAN // 2:
        raise InputError(
            f"the duration must be above 0, and at most {limits.NIGHT_SPAN // 2:,} minutes"
        )
    return each * exposures


def _priority(row: Row, listing: Listing) -> Rational:
    """In a column, an empty cell is a slip. A starlist's keyword is simply optional."""
    is_needed = listing.has_header and "priority" in row.table.positions
    priority = row.number("priority", None if is_needed else 1)
    if not 0 <= priority < limits.PROFIT:
        raise InputError(f"priority is {priority}, but must be from 0 to {limits.PROFIT:.0e}")
    return priority
