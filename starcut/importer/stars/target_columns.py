"""The columns of a target list. Their titles are in words.toml, but for some patterns."""

import re

from starcut.formats.tables.schema import plain
from starcut.importer.titles import Kind, same

BOTH = "coordinates"
"""One column with both angles, as SIMBAD writes."""

_QUALIFIERS = (
    r"(?:[jb]?(?:18|19|20)\d\d0{0,2}|icrs|fk[45]|j?now|app|apparent|ofdate"
    r"|deg|degrees|d|h|hours?|hrs?|rad|hms|dms|hhmmss|ddmmss|str|sex|sexagesimal|decimal)*"
)
_MINUTES_OR_SECONDS = re.compile(r"(?:ra|dec?)(?:m|mm|min|s|ss|sec)")
TARGETS = Kind(
    "target list",
    {"name": "target name"}
    | same("ra", "dec", BOTH, "equinox", "epoch", "pmra", "pmdec", "pmepoch", "frame", "priority")
    | same("duration", "total duration", "exposures", "visits", "mandatory", "enabled", "disabled")
    | same("last date", "start", "end", "max airmass", "min altitude", "moon", "sky", "keywords")
    | same("period", "midpoint", "phase")
    | {"width": "transit width"},
    required=("ra", "dec"),
    patterns={
        "ra": re.compile(rf"(?:target|obj|s)?(?:ra|rightascension|alpha){_QUALIFIERS}"),
        "dec": re.compile(rf"(?:target|obj|s)?(?:dec?|decl|declination|delta){_QUALIFIERS}"),
        "pmra": re.compile(r"pmra(?:cosdec)?(?:mas|arcsec)(?:per)?(?:yr|year)?"),
        "pmdec": re.compile(r"pmdec?(?:mas|arcsec)(?:per)?(?:yr|year)?"),
        "midpoint": re.compile(r"(?:t0|tc|epoch|midpoint)[bh]?[tkm]?jd(?:tdb|tt|utc)?"),
    },
    never=_MINUTES_OR_SECONDS,
    durations=("duration", "total duration"),
    repeatable=("ra", "dec", BOTH, "equinox", "epoch", "midpoint", "pmra", "pmdec", "pmepoch"),
    telltale=("exposures", "enabled", "disabled", "start"),
)


def is_part_of_an_angle(title: str) -> bool:
    return bool(_MINUTES_OR_SECONDS.fullmatch(plain(title)))
