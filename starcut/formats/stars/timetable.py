"""A schedule as observers want it: names, UTC times, and why targets were left out."""

import csv
import io
import re
from datetime import UTC, timedelta

from starcut.formats.output import csv_text
from starcut.formats.stars.timetable_listing import listed_in
from starcut.formats.tables.schema import Schema, exactly, plain
from starcut.formats.tables.table import Table
from starcut.instances.numbers import show
from starcut.instances.stars.almanac import Almanac, almanacs_of, separation
from starcut.instances.stars.matching import matched
from starcut.instances.stars.model import Observation, StarsInstance, StarsSolution, Target
from starcut.instances.stars.notation import hours, signed_degrees
from starcut.instances.stars.usage import EARLIER, EXPIRED, left_out

PLANNED, OBSERVED = "planned", "observed"
_DONE = (OBSERVED, "done", "complete", "completed")
_COLUMNS = {
    "target": "int64",
    **dict.fromkeys(("name", "status", "evening", "start_utc", "end_utc"), "string"),
    **dict.fromkeys(("ra_deg", "dec_deg", "priority"), "float64"),
    "night": "int64",
    **dict.fromkeys(("start", "end"), "float64"),
    **dict.fromkeys(("ra", "dec", "start_local", "end_local"), "string"),
    **dict.fromkeys(("airmass", "moon_deg"), "float64"),
    "origin_utc": "string",
}
_BREAKS_ECSV = re.compile("[\0\n-\r\x1c-\x1e\x85\u2028\u2029]")  # even within quotes
_NEEDED = ("target", "night", "start", "end")
TIMETABLE = Schema("timetable", exactly(*_NEEDED, "status"), _NEEDED, derived=tuple(_COLUMNS))


def timetable_text(instance: StarsInstance, solution: StarsSolution, as_ecsv: bool) -> str:
    """The observations in order, and then the targets left out, with the reason as their status."""
    solution = matched(instance, solution)
    almanacs, done, cells = almanacs_of(instance), set(solution.observed), []
    for seen in sorted(solution.observations, key=lambda seen: (seen.night, seen.start)):
        target, status = instance.targets[seen.target], OBSERVED if seen.target in done else PLANNED
        sky = _sky(almanacs[seen.night], target, seen) if almanacs else {}
        cells.append(_about(target, seen.target, status) | _when(instance, seen) | sky)
    cells += (
        _about(instance.targets[k], k, why) for k, why in left_out(instance, solution).items()
    )
    rows = [[row.get(column) for column in _COLUMNS] for row in cells]
    if not as_ecsv:
        return csv_text([list(_COLUMNS), *rows])
    rows = [[_BREAKS_ECSV.sub(" ", c) if isinstance(c, str) else c for c in row] for row in rows]
    buffer = io.StringIO()
    buffer.write("# %ECSV 1.0\n# ---\n# delimiter: ','\n# datatype:\n")
    for position, (name, kind) in enumerate(_COLUMNS.items()):
        is_fraction = any("/" in str(row[position]) for row in rows)
        buffer.write(f"# - {{name: {name}, datatype: {'string' if is_fraction else kind}}}\n")
    csv.writer(buffer, lineterminator="\n").writerows([list(_COLUMNS), *rows])
    return buffer.getvalue()


def _about(target: Target, index: int, status: str) -> dict[str, object]:
    cells: dict[str, object] = {"target": index, "name": target.name, "status": status}
    if target.ra is not None:
        cells |= {"ra_deg": float(target.ra), "ra": hours(target.ra)}
    if target.dec is not None:
        cells |= {"dec_deg": float(target.dec), "dec": signed_degrees(target.dec)}
    return cells | {"priority": float(target.profit)}


def _when(instance: StarsInstance, seen: Observation) -> dict[str, object]:
    cells: dict[str, object] = {
        "night": seen.night,
        "start": show(seen.start),
        "end": show(seen.end),
    }
    if instance.calendar:
        night = instance.calendar[seen.night]
        cells["evening"] = night.evening
        for column, minute in (("start_utc", seen.start), ("end_utc", seen.end), ("origin_utc", 0)):
            moment = night.origin + timedelta(seconds=round(60 * minute))
            cells[column] = f"{moment.astimezone(UTC):%Y-%m-%dT%H:%M:%S}"
    return cells


def _sky(almanac: Almanac, target: Target, seen: Observation) -> dict[str, object]:
    """Airmass and the Moon are for the middle of the observation."""
    middle = float(seen.start + seen.end) / 2
    airmass = almanac.airmass(target, middle)
    return {
        "start_local": almanac.moment(seen.start).astimezone(almanac.zone).isoformat(),
        "end_local": almanac.moment(seen.end).astimezone(almanac.zone).isoformat(),
        "airmass": airmass and round(airmass, 2),
        "moon_deg": round(separation(almanac.star(target), almanac.moon(middle))),
    }


def parse_timetable(table: Table) -> StarsSolution:
    """A timetable of version 1, which has no airmass, calls every row observed."""
    has_airmass = "airmass" in map(plain, table.header)
    observations, observed, expired = [], [], []
    for row in table:
        with row.located():
            status = row.text("status").lower()
            if status in ("", PLANNED, *_DONE) or row.text("start"):
                times = row.number("start"), row.number("end")
                observations.append(Observation(row.whole("target"), row.whole("night"), *times))
            if status in (*_DONE, EARLIER) and (status != OBSERVED or has_airmass):
                observed.append(row.whole("target"))
            elif status == EXPIRED:
                expired.append(row.whole("target"))
    marked = tuple(sorted(observed)), tuple(sorted(expired))
    return StarsSolution(tuple(observations), *marked, *listed_in(table))
