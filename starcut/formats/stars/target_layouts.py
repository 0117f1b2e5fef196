"""The layouts of target lists, each brought into the shape of a table."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from starcut.formats.finding import find_table, table_of
from starcut.formats.schema import Schema, plain
from starcut.formats.sheet import CELLS, Line, Sheet, sheets_of, split_sheet_name
from starcut.formats.stars.astropy_tables import Stated, is_fits_or_votable, read_stated
from starcut.formats.stars.fixed_width import Text, split_columns
from starcut.formats.stars.starlist import Star, keywords_of, parse_line
from starcut.formats.stars.target_columns import BOTH, target_schemas
from starcut.formats.stars.unusable import Unusable
from starcut.formats.table import Table
from starcut.formats.text import read_bytes
from starcut.formats.units import is_unit
from starcut.instances.errors import InputError, quoted, warn

_KEYWORDS = {"pri": "priority", "priority": "priority", "exptime": "exptime (s)"}
_HEEDED = ("equinox", "epoch", "raoffset", "decoffset", "pmra", "pmdec", "pmepoch")
_MOTION_TITLES = ("pmra (s/yr)", "pmdec (arcsec/yr)", "pmepoch")
_PART = re.compile(r"(?:ra|dec?)?(?:d|deg|m|mm|min|s|ss|sec)?")
_OTHER_FRAME = re.compile(r"\b(glon|glat|l[ ,;]+b|elon|elat|alt[ ,;]+az|az[ ,;]+(el|alt))\b", re.I)


class Listing(NamedTuple):
    """`frame` is what the file says of the frame in its metadata, and `remarks` in free text.

    `epoch` is from the metadata too.
    """

    table: Table
    frame: str = ""
    remarks: str = ""
    has_header: bool = True
    epoch: str = ""
    has_kecks_columns: bool = False


def read_listing(path: Path, chosen: Mapping[str, str], skips: bool) -> Listing:
    data, schemas = read_bytes(split_sheet_name(path)[0]), target_schemas(chosen)
    sheets = [] if is_fits_or_votable(data) else sheets_of(path, data)
    text = sheets[0].text if sheets else ""
    if stated := read_stated(path, data, text):
        return listing_of(path, stated, chosen)
    if layout := re.search(r"(?im)^!data\b", text):
        line = text.count("\n", 0, layout.start()) + 1
        raise InputError(f"{path}, line {line}: a layout set by !Data is not read; add a header")
    table = find_table(sheets, schemas[:1], complete_only=True)
    table = table or find_table(sheets, schemas[1:], complete_only=True)
    if table is None and (not text or any(map(chosen.get, ("ra", "dec", BOTH)))):
        find_table(sheets, schemas[:1])  # which says what is missing, if it finds a header at all
        raise InputError(f"{path}, line 1: found no header with the columns for ra and dec")
    numbered = [(n, line.rstrip()) for n, line in enumerate(text.split("\n"), 1)]
    lines = [(n, s) for n, s in numbered if re.search(r"\w", s) and not s.lstrip().startswith("#")]
    comments = "\n".join(line for _, line in numbered if line.lstrip().startswith("#"))

    def headless() -> Listing:
        return _starlist(path, schemas[0], lines, comments, skips)

    if table is None:
        return headless()
    remarks = "\n".join(line for sheet in sheets for line in _lines_of(sheet)[: table.line - 1])
    if table.delimiter != " ":
        return Listing(_with_whole_angles(table, schemas[0], skips), "", remarks)
    spaced = _spaced_table(table, numbered[table.line - 1][1], lines, schemas[0], skips)
    return headless() if spaced is None else Listing(spaced, "", remarks)


def _spaced_table(
    table: Table, title: str, lines: list[Text], schema: Schema, skips: bool
) -> Table | None:
    """None if the title line is only a comment that happens to name ra and dec."""
    positions = table.positions
    is_in_order = positions.get("ra", 0) <= positions.get("dec", 0)
    may_be_prose = title.lstrip().startswith("#") and is_in_order
    has_more = bool(set(positions) - {"name", "ra", "dec", "equinox", "pmra", "pmdec", BOTH})
    is_bare = not has_more and ("name" not in positions or len(re.findall(r"\w+", title)) <= 3)
    first = _star_in(lines[0][1]) if may_be_prose and lines else None
    is_starlist = first and (first.motion or (is_bare and first.name))
    if may_be_prose and lines and (lines[0][0] < table.line or is_starlist):
        return None
    below = [(number, line.expandtabs()) for number, line in lines if number > table.line]
    try:
        table = _fixed_width(table, (table.line, title.expandtabs()), below)
        return _with_whole_angles(table, schema, skips)
    except InputError:
        if not may_be_prose or has_more:
            raise
        return None


def _lines_of(sheet: Sheet) -> list[str]:
    return [" ".join(row) for row in sheet.page.rows] if sheet.page else sheet.text.split("\n")


def _star_in(line: str) -> Star | None:
    try:
        return parse_line(line)
    except InputError:
        return None


def listing_of(path: Path, stated: Stated, chosen: Mapping[str, str]) -> Listing:
    apart, together = target_schemas({**stated.main, **chosen})
    schema = together if BOTH in together.match(stated.header[1]) else apart
    schema = apart if "ra" in apart.match(stated.header[1]) else schema
    table = Table(path, schema, stated.header, stated.lines, CELLS, stated.units)
    frame = stated.frames.get(table.title("ra"), stated.frames[""])
    return Listing(_with_whole_angles(table, apart, False), frame, epoch=stated.epoch)


def _fixed_width(spaced: Table, title: Text, lines: list[Text]) -> Table:
    has_units = bool(lines) and all(map(is_unit, lines[0][1].split()))
    header, rows = split_columns(str(spaced.path), spaced.schema, title, lines[has_units:])
    table = table_of(spaced.path, spaced.schema, (spaced.line, header), rows, " ", spaced.remarks)
    if has_units:
        warn(f"{spaced.path}, line {lines[0][0]}: skipped this row of units")
    return table


def _with_whole_angles(table: Table, schema: Schema, skips: bool) -> Table:
    """One column for each angle, where both share one or each is spread over several."""
    if BOTH in table.positions:
        return _parted(table, schema, skips)
    header, lines = list(table.header), table.lines
    if _is_a_sign(table, sign := table.positions["dec"] - 1):
        lines = [(number, _signed(cells, sign)) for number, cells in lines]
        header[sign] = ""
    for first in (table.positions["ra"], table.positions["dec"]):
        end = first + 1
        while end < len(header) and _continues_an_angle(table, end):
            end += 1
        if end > first + 1:
            header[first + 1 : end] = [""] * (end - first - 1)
            lines = [(number, _joined(cells, first, end)) for number, cells in lines]
    if lines is table.lines:
        return table
    return Table(
        table.path,
        table.schema,
        (table.line, header),
        lines,
        table.delimiter,
        table.units,
        table.remarks,
    )


def _continues_an_angle(table: Table, position: int) -> bool:
    return (
        bool(_PART.fullmatch(title := plain(table.header[position])))
        and title not in ("ra", "de", "dec")
        and position not in table.positions.values()
        and all(re.fullmatch(r"[+-]?\d{0,3}", cell) for cell in table.cells_at(position - 1))
        and any(cells := table.cells_at(position))
        and all(re.fullmatch(r"[\d.,]*", cell) for cell in cells)
    )


def _is_a_sign(table: Table, position: int) -> bool:
    cells = set(table.cells_at(position)) if position >= 0 else set()
    is_titled = re.search(r"(?i)sign|hemi|^de|^\W*$|n/s", table.header[position])
    return bool(is_titled and cells & {"-", "S"}) and cells <= {"+", "-", "N", "S", ""}


def _signed(cells: list[str], position: int) -> list[str]:
    sign = "-" * ("".join(cells[position : position + 1]) in ("-", "S"))
    return [
        *cells[:position],
        "",
        *(sign + c for c in cells[position + 1 :][:1]),
        *cells[position + 2 :],
    ]


def _joined(cells: list[str], first: int, end: int) -> list[str]:
    whole = " ".join(filter(None, cells[first:end]))
    return [*cells[:first], whole, *[""] * (end - first - 1), *cells[end:]]


def _parted(table: Table, schema: Schema, skips: bool) -> Table:
    position, title, lines = table.positions[BOTH], table.title(BOTH), []
    for (number, cells), cell in zip(table.lines, table.cells_at(position), strict=True):
        with Unusable(table.path, number, skips):
            star = parse_line(f"x {cell}")
            if star.name != "x" or star.rest or star.equinox:
                raise InputError(f"{title}: {quoted(cell)} is not two angles")
            lines.append((number, [*cells[:position], star.ra, star.dec, *cells[position + 1 :]]))
    titles = {column: f"{column} of {title}" for column in ("ra", "dec")}
    header = [*table.header[:position], *titles.values(), *table.header[position + 1 :]]
    chosen = {key: value for key, value in table.schema.chosen.items() if key != BOTH} | titles
    units = {p + (p > position): unit for p, unit in table.units.items()}
    schema = replace(schema, chosen=chosen)
    return Table(
        table.path, schema, (table.line, header), lines, table.delimiter, units, table.remarks
    )


def _starlist(
    path: Path, schema: Schema, lines: Sequence[Text], remarks: str, skips: bool
) -> Listing:
    is_padded = True
    rows: list[tuple[int, dict[str, str]]] = []
    ignored: dict[str, None] = {}
    for number, line in lines:
        with Unusable(path, number, skips):
            if not line.startswith("!"):
                star = parse_line(line)
                row = {"name": star.name, "ra": star.ra, "dec": star.dec, "equinox": star.equinox}
                keywords = keywords_of(star.rest)
                row |= {_KEYWORDS[key]: keywords[key] for key in keywords if key in _KEYWORDS}
                row |= dict(zip(_MOTION_TITLES, star.motion, strict=False))
                is_padded &= line[:16].strip() == star.name
                if "epoch" in keywords and ("pmra" in keywords or "pmdec" in keywords):
                    row["pmepoch"] = keywords["epoch"]
                kept = (f"{k}={v}" for k, v in keywords.items() if k not in ("equinox", "epoch"))
                rows.append((number, row | {"keywords": " ".join(kept)}))
                ignored |= {key: None for key in keywords if key not in {*_KEYWORDS, *_HEEDED}}
                if any("=" not in word for word in star.rest.split()):
                    ignored["the other fields after the coordinates"] = None
    is_decimal = any(re.fullmatch(r"[\d.]+", row["ra"]) for _, row in rows)
    if is_decimal and (other := _OTHER_FRAME.search(remarks)):
        raise InputError(f"{path}, line 1: {quoted(other[0])} are not ra and dec; give those")
    if ignored:
        warn(f"{path}: the plan takes no account of {', '.join(ignored)}")
    header = list(dict.fromkeys(["name", "ra", "dec", *(key for _, row in rows for key in row)]))
    cells: list[Line] = [(n, [row.get(title, "") for title in header]) for n, row in rows]
    return Listing(
        Table(path, schema, (1, header), cells, CELLS), "", remarks, False, "", is_padded
    )
