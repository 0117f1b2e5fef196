"""The stretches of a night in which each target keeps every limit, and what stops the others."""

from collections.abc import Iterator, Sequence
from datetime import date
from enum import IntEnum
from typing import Any

import numpy as np

from starcut.importer.stars.target_list import Entry
from starcut.sky.ephemeris import Day, delays, directions_of, julian_date
from starcut.sky.limits import Limits
from starcut.sky.times import Mask, between, event_of

MARGIN = 0.015  # degrees; more than the error of the ephemeris
_MOONSET = -0.9  # degrees: the altitude of its centre when refraction no longer shows its edge
_BRIGHTEST = {"dark": -1, "grey": 0.65, "bright": 2}  # the lit share of a Moon that is up
_CHUNK = 2000  # targets at a time


class Obstacle(IntEnum):
    """In the order in which they are tested. The last that a target ever reaches is its reason."""

    NO_DARKNESS = 0
    TOO_LOW = 1
    POINTING = 2
    TIMES = 3
    NEAR_THE_MOON = 4
    MOONLIGHT = 5
    TOO_LONG = 6


class Visibility:
    def __init__(self, entries: Sequence[Entry], positions: Any, limits: Limits) -> None:
        self._entries, self._directions, self._limits = entries, directions_of(positions), limits
        own = [entry.conditions for entry in entries]
        airmasses = np.array([each.airmass or limits.airmass for each in own], float)
        lowest = np.maximum(np.arcsin(1 / airmasses), np.radians(limits.reach[0]))
        self._lowest = np.sin(np.minimum(lowest + np.radians(MARGIN), np.pi / 2))
        asked = 90 if limits.highest_altitude is None else limits.highest_altitude
        self._highest = min(asked, limits.reach[1])
        moon = np.array([limits.moon_distance if each.moon is None else each.moon for each in own])
        self._nearest = np.where(moon > 0, np.cos(np.radians(np.minimum(moon + MARGIN, 180))), 2)
        self._brightest = np.array([_BRIGHTEST[each.sky or limits.sky] for each in own])
        self._is_timed = np.array([bool(each.start or each.ends) for each in own])
        self.events = [
            event_of(entry.conditions.periodic, direction, entry.minutes, limits.overhead)
            for entry, direction in zip(entries, self._directions, strict=True)
        ]
        self._has_events = any(self.events)
        self.obstacles = np.zeros(len(entries), int)

    def stretches(self, day: Day, evening: date, is_open: Mask) -> Iterator[tuple[int, int, int]]:
        """Target, first minute and last minute of each unbroken stretch within the limits."""
        midnight = julian_date(day.noon) + 0.5
        delay = delays(midnight, self._directions) if self._has_events else None
        for start in range(0, len(self._entries) if is_open.any() else 0, _CHUNK):
            part = slice(start, start + _CHUNK)
            spans = {
                index: list(event.windows(day, delay[index]))
                for index, event in enumerate(self.events[part], start)
                if event and delay is not None
            }
            padded = np.zeros((len(day.targets[part]), len(is_open) + 2), np.int8)
            padded[:, 1:-1][:, is_open] = self._good_minutes(day, evening, is_open, part, spans)
            rows, edges = np.nonzero(np.diff(padded, axis=1))
            columns = start + rows[::2], edges[::2], edges[1::2] - 1
            for index, first, last in zip(*(column.tolist() for column in columns), strict=True):
                for opens, closes in spans.get(index, [(first, last)]):
                    if max(first, opens) <= min(last, closes):
                        yield index, max(first, opens), min(last, closes)

    def _good_minutes(
        self,
        day: Day,
        evening: date,
        is_open: Mask,
        part: slice,
        spans: dict[int, list[tuple[int, int]]],
    ) -> Mask:
        limits, targets = self._limits, day.targets[part]
        zenith, moon, obstacles = day.zenith[is_open], day.moon[is_open], self.obstacles[part]
        heights = targets @ zenith.T
        is_good = np.ones(heights.shape, bool)

        def require(condition: Mask | bool, obstacle: Obstacle) -> None:
            np.maximum(obstacles, obstacle * is_good.any(axis=1), out=obstacles)
            np.logical_and(is_good, condition, out=is_good)

        require(heights >= self._lowest[part, None], Obstacle.TOO_LOW)
        if self._highest < 90:
            require(heights <= _sin(self._highest - MARGIN), Obstacle.POINTING)
        if limits.from_meridian is not None:
            meridians = np.arctan2(zenith[:, 1], zenith[:, 0])
            hour_angles = meridians - np.arctan2(targets[:, 1], targets[:, 0])[:, None]
            require(
                np.cos(hour_angles) >= _sin(90 - limits.from_meridian / 4 + MARGIN),
                Obstacle.POINTING,
            )
        if spans or self._is_timed[part].any():
            require(self._in_time(day, evening, part, spans)[:, is_open], Obstacle.TIMES)
        is_down = np.sum(moon * zenith, axis=1) < _sin(_MOONSET)
        is_far = targets @ moon.T <= self._nearest[part, None]
        require(is_far | (is_down & limits.moon_while_up), Obstacle.NEAR_THE_MOON)
        if self._brightest[part].min() < 1:
            lit = (1 - np.sum(moon * day.sun[is_open], axis=1)) / 2 + 0.01  # seen from anywhere
            require(is_down | (lit <= self._brightest[part, None]), Obstacle.MOONLIGHT)
        require(True, Obstacle.TOO_LONG)
        return is_good

    def _in_time(
        self, day: Day, evening: date, part: slice, spans: dict[int, list[tuple[int, int]]]
    ) -> Mask:
        allowed = np.ones((len(day.targets[part]), len(day.zenith)), bool)
        for index, own in spans.items():
            allowed[index - part.start] = False
            for first, last in own:
                allowed[index - part.start, max(first, 0) : max(last + 1, 0)] = True
        for row in np.flatnonzero(self._is_timed[part]):
            conditions = self._entries[part.start + row].conditions
            for end in conditions.ends or (None,):
                allowed[row] &= between(day, evening, conditions.start, end)
        return allowed


def is_dark(day: Day, limits: Limits) -> Mask:
    dark: Mask = np.sum(day.sun * day.zenith, axis=1) <= _sin(-limits.sun_below - MARGIN)
    return dark


def _sin(degrees: float) -> float:
    return float(np.sin(np.radians(degrees)))
