"""What a workbook's looks mean for the rows of a table, once its columns are known."""

import re
from contextlib import suppress
from pathlib import Path

from starcut.formats.cells import MIDNIGHT
from starcut.formats.schema import Schema
from starcut.formats.sheet import Line
from starcut.formats.units import MINUTES
from starcut.formats.workbook import Page
from starcut.instances.errors import warn

_TIMED = re.compile(r"\d{4}-\d\d-\d\d (?!00:00:00$)\d\d:")
_SHARE = re.compile("priority|phase|rate|w_m")  # columns in which 40% does mean 0.4


def as_displayed(
    path: Path, page: Page, schema: Schema, titles: list[str], lines: list[Line]
) -> list[Line]:
    """Only measures and durations get their formats' units, not the parts of an angle.

    A percentage is no length, time or angle, so there it stays one, as in a CSV file.
    """
    positions = {column: places[0] for column, places in schema.match(titles).items()}
    used = list(positions.values())
    if struck := [n for n, _ in lines if any((n, position) in page.struck for position in used)]:
        warn(
            f"{path}, line {struck[0]}: {len(struck)} row(s) have cells that are struck out, "
            "and were read all the same"
        )
    for column, position in positions.items():
        for number, cells in lines:
            unit = page.units.get((number, position))
            if unit == "%":
                if not _SHARE.search(f"{column} {titles[position]}".lower()):
                    with suppress(ValueError):  # a formula without a value
                        cells[position] = f"{100 * float(cells[position]):g}%"
            elif unit and (
                column in schema.measures or (column in schema.durations and unit in MINUTES)
            ):
                cells[position] += f" {unit}"
    return _with_plain_dates(_without_merged_rows(path, page, lines, used), used)


def _without_merged_rows(path: Path, page: Page, lines: list[Line], used: list[int]) -> list[Line]:
    """Rows that are merged in all the `used` columns are one row."""

    def is_continued(number: int, cells: list[str]) -> bool:
        filled = [position for position in used if any(cells[position : position + 1])]
        return bool(filled) and all((number, position) in page.continued for position in filled)

    merged = {number for number, cells in lines if page.continued and is_continued(number, cells)}
    if merged:
        warn(f"{path}, line {min(merged)}: took {len(merged)} merged row(s) as part of those above")
    return [line for line in lines if line[0] not in merged]


def _with_plain_dates(lines: list[Line], used: list[int]) -> list[Line]:
    """Libraries write a date as its midnight. That is a moment only in a table with others."""
    if any(_TIMED.match(cell) for _, cells in lines for k in used for cell in cells[k : k + 1]):
        return lines
    return [(n, [c[:10] if c[10:] == MIDNIGHT else c for c in cells]) for n, cells in lines]
