"""A schedule as observers want it: names, UTC times, and why targets were left out."""

import csv
import io
from datetime import UTC, timedelta

from starcut.formats.output import csv_text
from starcut.formats.schema import Schema
from starcut.formats.table import Table
from starcut.instances.numbers import show
from starcut.instances.stars.model import Observation, StarsInstance, StarsSolution
from starcut.instances.stars.usage import left_out

_COLUMNS = {
    "target": "int64",
    "name": "string",
    "status": "string",
    "evening": "string",
    "start_utc": "string",
    "end_utc": "string",
    "ra_deg": "float64",
    "dec_deg": "float64",
    "priority": "float64",
    "night": "int64",
    "start": "float64",
    "end": "float64",
}
_NEEDED = ("target", "night", "start", "end")
TIMETABLE = Schema(
    "timetable", dict.fromkeys((*_NEEDED, "status"), ()), _NEEDED, derived=tuple(_COLUMNS)
)


def timetable_text(instance: StarsInstance, solution: StarsSolution, as_ecsv: bool) -> str:
    """The observations in order, and then the targets left out, with the reason as their status."""
    ordered = sorted(solution.observations, key=lambda seen: (seen.night, seen.start))
    rows = [_row(instance, seen.target, "observed", seen) for seen in ordered]
    rows += (
        _row(instance, index, reason, None)
        for index, reason in left_out(instance, solution).items()
    )
    if not as_ecsv:
        return csv_text([list(_COLUMNS), *rows])
    buffer = io.StringIO()
    buffer.write("# %ECSV 1.0\n# ---\n# delimiter: ','\n# datatype:\n")
    for position, (name, kind) in enumerate(_COLUMNS.items()):
        is_fraction = any("/" in str(row[position]) for row in rows)
        buffer.write(f"# - {{name: {name}, datatype: {'string' if is_fraction else kind}}}\n")
    csv.writer(buffer, lineterminator="\n").writerows([list(_COLUMNS), *rows])
    return buffer.getvalue()


def _row(
    instance: StarsInstance, index: int, status: str, seen: Observation | None
) -> list[object]:
    target = instance.targets[index]
    about = [
        None if number is None else float(number)
        for number in (target.ra, target.dec, target.profit)
    ]
    when: list[object] = [None] * 3
    if seen is None:
        return [index, target.name, status, *when, *about, *when]
    if instance.calendar:
        night = instance.calendar[seen.night]
        moments = (night.origin + timedelta(seconds=round(60 * t)) for t in (seen.start, seen.end))
        when = [night.evening, *(f"{m.astimezone(UTC):%Y-%m-%dT%H:%M:%S}" for m in moments)]
    return [index, target.name, status, *when, *about, seen.night, show(seen.start), show(seen.end)]


def parse_timetable(table: Table) -> StarsSolution:
    observations = []
    for row in table:
        with row.located():
            if row.text("status").lower() in ("", "observed") or row.text("start"):
                times = row.number("start"), row.number("end")
                observations.append(Observation(row.whole("target"), row.whole("night"), *times))
    return StarsSolution(tuple(observations))
