"""A file as a grid of cells, before anything is known about its columns."""

import csv
import io
from collections.abc import Iterator
from datetime import datetime, time
from pathlib import Path

from starcut.formats.text import read_bytes, read_text
from starcut.instances import limits
from starcut.instances.errors import InputError

Line = tuple[int, list[str]]
"""A line's number and its cells."""


class Sheet:
    """Delimited text, or one sheet of a workbook. Read once, so that a pipe works too."""

    def __init__(self, path: Path, text: str, cells: list[Line] | None = None) -> None:
        self.path, self.text, self._cells = path, text, cells
        self.delimiters = ",;\t| " if cells is None else "\0"

    def lines(self, delimiter: str) -> Iterator[Line]:
        """The lines that are not empty."""
        for number, cells in self._cells or self._split(delimiter):
            cells = list(map(str.strip, cells))
            if any(cells):
                yield number, cells

    def _split(self, delimiter: str) -> Iterator[Line]:
        if self._cells is not None:
            return
        # A quote in a comment must not swallow the lines after it.
        lines = (
            line.replace('"', "") if line.startswith("#") else line
            for line in io.StringIO(self.text)
        )
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
        number = 1
        try:
            for cells in reader:
                yield number, cells
                number = reader.line_num + 1
        except csv.Error as error:
            raise InputError(f"{self.path}, line {number}: {error}") from None


def load_sheets(path: Path) -> list[Sheet]:
    data = read_bytes(path)
    if data.startswith(b"PK\x03\x04"):
        return _workbook(path, data)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path}: an old or encrypted Excel file; save it as .xlsx or .csv")
    return [Sheet(path, read_text(path, data))]


def _workbook(path: Path, data: bytes) -> list[Sheet]:
    import warnings
    import zipfile

    import openpyxl

    try:
        if (
            sum(f.file_size for f in zipfile.ZipFile(io.BytesIO(data)).infolist())
            > limits.FILE_BYTES
        ):
            raise InputError(f"unpacks to more than the limit of {limits.FILE_BYTES >> 20} MiB")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            sheets = []
            for page in book.worksheets:
                page.reset_dimensions()
                rows = enumerate(page.iter_rows(values_only=True), 1)
                sheets.append(Sheet(path, "", [(n, [_cell(v) for v in row]) for n, row in rows]))
    except Exception as error:  # openpyxl lets through whatever a damaged file causes
        raise InputError(f"{path}: not a readable .xlsx workbook: {error}") from None
    if not sheets:
        raise InputError(f"{path}: the workbook has no sheets")
    return sheets


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.15g}"  # what the spreadsheet shows, without binary noise
    if isinstance(value, datetime) and value.time() == time():
        return value.date().isoformat()
    return "" if value is None else str(value)
