"""The one way in for tables: find the header, then read cells with errors that name their place."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from pathlib import Path

from starcut.formats.output import FORMULA_STARTS
from starcut.formats.sheet import Line, Sheet, load_sheets
from starcut.instances.errors import InputError, located, quoted, warn
from starcut.instances.numbers import Rational, rational

_HEADER_WITHIN = 500  # lines
_UNIT = re.compile(
    r"(.+?)\s*(?:[(\[](.*)[)\]]|[_ ](s|secs?|seconds|mins?|minutes|h|hrs?|hours?|deg|degrees|mm))"
)
_THOUSANDS_OR_DECIMAL = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,' \xa0\u202f])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
_SPREADSHEET_ERROR = re.compile(r"#(N/A|[A-Z/0]+[!?])")
_GUARDED = tuple(f"'{start}" for start in FORMULA_STARTS)
_TRUTH = dict.fromkeys(("1", "1.0", "1,0", "true", "t", "yes", "y", "x"), True)
_TRUTH |= dict.fromkeys(("", "0", "0.0", "0,0", "false", "f", "no", "n"), False)


@dataclass(frozen=True)
class Schema:
    """A kind of table. `columns` gives each column's other names, the better ones first."""

    name: str
    columns: Mapping[str, Sequence[str]]
    required: Sequence[str]

    @cached_property
    def _spellings(self) -> dict[str, tuple[str, int]]:
        return {
            plain(spelling): (column, rank)
            for column, others in self.columns.items()
            for rank, spelling in enumerate((column, *others))
        }

    def match(self, header: Sequence[str]) -> dict[str, list[int]]:
        """For each column found, the positions that carry its best spelling."""
        ranked: dict[str, dict[int, list[int]]] = {}
        for position, title in enumerate(header):
            stem = unit[1] if (unit := _UNIT.fullmatch(title.lower()[:100])) else ""
            if found := self._spellings.get(plain(title)) or self._spellings.get(plain(stem)):
                ranked.setdefault(found[0], {}).setdefault(found[1], []).append(position)
        return {column: ranks[min(ranks)] for column, ranks in ranked.items()}


def plain(name: str) -> str:
    """A name without case, spacing or punctuation."""
    return re.sub(r"[\W_]", "", name.lower())


class Table:
    def __init__(
        self, path: Path, schema: Schema, header: Line, lines: list[Line], delimiter: str
    ) -> None:
        self.path, self.schema, self.delimiter, self._lines = path, schema, delimiter, lines
        self.line, self.header = header
        found = schema.match(self.header)
        with located(f"{path}, line {self.line}"):
            if missing := [column for column in schema.required if column not in found]:
                raise InputError(f"this {schema.name} has no column {', '.join(missing)}")
            if repeated := [column for column, places in found.items() if len(places) > 1]:
                raise InputError(f"the column {repeated[0]} is there twice")
        self.positions = {column: places[0] for column, places in found.items()}
        self.known_numbers: dict[tuple[str, bool], Rational] = {}

    def __iter__(self) -> Iterator["Row"]:
        needed = max(self.positions.values()) + 1
        names = {position: column for column, position in self.positions.items()}
        columns = [names.get(position) for position in range(needed)]
        for number, cells in self._lines:
            if cells == self.header:
                continue
            # Editors trim empty cells from the ends of lines, but a last line may be cut short.
            is_short = len(cells) < needed and number == self._lines[-1][0] and self._is_regular
            if is_short or any(cells[len(self.header) :]):
                cause = "is the file cut short?" if is_short else "is a separator inside a cell?"
                counts = f"{len(cells)} cells under {len(self.header)} columns"
                raise InputError(f"{self.path}, line {number}: {counts}; {cause}")
            yield Row(self, number, dict(zip(columns, cells, strict=False)))

    def __len__(self) -> int:
        return len(self._lines)

    def unit(self, column: str) -> str | None:
        """The unit in a title such as "exptime (s)" or "ra_deg"."""
        match = _UNIT.fullmatch(self.header[self.positions[column]].lower()[:100])
        return None if match is None else (match[2] or match[3] or "").strip()

    def warn_of_ignored_columns(self) -> None:
        used = set(self.positions.values())
        if ignored := [title for p, title in enumerate(self.header) if title and p not in used]:
            warn(f"{self.path}: ignored the columns {', '.join(ignored)}")

    @cached_property
    def _is_regular(self) -> bool:
        lengths = {len(cells) for _, cells in self._lines[:-1]}
        return self.delimiter != "\0" and lengths <= {len(self.header)}

    @cached_property
    def decimal_marks(self) -> set[str]:
        """The marks that some cell of a known column shows to be decimal."""
        return {
            match[1]
            for _, cells in self._lines
            for position in self.positions.values()
            for cell in cells[position : position + 1]
            if (match := re.fullmatch(r"[+-]?\d+([.,])\d+", cell))
            and not _THOUSANDS_OR_DECIMAL.fullmatch(cell)
        }


class Row:
    def __init__(self, table: Table, line: int, cells: Mapping[str | None, str]) -> None:
        self.table, self.line, self._cells = table, line, cells

    def located(self) -> AbstractContextManager[None]:
        return located(f"{self.table.path}, line {self.line}")

    def text(self, column: str) -> str:
        """A cell; empty if the column is absent. Undoes our own guard against formulas."""
        cell = self._cells.get(column, "")
        return cell[1:] if cell.startswith(_GUARDED) else cell

    def number(self, column: str, default: Rational | None = None, whole: bool = False) -> Rational:
        cell = self._cells.get(column)
        if not cell:
            if default is None:
                raise InputError(f"{column} is empty")
            return default
        if len(cell) < 19 and cell.isdecimal():
            return int(cell)
        value = self.table.known_numbers.get((cell, whole))
        if value is None:
            with located(column):
                value = self._parsed(self.text(column), whole)
            self.table.known_numbers[cell, whole] = value
        return value

    def whole(self, column: str, default: int | None = None) -> int:
        return int(self.number(column, default, whole=True))

    def truth(self, column: str) -> bool:
        cell = self.text(column)
        if cell.lower() not in _TRUTH:
            raise InputError(f"{column}: {quoted(cell)} is neither yes nor no")
        return _TRUTH[cell.lower()]

    def _parsed(self, cell: str, whole: bool) -> Rational:
        value = rational(self._with_decimal_point(cell.replace("\u2212", "-"), whole))
        if whole and not isinstance(value, int):
            raise InputError(f"{quoted(cell)} is not a whole number")
        return value

    def _with_decimal_point(self, cell: str, whole: bool) -> str:
        grouped = _GROUPED.fullmatch(cell)
        if doubtful := _THOUSANDS_OR_DECIMAL.fullmatch(cell):
            mark, marks, delimiter = doubtful[1], self.table.decimal_marks, self.table.delimiter
            # A spreadsheet separates with semicolons where its decimal mark is the comma.
            is_native = (mark == ",") == (delimiter == ";")
            if marks == {mark} or (not marks and is_native and not whole) or delimiter == "\0":
                grouped = None
            elif len(marks) != 1:
                raise InputError(
                    f"{quoted(cell)} could be thousands or a decimal; "
                    "save the file without thousands separators"
                )
        return (cell.replace(grouped[1], "") if grouped else cell).replace(",", ".")


def find_table(
    sheets: Sequence[Sheet], schemas: Sequence[Schema], complete_only: bool = False
) -> Table | None:
    """The table under the line that names most columns of one of the schemas."""
    best, found = (1, False), None
    for sheet in sheets:
        for delimiter in sheet.delimiters:
            for line in _head(sheet, delimiter):
                for schema in schemas:
                    names = schema.match([unicodedata.normalize("NFKC", c) for c in line[1][:1000]])
                    score = len(names), set(schema.required) <= set(names)
                    if score > best and (len(names) > 1 or len(line[1]) == 1):
                        best, found = score, (sheet, delimiter, line, schema)
    if found is None or (complete_only and not best[1]):
        return None
    sheet, delimiter, (number, titles), schema = found
    header = number, [unicodedata.normalize("NFKC", title) for title in titles]
    below = (line for line in sheet.lines(delimiter) if line[0] > number)
    lines = [line for line in below if not _is_comment(sheet.path, line, header)]
    return Table(sheet.path, schema, header, lines, delimiter)


def _is_comment(path: Path, line: Line, header: Line) -> bool:
    number, cells = line
    if not cells[0].startswith("#") or _SPREADSHEET_ERROR.fullmatch(cells[0]):
        return False
    if len(cells) == len(header[1]) > 1 and cells[0] != "#":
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
    table = find_table(load_sheets(path), [schema])
    if table is None:
        columns = ", ".join(schema.required)
        raise InputError(f"{path}, line 1: not a {schema.name}: found no header with {columns}")
    return table
