"""Altitudes, sidereal time, Sun and Moon by short formulae, for timetables, sheets and polishing.

These need no astropy, and decide no limit. Stars and Sun are good to an arcminute, the Moon to half
a degree. The series are the low-precision ones of the Astronomical Almanac. Angles are in degrees.
"""

from collections.abc import Iterable
from datetime import UTC, datetime, timedelta, tzinfo
from math import acos, atan2, cos, degrees, hypot, radians, sin
from typing import NamedTuple

from starcut.instances.numbers import Rational
from starcut.instances.stars.model import StarsInstance, Target
from starcut.instances.stars.sites import Site, site_of, time_zone

Vector = tuple[float, float, float]

TURN = 360.98564736629 / 1440  # of the Earth, in a minute
_J2000 = datetime(2000, 1, 1, 12, tzinfo=UTC)
# Amplitude, phase at J2000, and motion in a century.
_MOON_LONGITUDE = (
    *((6.29, 135.0, 477198.87), (-1.27, 259.3, -413335.36), (0.66, 235.7, 890534.22)),
    *((0.21, 269.9, 954397.74), (-0.19, 357.5, 35999.05), (-0.11, 186.5, 966404.03)),
)
_MOON_LATITUDE = (
    *((5.13, 93.3, 483202.02), (0.28, 228.2, 960400.89)),
    *((-0.28, 318.3, 6003.15), (-0.17, 217.6, -407332.21)),
)
_MOON_PARALLAX = 0.95


class Track(NamedTuple):
    """The sine of a star's altitude is `middle + swing * cos(TURN * (minute - transit))`."""

    middle: float
    swing: float
    transit: float


class Almanac:
    """For one night of an instance. Times are minutes from the night's origin."""

    def __init__(self, site: Site, origin: datetime, zone: tzinfo) -> None:
        self.site, self.origin, self.zone = site, origin.astimezone(UTC), zone
        self._days = (origin - _J2000) / timedelta(days=1)

    def moment(self, minute: float | Rational) -> datetime:
        return self.origin + timedelta(seconds=round(60 * minute))

    def sidereal(self, minute: float) -> float:
        """The local sidereal time, as an angle."""
        return (280.46061837 + TURN * (1440 * self._days + minute) + self.site.longitude) % 360

    def star(self, target: Target) -> Vector:
        """Its direction in the equatorial frame of the date."""
        centuries = self._days / 36525
        turn, tilt = 0.6406 * centuries, radians(0.5567 * centuries)
        x, y, z = _vector(float(target.ra or 0) + turn, float(target.dec or 0))
        x, z = x * cos(tilt) - z * sin(tilt), x * sin(tilt) + z * cos(tilt)
        return _vector(degrees(atan2(y, x)) + turn, degrees(atan2(z, hypot(x, y))))

    def track(self, target: Target) -> Track:
        (x, y, z), latitude = self.star(target), radians(self.site.latitude)
        transit = (degrees(atan2(y, x)) - self.sidereal(0)) / TURN
        return Track(z * sin(latitude), hypot(x, y) * cos(latitude), transit)

    def altitude(self, body: Vector, minute: float) -> float:
        return 90 - separation(body, self._zenith(minute))

    def airmass(self, target: Target, minute: float) -> float | None:
        altitude = self.altitude(self.star(target), minute)
        return 1 / sin(radians(altitude)) if altitude > 0 else None

    def sun(self, minute: float) -> Vector:
        days = self._days + minute / 1440
        anomaly = radians(357.528 + 0.9856003 * days)
        longitude = 280.46 + 0.9856474 * days + 1.915 * sin(anomaly) + 0.02 * sin(2 * anomaly)
        return _from_ecliptic(longitude, 0)

    def moon(self, minute: float) -> Vector:
        """As seen from the site."""
        centuries = (self._days + minute / 1440) / 36525
        longitude = 218.32 + 481267.881 * centuries + _series(_MOON_LONGITUDE, centuries)
        centre = _from_ecliptic(longitude, _series(_MOON_LATITUDE, centuries))
        shift = radians(_MOON_PARALLAX)
        x, y, z = (a - shift * b for a, b in zip(centre, self._zenith(minute), strict=True))
        return x / (size := hypot(x, y, z)), y / size, z / size

    def illumination(self, minute: float) -> float:
        """The share of the Moon's disc that is lit."""
        return (1 - cos(radians(separation(self.sun(minute), self.moon(minute))))) / 2

    def _zenith(self, minute: float) -> Vector:
        return _vector(self.sidereal(minute), self.site.latitude)


def almanacs_of(instance: StarsInstance) -> list[Almanac] | None:
    """One a night, if the instance says where and when it is, and where its targets are."""
    site = site_of(instance.site)
    is_placed = all(t.ra is not None and t.dec is not None for t in instance.targets)
    if site is None or not instance.calendar or not is_placed:
        return None
    zone = time_zone(site, instance.timezone)
    return [Almanac(site, night.origin, zone) for night in instance.calendar]


def separation(one: Vector, other: Vector) -> float:
    return degrees(acos(max(-1, min(1, sum(a * b for a, b in zip(one, other, strict=True))))))


def _series(terms: Iterable[tuple[float, float, float]], centuries: float) -> float:
    return sum(size * sin(radians(phase + motion * centuries)) for size, phase, motion in terms)


def _vector(longitude: float, latitude: float) -> Vector:
    around, up = radians(longitude), radians(latitude)
    return cos(up) * cos(around), cos(up) * sin(around), sin(up)


def _from_ecliptic(longitude: float, latitude: float) -> Vector:
    (x, y, z), tilt = _vector(longitude, latitude), radians(23.436)
    return x, y * cos(tilt) - z * sin(tilt), y * sin(tilt) + z * cos(tilt)
