"""Lists with no header, brought into the shape of a table: starlists, and XEphem's catalogues."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from starcut.formats.stars.starlist import keywords_of, parse_line
from starcut.formats.tables.sheet import CELLS
from starcut.formats.tables.table import Table
from starcut.importer.assigning import assigned
from starcut.importer.stars.fixed_width import Text
from starcut.importer.stars.unusable import Unusable
from starcut.importer.titles import Kind
from starcut.instances.errors import InputError, quoted, warn

_KEYWORDS = {"pri": "priority", "priority": "priority", "exptime": "exptime (s)"}
_HEEDED = ("equinox", "epoch", "raoffset", "decoffset", "pmra", "pmdec", "pmepoch")
_MOTION_TITLES = ("pmra (s/yr)", "pmdec (arcsec/yr)", "pmepoch")
_OTHER_FRAME = re.compile(r"\b(glon|glat|l[ ,;]+b|elon|elat|alt[ ,;]+az|az[ ,;]+(el|alt))\b", re.I)
_XEPHEM = re.compile(
    r"(?P<name>[^,|]+)[^,]*,[fB](?:\|[^,]*)?,(?P<ra>[\d:. ]+)(?:\|(?P<east>[^,]*))?,"
    r"(?P<dec>[-+\d:. ]+)(?:\|(?P<north>[^,]*))?(?:,[^,]*(?:,(?P<equinox>[^,]*).*)?)?"
)


class Listing(NamedTuple):
    """`frame` is what the file says of the frame in its metadata, and `remarks` in free text.

    `epoch` is from the metadata too.
    """

    table: Table
    frame: str = ""
    remarks: str = ""
    epoch: str = ""
    has_kecks_columns: bool = False


def headless_listing(
    path: Path, kind: Kind, lines: Sequence[Text], remarks: str, skips: bool
) -> Listing:
    is_padded, is_xephems = True, any(_XEPHEM.fullmatch(line) for _, line in lines[:50])
    rows: dict[int, dict[str, str]] = {}
    ignored: dict[str, None] = {}
    for number, line in lines:
        with Unusable(path, number, skips):
            if not line.startswith("*" if is_xephems else "!"):
                rows[number] = _xephems(line) if is_xephems else _starlists(line, ignored)
                is_padded &= line[:16].strip() == rows[number]["name"]
    is_decimal = any(re.fullmatch(r"[\d.]+", row["ra"]) for row in rows.values())
    if is_decimal and (other := _OTHER_FRAME.search(remarks)):
        raise InputError(f"{path}, line 1: {quoted(other[0])} are not ra and dec; give those")
    if ignored:
        warn(f"{path}: the plan takes no account of {', '.join(ignored)}")
    header = list(dict.fromkeys(["name", "ra", "dec", *(k for row in rows.values() for k in row)]))
    cells = [(n, [row.get(title, "") for title in header]) for n, row in rows.items()]
    table = assigned(Table(path, kind, 1, header, cells, CELLS, has_header=False))
    return Listing(table, "", remarks, "", is_padded)


def _starlists(line: str, ignored: dict[str, None]) -> dict[str, str]:
    star = parse_line(line)
    row = {"name": star.name, "ra": star.ra, "dec": star.dec, "equinox": star.equinox}
    keywords = keywords_of(star.rest)
    row |= {_KEYWORDS[key]: keywords[key] for key in keywords if key in _KEYWORDS}
    row |= dict(zip(_MOTION_TITLES, star.motion, strict=False))
    if "epoch" in keywords and ("pmra" in keywords or "pmdec" in keywords):
        row["pmepoch"] = keywords["epoch"]
    if "csys" in keywords:  # as at Apache Point, where the date of FK4 or FK5 is the equinox
        row["frame"], date = keywords.pop("csys"), keywords.pop("date", "")
        row["equinox"] = star.equinox or ("" if row["frame"].lower() == "icrs" else date)
    ignored |= {key: None for key in keywords if key not in {*_KEYWORDS, *_HEEDED}}
    if any("=" not in word for word in star.rest.split()):
        ignored["the other fields after the coordinates"] = None
    kept = (f"{k}={v}" for k, v in keywords.items() if k not in ("equinox", "epoch"))
    return row | {"keywords": " ".join(kept)}


def _xephems(line: str) -> dict[str, str]:
    if not (match := _XEPHEM.fullmatch(line)):
        raise InputError(f"{quoted(line)} is not a fixed object of an XEphem catalogue")
    row = {key: text.strip() for key, text in match.groupdict("").items()}
    motion = {"pmra (mas/yr)": row.pop("east"), "pmdec (mas/yr)": row.pop("north")}
    return row | {"ra": row["ra"] + "h" * (":" not in row["ra"])} | motion
