"""The unit and the epoch of a list's proper motions, in its columns or its keywords."""

import math
import re
from contextlib import suppress

from starcut.formats.stars.angles import parse_angle
from starcut.formats.stars.motions import (
    KEYS,
    NO_VALUE,
    UNITS,
    MotionUnit,
    Rate,
    keyed,
    licks_motion,
    year_in,
)
from starcut.formats.stars.starlist import keywords_of
from starcut.formats.tables.table import Row, Table
from starcut.importer.stars.headless import Listing
from starcut.instances.errors import InputError, located, quoted, warn
from starcut.instances.stars.motion import CATALOGUE_EPOCHS, FASTEST, Motion

_ANGLES = {"mas": 0.001, "arcsec": 1, "as": 1, '"': 1, "arcmin": 60, "deg": 3600}
_TIMES = {"ms": 0.015, "sec": 15, "s": 15}
_UNIT = re.compile(rf"(\d*\.?\d+)? ?(?<![a-z])({'|'.join(_ANGLES | _TIMES)})(?:yr|(?![a-z]))")
_ONLY_KECKS = {"lgs", "rotmode", "rotdest", "wrap", "raoffset", "decoffset", "dra", "ddec"}
_USUAL_SPEED = 2  # arcseconds a year; only some hundred stars are faster
_GAIAS_TITLE = re.compile(r"(?i)source_id|ra_icrs|phot_g_mean_mag")
_STATED_EPOCH = re.compile(r"(?i)\bep(?:och)? ?= ?J?(\d{4}(?:\.\d+)?)")
_HARMLESS_SPEED = 0.1  # arcseconds a year, at which the 16 years to Gaia's epoch do not matter


def with_motion_epochs(table: Table) -> Table:
    """A column "epoch" of years dates the positions, if they move."""
    has_rates = "pmra" in table or "pmdec" in table
    if _is_moved(table) or not (has_rates or "keywords" in table):
        return table.without("pmepoch")
    cells = table.cells_at(table.places["epoch"][0]) if "epoch" in table.places else []
    is_year = r"(?:[JB] ?)?\d{4}(?:[.,]\d*)?" + r"|\d{4}-\d\d-\d\d.*" * (
        "period" not in table.places
    )
    are_years = any(cells) and all(re.fullmatch(is_year, cell) for cell in cells if cell)
    if has_rates and are_years and "pmepoch" not in table:
        return table.taking("pmepoch", table.places["epoch"][0])
    return table


def _is_moved(table: Table) -> bool:
    """VizieR adds columns for the year 2000 to catalogues of another epoch."""
    return any(map(_GAIAS_TITLE.match, table.header)) and "2000" in table.title("ra")


class Motions:
    """`unit` and `epoch` are the user's, for motions of which the list does not state them."""

    def __init__(self, listing: Listing, unit: MotionUnit | None, epoch: float | None) -> None:
        table = self._table = listing.table
        self._assumed: set[str] = set()
        with table.located():
            self._rates = self._of_columns(unit)
        self._keyword_unit, self._doubt = (unit, "") if unit else _of_keywords(listing)
        self._is_gaias = any(map(_GAIAS_TITLE.match, table.header))
        self._epoch = 2000 if _is_moved(table) else _epoch_of(listing) or epoch

    def _of_columns(self, unit: MotionUnit | None) -> tuple[Rate, Rate] | None:
        table = self._table
        if not (columns := [column for column in KEYS[:2] if column in table.positions]):
            return None
        if len(columns) == 1:
            self._assumed.add(f"only in {columns[0]}")
        east, north = (_rate(table.unit(c) or table.title(c).lower()) for c in KEYS[:2])
        for column, rate in zip(KEYS, (east, north), strict=False):
            if (table.unit(column) and not (rate or unit)) or (rate is north and rate and rate[1]):
                raise InputError(
                    f"{column} is in {quoted(table.unit(column))}, and not in a unit such as "
                    "mas/yr; --column pmra= --column pmdec= sets the motions aside"
                )
        usual = UNITS[unit or ("keck" if east and east.is_of_time else "mas")]
        self._is_guessed = not (east or north or unit)
        return east or north or usual[0], north or (east if east and not east[1] else usual[1])

    def of(self, row: Row, dec: float, equinox: float) -> Motion | None:
        keywords = keywords_of(row.text("keywords"))
        if is_keyed := any(key in keywords for key in KEYS[:2]):
            if self._doubt:
                raise InputError(self._doubt)
            east, north = keyed(keywords, self._keyword_unit, dec)
        elif self._rates:
            east, north = (
                0 if row.text(c).lower() in NO_VALUE else rate.on_the_sky(float(row.number(c)), dec)
                for c, rate in zip(KEYS, self._rates, strict=False)
            )
        if not (is_keyed or self._rates) or not (speed := math.hypot(east, north)):
            return None
        if speed > FASTEST:
            raise InputError(
                f"a proper motion of {speed:.3g} arcsec a year is more than any star's; "
                "check its unit, or give --motion-unit"
            )
        if is_keyed or self._is_guessed:
            unit = self._keyword_unit if is_keyed else "mas"
            words = "seconds of time and arcsec" if unit == "keck" else unit
            self._assumed.add(f"in {words} a year (--motion-unit)")
        with located("pmepoch"):
            epoch = year_in(keywords.get("pmepoch") or row.text("pmepoch")) or self._epoch
        if epoch is None and self._is_gaias and speed > _HARMLESS_SPEED:
            raise InputError(
                "this looks like a table of Gaia's, but has no ref_epoch; "
                "give the year of its positions with --motion-epoch, 2016 for DR3"
            )
        if epoch is None:
            self._assumed.add("to count from the year of the equinox (--motion-epoch)")
        return Motion(east, north, epoch or equinox)

    def tell_what_was_assumed(self) -> None:
        if self._assumed:
            warn(f"{self._table.path}: took the proper motions {', '.join(sorted(self._assumed))}")


def _of_keywords(listing: Listing) -> tuple[MotionUnit, str]:
    """Lick and Keck have the same keywords in other units. The text says why that is unsettled."""
    fastest, is_kecks = 0.0, listing.has_kecks_columns
    for row in listing.table if "keywords" in listing.table else ():
        with suppress(InputError):
            keywords, dec = keywords_of(row.text("keywords")), parse_angle(row.text("dec")).value
            if licks_motion(keywords, dec):
                return "mas", ""
            fastest = max(fastest, math.hypot(*keyed(keywords, "keck", dec)))
            is_kecks |= bool(_ONLY_KECKS & set(keywords))
    doubt = (
        "pmra and pmdec could be in Lick's units or in Keck's; "
        "say which with --motion-unit mas or --motion-unit keck"
    )
    return "keck", "" if is_kecks or fastest < _USUAL_SPEED else doubt


def _rate(text: str) -> Rate | None:
    if not (match := _UNIT.search(text)):
        return None
    years = 100 if re.search(r"cent|\bcy?\b|100 ?[ya]", text[match.end() :]) else 1
    return Rate((_ANGLES | _TIMES)[match[2]] * float(match[1] or 1) / years, match[2] in _TIMES)


def _epoch_of(listing: Listing) -> float | None:
    """That of all positions: in the metadata, in the title of ra, or in a remark."""
    said = re.findall(r"\d{4}(?:\.\d+)?", listing.table.title("ra"))
    said += _STATED_EPOCH.findall(listing.remarks)
    with suppress(InputError):
        if year := year_in(listing.epoch):
            return year
    return next((float(year) for year in said if float(year) in CATALOGUE_EPOCHS), None)
