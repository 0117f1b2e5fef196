"""Proper motions in a starlist's keywords, which Lick and Keck give in different units."""

import math
import re
from collections.abc import Mapping
from contextlib import suppress
from datetime import UTC, date
from typing import Literal, NamedTuple

from starcut.formats.dates import parse_moment
from starcut.instances.errors import InputError, located, quoted
from starcut.instances.numbers import rational
from starcut.instances.stars.motion import FASTEST, Motion, julian_year

MotionUnit = Literal["mas", "arcsec", "keck"]
KEYS = ("pmra", "pmdec", "pmepoch")


class Rate(NamedTuple):
    """A unit, in arcseconds a year. One of time measures right ascension, and not the sky."""

    size: float
    is_of_time: bool = False

    def on_the_sky(self, value: float, dec: float) -> float:
        return value * self.size * (math.cos(math.radians(dec)) if self.is_of_time else 1)


UNITS: dict[MotionUnit, tuple[Rate, Rate]] = {
    "mas": (Rate(0.001), Rate(0.001)),
    "arcsec": (Rate(1), Rate(1)),
    "keck": (Rate(15, is_of_time=True), Rate(1)),
}
NO_VALUE = ("", "-", "--", "~", "nan", "null", "none", "n/a")


def licks_motion(keywords: Mapping[str, str], dec: float) -> Motion | None:
    """The motion in a starlist's keywords, if they cannot be in Keck's units."""
    with suppress(InputError):
        if "pmepoch" in keywords or math.hypot(*keyed(keywords, "keck", dec)) > FASTEST:
            return Motion(
                *keyed(keywords, "mas", dec), year_in(keywords.get("pmepoch", "")) or 2000
            )
    return None


def keyed(keywords: Mapping[str, str], unit: MotionUnit, dec: float) -> tuple[float, float]:
    with located("pmra or pmdec"):
        east, north = (float(rational(keywords.get(key) or 0)) for key in KEYS[:2])
    return UNITS[unit][0].on_the_sky(east, dec), UNITS[unit][1].on_the_sky(north, dec)


def year_in(text: str) -> float | None:
    """Of a year such as J2016.0, a Julian date, or a date."""
    if text.lower() in NO_VALUE:
        return None
    if number := re.fullmatch(r"[JjBb]? ?(\d+(?:[.,]\d*)?)", text):
        value = float(number[1].replace(",", "."))
        year = 2000 + (value - 2451545) / 365.25 if value > 1e6 else value
        if value == 0 or 1800 <= year < 2200:
            return year or None
    with suppress(InputError):
        if isinstance(day := parse_moment(text, (), UTC), date):
            return julian_year(date(day.year, day.month, day.day))
    raise InputError(f"{quoted(text)} is not a year such as 2016.0")
