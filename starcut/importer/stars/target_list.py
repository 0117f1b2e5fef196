"""What a target list says about each target. Where a unit cannot be told, we ask."""

import re
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal

from starcut.formats.stars.angles import Unit
from starcut.formats.stars.keck import is_guide_star, leads_to, offset_of, without_motion
from starcut.formats.stars.motions import MotionUnit
from starcut.formats.tables.schema import plain
from starcut.formats.tables.table import Row, Table
from starcut.importer.assigning import Choices, enabled_rows, is_chosen
from starcut.importer.stars.conditions import ConditionColumns, Conditions, with_periods_settled
from starcut.importer.stars.durations import minutes_in_unit, minutes_of, with_durations
from starcut.importer.stars.equinoxes import J2000, Equinoxes, with_epochs_settled
from starcut.importer.stars.headless import Listing
from starcut.importer.stars.motions import Motions, with_motion_epochs
from starcut.importer.stars.positions import Positions
from starcut.importer.stars.priorities import are_ranks, with_ranks_as_profits
from starcut.importer.stars.target_layouts import read_listing
from starcut.importer.stars.unusable import Unusable
from starcut.importer.understood import FIRST_ROWS, conclude
from starcut.instances import limits
from starcut.instances.errors import InputError, quoted, warn
from starcut.instances.numbers import Rational, rational
from starcut.instances.stars.motion import Motion

_FIRST_IS_BEST = re.compile(r"(?i)\b[01] ?(?:=|is) ?(?:high|top|best|most)")
_ERROR = re.compile(r"\s*(?:\+/?-|±)\s*[\d.,eE-]+")  # of a measurement


@dataclass(frozen=True)
class Reading:
    """What the user tells us about a list. `minutes` is for targets that have no duration.

    Likewise `equinox`.
    """

    minutes: Rational | None = None
    duration_unit: Literal["seconds", "minutes", "hours"] | None = None
    ra_unit: Unit | None = None
    flip_priority: bool = False
    choices: Choices = field(default_factory=Choices)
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
    others: tuple[tuple[str, str], ...] = field(default=(), compare=False)  # the user's own columns


def read_targets(path: Path, reading: Reading) -> list[Entry]:
    return entries_of(read_listing(path, reading.choices, reading.skip_unusable), reading)


def entries_of(listing: Listing, reading: Reading) -> list[Entry]:
    original, table = listing.table, _settled(listing, reading)
    listing = listing._replace(table=table)
    equinoxes, positions = Equinoxes(listing, reading.equinox), Positions(table, reading.ra_unit)
    with table.located():
        columns, unit = ConditionColumns(table), minutes_in_unit(table, reading.duration_unit)
    motions = Motions(listing, reading.motion_unit, reading.motion_epoch)
    entries: list[Entry] = []
    guide_stars = 0
    for row in table:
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
            minutes = minutes_of(row, unit, reading.minutes or default)
            exposures = row.whole("exposures", 1) if row.text("duration") else 1
            more = (
                _priority(row),
                bool(row.text("priority")),
                row.truth("mandatory"),
                conditions,
                exposures,
            )
            motion = motions.of(row, dec, equinox := equinoxes.of(row))
            entry = Entry(
                name, ra, dec, minutes, equinox, *more, keywords, (), motion, row.others()
            )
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
    _tell_what_was_taken(listing, positions, entries, reading.choices.on_read is None)
    if not are_ranks(original.cells_of("priority")):
        flips = reading.flip_priority or bool(_FIRST_IS_BEST.search(table.title("priority")))
        entries = _with_priorities_as_meant(table, entries, flips)
    shown = ("name", "ra", "dec", "minutes", "priority")
    first = [{name: getattr(entry, name) for name in shown} for entry in entries[:FIRST_ROWS]]
    hours = round(float(sum(entry.minutes for entry in entries)) / 60, 2)
    moot = ["exposures"] * (not table.title("duration") or "total duration" in table.places)
    conclude(
        table, reading.choices, first, [{"targets": len(entries), "hours": hours}], *moot, "visits"
    )
    return entries


def _settled(listing: Listing, reading: Reading) -> Table:
    """The table with just the rows and the columns that count, and with numbers in its cells."""
    with listing.table.located():
        if len(listing.table) > limits.TARGETS:
            raise InputError(f"{len(listing.table):,} targets, not 1 to {limits.TARGETS:,}")
    table = enabled_rows(_with_names(with_epochs_settled(listing)))
    for column in ("period", "midpoint", "width", "duration", "pmra", "pmdec"):
        if any(map(_ERROR.search, table.cells_of(column))):
            table = table.converted(column, lambda cell: _ERROR.sub("", cell))
    if any(cell not in ("", "1") for cell in table.cells_of("visits")):
        table = table.doubting(
            f"each target is planned once, whatever {table.title('visits')} says"
        )
    with table.located():
        table = with_motion_epochs(with_periods_settled(table.without("visits"), reading.transits))
        table = with_durations(table, reading.duration_unit, reading.minutes is not None)
    return with_ranks_as_profits(table)


def _with_names(table: Table) -> Table:
    """Where names are missing or all alike, take a column that tells the rows apart."""
    names = table.cells_of("name")
    if is_chosen(table, "name") or len(set(names)) > 1 or len(table) == len(names) == 1:
        return table
    for position in range(len(table.header)):
        cells = table.cells_at(position)
        is_free = not any(position in places for places in table.places.values())
        is_text = all(re.search(r"[^\W\d_]{2}", cell) for cell in cells)
        if is_free and is_text and len(set(cells)) == len(cells):
            return table.taking("name", position)
    return table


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


def _tell_what_was_taken(
    listing: Listing, positions: Positions, entries: list[Entry], is_unshown: bool
) -> None:
    table = listing.table
    taken = [
        f"{title} for {column}"
        for column in table.positions
        if plain(title := table.title(column)).removeprefix("coord") != plain(column)
        and table.has_header
        and is_unshown
    ]
    taken += positions.assumptions
    if years := sorted({entry.equinox for entry in entries} - {J2000}):
        taken.append(f"equinox {', '.join(f'{year:g}' for year in years[:5])} where it is stated")
    if taken:
        advice = "; --column chooses others" * table.has_header
        warn(f"{table.path}: took {', '.join(taken)}{advice}")


def _with_priorities_as_meant(table: Table, entries: list[Entry], flips: bool) -> list[Entry]:
    if "priority" not in table.positions:
        return entries
    if not flips:
        warn(f"{table.path}: a larger priority counts as better; --flip-priority turns that round")
        return entries
    warn(f"{table.path}: a smaller priority counts as better")
    top = max((entry.priority for entry in entries if entry.is_ranked), default=0) + 1
    return [replace(e, priority=top - e.priority if e.is_ranked else 1) for e in entries]


def _priority(row: Row) -> Rational:
    """In a column, an empty cell is a slip. A starlist's keyword is simply optional."""
    is_needed = row.table.has_header and "priority" in row.table.positions
    priority = row.number("priority", None if is_needed else 1)
    if not 0 <= priority < limits.PROFIT:
        raise InputError(f"priority is {priority}, but must be from 0 to {limits.PROFIT:.0e}")
    return priority
