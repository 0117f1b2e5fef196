"""The one way in for tables: finding the header, and the rows under it that hold data."""

import re
import unicodedata
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice, takewhile
from pathlib import Path

from starcut.formats.output import csv_text
from starcut.formats.tables.columns import strictly
from starcut.formats.tables.displayed import as_displayed
from starcut.formats.tables.oversize import require_few_rows, workbook_head
from starcut.formats.tables.schema import Schema
from starcut.formats.tables.sheet import Line, Sheet, is_workbook, sheets_of, split_sheet_name
from starcut.formats.tables.table import Table
from starcut.formats.tables.totals import without_totals
from starcut.formats.tables.units import is_unit
from starcut.formats.text import read_bytes
from starcut.instances.errors import InputError, quoted, warn

_HEADER_WITHIN = 2000  # lines; an archive's export describes each of its columns first
_SPREADSHEET_ERROR = re.compile(r"#(N/A|[A-Z/0]+[!?])")
_DATUM = re.compile(r"[+-]?\d[\d.,: ]*")
_RULE = re.compile(r"[-=_+:| \u2014]*[-=_\u2014]{2}[-=_+:| \u2014]*")


def load_sheets(path: Path, schemas: Sequence[Schema]) -> list[Sheet]:
    """A workbook is slow to open, so its first rows tell whether it is past a schema's limit."""
    data = read_bytes(split_sheet_name(path)[0])

    def table_in(rows: int) -> Table | None:
        with warnings.catch_warnings(action="ignore"):
            head = workbook_head(data, rows)
            return None if head is None else find_table(sheets_of(path, head), schemas)

    if is_workbook(data) and (table := table_in(_HEADER_WITHIN)) and table.schema.limit:
        table_in(table.schema.limit.most + _HEADER_WITHIN)
    return sheets_of(path, data)


def find_table(
    sheets: Sequence[Sheet], schemas: Sequence[Schema], complete_only: bool = False, least: int = 2
) -> Table | None:
    """The table under the line that names most columns of one of the schemas, `least` or more."""
    best, found = (least - 1, least == 1), None
    for sheet in (sheet for sheet in sheets if not (sheet.page and sheet.page.is_hidden)):
        for delimiter in sheet.delimiters:
            for line in _head(sheet, delimiter):
                # Blanks would also part the words within the titles of a header already found.
                is_taken = (
                    delimiter == " "
                    and best[1]
                    and found
                    and found[2][0] == line[0]
                    and len(found[2][1]) > 1
                )
                for schema in () if is_taken else schemas:
                    names = schema.match([unicodedata.normalize("NFKC", c) for c in line[1][:1000]])
                    names = {c: own for c, own in names.items() if c not in schema.unsupported}
                    score = len(names), set(schema.required) <= set(names)
                    if (
                        score > best
                        and (score[1] or not complete_only)
                        and (len(names) >= least or len(line[1]) == 1)
                    ):
                        best, found = score, (sheet, delimiter, line, schema)
    if found is None and len(sheets) > 1:
        _note_other_sheets(sheets, None)
    if found is None or (complete_only and not best[1]):
        return None
    sheet, delimiter, (number, titles), schema = found
    header = [unicodedata.normalize("NFKC", title) for title in titles]
    if sheet.page is None:
        require_few_rows(sheet.path, schema, header, sheet.text, number, delimiter)
    below = (line for line in sheet.lines(delimiter) if line[0] > number)
    lines = [line for line in below if not _is_comment(sheet.path, line, header)]
    _note_other_sheets(sheets, sheet)
    above = list(takewhile(lambda line: line[0] < number, sheet.lines(delimiter)))
    if delimiter != " ":
        _note_data_above(sheet.path, above, number)
    remarks = "\n".join(" ".join(cells) for _, cells in above)
    table = Table(sheet.path, schema, number, header, lines, delimiter, remarks=remarks)
    table = table.placed(schema.match(header))
    if sheet.page:
        table = as_displayed(table, sheet.page)
        if schema.limit and len(table) > schema.limit.most:
            text = csv_text([header, *(cells for _, cells in table.lines)])
            require_few_rows(sheet.path, schema, header, text, 1, ",")
    return tidied(_without_second_headers(table))


def tidied(table: Table) -> Table:
    """The table without its rules, its row of units and its totals."""
    lines = [line for line in table.lines if line[1][0][:1].isalnum() or not _is_rule(line[1])]
    units = {}
    if lines and table.delimiter != " " and _states_units(lines[0][1], table):
        units = {position: cell for position, cell in enumerate(lines.pop(0)[1]) if cell}
    needed = [table.positions[column] for column in table.schema.required if column in table]
    return replace(table, lines=without_totals(table.path, lines, needed), units=units)


def _is_rule(cells: list[str]) -> bool:
    return bool(_RULE.fullmatch("".join(cells)[:200]))


def _states_units(cells: list[str], table: Table) -> bool:
    known = [cells[position] for position in table.positions.values() if position < len(cells)]
    units = [cell for cell in known if is_unit(cell)]
    return bool(units) and not any(re.search(r"\d", cell) for cell in known)


def _note_data_above(path: Path, above: list[Line], header: int) -> None:
    for number, cells in above:
        if not cells[0].startswith("#") and sum(bool(_DATUM.fullmatch(c)) for c in cells) > 1:
            warn(f"{path}, line {number}: skipped what lies above the header on line {header}")
            return


def _without_second_headers(table: Table) -> Table:
    again = [number for number, cells in table.lines if cells == table.header]
    for number in [number for number in again if number > table.line + 1][:1]:
        place = f"{table.path}, line {number}"
        warn(f"{place}: the header again; read what follows as more of the table")
    return table.keeping(lambda row: row.cells != table.header) if again else table


def _note_other_sheets(sheets: Sequence[Sheet], chosen: Sheet | None) -> None:
    path = sheets[0].path
    pages = [sheet.page for sheet in sheets if sheet.page and sheet is not chosen]
    others = [page for page in pages if any(map(any, page.rows))]
    if others:
        names = ", ".join(quoted(page.title) + " (hidden)" * page.is_hidden for page in others)
        read = f"read the sheet {quoted(chosen.page.title)}," if chosen and chosen.page else "did"
        example = f"{split_sheet_name(path)[0].name}#{others[0].title}"
        warn(f"{path}: {read} not {'' if chosen else 'read '}{names}; to choose, give {example!r}")
    if chosen and chosen.page and chosen.page.hidden_rows:
        warn(f"{path}: {chosen.page.hidden_rows} row(s) are hidden, and were read all the same")


def _is_comment(path: Path, line: Line, header: list[str]) -> bool:
    number, cells = line
    if not cells[0].startswith("#") or _SPREADSHEET_ERROR.fullmatch(cells[0]):
        return False
    if len(cells) == len(header) > 1 and cells[0] != "#":
        warn(f"{path}, line {number}: skipped this row, because it starts with #")
    return True


def _head(sheet: Sheet, delimiter: str) -> Iterator[Line]:
    """The lines that could be a header: the first few, and any comments among them."""
    seen = 0
    try:
        for line in islice(sheet.lines(delimiter), _HEADER_WITHIN):
            yield line
            seen += not line[1][0].startswith("#")
            if seen > 25:
                return
    except InputError:
        return  # a wrong guess at the delimiter can make a cell too long


def read_table(path: Path, schema: Schema) -> Table:
    table = find_table(load_sheets(path, [schema]), [schema])
    if table is None:
        columns = ", ".join(schema.required or list(schema.columns)[:3])
        raise InputError(f"{path}, line 1: not a {schema.name}: found no header with {columns}")
    return strictly(table)
