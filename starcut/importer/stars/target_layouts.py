"""The layouts of target lists, each brought into the shape of a table."""

import re
from dataclasses import replace
from pathlib import Path

from starcut.formats.stars.starlist import Star, parse_line
from starcut.formats.tables.finding import find_table, tidied
from starcut.formats.tables.sheet import CELLS, Sheet, sheets_of, split_sheet_name
from starcut.formats.tables.table import Table
from starcut.formats.tables.units import is_unit
from starcut.formats.text import read_bytes
from starcut.importer.assigning import Choices, assigned, choosing
from starcut.importer.stars.astropy_tables import Stated, is_fits_or_votable, read_stated
from starcut.importer.stars.fixed_width import Text, split_columns
from starcut.importer.stars.headless import Listing, headless_listing
from starcut.importer.stars.spread_angles import with_whole_angles
from starcut.importer.stars.target_columns import BOTH, TARGETS
from starcut.instances.errors import InputError, warn


def read_listing(path: Path, choices: Choices, skips: bool) -> Listing:
    data, kind = read_bytes(split_sheet_name(path)[0]), choosing(TARGETS, choices)
    sheets = [] if is_fits_or_votable(data) else sheets_of(path, data)
    text = sheets[0].text if sheets else ""
    if stated := read_stated(path, data, text):
        return listing_of(path, stated, choices)
    if layout := re.search(r"(?im)^!data\b", text):
        line = text.count("\n", 0, layout.start()) + 1
        raise InputError(f"{path}, line {line}: a layout set by !Data is not read; add a header")
    table = find_table(sheets, [kind], complete_only=True)
    table = table or find_table(sheets, [replace(kind, required=(BOTH,))], complete_only=True)
    if table is None and (not text or any(map(kind.chosen.get, ("ra", "dec", BOTH)))):
        if partial := find_table(sheets, [kind]):
            assigned(partial)  # which says what is missing
        raise InputError(f"{path}, line 1: found no header with the columns for ra and dec")
    numbered = [(n, line.rstrip()) for n, line in enumerate(text.split("\n"), 1)]
    lines = [(n, s) for n, s in numbered if re.search(r"\w", s) and not s.lstrip().startswith("#")]
    comments = "\n".join(line for _, line in numbered if line.lstrip().startswith("#"))

    def headless() -> Listing:
        return headless_listing(path, kind, lines, comments, skips)

    if table is None:
        return headless()
    remarks = "\n".join(line for sheet in sheets for line in _lines_of(sheet)[: table.line - 1])
    if table.delimiter != " ":
        return Listing(with_whole_angles(assigned(table), skips), "", remarks)
    spaced = _spaced_table(table, numbered[table.line - 1][1], lines, skips)
    return headless() if spaced is None else Listing(spaced, "", remarks)


def _spaced_table(table: Table, title: str, lines: list[Text], skips: bool) -> Table | None:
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
        return with_whole_angles(assigned(table), skips)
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


def listing_of(path: Path, stated: Stated, choices: Choices) -> Listing:
    kind = choosing(TARGETS, choices._replace(columns={**stated.main, **choices.columns}))
    if {BOTH} == {BOTH, "ra"} & set(kind.match(stated.header[1])):
        kind = replace(kind, required=(BOTH,))
    table = assigned(Table(path, kind, *stated.header, stated.lines, CELLS, stated.units))
    frame = stated.frames.get(table.title("ra"), stated.frames[""])
    return Listing(with_whole_angles(table, False), frame, epoch=stated.epoch)


def _fixed_width(spaced: Table, title: Text, lines: list[Text]) -> Table:
    has_units = bool(lines) and all(map(is_unit, lines[0][1].split()))
    header, rows = split_columns(str(spaced.path), spaced.schema, title, lines[has_units:])
    if has_units:
        warn(f"{spaced.path}, line {lines[0][0]}: skipped this row of units")
    return tidied(replace(spaced, header=header, lines=rows).placed(spaced.schema.match(header)))
