"""The equinox of each target, from wherever the list states it."""

import re

from starcut.formats.tables.schema import plain
from starcut.formats.tables.table import Row, Table
from starcut.importer.stars.headless import Listing
from starcut.instances.errors import InputError, quoted, warn
from starcut.instances.stars.motion import CATALOGUE_EPOCHS

J2000 = 2000.0
_YEAR = re.compile(r"(?<![\d.])((?:18|19|20)\d\d(?:[.,]\d+)?)(?!\d)")
_UNSUPPORTED = re.compile(
    r"(?<![a-z])(?:j?now|g?appt?|apparent|of.?date|gal|(?:super)?galactic|ecl|[a-z]*ecliptic|altaz"
    r"|hadec|azel|topocentric|cirs|gcrs|itrs|tete|teme)(?![a-z])",
    re.IGNORECASE,
)
_CELL = re.compile(
    r"(?:(?:icrs|fk[45]|eq)[ ,_/]*)*(?:[jb] ?)?(?:\d{4}(?:[.,]\d*)?)?", re.IGNORECASE
)
_REMARK = re.compile(
    r"(?:equinox|epoch|coord|position|frame).{0,30}?(?:\bB?1950|\bB1[89]\d\d|FK4)"
    r"|B1[89]\d\d coord|equinox\W{0,3}1[89]\d\d"
    r"|^(?!#|.*J2000).*\bB1950\b(?![+-]\d)(?=.*\Z)",  # in the row over the titles
    re.IGNORECASE | re.MULTILINE,
)


def equinox_in(text: str) -> float | None:
    """The equinox that words such as "FK4" or "RA (B1950)" state, if any."""
    if _UNSUPPORTED.search(text) or re.fullmatch(r"(?:ra|dec?)j?now", plain(text)):
        raise InputError(f"{quoted(text)}: only mean equatorial coordinates are supported")
    if "icrs" in text.lower():
        return J2000
    if year := _YEAR.search(re.sub(r"(?i)fk[45]", " ", text)):
        return float(year[1].replace(",", "."))
    return 1950.0 if "fk4" in text.lower() else None


def parse_equinox(cell: str) -> float | None:
    year = equinox_in(cell)
    if not _CELL.fullmatch(cell) or (year is None and re.search(r"\d{4}", cell)):
        raise InputError(f"{quoted(cell)} is not an equinox such as J2000 or B1950")
    return year


def with_epochs_settled(listing: Listing) -> Table:
    """A column "epoch" may date the frame, the position or a transit. It stays for the first."""
    table, epochs = listing.table, listing.table.cells_of("epoch")
    is_stated = _of_all(listing) is not None or "equinox" in table
    is_julian = "jd" in f"{table.title('epoch')} {table.unit('epoch')}".lower()
    if is_stated or is_julian or not any(_CELL.fullmatch(cell) for cell in epochs if cell):
        return table.without("epoch")
    if any(_is_of_a_catalogue(cell) for cell in epochs):
        warn(f"{table.path}: took the epochs of Gaia and Hipparcos to mean ICRS, not an equinox")
    return table


def _of_all(listing: Listing) -> float | None:
    with listing.table.located():
        titled = [equinox_in(listing.table.title(column)) for column in ("ra", "dec")]
        titled = [J2000 if year in CATALOGUE_EPOCHS else year for year in titled]
        return _agreed([*titled, _of_metadata(listing)])


def _has_motions(table: Table) -> bool:
    return any(plain(title).startswith("pm") for title in table.header)


class Equinoxes:
    """`default` is the user's, for targets of which the list says nothing."""

    def __init__(self, listing: Listing, default: float | None) -> None:
        self._has_motions, self._of_all = _has_motions(listing.table), _of_all(listing)
        self._default, self._remark = default, _REMARK.search(listing.remarks)

    def of(self, row: Row) -> float:
        cells = [parse_equinox(row.text(column)) for column in ("equinox", "frame")]
        if re.fullmatch(r"(?i)fk4", row.text("frame")) and cells[0] is not None:
            cells[1] = None
        year = _agreed([self._of_all, *cells, self._epoch(row)])
        if year is None and self._default is None and self._remark:
            raise InputError(
                f"the file says {quoted(self._remark[0])}; say which equinox holds with --equinox"
            )
        return year or self._default or J2000

    def _epoch(self, row: Row) -> float | None:
        cell = row.text("epoch")
        year = J2000 if _is_of_a_catalogue(cell) else parse_equinox(cell)
        if self._has_motions and year not in (None, 1950, J2000):
            raise InputError(
                f"epoch {cell} could date the position or the frame; "
                "give --column pmepoch=epoch, or --column equinox=epoch"
            )
        return year


def _of_metadata(listing: Listing) -> float | None:
    """Old FITS files call their equinox EPOCH."""
    epoch, frame = listing.epoch, listing.frame
    is_stated = _YEAR.search(frame) or "icrs" in frame.lower()
    if is_stated or not _CELL.fullmatch(epoch) or _is_of_a_catalogue(epoch):
        return equinox_in(frame)
    if _has_motions(listing.table) and equinox_in(epoch) not in (None, 1950, J2000):
        raise InputError(f"EPOCH {epoch} could date the position or the frame; add an EQUINOX")
    return equinox_in(f"{frame} {epoch}")


def _is_of_a_catalogue(cell: str) -> bool:
    return bool(_CELL.fullmatch(cell)) and equinox_in(cell) in CATALOGUE_EPOCHS


def _agreed(years: list[float | None]) -> float | None:
    stated = sorted({year for year in years if year is not None})
    if len(stated) > 1:
        raise InputError(f"the equinox is given both as {stated[0]:g} and as {stated[1]:g}")
    return stated[0] if stated else None
