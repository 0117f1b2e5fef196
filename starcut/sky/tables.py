"""To and from astropy's tables."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from starcut.checking import require_valid
from starcut.extras import require_extra
from starcut.formats.stars.timetable import timetable_text
from starcut.importer.stars.astropy_tables import stated_of
from starcut.importer.stars.frames import icrs_columns
from starcut.importer.stars.target_layouts import listing_of
from starcut.importer.stars.target_list import Entry, Reading, entries_of
from starcut.instances.errors import InputError
from starcut.instances.stars.matching import matched
from starcut.instances.stars.model import StarsInstance, StarsSolution

_UNITS = {"ra": "deg", "dec": "deg", "pmra": "mas/yr", "pmdec": "mas/yr"}


def timetable(instance: StarsInstance, solution: StarsSolution) -> Any:
    """The schedule as an astropy `Table`, with the columns of a timetable file."""
    require_extra("sky", "a timetable as a table")
    from astropy.table import Table

    if isinstance(solution, StarsSolution):
        solution = matched(instance, solution)
    require_valid(instance, solution)
    return Table.read(timetable_text(instance, solution, True).split("\n"), format="ascii.ecsv")


def entries_in(targets: Any, reading: Reading) -> list[Entry]:
    """Of a table, of `SkyCoord`s, or of a dictionary from names to `SkyCoord`s."""
    from astropy.table import Table

    if not isinstance(targets, Table):
        targets = _table_of(targets)
    return entries_of(listing_of(Path("targets"), stated_of(targets), reading.choices), reading)


def _table_of(places: Any) -> Any:
    """Each is converted on its own, for they need not share a frame."""
    import numpy as np
    from astropy.coordinates import SkyCoord
    from astropy.table import Table

    is_named, is_one = isinstance(places, Mapping), isinstance(places, SkyCoord)
    parts = places.values() if is_named else [places] if is_one else places
    parts = list(parts) if isinstance(parts, Iterable) else []
    if not parts or not all(isinstance(part, SkyCoord) for part in parts):
        raise InputError("targets must be a file, an astropy Table, or SkyCoords")
    if is_named and any(part.size != 1 for part in parts):
        raise InputError("in a dictionary of targets, each name stands for one position")
    count = sum(part.size for part in parts)
    names = list(map(str, places)) if is_named else [f"target {k}" for k in range(count)]
    table, first = Table({"name": names}), 0
    for part in (part for part in parts if part.size):
        for title, values in icrs_columns(part, names[first]).items():
            if title not in table.colnames:
                table[title] = np.full(count, np.nan)
                table[title].unit = _UNITS.get(title)
            numbers = values.to_value(_UNITS[title]) if title in _UNITS else values
            table[title][first : first + part.size] = np.ravel(numbers)
        first += part.size
    return table
