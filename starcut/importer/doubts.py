"""Whether a column that is not read would have changed the result."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import cast

from starcut.formats.tables.schema import Strength
from starcut.formats.tables.table import Table
from starcut.importer.assigning import filled_cells, flag
from starcut.importer.cells import cells_for
from starcut.importer.titles import Kind
from starcut.instances.errors import InputError

_KEPT_BY_HAND = 20  # columns; a wider table is an archive's, and full of flags and counts


def doubts_about(table: Table, moot: Collection[str]) -> Iterator[str]:
    """Raises where title and cells agree. The `moot` columns could not have mattered."""
    kind = cast(Kind, table.schema)
    unchosen = replace(kind, chosen={})  # to set a column aside must not cast suspicion elsewhere
    for position in table.unclaimed:
        title, filled = table.label(position), filled_cells(table, position)
        is_explained = not filled or title in kind.derived or kind.is_unsuspected(title)
        claims = sorted(unchosen.claims(title), key=lambda c: c.strength == Strength.PERHAPS)
        for strength, _, column in claims if filled else ():
            cells = cells_for(kind.columns[column])
            is_explained |= strength <= Strength.WORDED
            if column in moot or not (cells.fit(filled) and cells.matter(filled)):
                continue
            # Under "Type", doors and shelves are no materials.
            is_vague = strength == Strength.PERHAPS and kind.is_unsuspected(title)
            if is_vague and not any(cells.tell([cell]) for cell in filled):
                continue
            is_explained = True
            if column in kind.chosen:
                break
            if column in table and _would_differ(table, column, position):
                yield rivalry(table, column, position)
            elif column not in table.places and strength != Strength.PERHAPS:
                raise InputError(
                    f"{table.path}, line {table.line}: {_question(kind, title, column)}"
                )
            elif column not in table.places and not _numbers_the_rows(filled):
                yield _question(kind, title, column)
            else:
                continue
            break
        if not is_explained and len(table.header) <= _KEPT_BY_HAND:
            absent = (c for c in kind.telltale if c not in moot and c not in table.places)
            tests = {column: cells_for(kind.columns[column]) for column in absent}
            like = [c for c, cells in tests.items() if cells.tell(filled) and cells.matter(filled)]
            if like and like[0] not in kind.chosen:
                yield _question(kind, title, *like)


def rivalry(table: Table, column: str, position: int) -> str:
    kind, taken, other = cast(Kind, table.schema), table.title(column), table.label(position)
    return (
        f"took {taken} for {column}, but {other} may be that; "
        f"{flag(kind, column, other)} takes it, {flag(kind, column, taken)} confirms"
    )


def _would_differ(table: Table, column: str, position: int) -> bool:
    """Whether it has other counts than the column that was taken, or parts rows that this joins."""
    taken, other = table.cells_of(column), table.cells_at(position)
    if column in ("quantity", "exposures"):
        return taken != other and not _numbers_the_rows(other)
    return len({pair for pair in zip(taken, other, strict=True) if pair[1]}) > len(set(taken))


def _numbers_the_rows(cells: list[str]) -> bool:
    return cells == [str(number + 1) for number in range(len(cells))]


def _question(kind: Kind, title: str, *columns: str) -> str:
    takes = " or ".join(flag(kind, column, title) for column in columns)
    return (
        f"the column {title} looks like {' or '.join(columns)}, which would change the result; "
        f"{takes} takes it, {flag(kind, columns[0], '')} leaves it out"
    )
