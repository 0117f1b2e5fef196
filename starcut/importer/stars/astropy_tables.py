"""Tables that state their own units and frames: ECSV, VOTable, FITS, IPAC and journals' tables."""

import io
import re
import warnings
from collections.abc import Mapping
from datetime import timedelta
from pathlib import Path
from typing import Any, NamedTuple

from starcut.formats.tables.sheet import Line
from starcut.formats.tables.units import Number
from starcut.importer.stars.frames import icrs_columns
from starcut.importer.stars.target_columns import is_part_of_an_angle
from starcut.instances.errors import InputError, warn

_MAIN_UCDS = {
    "pos.eq.ra;meta.main": "ra",
    "pos.eq.dec;meta.main": "dec",
    "meta.id;meta.main": "name",
}
_FITS = b"SIMPLE  ="
_TEXT_FORMATS = {
    "ascii.ecsv": re.compile(r"\A\s*# %ECSV"),
    "ascii.ipac": re.compile(r"^\|\s*(?:char|double|real|int|long|float)\s*\|", re.MULTILINE),
    "ascii.cds": re.compile(r"^Byte-by-byte Description", re.MULTILINE),
}


class Stated(NamedTuple):
    """`main` has the titles that the file itself gives for ra, dec and name."""

    header: Line
    lines: list[Line]
    units: Mapping[int, str]
    main: Mapping[str, str]
    frames: Mapping[str, str]  # by title; "" for the whole table
    epoch: str  # of the positions; or else the equinox, if nothing states that


def is_fits_or_votable(data: bytes) -> bool:
    return data.startswith(_FITS) or b"<VOTABLE" in data[:4000]


def read_stated(path: Path, data: bytes, text: str) -> Stated | None:
    """None if the file is of none of these formats. FITS and VOTable have no `text`."""
    is_fits = data.startswith(_FITS)
    is_xml = not is_fits and is_fits_or_votable(data)
    kinds = [kind for kind, mark in _TEXT_FORMATS.items() if mark.search(text[:200_000])]
    if not (is_fits or is_xml or kinds):
        return None
    if is_xml and re.search(rb"<STREAM[^>]*href|<!ENTITY", data):
        raise InputError(f"{path}: the table's data is in another file, which is not fetched")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            tables = (
                _fits(data) if is_fits else _votable(data) if is_xml else _ascii(text, kinds[0])
            )
    except Exception as error:  # astropy lets through whatever a damaged file causes
        kind = "FITS" if is_fits else "VOTable" if is_xml else kinds[0][6:].upper()
        raise InputError(f"{path}: not a readable {kind} table: {str(error)[:200]}") from None
    if not tables:
        raise InputError(f"{path}: there is no table in it")
    if len(tables) > 1:
        warn(f"{path}: read only the first of its {len(tables)} tables")
    return stated_of(
        tables[0], max(1, len(text.rstrip().split("\n")) - len(tables[0])) * bool(text)
    )


def _ascii(text: str, kind: str) -> list[Any]:
    from astropy.table import Table

    return [Table.read(text.lstrip().split("\n"), format=kind)]


def _fits(data: bytes) -> list[Any]:
    from astropy.io import fits
    from astropy.table import Table

    with fits.open(io.BytesIO(data)) as parts:
        kept = [part for part in parts if isinstance(part, fits.BinTableHDU | fits.TableHDU)]
        tables = [Table.read(part, unit_parse_strict="silent") for part in kept]
        for table in tables:
            for key in ("EQUINOX", "EPOCH", "RADESYS", "RADECSYS"):
                if key in parts[0].header:
                    table.meta.setdefault(key, parts[0].header[key])
        return tables


def _votable(data: bytes) -> list[Any]:
    from astropy.io.votable import parse

    document, tables = parse(io.BytesIO(data), verify="ignore"), []
    systems = {each.ID: f"{each.system} {each.equinox or ''}" for each in document.iter_coosys()}
    epochs = {each.epoch for each in document.iter_coosys() if each.system == "ICRS"} - {None}
    only = next(iter(systems.values())) if len(set(systems.values())) == 1 else ""
    for element in document.iter_tables():
        tables.append(element.to_table(use_names_over_ids=True))
        for column, field in zip(tables[-1].itercols(), element.fields, strict=True):
            column.meta["frame"] = systems.get(field.ref, only)
        if len(epochs) == 1:
            tables[-1].meta["ref_epoch"] = min(epochs)
    return tables


def stated_of(table: Any, header_line: int = 0) -> Stated:
    """An astropy table as cells. Its first column of `SkyCoord`s, if any, gives the positions."""
    from astropy.coordinates import SkyCoord

    meta = {str(key).lower(): value for key, value in table.meta.items()}
    if isinstance(meta.get("keywords"), dict):  # as IPAC tables have them
        meta |= {
            str(k).lower(): v.get("value")
            for k, v in meta["keywords"].items()
            if isinstance(v, dict)
        }
    keys = ("frame", "coordsys", "radesys", "radecsys", "equinox")
    frames = {"": " ".join(str(meta[key]) for key in keys if key in meta)}
    if "ref_epoch" in meta and not frames[""]:
        frames[""] = "ICRS"
    columns: dict[str, tuple[list[str], str]] = {}
    main: dict[str, str] = {}
    has_positions = False
    for title, column in table.columns.items():
        if not isinstance(column, SkyCoord):
            columns[title] = _cells_and_unit(column, converts=not is_part_of_an_angle(title))
            own = column.info.meta or {}
            frames[title] = own.get("frame") or frames[""]
            if role := _MAIN_UCDS.get(str(own.get("ucd")).lower()):
                main.setdefault(role, title)
        elif not has_positions:
            for role, values in icrs_columns(column, f"what the column {title} holds").items():
                main[role], frames[f"{title}.{role}"] = f"{title}.{role}", "ICRS"
                columns[main[role]] = _cells_and_unit(values)
            has_positions = True
    epoch = str(meta.get("ref_epoch") or meta.get("epoch") or "")
    rows = zip(*(cells for cells, _ in columns.values()), strict=True)
    lines = [(number, list(row)) for number, row in enumerate(rows, header_line + 1)]
    units = {position: unit for position, (_, unit) in enumerate(columns.values())}
    return Stated((max(header_line, 1), list(columns)), lines, units, main, frames, epoch)


def _cells_and_unit(column: Any, converts: bool = True) -> tuple[list[str], str]:
    import numpy as np
    from astropy import units
    from astropy.time import Time, TimeDelta

    unit, mask = getattr(column, "unit", None), getattr(column, "mask", False)
    if isinstance(column, TimeDelta):
        values, unit = np.round(column.sec, 6), units.s
    elif isinstance(column, Time) and column.out_subfmt == "date":
        values = column.iso
    elif isinstance(column, Time):
        values, unit, converts = column.utc.isot, "utc", False
    else:
        values = getattr(column, "value", column)
    values = np.asarray(getattr(values, "unmasked", values))
    if values.dtype.kind == "m":
        values, unit = values / np.timedelta64(1, "s"), units.s
    elif values.dtype.kind == "M":
        is_dates = all(np.isnat(values) | (values == values.astype("datetime64[D]")))
        values = values.astype("datetime64[D]" if is_dates else "datetime64[s]")
    values = np.ma.array(widened(values), mask=mask)
    if converts and unit is not None and values.dtype.kind in "fiu":
        for usual in (units.deg, units.s, units.mas / units.yr):
            if unit.is_equivalent(usual) and unit not in (units.hour, units.min, units.day):
                values, unit = values * unit.to(usual), usual
    return list(map(_text, values.tolist())), str(unit or "")


def widened(values: Any) -> Any:
    """Short floats as the decimals that were typed: as a float32, 0.1 is 0.10000000149."""
    is_short = values.dtype.kind == "f" and values.dtype.itemsize < 8
    return values.astype(str).astype(float) if is_short else values


def _text(value: object) -> str:
    if isinstance(value, timedelta):
        return f"{value.total_seconds():.6f} s"
    if isinstance(value, float):
        return "" if value != value else Number(f"{value:.15g}")
    if isinstance(value, bytes):
        value = value.decode(errors="replace")
    return "" if value is None else str(value).strip()
