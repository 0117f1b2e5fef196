"""Dates as people write them, where they can be read only one way."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo

from starcut.formats.tables.cells import MIDNIGHT
from starcut.instances.errors import InputError, quoted

OFFSET = r"([+-])(\d\d?)(?::?(\d\d))?"
_CLOCK = re.compile(
    rf"(?:^|[T ]+)(\d\d?):(\d\d)(?::(\d\d(?:\.\d*)?))? ?((?:Z|UTC?|GMT)? ?(?:{OFFSET})?)$"
)
_SPAN = re.compile(r"\d\d?:\d\d-\d\d:\d\d|(.*[T ])?\d\d?:\d\d( -|-(?=\d:)|- )[ \d]+:\d\d")
_PLAIN = ("%Y %m %d", "%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y")
EITHER_ORDER = ("%d %m %Y", "%m %d %Y")


def parse_date(text: str, orders: Iterable[str] = EITHER_ORDER) -> date:
    found = _readings(text.removesuffix(MIDNIGHT), (*_PLAIN, *orders))
    if len(found) > 1:
        first, second = sorted(found)
        raise InputError(f"{quoted(text)} could be {first} or {second}; put the year first")
    if not found:
        raise InputError(f"{quoted(text)} is not a date such as 2027-03-01")
    return found.pop()


def zone_at(sign: str | None, hours: str | None, minutes: str | None) -> tzinfo:
    offset = timedelta(hours=int(hours or 0), minutes=int(minutes or 0))
    return timezone(-offset if sign == "-" else offset)


def parse_moment(text: str, orders: Iterable[str], zone: tzinfo) -> date | datetime | time:
    """A date, a date with a time, or a time alone, in UT. A time may state its own `zone`."""
    if _SPAN.fullmatch(text):
        raise InputError(
            f"{quoted(text)} could be a span or a time with an offset; "
            "give a start and an end, or write the offset as UTC-4"
        )
    if not (clock := _CLOCK.search(text[:100])):
        return parse_date(text, orders)
    try:
        hour, minute, second = (float(field or 0) for field in clock.group(1, 2, 3))
        zone = zone_at(*clock.group(5, 6, 7)) if clock[4] else zone
        within = time(
            0 if (hour, minute) == (24, 0) else int(hour), int(minute), int(second), tzinfo=zone
        )
    except ValueError:
        raise InputError(f"{quoted(text)} is not a time such as 2027-03-07T04:30") from None
    if clock.start() == 0:
        return datetime.combine(date(2000, 1, 2), within).astimezone(UTC).time()
    day = parse_date(text[: clock.start()], orders)
    if not 1900 < day.year < 2200:
        raise InputError(f"{quoted(text)} is too far from now")
    return datetime.combine(day + timedelta(days=hour // 24), within).astimezone(UTC)


def orders_of(texts: Iterable[str]) -> tuple[str, ...]:
    """In a column with 16.03.2027, the day comes first in 01.04.2027 too."""
    shown: set[str] = set()
    for text in set(texts):
        if len(possible := [order for order in EITHER_ORDER if _readings(text, [order])]) == 1:
            shown.update(possible)
    return tuple(shown) or EITHER_ORDER


def _readings(text: str, layouts: Iterable[str]) -> set[date]:
    stem = re.sub(r"[T ]00?:00(:00(\.0*)?)?Z?$", "", text.strip()[:100])
    found = set()
    for layout in layouts:
        with suppress(ValueError):
            found.add(datetime.strptime(" ".join(re.split(r"[-/., ]+", stem)), layout).date())
    return found
