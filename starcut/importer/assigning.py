"""Which column is which, by its title and by its cells.

| The title is                   | The cells     | Then                                    |
|--------------------------------|---------------|-----------------------------------------|
| chosen by the user, or known   |               | taken                                   |
| known, with words beside it    | fit           | taken                                   |
| one that it perhaps has        | tell          | taken                                   |
| a hint                         | fit, matter   | we stop, and give the flags             |
| none of these                  | tell, matter  | a warning; or with `strict`, we stop    |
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
from starcut.importer.cells import Cells, cells_for, is_on
from starcut.importer.titles import Kind
from starcut.instances.errors import InputError, quoted, warn

_SAMPLE = 2000  # rows that are looked at
_KEPT_BY_HAND = 20  # columns; a wider table is an archive's, and full of flags and counts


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
    if (table := find_table(load_sheets(path, [kind]), [kind])) is None:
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
        filled = _filled(table, position)
        for claim in kind.claims(table.label(position)):
            cells = cells_for(kind.columns[claim.column])
            test = cells.tell if claim.strength == Strength.PERHAPS else cells.fit
            if claim.strength in (Strength.CHOSEN, Strength.KNOWN):
                yield claim
            elif claim.strength != Strength.HINTED and filled and test(filled):
                yield claim._replace(rank=claim.rank * len(table.header) + position)

    table = table.placed(strongest([*borne_out(p)] for p in range(len(table.header))))
    with table.located():
        for column, title in kind.chosen.items():
            if title and column not in table:
                raise InputError(f"there is no column {quoted(title)} to take for {column}")
        for column in kind.required:
            if column not in table:
                raise InputError(f"this {kind.name} has no column {column}{advice(table, column)}")
    return checked(table)


def enabled_rows(table: Table) -> Table:
    table = with_ticks(table, "enabled")
    for column, off in (("enabled", False), ("disabled", True)):
        lines = set()
        for row in table if column in table else ():
            with row.located():
                if (cell := row.text(column)) and is_on(cell) is None:
                    raise InputError(f"{column}: {quoted(cell)} is neither yes nor no")
                if cell and is_on(cell) is off:
                    lines.add(row.line)
        if lines:
            warn(f"{table.path}: left out {len(lines)} row(s) that {table.title(column)} turns off")
            table = replace(table, lines=[line for line in table.lines if line[0] not in lines])
    return table


def doubts_about(table: Table, *moot: str) -> Iterator[str]:
    """Of the columns that are not read, but for those that are `moot`. A hint stops the reading."""
    kind = cast(Kind, table.schema)
    open_ones = {c: cells_for(h) for c, h in kind.columns.items() if c not in (*kind.chosen, *moot)}
    unchosen = replace(kind, chosen={})
    for position in table.unclaimed:
        title, filled = table.label(position), _filled(table, position)
        for column in (c for c in _titled(kind, title) if filled and c in open_ones):
            cells = open_ones[column]
            if column in table and _rivals(table, column, position, cells):
                yield (
                    f"took {table.title(column)} for {column}, but {title} may be that; "
                    f"{flag(kind, column, title)} takes it, "
                    f"{flag(kind, column, table.title(column))} confirms"
                )
            elif column not in table.places and cells.fit(filled) and cells.matter(filled):
                raise InputError(
                    f"{table.path}, line {table.line}: {_question(kind, title, column)}"
                )
        is_plain = _titled(unchosen, title) or kind.is_unsuspected(title)
        if filled and not is_plain and len(table.header) <= _KEPT_BY_HAND:
            absent = [c for c in kind.telltale if c in open_ones and c not in table.places]
            if like := [
                c for c in absent if open_ones[c].tell(filled) and open_ones[c].matter(filled)
            ]:
                yield _question(kind, title, *like)


def _titled(kind: Kind, title: str) -> dict[str, None]:
    return {c.column: None for c in kind.claims(title) if c.strength != Strength.PERHAPS}


def _rivals(table: Table, column: str, position: int, cells: Cells) -> bool:
    """Whether it has other counts than the column that was taken, or parts rows that this joins."""
    filled, taken, other = (
        _filled(table, position),
        table.cells_of(column),
        table.cells_at(position),
    )
    if not (cells.tell(filled) and cells.matter(filled)):
        return False
    if table.schema.columns[column] in ("quantity", "exposures"):
        return taken != other
    return len({pair for pair in zip(taken, other, strict=True) if pair[1]}) > len(set(taken))


def _question(kind: Kind, title: str, *columns: str) -> str:
    takes = " or ".join(flag(kind, column, title) for column in columns)
    leaves = " ".join(flag(kind, column, "") for column in columns)
    return (
        f"the column {title} looks like {' or '.join(columns)}, which would change the result; "
        f"{takes} takes it, {leaves} leaves it out"
    )


def advice(table: Table, column: str) -> str:
    """The flag that names a missing column, with the likeliest title."""
    kind = cast(Kind, table.schema)
    titles = (table.label(position) for position in table.unclaimed)
    likely = (t for t in titles if any(claim.column == column for claim in kind.claims(t)))
    return f"; if it has another title, give {flag(kind, column, next(likely, 'TITLE'))}"


def flag(kind: Kind, column: str, title: str) -> str:
    start, _, prefix = kind.flag.rpartition(" ")
    return f"{start} {shlex.quote(f'{prefix}{column}={title}')}"


def _filled(table: Table, position: int) -> list[str]:
    """Without the rows that are only headings."""
    rows = (cells for _, cells in table.lines[:_SAMPLE] if len(set(cells) - {""}) > 1)
    return [cells[position] for cells in rows if any(cells[position : position + 1])]
