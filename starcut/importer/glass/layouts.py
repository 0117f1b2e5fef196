"""The ways in which cut lists are laid out, each brought to one part a row and one size a cell."""

import re
from typing import cast

from starcut.formats.tables.schema import Strength
from starcut.formats.tables.sheet import DITTO
from starcut.formats.tables.table import Row, Table
from starcut.formats.tables.units import split_amount, split_unit, unit_named
from starcut.formats.tables.words import entry, key, meaning, truth
from starcut.importer.assigning import flag, is_chosen, rivals
from starcut.importer.cells import SIZE, names_a_material, number_in
from starcut.importer.doubts import rivalry
from starcut.importer.titles import Kind
from starcut.instances.errors import InputError, quoted, warn

SIDES = ("length", "width", "height", "depth")
_LETTERS = {
    "l": "length",
    "w": "width",
    "b": "width",
    "h": "height",
    "d": "depth",
    "t": "thickness",
}
_ORDER = re.compile(r"(?<![a-z])([lwbhdt]) ?[x*\u00d7] ?([lwbhdt])(?: ?[x*\u00d7] ?([lwbhdt]))?\b")
_LEGEND = re.compile(r"(\d) ?= ?([^/,;)=]*[^/,;)=\d ])")
_DITTOS = (DITTO, '"', "''", "ditto", "dito", "idem", "do.")
_NEAR, _FAR = 0.05, 0.3  # shares of a size
_DECORATED = re.compile(r"^[-=*_~\[<]|[-=*_~\]>:]$")


def with_sections(table: Table) -> Table:
    """Rows that are only headings become a column "section", which may prove to be the material."""
    numbers = [p for c, p in table.positions.items() if c in (*SIDES, "size", "quantity")]
    lone = {}
    for number, cells in table.lines:
        texts = list(dict.fromkeys(filter(None, cells)))
        has_numbers = any(
            re.match(r"\d", cell) and cell != texts[0] for p in numbers for cell in cells[p : p + 1]
        )
        is_alone = len(texts) == 1 or (_DECORATED.search(texts[0]) and not has_numbers)
        if is_alone and re.search(r"[^\W\d_xX]", texts[0]):
            lone[number] = texts[0]
    # A part whose sizes were forgotten looks the same, and must be reported.
    is_laid_out = bool(table.lines) and table.lines[0][0] in lone
    headings = {
        n: text.strip("-=*_~[]<>: ")
        for n, text in lone.items()
        if is_laid_out or _DECORATED.search(text) or text.isupper() or names_a_material(text)
    }
    if not (headings and numbers):
        return table
    sections, current = [], table.remarks.rpartition("\n")[2]
    for number, _ in table.lines:
        current = headings.get(number, current)
        sections += [current] * (number not in headings)
    names = ", ".join(map(quoted, list(headings.values())[:5])) + ", ..." * (len(headings) > 5)
    warn(f"{table.path}, line {min(headings)}: took {len(headings)} row(s) for headings: {names}")
    return table.keeping(lambda row: row.line not in headings).extended("section", sections)


def with_sheet_parts(table: Table) -> Table:
    """Without the rows for hardware, edge tape and the like."""
    titles = set(map(key, entry("kind of row")["titles"]))
    kinds = [position for position, title in enumerate(table.header) if key(title) in titles]

    def is_other(row: Row) -> bool:
        sizes = [row.text(side) for side in SIDES if side in table]
        has_no_size = bool(sizes) and all(size == "-" or number_in(size) == 0 for size in sizes)
        return has_no_size or any(meaning("kind of row", row.cells[p]) == "other" for p in kinds)

    others = {}
    for row in table:
        with row.located():
            if is_other(row):
                others[row.line] = row.text("name") or f"line {row.line}"
    if others:
        names = ", ".join(list(dict.fromkeys(others.values()))[:5])
        warn(f"{table.path}: left out {len(others)} row(s) that are not cut from sheets: {names}")
    return table.keeping(lambda row: row.line not in others)


def with_single_sizes(table: Table) -> Table:
    """A column for each number of "690 x 480 x 18", in the order that the title may give."""
    strength = cast(Kind, table.schema).strength(table.title("size"), "size") or Strength.KNOWN
    if "size" not in table or (sum(s in table for s in SIDES) > 1 and strength >= Strength.KNOWN):
        return table.without("size")
    table = table.without(*SIDES)
    title, rows = table.title("size"), []
    order = _ORDER.search(title.lower())
    columns = [_LETTERS[letter] for letter in order.groups() if letter] if order else []
    for row in table:
        with row.located():
            sizes = [size.strip() for size in SIZE.split(row.text("size"))]
            columns = columns or list(SIDES[: min(max(len(sizes), 2), 3)])
            if len(sizes) != len(columns):
                raise InputError(
                    f"{title}: {quoted(row.text('size'))} is not {' x '.join(columns)}"
                )
            unit = split_amount(sizes[-1])[1] or ""
            rows.append([size + unit * size[-1:].isdigit() for size in sizes])
    stated = unit_named(table.unit("size") or split_unit(title)[1])
    for column, cells in zip(columns, zip(*rows, strict=True), strict=False):
        table = table.extended(column + f" ({stated})" * bool(stated), cells, column)
    return table


def with_sizes_to_cut(table: Table) -> Table:
    """A size to cut is near the finished one. Far from it, it may be the stock's or a perimeter."""
    kind = cast(Kind, table.schema)
    for side in (side for side in SIDES[:3] if side in table and not is_chosen(table, side)):
        is_to_cut = kind.strength(table.title(side), side) == Strength.PREFERRED
        for position in rivals(table, side)[:1] if is_to_cut else table.unclaimed:
            pairs = zip(table.cells_of(side), table.cells_at(position), strict=True)
            numbers = [(number_in(own) or 0, number_in(other) or 0) for own, other in pairs]
            apart = max((abs(a - b) / max(a, b, 1) for a, b in numbers), default=0)
            is_second_size = 0 < apart < _NEAR and position not in rivals(table, side)
            if is_to_cut and apart > _FAR and all(a and b for a, b in numbers):
                table, position = table.taking(side, position), table.positions[side]
                table = table.doubting(rivalry(table, side, position))
            elif not is_to_cut and is_second_size and not kind.claims(table.label(position)):
                table = table.doubting(rivalry(table, side, position))
    return table


def with_materials(table: Table) -> Table:
    """Fills in a material that is written once over its group of rows, or as "ditto"."""
    cells, title = table.cells_of("material"), table.title("material")
    if title == "section" and not (
        all(map(names_a_material, cells)) or is_chosen(table, "material")
    ):
        return table.doubting(
            "if the headings are materials, give --column material=section; else --column material="
        )
    is_ditto = [cell.lower() in _DITTOS for cell in cells]
    if any(cells) and "" in cells:
        written, thick = [cell.casefold() for cell in cells if cell], table.cells_of("thickness")
        is_other = any(
            not cells[k] and thick[k] not in ("", thick[k - 1]) for k in range(len(thick))
        )
        if cells[0] and len(set(written)) == len(written) and not is_other:
            warn(
                f"{table.path}: took {cells.count('')} empty cell(s) of material from the row above"
            )
            is_ditto = [ditto or not cell for ditto, cell in zip(is_ditto, cells, strict=True)]
        elif not is_chosen(table, "material"):
            table = table.doubting(
                f"line {table.lines[cells.index('')][0]} has no material, so is cut from sheets of "
                f"its own; {flag(cast(Kind, table.schema), 'material', title)} confirms"
            )
    for column in (c for c in ("material", "thickness") if c in table and any(is_ditto)):
        filled = table.cells_of(column)
        for k in range(1, len(filled)):
            if is_ditto[k] and filled[k].lower() in ("", *_DITTOS):
                filled[k] = filled[k - 1]
        table = table.with_cells(table.positions[column], filled)
    return table


def with_legend(table: Table, column: str) -> Table:
    """Under a title such as "Can rotate (0 = No / 1 = Yes / 2 = Same as material)"."""
    legend = dict(_LEGEND.findall(table.title(column)))
    if column == "rotate":
        for word in {legend[c] for c in table.cells_of(column) if truth(legend.get(c, "")) is None}:
            warn(f"{table.path}: parts whose turning is {quoted(word)} are not turned, to be safe")
        legend = {number: word if truth(word) else "no" for number, word in legend.items()}
    return table.converted(column, lambda cell: legend.get(cell, cell)) if legend else table
