"""A workshop's cut list, with one kind of part a row; and PackingSolver's items and bins."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from starcut.formats.finding import read_table
from starcut.formats.glass.lengths import length_in
from starcut.formats.glass.turning import TURNING, orientation
from starcut.formats.schema import ENABLED, NO, QUANTITY, Schema
from starcut.formats.table import Row, Table
from starcut.instances import limits
from starcut.instances.errors import InputError, quoted, warn
from starcut.instances.numbers import Rational

_SIDES = ("length", "width", "height")
CUT_LIST = Schema(
    "cut list",
    {
        "name": ("label", "part", "part name", "designation", "description", "item", "piece", "id"),
        "length": ("cutting length", "cut length", "len", "l", "länge", "longueur"),
        "width": ("cutting width", "cut width", "w", "breite", "largeur"),
        "height": ("h", "höhe", "hauteur"),
        "thickness": ("cutting thickness", "thick", "t", "dicke", "stärke", "épaisseur"),
        "quantity": (*QUANTITY, "q", "number", "quantité", "stück"),
        **TURNING,
        "stack": ("stack id",),
        "order": ("sequence",),
        "enabled": ENABLED,
        "material": ("material name", "matériau"),
    },
    required=(),
    measures=_SIDES,
    derived=("PROFIT",),
)
_TRIMS = ("LEFT_TRIM", "RIGHT_TRIM", "BOTTOM_TRIM", "TOP_TRIM")
_BINS = Schema(
    "table of bins",
    dict.fromkeys(("WIDTH", "HEIGHT", "COPIES", *_TRIMS), ()),
    ("WIDTH", "HEIGHT"),
    unsupported={"COPIES_MIN": NO},
    derived=("ID", "COST"),
)


class Part(NamedTuple):
    """If it is `oriented`, its `length` lies along the sheet's."""

    name: str
    length: Rational
    width: Rational
    quantity: int
    oriented: bool
    stack: str
    order: Rational
    material: str
    line: int


class Bins(NamedTuple):
    length: Rational
    width: Rational
    copies: int | None
    trim: Rational


def read_parts(path: Path, chosen: Mapping[str, str]) -> tuple[list[Part], str | None]:
    """The parts that are wanted, and their unit if the list states it."""
    for column in chosen:
        if column not in CUT_LIST.columns:
            raise InputError(
                f"--column: {quoted(column)} is not one of {', '.join(CUT_LIST.columns)}"
            )
    table = read_table(path, replace(CUT_LIST, chosen=chosen))
    with table.located():
        sides = _sides(table)
    parts, off = [], 0
    for row in table:
        with row.located():
            if row.text("enabled") and not row.truth("enabled"):
                off += 1
            elif (part := _part(row, sides)).quantity:
                parts.append(part)
    if off:
        warn(f"{path}: left out {off} row(s) that {table.title('enabled')} turns off")
    if not 0 < (count := sum(part.quantity for part in parts)) <= limits.ITEMS:
        raise InputError(f"{path}, line {table.line}: {count:,} parts, not 1 to {limits.ITEMS:,}")
    return parts, table.measure


def _sides(table: Table) -> tuple[str, str]:
    for column, title in table.schema.chosen.items():
        if title and column not in table.positions:
            raise InputError(f"there is no column {quoted(title)} to take for {column}")
    sides = [side for side in _SIDES if side in table.positions]
    if len(sides) < 2:
        raise InputError("a cut list needs the columns length and width, or width and height")
    if len(sides) == 3 and "thickness" in table.positions:
        raise InputError("three sizes and a thickness; set one aside with --column height=")
    if len(sides) == 3:
        warn(f"{table.path}: took {table.title('height')} for the thickness; see --column")
        table.positions["thickness"] = table.positions.pop("height")
    if "order" in table.positions and "stack" not in table.positions:
        warn(
            f"{table.path}: ignored the column {table.title('order')}, as there is none for stacks"
        )
        del table.positions["order"]
    return sides[0], sides[1]


def _part(row: Row, sides: tuple[str, str]) -> Part:
    length, width = (length_in(row, side) for side in sides)
    quantity = row.whole("quantity", None if "quantity" in row.table.positions else 1)
    if quantity < 0:
        raise InputError(f"quantity is {quantity}, but must be at least 0")
    is_oriented, is_across = orientation(row)
    stack = row.text("stack")
    order = row.number("order") if stack and "order" in row.table.positions else 0
    material = " ".join(f"{row.text('material')} {row.text('thickness')}".split())
    size = (width, length) if is_across else (length, width)
    name = row.text("name") or f"line {row.line}"
    return Part(name, *size, quantity, is_oriented, stack, order, material, row.line)


def bins_beside(items: Path) -> Path | None:
    bins = items.with_name(items.name.removesuffix("items.csv") + "bins.csv")
    return bins if items.name.endswith("items.csv") and bins.is_file() else None


def read_bins(path: Path) -> Bins:
    table, kinds, count = read_table(path, _BINS), set(), 0
    if path.with_name(path.name.replace("bins", "defects")).is_file() and "bins" in path.name:
        warn(f"{path}: ignored the defects beside it; a cut list has none")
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
