"""A workshop's cut list, with one kind of part a row. PackingSolver's items are one too."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from starcut.formats.finding import read_table
from starcut.formats.glass.lengths import length_in, parse_length
from starcut.formats.glass.turning import TURNING, orientation
from starcut.formats.schema import ENABLED, LEAST_COPIES, QUANTITY, TRUTH, Limit, Schema
from starcut.formats.table import Row, Table
from starcut.formats.units import unit_named
from starcut.instances import limits
from starcut.instances.errors import InputError, quoted, warn
from starcut.instances.numbers import Rational, show

_SIDES = ("length", "width", "height", "depth")
_UNIT_ABOVE = re.compile(
    r"\b(?:size|dimension|measurement|length|unit|maße)s?\W+(?:are\W+)?(?:in\W+)?"
    r"(mm|cm|inch(?:es)?|millimet(?:re|er)s)\b[)\]]?",
    re.IGNORECASE,
)
_NO_STACK = re.compile(r"[-\u2212]1([.,]0*)?")  # as PackingSolver writes it
_FAR_THINNER = 4  # times, than the size that would otherwise be the thickness


def _size_titles(size: str, *others: str) -> tuple[str, ...]:
    """A list may have both the size to cut and the finished one."""
    rough = ("cutting {}", "cut {}", "{} raw", "raw {}", "rough {}")
    return *(title.format(size) for title in rough), size, *others


CUT_LIST = Schema(
    "cut list",
    {
        "name": (
            *("label", "part", "part name", "designation", "description", "item", "piece"),
            *("bezeichnung", "teil", "bauteil", "désignation", "pièce", "id"),
        ),
        "length": _size_titles("length", "len", "l", "länge", "longueur"),
        "width": _size_titles("width", "w", "breite", "largeur"),
        "height": _size_titles("height", "h", "höhe", "hauteur"),
        "depth": ("tiefe", "profondeur"),
        "thickness": _size_titles("thickness", "thick", "thk", "t", "dicke", "stärke", "épaisseur"),
        "quantity": (
            *(*QUANTITY, "pieces", "no of pieces", "number of pieces", "q", "number"),
            *("quantité", "stück", "stk"),
        ),
        **TURNING,
        "stack": ("stack id",),
        "order": ("sequence",),
        "enabled": ENABLED,
        "material": ("material name", "sheet material", "board", "matériau", "werkstoff"),
    },
    required=(),
    measures=_SIDES,
    derived=("PROFIT",),
    never=LEAST_COPIES,
    limit=Limit(limits.ITEMS, "parts"),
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
    material: str  # with its thickness
    stock: str  # the same for Oak 18, oak 18.0 and Oak 18 mm
    line: int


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
    table.settle_ticks("rotate")
    parts = []
    for row in table.enabled_rows():
        with row.located():
            if (part := _part(row, sides)).quantity:
                parts.append(part)
    if not 0 < (count := sum(part.quantity for part in parts)) <= limits.ITEMS:
        raise InputError(f"{path}, line {table.line}: {count:,} parts, not 1 to {limits.ITEMS:,}")
    _tell_what_was_assumed(table, sides)
    if table.measure is None and (stated := _UNIT_ABOVE.search(table.remarks)):
        warn(f"{path}: took the unit from {quoted(stated[0])} above the header")
        table.require_unit(sides[0], unit_named(stated[1]) or "")
    return parts, table.measure


def _sides(table: Table) -> list[str]:
    """The two or three columns of sizes."""
    for column, title in table.schema.chosen.items():
        if title and column not in table.positions:
            raise InputError(f"there is no column {quoted(title)} to take for {column}")
    sides = [side for side in _SIDES if side in table.positions]
    if len(sides) < 2:
        raise InputError("a cut list needs the columns length and width, or width and height")
    if len(sides) + ("thickness" in table.positions) > 3:
        raise InputError(f"too many sizes; set one aside, as with --column {sides[-1]}=")
    _settle_boards(table)
    if "order" in table.positions and "stack" not in table.positions:
        warn(
            f"{table.path}: ignored the column {table.title('order')}, as there is none for stacks"
        )
        del table.positions["order"]
    return sides


def _settle_boards(table: Table) -> None:
    """A column "Board" may hold materials or names. Materials tend to repeat."""
    title = table.title("material")
    if title.lower() != "board" or "name" in table.positions or "material" in table.schema.chosen:
        return
    if len({row.text("material").casefold() for row in table}) < len(table):
        warn(f"{table.path}: took {title} for the materials; else give --column name={title}")
    else:
        warn(
            f"{table.path}: took {title} for the parts' names; else give --column material={title}"
        )
        table.positions["name"] = table.positions.pop("material")


def _part(row: Row, sides: list[str]) -> Part:
    sizes = {side: length_in(row, side) for side in sides}
    written = thickness = row.text("thickness")
    if len(sizes) == 3:
        thinnest = min(sizes, key=sizes.__getitem__)
        side = sides[2] if sizes[sides[2]] <= _FAR_THINNER * sizes[thinnest] else thinnest
        written = thickness = row.text(side)
        del sizes[side]
    with suppress(InputError):
        thickness = show(parse_length(thickness, row)[0])
    quantity = row.whole("quantity", None if "quantity" in row.table.positions else 1)
    if quantity < 0:
        raise InputError(f"quantity is {quantity}, but must be at least 0")
    is_oriented, is_across = orientation(row, sizes)
    length, width = reversed(sizes.values()) if is_across else sizes.values()
    stack = "" if _NO_STACK.fullmatch(row.text("stack")) else row.text("stack")
    order = row.number("order") if stack and "order" in row.table.positions else 0
    material, stock = (
        " ".join(f"{row.text('material')} {t}".split()) for t in (written, thickness)
    )
    name = row.text("name") or f"line {row.line}"
    return Part(
        name,
        length,
        width,
        quantity,
        is_oriented,
        stack,
        order,
        material,
        stock.casefold(),
        row.line,
    )


def _tell_what_was_assumed(table: Table, sides: list[str]) -> None:
    first, second, *third = map(table.title, sides)
    notes = [f"took {title} for the thickness, unless a part is far thinner" for title in third]
    if "quantity" not in table.positions and len(table.header) > len(table.positions):
        notes.append("found no quantity, so cut one of each; --column quantity=TITLE names it")
    is_held = any(
        TRUTH.get(row.text("grain").lower()) or (row.text("rotate") and not row.truth("rotate"))
        for row in table
        if row.text("rotate").lower() in TRUTH
    )
    if is_held and third:
        notes.append(
            f"a part that may not turn has along the grain its {first}, or else its {second}"
        )
    elif is_held and table.positions[sides[0]] > table.positions[sides[1]]:
        notes.append(
            f"a part that may not turn has its {first} along the sheet's length; "
            f"for its {second}, give --column 'length={second}' --column 'width={first}'"
        )
    if table.measure and not any(unit_named(table.unit(side)) for side in sides):
        cells = (row.text(side) for row in table for side in sides)
        if any(cell[-1:].isdigit() for cell in cells):
            notes.append(f"took the sizes that have no unit to be in {table.measure} too")
    for note in notes:
        warn(f"{table.path}: {note}")
