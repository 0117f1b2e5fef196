"""Which targets and nights a timetable's numbers stand for, as far as its other columns tell.

Spreadsheets rewrite dates and numbers, so a cell that cannot be read counts as empty.
"""

from collections import Counter, defaultdict
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta

from starcut.formats.dates import orders_of, parse_moment
from starcut.formats.tables.schema import Schema, exactly
from starcut.formats.tables.table import Row, Table
from starcut.instances.errors import InputError, quoted, warn
from starcut.instances.numbers import Rational
from starcut.instances.stars.model import ListedNight, ListedTarget

_DATES = ("evening", "start_utc", "origin_utc")
_COLUMNS = ("target", "night", "start", "name", "ra_deg", "dec_deg", "priority", *_DATES)
_LISTING = Schema("timetable", exactly(*_COLUMNS), ())


def listed_in(
    table: Table,
) -> tuple[tuple[ListedTarget, ...] | None, tuple[ListedNight, ...] | None]:
    rows = list(replace(table, schema=_LISTING).placed(_LISTING.match(table.header)))
    return _targets(rows), _nights(rows)


def _targets(rows: list[Row]) -> tuple[ListedTarget, ...] | None:
    listed: dict[int, ListedTarget] = {}
    for row in (row for row in rows if _number(row, "target") is not None):
        with row.located():
            numbers = (_number(row, column) for column in ("ra_deg", "dec_deg", "priority"))
            own = ListedTarget(row.whole("target"), row.text("name") or None, *numbers)
            first = listed.setdefault(own.target, own)
            if first.name and own.name not in (None, first.name):
                names = f"{quoted(first.name)} and {quoted(own.name)}"
                raise InputError(f"target {own.target} is both {names}")
            listed[own.target] = first if first.name else own
    is_told = any(each.name or each.ra is not None for each in listed.values())
    return tuple(listed.values()) if is_told else None


def _nights(rows: list[Row]) -> tuple[ListedNight, ...] | None:
    """Where the rows of a night disagree, as after an edit, most of them are believed."""
    rows = [row for row in rows if row.text("start")]
    orders = _orders(rows)
    said, starts = defaultdict[int, list[ListedNight]](list), []
    for row in rows:
        evening, start, origin = (_when(row, column, orders) for column in _DATES)
        night, implied = row.whole("night"), None
        if isinstance(start, datetime):
            with suppress(OverflowError):
                implied = start - timedelta(seconds=round(60 * row.number("start")))
                starts.append((row, night, implied))
        origin = origin if isinstance(origin, datetime) else implied
        evening = evening if type(evening) is date else None
        if evening or origin:
            said[night].append(ListedNight(night, evening, origin))
    nights = {night: Counter(each).most_common(1)[0][0] for night, each in said.items()}
    for row in [r for r in rows if r.whole("night") not in nights and any(map(r.text, _DATES))][:1]:
        warn(
            f"{row.table.path}, line {row.line}: cannot read the date, "
            "so took the night by its number"
        )
    for row, night, implied in starts:
        if abs(implied - (nights[night].origin or implied)) >= timedelta(minutes=1):
            warn(
                f"{row.table.path}, line {row.line}: "
                "start_utc differs from night and start, which count"
            )
    return tuple(nights.values()) or None


def _orders(rows: list[Row]) -> tuple[str, ...]:
    """Read the wrong way round, 06.03. and 07.03. would put a start a month after its evening."""

    def is_sound(order: str) -> bool:
        pairs = ((_when(row, c, (order,)) for c in _DATES[:2]) for row in rows)
        return all(
            abs((start.date() - evening).days) <= 1
            for evening, start in pairs
            if type(evening) is date and isinstance(start, datetime)
        )

    orders = orders_of(row.text(column).split(" ")[0] for row in rows for column in _DATES)
    return tuple(filter(is_sound, orders)) or orders


def _number(row: Row, column: str) -> Rational | None:
    with suppress(InputError):
        return row.number(column)
    return None


def _when(row: Row, column: str, orders: tuple[str, ...]) -> object:
    with suppress(InputError):
        return parse_moment(text, orders, UTC) if (text := row.text(column)) else None
    return None
