"""What holds for a whole run: its nights, and the limits of its telescope."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from starcut.importer.stars.allocation import Half, Slot
from starcut.importer.stars.conditions import Sky
from starcut.instances.errors import InputError, quoted
from starcut.instances.numbers import Rational, rational

_TWILIGHTS = {"astronomical": 18, "nautical": 12, "civil": 6}
_MOST_NIGHTS = 4000
_YEARS = range(1962, 2100)
_RANGES = {
    "sun_below": (0, 90),
    "airmass": (1, 1000),
    "moon_distance": (0, 180),
    "from_meridian": (0, 720),
    "overhead": (0, 1440),
    "highest_altitude": (0, 90),
}


@dataclass(frozen=True)
class Limits:
    """Angles are in degrees, and times in minutes. Airmass is the secant of the zenith angle."""

    sun_below: float = 18
    airmass: float = 2
    moon_distance: float = 30
    from_meridian: float | None = None
    overhead: Rational = 0
    highest_altitude: float | None = None
    moon_while_up: bool = False
    sky: Sky = "bright"
    half: Half | None = None
    allocation: Sequence[Slot] | None = None
    reach: tuple[float, float] = (0, 90)  # the telescope's altitudes, which nothing overrides

    def __post_init__(self) -> None:
        for field, (low, high) in _RANGES.items():
            value = getattr(self, field)
            if value is not None and not low <= value <= high:
                raise InputError(
                    f"{field.replace('_', ' ')} is {value}, but must be from {low} to {high}"
                )
        if self.half not in (None, "first", "second"):
            raise InputError(f"half is {quoted(self.half)}, but must be first or second")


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
