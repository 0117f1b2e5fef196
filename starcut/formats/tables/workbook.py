"""The cells of an .xlsx workbook."""

import io
import re
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from starcut.formats.tables.cells import shown
from starcut.instances import limits
from starcut.instances.errors import InputError

UNCALCULATED = "\0"
"""Stands, with the cell's name after it, for a formula whose value the file does not hold."""

# Without these, the much quicker reader of openpyxl sees all that there is.
_INTRICATE = re.compile(rb'<(?:\w+:)?(?:f[ >/]|mergeCell )|hidden="(?:1|true)"')
_STRUCK_FONT = re.compile(rb'<(?:\w+:)?strike(?! val="(?:0|false)").*</(?:\w+:)?fonts>', re.DOTALL)
_NEVER_CALCULATED = re.compile(rb'fullCalcOnLoad="(?:1|true)"')
_MOST_CELLS = 10**7


Cells = frozenset[tuple[int, int]]
"""Each by its line, and its position in it."""


class Page(NamedTuple):
    """The `continued` cells are merged with one above."""

    title: str
    is_hidden: bool
    rows: list[list[str]]
    hidden_rows: int = 0
    struck: Cells = frozenset()
    continued: Cells = frozenset()


def read_workbook(path: Path, data: bytes) -> list[Page]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            pages = _pages(data)
    except Exception as error:  # openpyxl lets through whatever a damaged file causes
        raise InputError(f"{path}: not a readable .xlsx workbook: {error}") from None
    if not pages:
        raise InputError(f"{path}: the workbook has no sheets")
    return pages


def _pages(data: bytes) -> list[Page]:
    import zipfile

    from openpyxl import load_workbook

    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(part.file_size for part in archive.infolist()) > limits.FILE_BYTES:
        raise InputError(f"unpacks to more than the limit of {limits.FILE_BYTES >> 20} MiB")
    parts = [archive.read(name) for name in archive.namelist() if name.endswith(".xml")]
    has_struck_font = any(b"fonts>" in part and _STRUCK_FONT.search(part) for part in parts)
    if not (has_struck_font or any(map(_INTRICATE.search, parts))):
        book = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        return list(map(_plain_page, book.worksheets))
    _require_few_merged_cells(parts)
    values, formulas = (load_workbook(io.BytesIO(data), data_only=only) for only in (True, False))
    # Libraries that cannot calculate store 0 for each formula, and ask for it to be calculated.
    blanks = (None, 0) if any(map(_NEVER_CALCULATED.search, parts)) else (None,)
    return [_page(page, formulas[page.title], blanks) for page in values.worksheets]


def _require_few_merged_cells(parts: list[bytes]) -> None:
    """openpyxl makes an object for each, however small the file."""
    from openpyxl.worksheet.cell_range import CellRange

    names = (name for part in parts for name in re.findall(rb'mergeCell ref="([^"]+)"', part))
    sizes = (CellRange(name.decode()).size for name in names)
    if sum(size["rows"] * size["columns"] for size in sizes) > _MOST_CELLS // 10:
        raise InputError("too many cells are merged")


def _plain_page(page: Any) -> Page:
    page.reset_dimensions()
    return _page_of(page, shown)


def _page_of(page: Any, text: Callable[[Any], str]) -> Page:
    rows = [list(map(text, row)) for row in page.iter_rows()]
    return Page(page.title, page.sheet_state != "visible", rows)


def _page(page: Any, formulas: Any, blanks: tuple[int | None, ...]) -> Page:
    if page.max_row * page.max_column > _MOST_CELLS:
        raise InputError(
            f"the sheet {page.title} spans over {_MOST_CELLS:,} cells; save it as .csv"
        )

    def text(cell: Any) -> str:
        # A formula that was calculated to empty text has no value either, but has that type.
        is_blank = cell.value in blanks and cell.data_type != "str"
        if is_blank and formulas.cell(cell.row, cell.column).data_type == "f":
            return f"{UNCALCULATED}{cell.coordinate}"
        return shown(cell)

    plain = _page_of(page, text)
    rows, continued = plain.rows, set()
    for merged in page.merged_cells.ranges:
        for row, column in merged.cells:
            rows[row - 1][column - 1] = rows[merged.min_row - 1][merged.min_col - 1]
            if row > merged.min_row:
                continued.add((row, column - 1))
    filled = (cell for row in page.iter_rows() for cell in row if cell.value is not None)
    struck = frozenset((cell.row, cell.column - 1) for cell in filled if cell.font.strike)
    hidden = sum(bool(row.hidden) for row in page.row_dimensions.values())
    return plain._replace(hidden_rows=hidden, struck=struck, continued=frozenset(continued))
