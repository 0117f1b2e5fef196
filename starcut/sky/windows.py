"""The windows in which each target keeps every limit, in whole minutes and rounded inward."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
from numpy.typing import NDArray

from starcut.formats.stars.target_list import Entry
from starcut.instances.errors import InputError
from starcut.instances.numbers import Rational, rational
from starcut.instances.stars.model import CalendarNight, StarsInstance, Target, Window
from starcut.sky.ephemeris import Day, days, in_icrs, offline
from starcut.sky.sites import Site

_TWILIGHTS = {"astronomical": 18, "nautical": 12, "civil": 6}
_MARGIN = 0.015  # degrees; more than the error of the ephemeris
_MOST_NIGHTS = 4000
_MOST_PAIRS = 10**7  # of a target and a night
_YEARS = range(1962, 2100)
_CHUNK = 2000  # targets at a time


@dataclass(frozen=True)
class Limits:
    """Angles are in degrees, and times in minutes. Airmass is the secant of the zenith angle."""

    sun_below: float = 18
    airmass: float = 2
    moon_distance: float = 30
    from_meridian: float | None = None
    overhead: Rational = 0

    def __post_init__(self) -> None:
        ranges = {
            "sun_below": (0, 90),
            "airmass": (1, 1000),
            "moon_distance": (0, 180),
            "from_meridian": (0, 720),
            "overhead": (0, 1440),
        }
        for field, (low, high) in ranges.items():
            value = getattr(self, field)
            if value is not None and not low <= value <= high:
                raise InputError(
                    f"{field.replace('_', ' ')} is {value}, but must be from {low} to {high}"
                )


def sun_depth(twilight: str) -> float:
    """Degrees below the horizon, from a twilight's name or a number of either sign."""
    return _TWILIGHTS.get(twilight.lower()) or abs(float(rational(twilight)))


def evenings_between(first: date, last: date, skipped: Sequence[date] = ()) -> list[date]:
    count = (last - first).days + 1
    if not 1 <= count <= _MOST_NIGHTS or first.year not in _YEARS or last.year not in _YEARS:
        raise InputError(
            f"{first} to {last} is not a run of 1 to {_MOST_NIGHTS:,} nights "
            f"in the years {_YEARS[0]} to {_YEARS[-1]}"
        )
    if outside := [evening for evening in skipped if not first <= evening <= last]:
        raise InputError(f"the night to leave out, {outside[0]}, is not within {first} to {last}")
    evenings = sorted({first + timedelta(days=k) for k in range(count)} - set(skipped))
    if not evenings:
        raise InputError("every night is left out")
    return evenings


def instance_for(
    entries: Sequence[Entry], site: Site, evenings: Sequence[date], limits: Limits
) -> StarsInstance:
    """A target that never has time enough keeps its longest window, so that we can say so."""
    if len(entries) * len(evenings) > _MOST_PAIRS:
        raise InputError(f"targets times nights is above the limit of {_MOST_PAIRS:,}")
    durations = [math.ceil(entry.minutes + limits.overhead) for entry in entries]
    windows: list[list[Window]] = [[] for _ in entries]
    too_short: dict[int, Window] = {}
    calendar = []
    with offline():
        positions = in_icrs(entries)
        for night, (evening, day) in enumerate(
            zip(evenings, days(site, evenings, positions), strict=True)
        ):
            is_dark = np.sum(day.sun * day.zenith, axis=1) <= _sin(-limits.sun_below - _MARGIN)
            dusk = int(is_dark.argmax()) if is_dark.any() else 12 * 60
            calendar.append(CalendarNight(evening, day.noon + timedelta(minutes=dusk)))
            for index, first, last in _stretches(day, is_dark, limits):
                if evening <= entries[index].last_date:
                    window = Window(night, first - dusk, last - dusk, durations[index])
                    if last - first >= window.duration:
                        windows[index].append(window)
                    elif (
                        index not in too_short
                        or last - first > too_short[index].deadline - too_short[index].release
                    ):
                        too_short[index] = window
    targets = tuple(
        Target(
            entry.priority,
            tuple(own or filter(None, [too_short.get(index)])),
            entry.name,
            entry.mandatory,
            rational(round(ra, 6)),
            rational(round(dec, 6)),
        )
        for index, (entry, own, ra, dec) in enumerate(
            zip(entries, windows, positions.ra.deg, positions.dec.deg, strict=True)
        )
    )
    return StarsInstance(len(evenings), targets, site=site.name, calendar=tuple(calendar))


def _stretches(
    day: Day, is_dark: NDArray[np.bool_], limits: Limits
) -> Iterator[tuple[int, int, int]]:
    """Target, first minute and last minute of each unbroken stretch within the limits."""
    lowest = _sin(math.degrees(math.asin(1 / limits.airmass)) + _MARGIN)
    zenith, moon = day.zenith[is_dark], day.moon[is_dark]
    for start in range(0, len(day.targets), _CHUNK):
        targets = day.targets[start : start + _CHUNK]
        is_good = targets @ zenith.T >= lowest
        if limits.moon_distance:
            is_good &= targets @ moon.T <= _sin(90 - limits.moon_distance - _MARGIN)
        if limits.from_meridian is not None:
            meridians = np.arctan2(zenith[:, 1], zenith[:, 0])
            hour_angles = meridians - np.arctan2(targets[:, 1], targets[:, 0])[:, None]
            is_good &= np.cos(hour_angles) >= _sin(90 - limits.from_meridian / 4 + _MARGIN)
        padded = np.zeros((len(targets), len(is_dark) + 2), np.int8)
        padded[:, 1:-1][:, is_dark] = is_good
        rows, edges = np.nonzero(np.diff(padded, axis=1))
        yield from zip(
            (start + rows[::2]).tolist(),
            edges[::2].tolist(),
            (edges[1::2] - 1).tolist(),
            strict=True,
        )


def _sin(degrees: float) -> float:
    return math.sin(math.radians(degrees))
