"""Which column is which, by its title and by its cells.

`titles.py` gives the claims of a title, and `cells.py` the tests of its cells. `assigned` takes the
strongest claim that the cells bear out, and `doubts.py` looks at the columns that are left.
docs/lists.md has the table of outcomes.
"""

import shlex
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple, cast

from starcut.formats.tables.columns import checked, with_ticks
from starcut.formats.tables.finding import find_table, load_sheets
from starcut.formats.tables.schema import Claim, Strength, plain, strongest
from starcut.formats.tables.table import Table
from starcut.importer.cells import cells_for, is_on
from starcut.importer.titles import Kind
from starcut.instances.errors import InputError, quoted, warn

_SAMPLE = 2000  # rows that are looked at


class Choices(NamedTuple):
    """What the user says of a list: titles by column, and whether a doubt is an error.

    `on_read` gets what was understood.
    """

    columns: Mapping[str, str] = {}
    strict: bool = False
    on_read: Callable[[dict[str, Any]], None] | None = None


def choosing(kind: Kind, choices: Choices) -> Kind:
    known = {plain(column): column for column in kind.columns}
    for column in choices.columns:
        if plain(column) not in known:
            raise InputError(f"--column: {quoted(column)} is not one of {', '.join(kind.columns)}")
    return replace(kind, chosen={known[plain(c)]: title for c, title in choices.columns.items()})


def table_in(path: Path, kind: Kind, choices: Choices, *usual: str) -> Table:
    """Found by its titles. `usual` are the columns that a user had best name."""
    kind = choosing(kind, choices)
    sheets = load_sheets(path, [kind])
    if (table := find_table(sheets, [kind]) or find_table(sheets, [kind], least=1)) is None:
        names = " ".join(flag(kind, column, "TITLE") for column in usual)
        raise InputError(
            f"{path}, line 1: not a {kind.name}: found no header with {', '.join(usual)}; "
            f"if they have other titles, give {names}"
        )
    return table


def assigned(table: Table) -> Table:
    """The table with each column at the position that has the strongest claim to it."""
    kind = cast(Kind, table.schema)

    def borne_out(position: int) -> Iterator[Claim]:
        filled = filled_cells(table, position)
        for claim in kind.claims(table.label(position)):
            cells = cells_for(kind.columns[claim.column])
            test = cells.tell if claim.strength == Strength.PERHAPS else cells.fit
            if claim.strength in (Strength.CHOSEN, Strength.KNOWN):
                yield claim
            elif claim.strength != Strength.HINTED and filled and test(filled):
                # Among equals the first is taken, where exact titles would be an error.
                yield claim._replace(rank=claim.rank * len(table.header) + position)

    table = table.placed(strongest([*borne_out(p)] for p in range(len(table.header))))
    with table.located():
        for column, title in kind.chosen.items():
            if title and column not in table:
                raise InputError(f"there is no column {quoted(title)} to take for {column}")
        for column, (first, *others) in table.places.items():
            if others and column not in (*kind.repeatable, *kind.unsupported):
                choice = flag(kind, column, table.label(first))
                raise InputError(f"the column {column} is there twice; choose, as with {choice}")
        for column in kind.required:
            if column not in table:
                raise InputError(f"this {kind.name} has no column {column}{advice(table, column)}")
    return checked(table)


def enabled_rows(table: Table) -> Table:
    table = with_ticks(table, "enabled")
    for column, off in (("enabled", False), ("disabled", True)):
        words = {cell for cell in table.cells_of(column) if cell and is_on(cell) is None}
        if words and is_chosen(table, column):
            warn(
                f"{table.path}: kept the rows that say {', '.join(map(quoted, sorted(words)[:5]))}"
            )
            words = set()
        lines = set()
        for row in table if column in table else ():
            with row.located():
                if (cell := row.text(column)) in words:
                    raise InputError(f"{column}: {quoted(cell)} is neither yes nor no")
                if cell and is_on(cell) is off:
                    lines.add(row.line)
        if lines:
            warn(f"{table.path}: left out {len(lines)} row(s) that {table.title(column)} turns off")
            table = replace(table, lines=[line for line in table.lines if line[0] not in lines])
    return table


def is_chosen(table: Table, column: str) -> bool:
    return column in cast(Kind, table.schema).chosen


def rivals(table: Table, column: str) -> list[int]:
    """The positions that are not read, though their titles would do for this column."""
    strengths = {
        p: cast(Kind, table.schema).strength(table.label(p), column) for p in table.unclaimed
    }
    return [
        p
        for p, own in strengths.items()
        if own and own <= Strength.WORDED and any(table.cells_at(p))
    ]


def advice(table: Table, column: str) -> str:
    """The flag that names a missing column, with the likeliest title."""
    kind = cast(Kind, table.schema)
    titles = (table.label(position) for position in table.unclaimed)
    likely = (t for t in titles if any(claim.column == column for claim in kind.claims(t)))
    return f"; if it has another title, give {flag(kind, column, next(likely, 'TITLE'))}"


def flag(kind: Kind, column: str, title: str) -> str:
    start, _, prefix = kind.flag.rpartition(" ")
    return f"{start} {shlex.quote(f'{prefix}{column}={title}')}"


def filled_cells(table: Table, position: int) -> list[str]:
    """Without the rows that are only headings."""
    rows = (cells for _, cells in table.lines[:_SAMPLE] if len(set(cells) - {""}) > 1)
    return [cells[position] for cells in rows if any(cells[position : position + 1])]
