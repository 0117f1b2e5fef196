"""What every table must satisfy once its columns are assigned."""

from dataclasses import replace

from starcut.formats.tables.sheet import CELLS
from starcut.formats.tables.table import Table
from starcut.formats.tables.units import unit_named
from starcut.formats.tables.words import truth
from starcut.instances.errors import InputError, quoted, warn

_MOST_NAMED = 30  # ignored columns, in a note


def checked(table: Table) -> Table:
    """With rows as long as the header, and without the columns that are unsupported."""
    schema = table.schema
    with table.located():
        if missing := [column for column in schema.required if column not in table]:
            raise InputError(f"this {schema.name} has no column {', '.join(missing)}")
        for column, places in table.places.items():
            if len(places) > 1 and column not in (*schema.repeatable, *schema.unsupported):
                raise InputError(f"the column {column} is there twice")
            if column in schema.measures and (unit := unit_named(table.unit(column))):
                table.require_unit(column, unit)
    for column, is_harmless in schema.unsupported.items():
        for position in table.places.get(column, ()):
            for row, cell in zip(table, table.cells_at(position), strict=True):
                if cell and not is_harmless(cell):
                    raise InputError(
                        f"{table.path}, line {row.line}: {table.label(position)} is "
                        f"{quoted(cell)}, which a {schema.name} cannot take into account; "
                        "remove or rename the column"
                    )
    return _evened(table.without(*schema.unsupported))


def _evened(table: Table) -> Table:
    width, needed = len(table.header), max(table.positions.values(), default=-1) + 1
    uneven = [line for line in table.lines if len(line[1]) != width]
    for number, cells in uneven:
        # Editors trim empty cells from the ends of lines, but a last line may be cut short.
        is_last = len(uneven) == 1 and number == table.lines[-1][0] and table.delimiter != CELLS
        is_short = is_last and len(cells) < needed
        if is_short or any(cells[width:]):
            cause = "is the file cut short?" if is_short else "is a separator inside a cell?"
            counts = f"{len(cells)} cells under {width} columns"
            raise InputError(f"{table.path}, line {number}: {counts}; {cause}")
    if not uneven:
        return table
    return replace(table, lines=[(n, [*cells, *[""] * width][:width]) for n, cells in table.lines])


def with_ticks(table: Table, column: str) -> Table:
    """In a column that holds only yes and empty cells, the empty ones are the noes."""
    words = set(table.cells_of(column))
    if "" not in words or len(words) == 1 or not all(map(truth, words - {""})):
        return table
    warn(f"{table.path}: took the empty cells of {table.title(column)} for no")
    return table.converted(column, lambda cell: cell or "no")


def note_ignored(table: Table) -> list[str]:
    """Name the columns that are not read, and return their titles."""
    titles = [t for t in map(table.label, table.unclaimed) if t not in table.schema.derived]
    if titles:
        more = f", and {len(titles) - _MOST_NAMED} more" * (len(titles) > _MOST_NAMED)
        warn(f"{table.path}: ignored the columns {', '.join(titles[:_MOST_NAMED])}{more}")
    return titles


def strictly(table: Table) -> Table:
    """The last step for a format that has a specification."""
    note_ignored(table := checked(table))
    return table
