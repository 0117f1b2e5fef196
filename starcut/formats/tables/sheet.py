"""A file as a grid of cells, before anything is known about its columns."""

import csv
import re
from collections.abc import Iterator
from operator import itemgetter
from pathlib import Path

from starcut.formats.tables.workbook import Page, read_workbook
from starcut.formats.text import read_text
from starcut.instances.errors import InputError, quoted

Line = tuple[int, list[str]]
"""A line's number and its cells."""


CELLS = "\0"
"""In place of a delimiter, where the cells come apart already."""

DITTO = "\u3003"
_LINE = re.compile(r".*\n|.+")


class Sheet:
    """Delimited text, or one sheet of a workbook. Read once, so that a pipe works too."""

    def __init__(self, path: Path, text: str, page: Page | None = None) -> None:
        self.path, self.text, self.page = path, text, page
        self.delimiters = ",;\t| " if page is None else CELLS

    def lines(self, delimiter: str) -> Iterator[Line]:
        """The lines that are not empty."""
        lines = enumerate(self.page.rows, 1) if self.page else self._split(delimiter)
        return (line for line in lines if any(line[1]))

    def _split(self, delimiter: str) -> Iterator[Line]:
        def lines() -> Iterator[str]:
            """A quote in a comment, or one that says "ditto", must not swallow the next lines."""
            count = 0
            for count, line in enumerate(map(itemgetter(0), _LINE.finditer(self.text)), 1):
                if count == number and line.count('"') == 1 and delimiter != " ":
                    line = re.sub(rf'(^|{gap})"(?={gap}|$)', rf"\1{DITTO}", line)
                yield line.replace('"', "") if line.startswith("#") else line
            if count >= number and delimiter != " ":  # the reader wants more of its last row
                raise csv.Error("a quote opens here, and is never closed")

        number, gap = 1, re.escape(delimiter)
        reader = csv.reader(lines(), delimiter=delimiter, skipinitialspace=True)
        try:
            for cells in reader:
                yield number, list(map(str.strip, cells))
                number = reader.line_num + 1
        except csv.Error as error:
            raise InputError(f"{self.path}, line {number}: {error}") from None


def split_sheet_name(path: Path) -> tuple[Path, str | None]:
    """`book.xlsx#March` names one sheet of a workbook."""
    named = re.fullmatch(r"(.+?\.xls[xm])#(.+)", path.name, re.IGNORECASE)
    return (path.with_name(named[1]), named[2]) if named and not path.exists() else (path, None)


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def sheets_of(path: Path, data: bytes) -> list[Sheet]:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path}: an old or encrypted Excel file; save it as .xlsx or .csv")
    if not is_workbook(data):
        return [Sheet(path, read_text(path, data))]
    pages, wanted = read_workbook(path, data), split_sheet_name(path)[1]
    if wanted is not None:
        titles = ", ".join(quoted(page.title) for page in pages)
        pages = [p._replace(is_hidden=False) for p in pages if p.title.lower() == wanted.lower()]
        if not pages:
            raise InputError(f"{path}: there is no such sheet, only {titles}")
    return [Sheet(path, "", page) for page in pages]
