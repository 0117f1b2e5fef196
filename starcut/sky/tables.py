"""To and from astropy's tables."""

from pathlib import Path
from typing import Any

from starcut.checking import require_valid
from starcut.extras import require_extra
from starcut.formats.stars.astropy_tables import stated_of
from starcut.formats.stars.target_layouts import listing_of
from starcut.formats.stars.target_list import Entry, Reading, entries_of
from starcut.formats.stars.timetable import timetable_text
from starcut.instances.errors import InputError
from starcut.instances.stars.model import StarsInstance, StarsSolution


def timetable(instance: StarsInstance, solution: StarsSolution) -> Any:
    """The schedule as an astropy `Table`, with the columns of a timetable file."""
    require_extra("sky", "a timetable as a table")
    from astropy.table import Table

    require_valid(instance, solution)
    return Table.read(timetable_text(instance, solution, True).split("\n"), format="ascii.ecsv")


def entries_in(targets: Any, reading: Reading) -> list[Entry]:
    """Of a table, of `SkyCoord`s, or of a dictionary from names to `SkyCoord`s."""
    from astropy.coordinates import SkyCoord
    from astropy.table import Table

    if not isinstance(targets, Table):
        names = list(map(str, targets)) if isinstance(targets, dict) else None
        try:
            if not isinstance(targets, SkyCoord):
                targets = SkyCoord([each.icrs for each in (targets.values() if names else targets)])
        except (AttributeError, TypeError, ValueError, IndexError):
            raise InputError("targets must be a file, an astropy Table, or SkyCoords") from None
        places = targets.reshape(-1)
        targets = Table(
            {"name": names or [f"target {k}" for k in range(len(places))], "coord": places}
        )
    return entries_of(listing_of(Path("targets"), stated_of(targets), reading.columns), reading)
