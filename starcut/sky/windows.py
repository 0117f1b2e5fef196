"""From a target list to a stars instance. Windows are whole minutes, rounded inward."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, datetime, timedelta
from typing import Any

import numpy as np

from starcut.importer.stars.target_list import Entry
from starcut.instances.errors import InputError, warn
from starcut.instances.numbers import Rational, ratio, rational
from starcut.instances.stars.model import CalendarNight, OffsetStar, StarsInstance, Target, Window
from starcut.instances.stars.motion import julian_year
from starcut.instances.stars.sites import Site
from starcut.sky.ephemeris import days, in_icrs, offline
from starcut.sky.limits import Limits
from starcut.sky.times import Mask, allocated, has_passed
from starcut.sky.visibility import Obstacle, Visibility, is_dark

_MOST_PAIRS = 10**7  # of a target and a night
_REASONS = {
    Obstacle.NO_DARKNESS: "no darkness",
    Obstacle.TOO_LOW: "never high enough",
    Obstacle.POINTING: "too high or too far from the meridian",
    Obstacle.TIMES: "not up at its times",
    Obstacle.NEAR_THE_MOON: "too near the Moon",
    Obstacle.MOONLIGHT: "sky too bright",
    Obstacle.TOO_LONG: "too long",
}


def in_blocks(entries: Sequence[Entry], longest: Rational) -> Iterator[Entry]:
    """A longer series of exposures becomes even blocks, each with its share of the profit."""
    for entry in entries:
        most = max(1, longest * entry.exposures // entry.minutes)
        count = 1 if entry.conditions.periodic else -(-entry.exposures // most)
        for block in range(count):
            exposures = (entry.exposures + count - 1 - block) // count
            share = ratio(exposures, entry.exposures)
            name = f"{entry.name} {block + 1}/{count}" if count > 1 else entry.name
            minutes, priority = entry.minutes * share, entry.priority * share
            yield replace(entry, name=name, minutes=minutes, priority=priority, exposures=exposures)


def instance_of(
    entries: Sequence[Entry], site: Site, evenings: Sequence[date], limits: Limits, zone: str | None
) -> StarsInstance:
    if len(entries) * len(evenings) > _MOST_PAIRS:
        raise InputError(f"targets times nights is above the limit of {_MOST_PAIRS:,}")
    windows: list[list[Window]] = [[] for _ in entries]
    calendar: list[CalendarNight] = []
    idle_slots = set(limits.allocation or ())
    year = (julian_year(evenings[0]) + julian_year(evenings[-1] + timedelta(days=1))) / 2
    if moving := sum(entry.motion is not None for entry in entries):
        warn(
            f"moved {moving} target(s) by their proper motion to {year:.2f}, the middle of the run"
        )
    with offline():
        positions = in_icrs(entries, year)
        sky = Visibility(entries, positions, limits)
        durations = [
            event.duration if event else _whole_minutes(entry.minutes + limits.overhead)
            for entry, event in zip(entries, sky.events, strict=True)
        ]
        for night, day in enumerate(days(site, evenings, positions)):
            evening, dark = evenings[night], is_dark(day, limits)
            dusk = int(dark.argmax()) if dark.any() else 12 * 60
            is_open, used = allocated(day, evening, dark, limits)
            idle_slots -= used
            origin = day.noon + timedelta(minutes=dusk)
            calendar.append(_calendar_night(evening, origin, dark[dusk:], is_open[dusk:]))
            for index, first, last in sky.stretches(day, evening, is_open):
                if last - first >= durations[index]:
                    windows[index].append(
                        Window(night, first - dusk, last - dusk, durations[index])
                    )
            if night == 0:
                are_past = [
                    any(has_passed(day, evening, dark, end) for end in e.conditions.ends)
                    for e in entries
                ]
        targets = [
            Target(
                entry.priority,
                tuple(own),
                entry.name,
                entry.mandatory,
                *place,
                reason=None if own else _reason(entry, Obstacle(obstacle), is_past, limits),
                keywords=entry.keywords,
                offset_stars=_offset_stars(entry.offset_stars, year),
            )
            for entry, own, place, obstacle, is_past in zip(
                entries, windows, _degrees(positions), sky.obstacles, are_past, strict=True
            )
        ]
    if places := [slot.place for slot in limits.allocation or () if slot in idle_slots]:
        others = f", nor do {len(places) - 1} other row(s)" * (len(places) > 1)
        warn(f"{places[0]}: this row gives no dark time in the run's nights{others}")
    return StarsInstance(len(evenings), tuple(targets), None, site.name, tuple(calendar), zone)


def _whole_minutes(minutes: Rational) -> int:
    """Rounded up, but a sixth of an hour written as 0.166666666666667 is ten."""
    return max(1, math.ceil(minutes - ratio(1, 10**9)))


def _calendar_night(evening: date, origin: datetime, dark: Mask, is_open: Mask) -> CalendarNight:
    """The masks tell of instants a minute apart, from the origin; a minute needs both its ends."""
    is_ours = is_open[1:] & is_open[:-1]
    is_others = dark[1:] & dark[:-1] & ~is_ours
    edges = np.flatnonzero(np.diff(is_others, prepend=False, append=False)).tolist()
    unallocated = tuple(zip(edges[::2], edges[1::2], strict=True))
    return CalendarNight(evening, origin, int(is_ours.sum()), unallocated)


def _reason(entry: Entry, obstacle: Obstacle, is_past: bool, limits: Limits) -> str:
    if is_past:
        return "past its date"
    if entry.conditions.periodic and obstacle in (Obstacle.TIMES, Obstacle.TOO_LONG):
        return "no whole transit in view"
    is_partial = obstacle <= Obstacle.POINTING and (limits.half or limits.allocation)
    return _REASONS[obstacle] + " in the allocated time" * bool(is_partial)


def _offset_stars(stars: Sequence[Entry], year: float) -> tuple[OffsetStar, ...]:
    places = _degrees(in_icrs(stars, year)) if stars else []
    return tuple(
        OffsetStar(s.name, *place, s.keywords) for s, place in zip(stars, places, strict=True)
    )


def _degrees(positions: Any) -> list[tuple[Rational, Rational]]:
    pairs = zip(positions.ra.deg, positions.dec.deg, strict=True)
    return [(rational(round(ra, 6)), rational(round(dec, 6))) for ra, dec in pairs]
