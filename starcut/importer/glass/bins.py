"""PackingSolver's table of bins, as the sheets for a cut list."""

from pathlib import Path
from typing import NamedTuple

from starcut.formats.tables.finding import read_table
from starcut.formats.tables.schema import Schema, exactly, is_no
from starcut.importer.glass.lengths import length_in
from starcut.instances import limits
from starcut.instances.errors import InputError, warn
from starcut.instances.numbers import Rational

_TRIMS = ("LEFT_TRIM", "RIGHT_TRIM", "BOTTOM_TRIM", "TOP_TRIM")
_NOT_READ = {"defects": "a cut list has none", "parameters": "give a cut's thickness as --kerf"}
_BINS = Schema(
    "table of bins",
    exactly("WIDTH", "HEIGHT", "COPIES", "COPIES_MIN", *_TRIMS),
    ("WIDTH", "HEIGHT"),
    unsupported={"COPIES_MIN": lambda cell: is_no(cell) or cell == "-1"},
    derived=("ID", "COST"),
)


class Bins(NamedTuple):
    length: Rational
    width: Rational
    copies: int | None
    trim: Rational


def bins_beside(items: Path) -> Path | None:
    bins = items.with_name(items.name.removesuffix("items.csv") + "bins.csv")
    return bins if items.name.endswith("items.csv") and bins.is_file() else None


def read_bins(path: Path) -> Bins:
    table, kinds, count = read_table(path, _BINS), set(), 0
    for kind, remark in _NOT_READ.items():
        if "bins" in path.name and path.with_name(path.name.replace("bins", kind)).is_file():
            warn(f"{path}: ignored the {kind} beside it; {remark}")
    for row in table:
        with row.located():
            trims = {row.number(column, 0) for column in _TRIMS}
            kinds.add((length_in(row, "WIDTH"), length_in(row, "HEIGHT"), *trims))
            if len(kinds) > 1 or len(trims) > 1:
                raise InputError("a job has one size of sheet, with the same trim on each edge")
            copies = row.whole("COPIES", 1)
            count += copies if copies >= 0 else limits.PLATES
    if not kinds:
        raise InputError(f"{path}, line {table.line}: there are no bins")
    length, width, trim = kinds.pop()
    return Bins(length, width, count if "COPIES" in table.positions or count > 1 else None, trim)
