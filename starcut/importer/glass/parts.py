"""A workshop's cut list, with one kind of part a row. PackingSolver's items are one too."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from starcut.formats.glass.turning import AXES, direction_of, orientation
from starcut.formats.tables.columns import with_ticks
from starcut.formats.tables.schema import LEAST_COPIES, Limit
from starcut.formats.tables.table import Row, Table
from starcut.formats.tables.units import unit_in, unit_named, unit_word
from starcut.formats.tables.words import key, truth
from starcut.importer.assigning import Choices, advice, assigned, enabled_rows, is_chosen, table_in
from starcut.importer.glass import layouts
from starcut.importer.glass.layouts import SIDES
from starcut.importer.glass.lengths import length_in, parse_length
from starcut.importer.titles import Kind, same
from starcut.instances import limits
from starcut.instances.errors import InputError, quoted, warn
from starcut.instances.numbers import Rational, show

_UNIT_ABOVE = re.compile(
    r"\b(?:size|dimension|measurement|length|unit|maße)s?\W+(?:are\W+)?(?:in\W+)?"
    r"(mm|cm|inch(?:es)?|millimet(?:re|er)s)\b[)\]]?",
    re.IGNORECASE,
)
_NO_STACK = re.compile(r"[-\u2212]1([.,]0*)?")  # as PackingSolver writes it
_FAR_THINNER = 4  # times, than the size that would otherwise be the thickness

CUT_LIST = Kind(
    "cut list",
    {"name": "part name"}
    | same(*SIDES, "thickness", "size", "quantity", "grain", "rotate", "stack", "order")
    | same("enabled", "disabled", "material"),
    required=(),
    measures=SIDES,
    derived=("PROFIT", "section"),
    never=LEAST_COPIES,
    limit=Limit(limits.ITEMS, "parts"),
    telltale=("quantity", "material", "thickness", "grain", "rotate", "enabled", "disabled"),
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
    is_by_axis: bool  # its grain is "horizontal" or "vertical", which programs mean either way
    others: tuple[tuple[str, str], ...]  # the user's own columns


def table_of_parts(path: Path, choices: Choices) -> Table:
    table = table_in(path, CUT_LIST, choices, "length", "width")
    table = assigned(layouts.with_sections(table))
    table = layouts.with_sheet_parts(layouts.with_materials(table))
    table = layouts.with_single_sizes(layouts.with_sizes_to_cut(enabled_rows(table)))
    table = table.converted(
        "quantity", lambda cell: cell[1:] if cell[:1] in ("x", "\u00d7") and cell[1:] else cell
    )
    table = layouts.with_legend(layouts.with_legend(table, "grain"), "rotate")
    return _with_order_in_stacks(_with_boards_settled(with_ticks(table, "rotate")))


def parts_in(table: Table) -> tuple[list[Part], str | None]:
    """The parts that are wanted, and their unit if the list states it."""
    with table.located():
        sides = _sides(table)
    sizes = []
    for row in table:
        with row.located():
            sizes.append({side: length_in(row, side) for side in sides})
    parts: list[Part] = []
    for row, own, thin in zip(table, sizes, _thin_sides(sizes), strict=True):
        with row.located():
            parts += _named(_part(row, own, thin), table)
    parts = [part for part in parts if part.quantity]
    if not 0 < (count := sum(part.quantity for part in parts)) <= limits.ITEMS:
        place = f"{table.path}, line {table.line}"
        raise InputError(f"{place}: {count:,} parts, not 1 to {limits.ITEMS:,}")
    _tell_what_was_assumed(table, sides)
    if table.measure is None and (stated := _UNIT_ABOVE.search(table.remarks)):
        warn(f"{table.path}: took the unit from {quoted(stated[0])} above the header")
        return parts, unit_named(stated[1])
    return parts, table.measure


def _sides(table: Table) -> list[str]:
    """The two or three columns of sizes."""
    sides = [side for side in SIDES if side in table]
    if len(sides) < 2:
        missing = "width" if "length" in table else "length"
        raise InputError(
            "a cut list needs the columns length and width, or width and height"
            + advice(table, missing)
        )
    if len(sides) + ("thickness" in table) > 3:
        raise InputError(f"too many sizes; set one aside, as with --column {sides[-1]}=")
    return sides


def _with_order_in_stacks(table: Table) -> Table:
    if "order" not in table or "stack" in table:
        return table
    warn(f"{table.path}: ignored the column {table.title('order')}, as there is none for stacks")
    return table.without("order")


def _with_boards_settled(table: Table) -> Table:
    """A column "Board" may hold materials or names. Materials tend to repeat."""
    title = table.title("material")
    if key(title) != "board" or "name" in table or is_chosen(table, "material"):
        return table
    if len({cell.casefold() for cell in table.cells_of("material")}) < len(table):
        warn(f"{table.path}: took {title} for the materials; else give --column name={title}")
        return table
    warn(f"{table.path}: took {title} for the parts' names; else give --column material={title}")
    return table.taking("name", table.positions["material"]).without("material")


def _thin_sides(rows: Sequence[Mapping[str, Rational]]) -> Iterator[str | None]:
    """Which of three sizes is the thickness: the third, unless another is plainly that."""

    def plainly(sizes: Mapping[str, Rational]) -> Rational | None:
        thinnest, third = min(sizes.values()), [*sizes.values()][-1]
        return thinnest if third == thinnest or third > _FAR_THINNER * thinnest else None

    usual = set(map(plainly, rows))
    for sizes in rows:
        thinnest, third = min(reversed([*sizes]), key=sizes.__getitem__), [*sizes][-1]
        is_other = plainly(sizes) or (sizes[thinnest] in usual and sizes[third] not in usual)
        yield None if len(sizes) == 2 else thinnest if is_other else third


def _part(row: Row, all_sizes: Mapping[str, Rational], thin: str | None) -> Part:
    sizes = {side: size for side, size in all_sizes.items() if side != thin}
    written = thickness = row.text(thin or "thickness")
    with suppress(InputError):
        thickness = show(parse_length(row.cell(thin or "thickness"), row)[0])
    quantity = row.whole("quantity", None if "quantity" in row.table else 1)
    if quantity < 0:
        raise InputError(f"quantity is {quantity}, but must be at least 0")
    is_oriented, is_across = orientation(row, sizes)
    length, width = reversed([*sizes.values()]) if is_across else sizes.values()
    stack = "" if _NO_STACK.fullmatch(row.text("stack")) else row.text("stack")
    order = row.number("order") if stack and "order" in row.table else 0
    material, stock = (
        " ".join(f"{row.text('material')} {t}".split()) for t in (written, thickness)
    )
    return Part(
        row.text("name") or f"line {row.line}", length, width, quantity, is_oriented, stack, order,
        material, stock.casefold(), row.line, direction_of(row, "height" in sizes) in AXES,
        row.others(),
    )  # fmt: skip


def _named(part: Part, table: Table) -> list[Part]:
    """A column "names" may have one for each copy."""
    names = [name.strip() for name in part.name.split(",")]
    if len(names) != part.quantity or key(table.title("name")) != "names":
        return [part]
    return [part._replace(name=name, quantity=1) for name in names]


def _tell_what_was_assumed(table: Table, sides: list[str]) -> None:
    first, second, *third = map(table.title, sides)
    notes = [f"took {title} for the thickness, unless a part is far thinner" for title in third]
    if "quantity" not in table and table.unclaimed:
        notes.append("found no quantity, so cut one of each; --column quantity=TITLE names it")
    is_held = any(map(truth, table.cells_of("grain"))) or any(
        cell and truth(cell) is False for cell in table.cells_of("rotate")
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
    stated = [unit_named(table.unit(side)) for side in sides]
    cells = (cell for side in sides for cell in table.cells_of(side))
    if table.measure and not any(stated) and not all(map(unit_in, cells)):
        notes.append(f"took the sizes that have no unit to be in {unit_word(table.measure)} too")
    for note in notes:
        warn(f"{table.path}: {note}")
