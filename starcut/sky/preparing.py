"""`instance_for`: what an observer says of a run, checked and handed on."""

import os
from collections.abc import Callable, Iterable, Mapping
from datetime import date, datetime, timedelta
from pathlib import Path
from typing import Any, Literal, get_args

from starcut.extras import require_extra
from starcut.formats.dates import parse_date
from starcut.formats.stars.motions import MotionUnit, year_in
from starcut.importer.assigning import Choices
from starcut.importer.stars.allocation import Dates, Half, read_allocation
from starcut.importer.stars.astropy_tables import widened
from starcut.importer.stars.conditions import parse_sky
from starcut.importer.stars.equinoxes import parse_equinox
from starcut.importer.stars.target_list import Reading, read_targets
from starcut.instances.errors import InputError, located, quoted, warn
from starcut.instances.numbers import Rational, rational
from starcut.instances.stars.model import StarsInstance
from starcut.instances.stars.sites import Site, choose_site, find_site
from starcut.sky.evenings import with_evenings
from starcut.sky.limits import Limits, evenings_between, sun_depth
from starcut.sky.tables import entries_in


def instance_for(
    targets: Any,
    site: Any,
    first: date | str,
    last: date | str,
    *,
    skip: Iterable[date | str] = (),
    half: Half | None = None,
    allocation: str | os.PathLike[str] | None = None,
    twilight: str | float = "astronomical",
    airmass: float = 2,
    max_altitude: float | None = None,
    meridian: float | None = None,
    moon: float = 30,
    moon_while_up: bool = False,
    sky: str = "bright",
    duration: float | None = None,
    overhead: float = 0,
    split: float | None = None,
    transits: bool = False,
    timezone: str | None = None,
    columns: Mapping[str, str] | None = None,
    duration_unit: Literal["seconds", "minutes", "hours"] | None = None,
    ra_unit: Literal["hours", "degrees"] | None = None,
    equinox: str | None = None,
    flip_priority: bool = False,
    skip_unusable: bool = False,
    allocation_dates: Dates | None = None,
    motion_unit: MotionUnit | None = None,
    motion_epoch: float | None = None,
    strict: bool = False,
    on_read: Callable[[dict[str, Any]], None] | None = None,
) -> StarsInstance:
    """The stars instance for some targets, a site, and the evenings from `first` to `last`.

    `targets` is a file, an astropy `Table`, `SkyCoord`s, or a dictionary of them by name. `site` is
    a name or an `EarthLocation`. The rest are the flags of `starcut windows`: times in minutes and
    angles in degrees, or astropy quantities. `on_read` gets what was understood of each list.
    """
    require_extra("sky", "planning from a target list")
    from starcut.sky.windows import in_blocks, instance_of

    place = _site(site)
    skipped = [skip] if isinstance(skip, str | date) else skip
    evenings = evenings_between(_date(first), _date(last), list(map(_date, skipped)))
    with located("twilight"):
        depth = sun_depth(str(_plain(twilight, "deg")))
    with located("sky"):
        brightest = parse_sky(sky)
    with located("equinox"):
        year = parse_equinox(str(equinox or ""))
    with located("motion epoch"):
        epoch = year_in(str(motion_epoch or ""))
    for name, word, words in (
        ("duration_unit", duration_unit, ("seconds", "minutes", "hours")),
        ("ra_unit", ra_unit, ("hours", "degrees")),
        ("allocation_dates", allocation_dates, get_args(Dates)),
        ("motion_unit", motion_unit, get_args(MotionUnit)),
    ):
        if word not in (None, *words):
            raise InputError(f"{name} is {quoted(word)}, but must be {' or '.join(words)}")
    _require_zone(timezone)
    titles = dict(columns or {})
    of_slots = {
        c.partition(".")[2]: titles.pop(c) for c in [*titles] if c.startswith("allocation.")
    }
    choices = Choices(titles, strict, on_read)
    slots = (
        None
        if allocation is None
        else read_allocation(Path(allocation), choices._replace(columns=of_slots))
    )
    if place.altitudes != (0, 90):
        warn("this telescope reaches only altitudes from {}° to {}°".format(*place.altitudes))
    limits = Limits(
        sun_below=depth,
        airmass=airmass,
        moon_distance=_plain(moon, "deg"),
        from_meridian=_plain(meridian, "min"),
        overhead=_minutes("overhead", _plain(overhead, "min") or None) or 0,
        highest_altitude=_plain(max_altitude, "deg"),
        moon_while_up=moon_while_up,
        sky=brightest,
        half=half,
        allocation=slots and with_evenings(slots, place, evenings, allocation_dates),
        reach=place.altitudes,
    )
    minutes, longest = _minutes("duration", duration), _minutes("split", split)
    reading = Reading(
        minutes,
        duration_unit,
        ra_unit,
        flip_priority,
        choices,
        year,
        skip_unusable,
        transits,
        motion_unit,
        epoch,
    )
    is_file = isinstance(targets, str | os.PathLike)
    entries = read_targets(Path(targets), reading) if is_file else entries_in(targets, reading)
    entries = list(in_blocks(entries, longest)) if longest else entries
    return instance_of(entries, place, evenings, limits, timezone)


def _site(site: Any) -> Site:
    if isinstance(site, str | Site):
        return find_site(site) if isinstance(site, str) else site
    if not hasattr(site, "geodetic"):
        raise InputError("site must be a name or an EarthLocation")
    longitude, latitude, height = site.geodetic
    numbers = latitude.deg, longitude.deg, height.to_value("m")
    return choose_site(None, *(round(float(number), 5) for number in numbers))


def _date(evening: date | str) -> date:
    if isinstance(evening, datetime):
        return evening.date()
    return evening if isinstance(evening, date) else parse_date(str(evening))


def _plain(value: Any, unit: str) -> Any:
    import numpy as np

    if isinstance(value, np.timedelta64):
        value = value.astype("timedelta64[us]").item()
    if isinstance(value, timedelta) and unit == "min":
        return value / timedelta(minutes=1)
    if getattr(value, "dtype", None) in (np.float16, np.float32):
        value = widened(getattr(value, "value", value)).item() * getattr(value, "unit", 1)
    return float(value.to_value(unit)) if hasattr(value, "to_value") else value


def _minutes(name: str, value: float | None) -> Rational | None:
    if (value := _plain(value, "min")) is None:
        return None
    if not 0 < value <= 1440:
        raise InputError(f"{name} is {value}, but must be above 0 and at most 1440 minutes")
    return rational(round(value, 9))


def _require_zone(name: str | None) -> None:
    from zoneinfo import ZoneInfo

    try:
        if name is not None:
            ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise InputError(f"timezone: {quoted(name)} is not a name such as Europe/Oslo") from None
