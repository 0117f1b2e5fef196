"""Dates as people write them, where they can be read only one way."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime

from starcut.instances.errors import InputError, quoted

_PLAIN = ("%Y %m %d", "%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y")
EITHER_ORDER = ("%d %m %Y", "%m %d %Y")


def parse_date(text: str, orders: Iterable[str] = EITHER_ORDER) -> date:
    found = _readings(text, (*_PLAIN, *orders))
    if len(found) > 1:
        first, second = sorted(found)
        raise InputError(f"{quoted(text)} could be {first} or {second}; put the year first")
    if not found:
        raise InputError(f"{quoted(text)} is not a date such as 2027-03-01")
    return found.pop()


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
