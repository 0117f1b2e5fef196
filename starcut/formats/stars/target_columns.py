"""The columns of a target list, under the titles that observers and archives give them."""

import re
from collections.abc import Mapping
from dataclasses import replace

from starcut.formats.schema import ENABLED, Schema, plain
from starcut.instances.errors import InputError, quoted

_QUALIFIERS = (
    r"(?:[jb]?(?:18|19|20)\d\d0{0,2}|icrs|fk[45]|j?now|app|apparent|ofdate"
    r"|deg|degrees|d|h|hours?|hrs?|rad|hms|dms|hhmmss|ddmmss|str|sex|sexagesimal|decimal)*"
)
_MINUTES_OR_SECONDS = re.compile(r"(?:ra|dec?)(?:m|mm|min|s|ss|sec)")
_SPELLINGS = {
    "name": "target name, star name, object name, pl name, target, object, star, main id, "
    "identifier, designation, catalogue entry, toi, tic id, source id, id, hostname, source",
    "ra": "ra2000, raj2000, ra icrs, right ascension, coord ra, alpha",
    "dec": "de, dec2000, decj2000, dej2000, de2000, dec icrs, de icrs, declination, decl, "
    "coord dec, delta",
    "equinox": "equ, eq, eqx",
    "epoch": "",
    "pmra": "pm ra cosdec, ra pm, mu ra, mu alpha, proper motion ra",
    "pmdec": "pmde, dec pm, mu dec, mu delta, proper motion dec",
    "pmepoch": "ref epoch, position epoch, coord epoch",
    "frame": "coordsys, radesys, radecsys, coordinate system",
    "priority": "profit, prio, pri, weight",
    "duration": "exptime, exposure, exposure time, texp, obstime",
    "exposures": "n exp, num exp, nexposures, repeats, quantity, qty",
    "mandatory": "required",
    "last date": "last useful date, last night, deadline, until, expires",
    "start": "start time, start utc, start ut, not before, earliest, window start",
    "end": "end time, end utc, end ut, not after, latest, window end",
    "max airmass": "airmass max, airmass limit, maximum airmass",
    "min altitude": "minimum altitude, min elevation, minimum elevation, min alt",
    "moon": "min moon, moon distance, min moon distance, moon separation, min moon separation, "
    "minimum moon separation, min moon sep, moon sep",
    "sky": "sky brightness, moon phase, lunar phase, lunation",
    "period": "pl orbper, orbital period",
    "midpoint": "t0, tc, transit midpoint, mid transit, transit epoch, pl tranmid",
    "phase": "",
    "width": "transit width, transit duration, pl trandur, t14, phase width",
    "keywords": "",
    "enabled": ", ".join(ENABLED),
}
_COLUMNS = {column: tuple(filter(None, text.split(", "))) for column, text in _SPELLINGS.items()}
_TARGETS = Schema(
    "target list",
    _COLUMNS,
    required=("ra", "dec"),
    patterns={
        "ra": re.compile(rf"(?:target|obj|s)?(?:ra|rightascension|alpha){_QUALIFIERS}"),
        "dec": re.compile(rf"(?:target|obj|s)?(?:dec?|decl|declination|delta){_QUALIFIERS}"),
        "pmra": re.compile(r"pmra(?:cosdec)?(?:mas|arcsec)(?:per)?(?:yr|year)?"),
        "pmdec": re.compile(r"pmdec?(?:mas|arcsec)(?:per)?(?:yr|year)?"),
        "midpoint": re.compile(r"(?:t0|tc|epoch|midpoint)[bh]?[tkm]?jd(?:tdb|tt|utc)?"),
    },
    never=_MINUTES_OR_SECONDS,
    durations=("duration",),
    repeatable=("ra", "dec", "equinox", "epoch", "midpoint", "pmra", "pmdec", "pmepoch"),
)
BOTH = "coordinates"
"""One column with both angles, as SIMBAD writes."""


def target_schemas(chosen: Mapping[str, str]) -> tuple[Schema, Schema]:
    """For a list with a column for each angle, and for one with both in the same."""
    known = {plain(column): column for column in (*_COLUMNS, BOTH)}
    for column in chosen:
        if plain(column) not in known:
            raise InputError(
                f"--column: {quoted(column)} is not one of {', '.join(known.values())}"
            )
    apart = replace(_TARGETS, chosen={known[plain(key)]: title for key, title in chosen.items()})
    others = {column: titles for column, titles in _COLUMNS.items() if column not in apart.required}
    spellings = ("coord", "coords", "coord1", "radec", "position")
    patterns = {column: each for column, each in apart.patterns.items() if column in others}
    columns = others | {BOTH: spellings}
    return apart, replace(apart, columns=columns, required=(BOTH,), patterns=patterns)


def is_part_of_an_angle(title: str) -> bool:
    return bool(_MINUTES_OR_SECONDS.fullmatch(plain(title)))
