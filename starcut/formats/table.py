"""A table whose columns are known: its cells, read with errors that name their place."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from functools import cached_property
from pathlib import Path

from starcut.formats.output import FORMULA_STARTS
from starcut.formats.schema import TRUTH, Schema, plain, split_unit
from starcut.formats.sheet import CELLS, Line
from starcut.formats.units import split_amount, unit_named
from starcut.formats.workbook import UNCALCULATED
from starcut.instances.errors import InputError, located, quoted, warn
from starcut.instances.numbers import Rational, rational

_THOUSANDS_OR_DECIMAL = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,' \xa0\u202f])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
_GUARDED = tuple(f"'{start}" for start in FORMULA_STARTS)
_MOST_NAMED = 30  # ignored columns, in a note


class Table:
    """`units` are by position, where the file states them elsewhere than in the titles.

    `remarks` is the text above the header.
    """

    def __init__(
        self,
        path: Path,
        schema: Schema,
        header: Line,
        lines: list[Line],
        delimiter: str,
        units: Mapping[int, str] | None = None,
        remarks: str = "",
    ) -> None:
        self.path, self.schema, self.delimiter, self.lines = path, schema, delimiter, lines
        (self.line, self.header), self.units, self.remarks = header, units or {}, remarks
        self.places = schema.match(self.header)
        self.positions = {column: places[0] for column, places in self.places.items()}
        self.known_numbers: dict[tuple[str, str, bool], Rational] = {}
        self._units_seen: dict[str, tuple[str, str]] = {}
        with self.located():
            if missing := [column for column in schema.required if column not in self.places]:
                raise InputError(f"this {schema.name} has no column {', '.join(missing)}")
            for column, places in self.places.items():
                if len(places) > 1 and column not in schema.repeatable:
                    raise InputError(f"the column {column} is there twice")
                if column in schema.measures and (unit := unit_named(self.unit(column))):
                    self.require_unit(column, unit)

    def located(self) -> AbstractContextManager[None]:
        return located(f"{self.path}, line {self.line}")

    def __iter__(self) -> Iterator["Row"]:
        needed = max(self.positions.values()) + 1
        for number, cells in self.lines:
            if cells == self.header:
                continue
            # Editors trim empty cells from the ends of lines, but a last line may be cut short.
            is_short = len(cells) < needed and number == self.lines[-1][0] and self._is_regular
            if is_short or any(cells[len(self.header) :]):
                cause = "is the file cut short?" if is_short else "is a separator inside a cell?"
                counts = f"{len(cells)} cells under {len(self.header)} columns"
                raise InputError(f"{self.path}, line {number}: {counts}; {cause}")
            yield Row(self, number, cells)

    def __len__(self) -> int:
        return len(self.lines)

    def title(self, column: str) -> str:
        return self.header[self.positions[column]] if column in self.positions else ""

    def unit(self, column: str) -> str:
        """As the file states it for the whole column, in lower case; or else empty."""
        stated = self.units.get(self.positions.get(column, -1), "")
        return stated.strip("()[] ").lower() or split_unit(self.title(column))[1]

    def cells_at(self, position: int) -> list[str]:
        return [cells[position] if position < len(cells) else "" for _, cells in self.lines]

    def enabled_rows(self) -> list["Row"]:
        self.settle_ticks("enabled")
        rows: list[Row] = []
        off: list[Row] = []
        for row in self:
            with row.located():
                (rows if not row.text("enabled") or row.truth("enabled") else off).append(row)
        if off:
            warn(f"{self.path}: left out {len(off)} row(s) that {self.title('enabled')} turns off")
        return rows

    def settle_ticks(self, column: str) -> None:
        """In a column that holds only yes and empty cells, the empty ones are the noes."""
        if (position := self.positions.get(column)) is None:
            return
        words = {cell.lower() for cell in self.cells_at(position) if cell != self.title(column)}
        if "" in words and len(words) > 1 and all(TRUTH.get(word) for word in words - {""}):
            warn(f"{self.path}: took the empty cells of {self.title(column)} for no")
            for _, cells in self.lines:
                cells += [""] * (position + 1 - len(cells))
                cells[position] = cells[position] or "no"

    def require_unit(self, column: str, unit: str) -> None:
        """Numbers are taken as they stand, so those that are compared must share their unit."""
        group = "" if column in self.schema.measures else column
        first = unit_named(self.unit(column)) or unit, column
        known, where = self._units_seen.setdefault(group, first)
        if unit != known:
            raise InputError(f"{column} is in {unit}, but {where} has {known}; use one unit")

    @property
    def measure(self) -> str | None:
        """The unit of the schema's measures, as far as titles and the cells read so far tell."""
        return self._units_seen.get("", (None,))[0]

    def account_for_other_columns(self) -> None:
        """Refuse those that would change the answer, and name the rest."""
        used, ignored = set(self.positions.values()), []
        unsupported = {plain(title): cells for title, cells in self.schema.unsupported.items()}
        for position, title in enumerate(self.header):
            if position in used or title in self.schema.derived:
                continue
            names = plain(title), plain(split_unit(title)[0])
            if (harmless := unsupported.get(names[0], unsupported.get(names[1]))) is not None:
                self._require_among(position, harmless)
            if plain(title) or any(self.cells_at(position)):
                ignored.append(title or f"number {position + 1}")
        if len(ignored) > _MOST_NAMED:
            ignored[_MOST_NAMED:] = [f"and {len(ignored) - _MOST_NAMED} more"]
        if ignored:
            warn(f"{self.path}: ignored the columns {', '.join(ignored)}")

    def _require_among(self, position: int, harmless: Sequence[str]) -> None:
        for (number, cells), cell in zip(self.lines, self.cells_at(position), strict=True):
            if cell.lower() not in harmless and cells != self.header:
                raise InputError(
                    f"{self.path}, line {number}: {self.header[position]} is {quoted(cell)}, which "
                    f"a {self.schema.name} cannot take into account; remove or rename the column"
                )

    @cached_property
    def _is_regular(self) -> bool:
        lengths = {len(cells) for _, cells in self.lines[:-1]}
        return self.delimiter != CELLS and lengths <= {len(self.header)}

    @cached_property
    def decimal_marks(self) -> set[str]:
        """The marks that some cell of a known column shows to be decimal."""
        return {
            match[1]
            for _, cells in self.lines
            for position in self.positions.values()
            for cell in (split_amount(each)[0] for each in cells[position : position + 1])
            if (match := re.fullmatch(r"[+-]?\d+([.,])\d+", cell))
            and not _THOUSANDS_OR_DECIMAL.fullmatch(cell)
        }


class Row:
    def __init__(self, table: Table, line: int, cells: list[str]) -> None:
        self.table, self.line, self._cells = table, line, cells

    def located(self) -> AbstractContextManager[None]:
        return located(f"{self.table.path}, line {self.line}")

    def _cell(self, column: str) -> str:
        try:
            return self._cells[self.table.positions[column]]
        except LookupError:
            return ""

    def text(self, column: str) -> str:
        """A cell; empty if the column is absent. Undoes our own guard against formulas."""
        cell = self._cell(column)
        if cell.startswith(UNCALCULATED):
            raise InputError(
                f"the formula in cell {cell[1:]} has no stored value; "
                "open the workbook in a spreadsheet program and save it"
            )
        return cell[1:] if cell.startswith(_GUARDED) else cell

    def number(self, column: str, default: Rational | None = None, whole: bool = False) -> Rational:
        cell = self._cell(column)
        if not cell:
            if default is None:
                raise InputError(f"{column} is empty")
            return default
        if len(cell) < 19 and cell.isdecimal():
            return int(cell)
        value = self.table.known_numbers.get((column, cell, whole))
        if value is None:
            with located(column):
                text, unit = split_amount(self.text(column))
                value = self.parsed(text, whole)
            if unit is not None:
                self.table.require_unit(column, unit)
            self.table.known_numbers[column, cell, whole] = value
        return value

    def whole(self, column: str, default: int | None = None) -> int:
        return int(self.number(column, default, whole=True))

    def truth(self, column: str) -> bool:
        cell = self.text(column)
        if cell.lower() not in TRUTH:
            raise InputError(f"{column}: {quoted(cell)} is neither yes nor no")
        return TRUTH[cell.lower()]

    def parsed(self, cell: str, whole: bool) -> Rational:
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
            if (
                marks == {mark}
                or (not marks and is_native and not whole)
                or (delimiter, mark) == (CELLS, ".")
            ):
                grouped = None
            elif len(marks) != 1:
                raise InputError(
                    f"{quoted(cell)} could be thousands or a decimal; "
                    "save the file without thousands separators"
                )
        return (cell.replace(grouped[1], "") if grouped else cell).replace(",", ".")
