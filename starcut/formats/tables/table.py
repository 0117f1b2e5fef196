"""A table whose columns are known: its cells, read with errors that name their place."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from starcut.formats.output import FORMULA_STARTS
from starcut.formats.tables.schema import Schema, Strength
from starcut.formats.tables.sheet import Line
from starcut.formats.tables.units import (
    Number,
    split_amount,
    split_unit,
    unit_in,
    unit_named,
    unit_word,
)
from starcut.formats.tables.words import truth
from starcut.formats.tables.workbook import UNCALCULATED
from starcut.instances.errors import InputError, located, quoted
from starcut.instances.numbers import Rational, rational

_THOUSANDS_OR_DECIMAL = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,' \xa0\u202f])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
_GUARDED = tuple(f"'{start}" for start in FORMULA_STARTS)


@dataclass(frozen=True, eq=False)
class Table:
    """Each step of reading makes a new table of the one before.

    `units` are by position, where the file states them elsewhere than in the titles. `remarks` is
    the text above the header. `places` has every position that was found for a column, and
    `positions` the one that is read. `doubts` are for the user, once all is read.
    """

    path: Path
    schema: Schema
    line: int
    header: Sequence[str]
    lines: Sequence[Line]
    delimiter: str
    units: Mapping[int, str] = field(default_factory=dict)
    remarks: str = ""
    places: Mapping[str, Sequence[int]] = field(default_factory=dict)
    positions: Mapping[str, int] = field(default_factory=dict)
    doubts: tuple[str, ...] = ()
    has_header: bool = True  # or else we made one up

    def located(self) -> AbstractContextManager[None]:
        return located(f"{self.path}, line {self.line}")

    def __iter__(self) -> Iterator["Row"]:
        return (Row(self, number, cells) for number, cells in self.lines)

    def __len__(self) -> int:
        return len(self.lines)

    def __contains__(self, column: str) -> bool:
        return column in self.positions

    def title(self, column: str) -> str:
        return self.label(self.positions[column]) if column in self else ""

    def label(self, position: int) -> str:
        return self.header[position] or f"number {position + 1}"

    def unit(self, column: str) -> str:
        """As the file states it for the whole column, in lower case; or else empty."""
        if stated := self.units.get(self.positions.get(column, -1), "").strip("()[] "):
            return stated.lower()
        stem, unit = split_unit(title := self.title(column))
        if not unit or title.endswith((")", "]")):
            return unit
        # The last word of "p_min" or "cut H" is no unit.
        is_ours = any(c.column == column for c in self.schema.claims(stem))
        is_chosen = any(c.strength == Strength.CHOSEN for c in self.schema.claims(title))
        return unit if is_ours or (is_chosen and title.lower() != column) else ""

    def cells_at(self, position: int) -> list[str]:
        return [cells[position] if position < len(cells) else "" for _, cells in self.lines]

    def cells_of(self, column: str) -> list[str]:
        return self.cells_at(self.positions[column]) if column in self else []

    @cached_property
    def unclaimed(self) -> list[int]:
        """The positions that are not read, and not empty either."""
        free = sorted(set(range(len(self.header))) - set(self.positions.values()))
        return [p for p in free if re.search(r"\w", self.header[p]) or any(self.cells_at(p))]

    def placed(self, places: Mapping[str, Sequence[int]]) -> "Table":
        return replace(self, places=places, positions={c: own[0] for c, own in places.items()})

    def taking(self, column: str, position: int) -> "Table":
        return replace(self, positions={**self.positions, column: position})

    def without(self, *columns: str) -> "Table":
        return replace(
            self, positions={c: p for c, p in self.positions.items() if c not in columns}
        )

    def keeping(self, is_kept: Callable[["Row"], object]) -> "Table":
        return replace(self, lines=[(row.line, row.cells) for row in self if is_kept(row)])

    def with_cells(self, position: int, new: Iterable[str]) -> "Table":
        rows = zip(self.lines, new, strict=True)
        lines = [(n, [*cells[:position], c, *cells[position + 1 :]]) for (n, cells), c in rows]
        return replace(self, lines=lines)

    def converted(self, column: str, convert: Callable[[str], str]) -> "Table":
        if column not in self:
            return self
        return self.with_cells(self.positions[column], map(convert, self.cells_of(column)))

    def extended(self, title: str, cells: Iterable[str], column: str | None = None) -> "Table":
        """With one more column, which the others imply."""
        end, rows = len(self.header), zip(self.lines, cells, strict=True)
        lines = [(n, [*(own + [""] * end)[:end], cell, *own[end:]]) for (n, own), cell in rows]
        table = replace(self, header=[*self.header, title], lines=lines)
        return table if column is None else table.taking(column, end)

    def doubting(self, doubt: str) -> "Table":
        return replace(self, doubts=(*self.doubts, doubt))

    def require_unit(self, column: str, unit: str) -> None:
        """Numbers are taken as they stand, so those that are compared must share their unit."""
        known, where = self._first_unit(column) or (unit, column)
        if unit != known:
            unit, known = unit_word(unit), unit_word(known)
            raise InputError(f"{column} is in {unit}, but {where} has {known}; use one unit")

    @property
    def measure(self) -> str | None:
        """The unit of the schema's measures, if titles or cells state it."""
        return (self._first_unit(self.schema.measures[0]) or (None,))[0]

    def _first_unit(self, column: str) -> tuple[str, str] | None:
        if column not in self._first_units:
            group = self.schema.measures if column in self.schema.measures else [column]
            group = [each for each in self.positions if each in group]
            titled = [(unit, c) for c in group if (unit := unit_named(self.unit(c)))]
            shown = ((unit, c) for row in self for c in group if (unit := unit_in(row.cell(c))))
            self._first_units[column] = titled[0] if titled else next(shown, None)
        return self._first_units[column]

    @cached_property
    def _first_units(self) -> dict[str, tuple[str, str] | None]:
        return {}

    @cached_property
    def known_numbers(self) -> dict[tuple[str, str, bool], Rational]:
        return {}

    @cached_property
    def decimal_marks(self) -> set[str]:
        """The marks that some text in a known column shows to be decimal."""
        return {
            match[1]
            for column in self.positions
            for cell in (split_amount(each)[0] for each in self.cells_of(column))
            if (match := re.fullmatch(r"[+-]?\d+([.,])\d+", cell))
            and not _THOUSANDS_OR_DECIMAL.fullmatch(cell)
        }


class Row:
    def __init__(self, table: Table, line: int, cells: list[str]) -> None:
        self.table, self.line, self.cells = table, line, cells

    def located(self) -> AbstractContextManager[None]:
        return located(f"{self.table.path}, line {self.line}")

    def cell(self, column: str) -> str:
        """As the file has it, perhaps a `Number`; empty if the column is absent."""
        try:
            cell = self.cells[self.table.positions[column]]
        except LookupError:
            return ""
        if cell.startswith(UNCALCULATED):
            raise InputError(
                f"the formula in cell {cell[1:]} has no stored value; "
                "open the workbook in a spreadsheet program and save it"
            )
        return cell

    def text(self, column: str) -> str:
        return _unguarded(self.cell(column))

    def others(self) -> tuple[tuple[str, str], ...]:
        """The user's own columns, with their titles, where this row has filled them."""
        table = self.table
        filled = (p for p in table.unclaimed if self.cells[p][:1] not in ("", UNCALCULATED))
        return tuple((str(table.label(p)), _unguarded(self.cells[p])) for p in filled)

    def number(self, column: str, default: Rational | None = None, whole: bool = False) -> Rational:
        if not (cell := self.cell(column)):
            if default is None:
                raise InputError(f"{column} is empty")
            return default
        is_text = type(cell) is str
        if is_text and len(cell) < 19 and cell.isdecimal():
            return int(cell)
        value = self.table.known_numbers.get((column, cell, whole)) if is_text else None
        if value is None:
            with located(column):
                text, unit = split_amount(_unguarded(cell) if is_text else cell)
                value = self.parsed(text, whole)
            if unit is not None:
                self.table.require_unit(column, "in" if unit == "ft" else unit)
            if is_text:
                self.table.known_numbers[column, cell, whole] = value
        return value

    def whole(self, column: str, default: int | None = None) -> int:
        return int(self.number(column, default, whole=True))

    def truth(self, column: str) -> bool:
        if (value := truth(self.text(column))) is None:
            raise InputError(f"{column}: {quoted(self.text(column))} is neither yes nor no")
        return value

    def parsed(self, cell: str, whole: bool) -> Rational:
        is_typed = isinstance(cell, Number)
        value = rational(str(cell) if is_typed else self._with_decimal_point(cell, whole))
        if whole and not isinstance(value, int):
            raise InputError(f"{quoted(cell)} is not a whole number")
        return value

    def _with_decimal_point(self, cell: str, whole: bool) -> str:
        grouped = _GROUPED.fullmatch(cell := cell.replace("\u2212", "-"))
        if doubtful := _THOUSANDS_OR_DECIMAL.fullmatch(cell):
            mark, marks = doubtful[1], self.table.decimal_marks
            # A spreadsheet separates with semicolons where its decimal mark is the comma.
            is_native = (mark == ",") == (self.table.delimiter == ";")
            if marks == {mark} or (not marks and is_native and not whole):
                grouped = None
            elif len(marks) != 1:
                raise InputError(
                    f"{quoted(cell)} could be thousands or a decimal; "
                    "save the file without thousands separators"
                )
        return (cell.replace(grouped[1], "") if grouped else cell).replace(",", ".")


def _unguarded(cell: str) -> str:
    """Plain text, without our own guard against formulas."""
    return cell[1:] if cell.startswith(_GUARDED) else str(cell)
