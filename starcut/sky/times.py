"""The minutes of a day that stated times allow. Each answer is a mask over the day's minutes."""

import math
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from starcut.importer.stars.allocation import Half, Slot
from starcut.importer.stars.conditions import Periodic, When
from starcut.instances.numbers import Rational
from starcut.sky.ephemeris import Day, Vectors, delays, julian_date
from starcut.sky.limits import Limits

Mask = NDArray[np.bool_]

_MINUTES = np.arange(24 * 60 + 1)
_TDB_AHEAD = 69.2 / 60  # minutes, of UTC, since 2017


def allocated(day: Day, evening: date, is_dark: Mask, limits: Limits) -> tuple[Mask, set[Slot]]:
    """The run's dark minutes, and the slots that give any."""
    is_wanted = _half(is_dark, limits.half)
    allowed, used = np.full(len(_MINUTES), limits.allocation is None), set()
    for slot in limits.allocation or ():
        if slot.evening in (None, evening):
            own = _half(is_dark, slot.half) & between(day, evening, slot.start, slot.end)
            allowed |= own
            used |= {slot} if (own & is_wanted).any() else set()
    return allowed & is_wanted, used


def _half(is_dark: Mask, half: Half | None) -> Mask:
    if half is None or not is_dark.any():
        return is_dark
    middle = int(np.median(_MINUTES[is_dark]))
    return is_dark & ((middle >= _MINUTES) if half == "first" else (middle <= _MINUTES))


def between(day: Day, evening: date, start: When | None, end: When | None) -> Mask:
    first = -math.inf if start is None else _minute(day, evening, start, 0)
    last = math.inf if end is None else _minute(day, evening, end, 1440)
    if isinstance(start, time) and isinstance(end, time) and last < first:
        return (first <= _MINUTES) | (last >= _MINUTES)  # the span includes local noon
    return (first <= _MINUTES) & (last >= _MINUTES)


def _minute(day: Day, evening: date, when: When, of_an_evening: int) -> float:
    if isinstance(when, datetime):
        return (when - day.noon) / timedelta(minutes=1)
    if isinstance(when, date):
        return 2 * 1440 * (when - evening).days + of_an_evening
    return (
        (datetime.combine(day.noon, when, day.noon.tzinfo) - day.noon) / timedelta(minutes=1) % 1440
    )


def has_passed(day: Day, evening: date, is_dark: Mask, end: When) -> bool:
    return not isinstance(end, time) and _minute(day, evening, end, 1440) <= int(is_dark.argmax())


class Event(NamedTuple):
    """A periodic event, and an observation that covers it or else lies within it."""

    periodic: Periodic
    midpoint: float  # of one event, as a Julian date in UTC at the barycentre
    exposure: float
    overhead: float  # which comes first

    @property
    def width(self) -> float:
        return self.periodic.width or self.exposure

    @property
    def duration(self) -> int:
        """An event begins between two whole minutes, so covering it takes one more."""
        least = math.ceil(self.width + self.overhead) + 1 if self._is_covered else 0
        return max(math.ceil(self.exposure + self.overhead), least)

    @property
    def _is_covered(self) -> bool:
        return self.exposure >= self.width - 1

    def windows(self, day: Day, delay: float) -> Iterator[tuple[int, int]]:
        """The first and last minute for each event near the day. `delay` is as in `delays`."""
        period, reach = self.periodic.period * 1440, self.width + self.duration
        first = (self.midpoint - julian_date(day.noon)) * 1440 - delay
        for count in range(
            math.ceil((-reach - first) / period), math.floor((1440 + reach - first) / period) + 1
        ):
            begin, end = (first + count * period + side * self.width / 2 for side in (-1, 1))
            if self._is_covered:
                yield (
                    math.ceil(end) - self.duration,
                    math.floor(begin - self.overhead) + self.duration,
                )
            else:
                yield math.ceil(begin - self.overhead), math.floor(end)


def event_of(
    periodic: Periodic | None, direction: Vectors, minutes: Rational, overhead: Rational
) -> Event | None:
    if periodic is None:
        return None
    shift = float(delays(periodic.epoch, direction)) if periodic.is_geocentric else 0
    shift -= _TDB_AHEAD * periodic.is_tdb
    midpoint = periodic.epoch + periodic.phase * periodic.period + shift / 1440
    return Event(periodic, midpoint, float(minutes), float(overhead))
