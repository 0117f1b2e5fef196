"""What a workbook's looks mean for the rows of a table, once its columns are known."""

import re
from dataclasses import replace
from functools import partial

from starcut.formats.tables.cells import MIDNIGHT
from starcut.formats.tables.table import Table
from starcut.formats.tables.units import MINUTES, Number
from starcut.formats.tables.workbook import Page
from starcut.instances.errors import warn

_TIMED = re.compile(r"\d{4}-\d\d-\d\d (?!00:00:00$)\d\d:")
_SHARE = re.compile("priority|phase|rate|w_m")  # columns in which 40% does mean 0.4


def as_displayed(table: Table, page: Page) -> Table:
    used = list(table.positions.values())
    if struck := [n for n, _ in table.lines if any((n, p) in page.struck for p in used)]:
        warn(
            f"{table.path}, line {struck[0]}: {len(struck)} row(s) have cells that are struck out, "
            "and were read all the same"
        )
    table = replace(
        table, lines=[(n, c + [""] * (len(table.header) - len(c))) for n, c in table.lines]
    )
    for column in table.positions:
        if any(getattr(cell, "unit", "") for cell in table.cells_of(column)):
            table = table.converted(column, partial(_with_fitting_unit, table, column))
    return _with_plain_dates(_without_merged_rows(table, page))


def _with_fitting_unit(table: Table, column: str, cell: str) -> str:
    """Only measures and durations keep their formats' units, not the parts of an angle.

    A percentage is no length, time or angle, so there it stays one, as in a CSV file.
    """
    if not isinstance(cell, Number):
        return cell
    if cell.unit == "%":
        is_share = _SHARE.search(f"{column} {table.title(column)}".lower())
        return Number(cell) if is_share else f"{100 * float(cell):g}%"
    is_duration = column in table.schema.durations and cell.unit in MINUTES
    return cell if is_duration or column in table.schema.measures else Number(cell)


def _without_merged_rows(table: Table, page: Page) -> Table:
    """Rows that are merged in all the columns that are read are one row."""

    def is_continued(number: int, cells: list[str]) -> bool:
        filled = [position for position in table.positions.values() if cells[position]]
        return bool(filled) and all((number, position) in page.continued for position in filled)

    merged = {n for n, cells in table.lines if page.continued and is_continued(n, cells)}
    if merged:
        place = f"{table.path}, line {min(merged)}"
        warn(f"{place}: took {len(merged)} merged row(s) as part of those above")
    return table.keeping(lambda row: row.line not in merged)


def _with_plain_dates(table: Table) -> Table:
    """Libraries write a date as its midnight. That is a moment only in a table with others."""
    if any(_TIMED.match(cell) for column in table.positions for cell in table.cells_of(column)):
        return table
    lines = [(n, [c[:10] if c[10:] == MIDNIGHT else c for c in cells]) for n, cells in table.lines]
    return replace(table, lines=lines)
