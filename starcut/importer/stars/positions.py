"""The two angles of each target in degrees. Where their unit cannot be told, we ask."""

import math
import re
from contextlib import suppress

from starcut.formats.stars.angles import Angle, Unit, parse_angle, unit_of_ascensions
from starcut.formats.tables.table import Row, Table
from starcut.importer.stars.equinoxes import equinox_in
from starcut.instances.errors import InputError, located, quoted

_STATED: dict[Unit, re.Pattern[str]] = {
    "degrees": re.compile(r"deg|°|decimal d|(?:^|[\W_\d]|ra)(?:d|d+:?m+:?s+)(?:$|[\W_])"),
    "hours": re.compile(r"hour|(?:^|[\W_\d]|ra)(?:h|hrs?|h+:?m+:?s+)(?:$|[\W_])"),
}
_UNSUPPORTED = re.compile(r"(?:^|[\W_]|ra|dec?)(rad|arcsec|arcmin|mas)(?:ians?)?(?:$|[\W_])")
_AGREEMENT = 0.05  # degrees, between two columns for the same angle


class Positions:
    def __init__(self, table: Table, ra_unit: Unit | None) -> None:
        self._table = table
        texts = {c: f"{table.title(c)} {table.unit(c)}".lower() for c in ("ra", "dec")}
        for column, text in texts.items():
            if other := _UNSUPPORTED.search(text):
                unit = other[1].replace("rad", "radians")
                raise InputError(
                    f"{table.path}, line {table.line}: {column} is in {unit}; give degrees"
                )
        found = [unit for unit, pattern in _STATED.items() if pattern.search(texts["ra"])]
        stated = ra_unit or (found[0] if len(found) == 1 else None)
        angles = []
        for row in table:
            with suppress(InputError):
                angles.append((row, parse_angle(row.text("ra"))))
        alone = [angle for _, angle in angles]
        self._usual = {style: stated or unit_of_ascensions(alone, style) for style in (False, True)}
        for row, angle in angles:
            if angle.unit is None and self._usual[angle.is_sexagesimal] is None:
                raise InputError(
                    f"{table.path}, line {row.line}: ra: {quoted(row.text('ra'))} could be hours "
                    "or degrees; say which with --ra-unit hours or --ra-unit degrees"
                )
        is_odd = stated is None and self._usual[True] == "degrees"
        self.assumptions = ["sexagesimal ra to be in degrees"] * is_odd
        self._twins = {
            column: [
                dict(zip((n for n, _ in table.lines), table.cells_at(place), strict=True))
                for place in table.places.get(column, ())[1:]
                if not re.search("(?i)now|app|date", table.header[place])
                and equinox_in(table.header[place]) == equinox_in(table.title(column))
            ]
            for column in ("ra", "dec")
        }

    def of(self, row: Row) -> tuple[float, float]:
        with located("ra"):
            angle = parse_angle(row.text("ra"))
            unit = angle.unit or self._usual[angle.is_sexagesimal]
            ra = angle.value * (15 if unit == "hours" else 1)
            if not 0 <= ra <= 360:
                raise InputError(f"{quoted(row.text('ra'))} is out of range for {unit}")
        with located("dec"):
            dec = parse_angle(row.text("dec"))
            if abs(dec.value) > 90 or dec.unit == "hours":
                raise InputError(f"{quoted(row.text('dec'))} is not from -90 to 90 degrees")
        for column, value in (("ra", ra), ("dec", dec.value)):
            for cell in filter(None, (twin[row.line] for twin in self._twins[column])):
                if not _agrees(parse_angle(cell), value, column):
                    raise InputError(
                        f"two columns for {column} differ; choose with --column {column}=TITLE"
                    )
        return ra, dec.value


def _agrees(angle: Angle, degrees: float, column: str) -> bool:
    factors = (1, 15) if column == "ra" else (1,)
    return any(abs(math.remainder(angle.value * f - degrees, 360)) < _AGREEMENT for f in factors)
