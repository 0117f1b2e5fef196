"""Proper motion."""

from datetime import date
from math import atan2, cos, degrees, hypot, radians, sin
from typing import NamedTuple

CATALOGUE_EPOCHS = (1991.25, 2015.0, 2015.5, 2016.0)
"""Hipparcos and Gaia give ICRS positions as they were in these years, which are no equinoxes."""
FASTEST = 11
"""Arcseconds a year. No star outruns Barnard's, at 10.4."""


class Motion(NamedTuple):
    """Arcseconds a year on the sky, from the position in the Julian year `epoch`."""

    east: float
    north: float
    epoch: float

    @property
    def speed(self) -> float:
        return hypot(self.east, self.north)

    def carry(self, ra: float, dec: float, year: float) -> tuple[float, float]:
        """The position in that year, in degrees. A straight line, so sound at the poles."""
        east, north = (radians(rate * (year - self.epoch) / 3600) for rate in self[:2])
        out = cos(radians(dec)) - north * sin(radians(dec))
        up = sin(radians(dec)) + north * cos(radians(dec))
        return (ra + degrees(atan2(east, out))) % 360, degrees(atan2(up, hypot(east, out)))


def julian_year(day: date) -> float:
    return 2000 + (day - date(2000, 1, 1)).days / 365.25
