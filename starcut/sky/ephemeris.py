"""Where targets, Sun, Moon and zenith are, as unit vectors in one frame that does not spin (CIRS).

The Earth's rotation is taken from UTC, so no downloaded table is needed. That, and the Sun's
parallax, cost under 30 arcseconds.
"""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date, datetime
from typing import Any, NamedTuple

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import CIRS, FK4, FK5, EarthLocation, SkyCoord, get_body, get_sun
from astropy.time import Time
from astropy.utils import iers
from numpy.typing import NDArray

from starcut.importer.stars.target_list import Entry
from starcut.instances.stars.sites import Site
from starcut.sky.evenings import noon_of

Vectors = NDArray[np.float64]

_MINUTES = np.arange(24 * 60 + 1)
_SAMPLES = _MINUTES[::120]  # at which Sun and Moon are computed; in between they are interpolated


class Day(NamedTuple):
    """From one local noon to the next, minute by minute."""

    noon: datetime
    zenith: Vectors
    sun: Vectors
    moon: Vectors
    targets: Vectors  # at midnight


@contextmanager
def offline() -> Iterator[None]:
    with (
        iers.conf.set_temp("auto_download", False),
        iers.conf.set_temp("auto_max_age", None),
        warnings.catch_warnings(),
    ):
        warnings.simplefilter("ignore")  # of leap seconds that are not yet announced
        yield


def in_icrs(entries: Sequence[Entry], year: float | None = None) -> Any:
    """Their positions in this `year`, or else as listed."""
    places = (
        e.motion.carry(e.ra, e.dec, year) if e.motion and year else (e.ra, e.dec) for e in entries
    )
    ra, dec = np.array(list(places)).T
    equinoxes = np.array([entry.equinox for entry in entries])
    for equinox in set(equinoxes) - {2000}:
        frame = FK4(equinox=f"B{equinox}") if equinox < 1975 else FK5(equinox=f"J{equinox}")
        old = equinoxes == equinox
        moved = SkyCoord(ra[old], dec[old], unit="deg", frame=frame).icrs
        ra[old], dec[old] = moved.ra.deg, moved.dec.deg
    return SkyCoord(ra, dec, unit="deg")


def days(site: Site, evenings: Sequence[date], targets: Any) -> Iterator[Day]:
    longitude, noons = site.longitude, [noon_of(site, evening) for evening in evenings]
    julian = np.array(list(map(julian_date, noons)))
    times = Time(julian[:, None] + _SAMPLES / 1440, format="jd", scale="utc")
    suns, moons = (
        _vectors(body, times)
        for body in (get_sun(times), get_body("moon", times, ephemeris="builtin"))
    )
    place = EarthLocation.from_geodetic(longitude, site.latitude, site.height)
    x, y, z = (axis.to_value(u.km) for axis in place.geocentric)
    latitude, ra, dec = np.radians(site.latitude), targets.ra.rad, targets.dec.rad
    for index, noon in enumerate(noons):
        angle = erfa.era00(julian[index], _MINUTES / 1440) + np.radians(longitude)
        zenith = _turned(np.cos(latitude), np.sin(latitude), angle)
        moon = _each_minute(moons[index]) - _turned(np.hypot(x, y), z, angle)
        context = erfa.apci13(julian[index], 0.5)[0]
        stars = erfa.s2c(*erfa.atciqz(ra, dec, context))
        yield Day(noon, zenith, _unit(_each_minute(suns[index])), _unit(moon), stars)


def directions_of(targets: Any) -> Vectors:
    units: Vectors = erfa.s2c(targets.ra.rad, targets.dec.rad)
    return units


def delays(julian: float, directions: Vectors) -> Vectors:
    """For each direction, the minutes by which light reaches the barycentre after the Earth."""
    minutes: Vectors = directions @ erfa.epv00(julian, 0)[1]["p"] * erfa.AULT / 60
    return minutes


def julian_date(moment: datetime) -> float:
    return 2440587.5 + moment.timestamp() / 86400


def _vectors(bodies: Any, times: Any) -> Vectors:
    xyz = bodies.transform_to(CIRS(obstime=times)).cartesian.xyz
    return np.moveaxis(xyz.to_value(u.km) if xyz.unit.is_equivalent(u.km) else xyz.value, 0, -1)  # type: ignore[no-any-return]


def _turned(radius: float, z: float, angle: Vectors) -> Vectors:
    return np.stack(
        [radius * np.cos(angle), radius * np.sin(angle), np.full_like(angle, z)], axis=1
    )


def _each_minute(samples: Vectors) -> Vectors:
    return np.stack([np.interp(_MINUTES, _SAMPLES, axis) for axis in samples.T], axis=1)


def _unit(vectors: Vectors) -> Vectors:
    units: Vectors = vectors / np.linalg.norm(vectors, axis=1, keepdims=True)
    return units
