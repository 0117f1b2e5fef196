"""Where the telescope stands."""

import re
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import timedelta, timezone, tzinfo

from starcut.instances.errors import InputError, quoted


@dataclass(frozen=True)
class Site:
    """Degrees north and east, and metres above the sea. The telescope reaches `altitudes`."""

    name: str
    latitude: float
    longitude: float
    height: float = 0
    altitudes: tuple[float, float] = (0, 90)

    def __post_init__(self) -> None:
        for field, low, high in (
            ("latitude", -90, 90),
            ("longitude", -180, 360),
            ("height", -500, 10_000),
        ):
            if not low <= getattr(self, field) <= high:
                raise InputError(
                    f"{field} is {getattr(self, field)}, but must be from {low} to {high}"
                )


SITES = (
    Site("apache-point", 32.7803, -105.8203, 2788),
    Site("calar-alto", 37.2236, -2.5461, 2168),
    Site("cerro-pachon", -30.2407, -70.7367, 2722),
    Site("cerro-tololo", -30.1690, -70.8063, 2207),
    Site("hanle", 32.7794, 78.9642, 4500),
    Site("haute-provence", 43.9308, 5.7133, 650),
    Site("keck", 19.8263, -155.4744, 4145),
    Site("kitt-peak", 31.9583, -111.5967, 2096),
    Site("la-palma", 28.7606, -17.8816, 2327),
    Site("la-silla", -29.2567, -70.7300, 2347),
    Site("las-campanas", -29.0146, -70.6926, 2380),
    Site("lick", 37.3414, -121.6429, 1283),
    Site("mcdonald", 30.6717, -104.0217, 2075),
    Site("mount-graham", 32.7013, -109.8891, 3221),
    Site("mount-john", -43.9867, 170.4650, 1029),
    Site("palomar", 33.3563, -116.8648, 1712),
    Site("paranal", -24.6272, -70.4048, 2635),
    Site("siding-spring", -31.2733, 149.0617, 1149),
    Site("sutherland", -32.3794, 20.8107, 1798),
    Site("teide", 28.3000, -16.5097, 2390),
    Site("xinglong", 40.3958, 117.5775, 960),
)
_ALSO_KNOWN_AS = {
    "apache-point": "apo",
    "cerro-pachon": "gemini-south rubin soar",
    "cerro-tololo": "ctio",
    "haute-provence": "ohp",
    "keck": "mauna-kea subaru gemini-north cfht",
    "kitt-peak": "kpno",
    "la-palma": "roque-de-los-muchachos orm",
    "las-campanas": "magellan",
    "mount-graham": "lbt",
    "paranal": "vlt",
    "siding-spring": "aat",
    "sutherland": "saao salt",
}
_ALTITUDES = {"salt": (47, 59)}

_TIME_ZONES = {
    "America/Denver": "apache-point",
    "Europe/Madrid": "calar-alto",
    "America/Santiago": "cerro-pachon cerro-tololo la-silla las-campanas paranal",
    "Asia/Kolkata": "hanle",
    "Europe/Paris": "haute-provence",
    "Pacific/Honolulu": "keck",
    "America/Phoenix": "kitt-peak mount-graham",
    "Atlantic/Canary": "la-palma teide",
    "America/Los_Angeles": "lick palomar",
    "America/Chicago": "mcdonald",
    "Pacific/Auckland": "mount-john",
    "Australia/Sydney": "siding-spring",
    "Africa/Johannesburg": "sutherland",
    "Asia/Shanghai": "xinglong",
}
_BY_POSITION = re.compile(r"(\S+) N, (\S+) E, (\S+) m")


def site_of(name: str | None) -> Site | None:
    """The site that an instance names, if it is one that `choose_site` could have given."""
    with suppress(ValueError):
        if position := _BY_POSITION.fullmatch(name or ""):
            latitude, longitude, height = map(float, position.groups())
            return Site(position[0], latitude, longitude, height)
        return find_site(name or "")
    return None


def time_zone(site: Site | None, name: str | None) -> tzinfo:
    """The named zone, or else the site's civil time, or else the zone of its longitude."""
    from zoneinfo import ZoneInfo

    usual = (zone for zone, sites in _TIME_ZONES.items() if site and site.name in sites.split())
    with suppress(KeyError, ValueError, OSError):
        return ZoneInfo(name or next(usual, ""))
    longitude = 0 if site is None else (site.longitude + 180) % 360 - 180
    return timezone(timedelta(hours=round(longitude / 15)))


def find_site(name: str) -> Site:
    wanted = re.sub(r"[\W_]", "", name.lower())
    for site in SITES:
        names = [site.name, *_ALSO_KNOWN_AS.get(site.name, "").split()]
        if wanted in (each.replace("-", "") for each in names):
            return replace(site, altitudes=_ALTITUDES.get(wanted, site.altitudes))
    raise InputError(
        f"no site is called {quoted(name)}; give --latitude and --longitude, or one of "
        + ", ".join(site.name for site in SITES)
    )


def choose_site(
    name: str | None, latitude: float | None, longitude: float | None, height: float
) -> Site:
    if name is not None and latitude is None and longitude is None:
        return find_site(name)
    if name is None and latitude is not None and longitude is not None:
        return Site(f"{latitude} N, {longitude} E, {height} m", latitude, longitude, height)
    raise InputError("give either --site, or both --latitude and --longitude")
