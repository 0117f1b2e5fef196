"""When a target may be observed, and under what sky, as its row of the list says."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from typing import Literal, NamedTuple

from starcut.formats.dates import orders_of, parse_moment
from starcut.formats.tables.schema import plain
from starcut.formats.tables.table import Row, Table
from starcut.formats.tables.units import MINUTES, split_amount, unit_named
from starcut.importer.assigning import advice
from starcut.importer.stars.zones import says_ut, zones_of
from starcut.instances.errors import InputError, located, quoted, warn

Sky = Literal["dark", "grey", "bright"]
When = date | datetime | time
"""An evening, a moment, or a time of every night. Times are UT."""

_SKIES: dict[str, Sky] = {"dark": "dark", "grey": "grey", "gray": "grey", "bright": "bright"}
_SKIES |= {"any": "bright", "d": "dark", "g": "grey", "b": "bright"}
_TIMES = ("start", "end", "last date")
_PERIODIC = ("period", "midpoint", "phase", "width")
_DEGREES = re.compile(r"(?:deg(?:rees?)?\.?|°|min(?:imum)?|[-, ])*")  # moon_min is a minimum
_DAY_ZERO = {"btjd": 2457000, "bkjd": 2454833, "mjd": 2400000.5}


class Periodic(NamedTuple):
    """An event of `width` minutes, every `period` days, at this `phase` after the Julian `epoch`.

    Unless geocentric, the epoch is for the barycentre, or for the Sun, which is within 5 s of it.
    """

    epoch: float
    period: float
    phase: float
    width: float | None
    is_geocentric: bool
    is_tdb: bool  # or else UTC


@dataclass(frozen=True)
class Conditions:
    """`airmass`, `moon` (the least distance in degrees) and `sky` replace the run's own."""

    start: When | None = None
    ends: tuple[When, ...] = ()
    periodic: Periodic | None = None
    airmass: float | None = None
    moon: float | None = None
    sky: Sky | None = None


def with_periods_settled(table: Table, has_transits: bool) -> Table:
    """Archives list periods for every planet, so those count only with a width, or on request."""
    if (
        "epoch" in table.places
        and "period" in table
        and not ("epoch" in table or "midpoint" in table)
    ):
        table = table.taking("midpoint", table.places["epoch"][0])
    is_periodic = "period" in table and "midpoint" in table
    is_asked = has_transits or plain(table.title("width")).startswith(("width", "phasewidth"))
    if has_transits and not is_periodic:
        missing = "midpoint" if "period" in table else "period"
        raise InputError(f"--transits needs the columns period and epoch{advice(table, missing)}")
    if is_asked and "period" in table and not is_periodic:
        raise InputError(
            "a period and a width need an epoch; "
            "give --column midpoint=TITLE, or --column width= to set them aside"
        )
    if is_periodic and not is_asked:
        warn(f"{table.path}: --transits would keep each target to its period and epoch")
    return table if is_periodic and is_asked else table.without(*_PERIODIC)


class ConditionColumns:
    def __init__(self, table: Table) -> None:
        self._orders = orders_of(
            c.split(" ")[0] for column in _TIMES for c in table.cells_of(column)
        )
        self._zones = zones_of(table, _TIMES)
        for column in ("moon", "min altitude"):
            is_numeric = any(re.search(r"\d", cell) for cell in table.cells_of(column))
            if is_numeric and not _DEGREES.fullmatch(table.unit(column)):
                raise InputError(
                    f"{table.title(column)} is not an angle in degrees; "
                    f"--column '{column}=' sets it aside"
                )
        if "period" in table:
            self._is_geocentric, self._is_tdb, self._day_zero = _time_scale(table)

    def of(self, row: Row) -> Conditions:
        times = {}
        for column in _TIMES:
            with located(column):
                times[column] = when_in(row, column, self._orders, self._zones[column])
        start, *ends = times.values()
        if any(_is_before(end, start) for end in ends):
            raise InputError("the end is before the start")
        moon, sky = row.text("moon"), row.text("sky")
        if moon.lower() in _SKIES:
            moon, sky = "", sky or moon
        with located("sky"):
            brightness = parse_sky(sky) if sky else None
        return Conditions(
            start,
            tuple(end for end in ends if end is not None),
            self._periodic(row) if row.text("period") or row.text("midpoint") else None,
            _airmass(row),
            _within(row, "moon", 0, 180) if moon else None,
            brightness,
        )

    def _periodic(self, row: Row) -> Periodic:
        period = _minutes(row, "period", "d") / 1440
        if re.match(r"\d{4}-\d\d-\d\d[T ]", text := row.text("midpoint")):
            moment = parse_moment(text, (), UTC)
            midpoint = 2440587.5 + moment.timestamp() / 86400 if isinstance(moment, datetime) else 0
        else:
            midpoint = float(row.number("midpoint")) + self._day_zero
        if not 2.3e6 < midpoint < 2.5e6:
            raise InputError(
                f"the epoch {quoted(row.text('midpoint'))} is no full Julian date; "
                "if it is an MJD or BTJD, say so in its column's title"
            )
        width = None
        if (
            row.text("width")
            and "phase" in f"{row.table.title('width')} {row.table.unit('width')}".lower()
        ):
            width = _within(row, "width", 0, 1) * period * 1440
        elif row.text("width"):
            width = _minutes(
                row, "width", "h" if row.table.title("width") == "pl_trandur" else None
            )
        if period < 1 / 144 or (width or 0) > period * 1440:
            raise InputError(
                "the period must be at least 10 minutes, and no shorter than the width"
            )
        phase = _within(row, "phase", -1, 1) if row.text("phase") else 0
        return Periodic(midpoint, period, phase, width, self._is_geocentric, self._is_tdb)


def when_in(row: Row, column: str, orders: Iterable[str], zone: tzinfo) -> When | None:
    """A date alone is an evening. But under a title that says UT, it is that whole UT day."""
    when = parse_moment(text, orders, zone) if (text := row.text(column)) else None
    if type(when) is date and zone is UTC and says_ut(row.table, column):
        return datetime.combine(when, time(), UTC) + timedelta(days=column != "start")
    return when


def _is_before(one: When | None, other: When | None) -> bool:
    is_comparable = type(one) is type(other)
    return is_comparable and isinstance(one, date) and isinstance(other, date) and one < other


def parse_sky(text: str) -> Sky:
    if text.lower() not in _SKIES:
        raise InputError(f"{quoted(text)} is not dark, grey or bright")
    return _SKIES[text.lower()]


def _time_scale(table: Table) -> tuple[bool, bool, float]:
    """Whether the epochs are geocentric, whether in TDB, and the Julian date they count from."""
    title = f"{table.title('midpoint')} {table.unit('midpoint')}".lower()
    zero = next((day for name, day in _DAY_ZERO.items() if name in title), 0)
    if less := re.search(r"- ?(24\d{5}(?:\.\d+)?)", title):
        zero = float(less[1])
    if "jd" not in title:
        warn(f"{table.path}: took the epochs to be BJD; a title with HJD or JD says otherwise")
    if "jd" not in title or re.search(r"b[tkm]?jd", title):
        return False, "utc" not in title, zero
    if is_geocentric := not re.search("hm?jd", title):
        warn(f"{table.path}: took the epochs to be as seen from the Earth; if not, title them BJD")
    is_tdb = "utc" not in title and bool(re.search(r"tdb|(?<![a-z])tt(?![a-z])", title))
    return is_geocentric, is_tdb, zero


def _minutes(row: Row, column: str, usual: str | None) -> float:
    text, own = split_amount(row.cell(column))
    unit = own or unit_named(row.table.unit(column)) or usual
    with located(column):
        if unit not in MINUTES:
            raise InputError(f"give its unit, as in the title '{column} (h)'")
        if (value := row.parsed(text, whole=False)) <= 0:
            raise InputError(f"{quoted(text)} is not above 0")
    return float(value * MINUTES[unit])


def _airmass(row: Row) -> float | None:
    highest = [_within(row, "max airmass", 1, 1000)] if row.text("max airmass") else []
    if row.text("min altitude"):
        highest.append(1 / max(math.sin(math.radians(_within(row, "min altitude", 0, 90))), 1e-3))
    return min(highest, default=None)


def _within(row: Row, column: str, low: int, high: int) -> float:
    if not low <= (value := row.number(column)) <= high:
        raise InputError(f"{column} is {row.text(column)}, but must be from {low} to {high}")
    return float(value)
