"""The last step of reading a list: to say what was made of it."""

from collections import Counter
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import cast

from starcut.formats.tables.columns import note_ignored
from starcut.formats.tables.schema import Strength
from starcut.formats.tables.table import Table
from starcut.importer.assigning import Choices
from starcut.importer.doubts import doubts_about
from starcut.importer.titles import Kind
from starcut.instances.errors import Doubt, InputError, warn
from starcut.instances.numbers import json_number

FIRST_ROWS = 3

Fields = Mapping[str, object]


def conclude(
    table: Table, choices: Choices, rows: Sequence[Fields], totals: Sequence[Fields], *moot: str
) -> None:
    """`rows` are the first records. The `moot` columns could not have changed the result."""
    doubts = [f"{table.path}: {doubt}" for doubt in (*table.doubts, *doubts_about(table, moot))]
    if doubts and choices.strict:
        raise InputError("\n  ".join(doubts))
    columns = {column: str(table.title(column)) for column in table.positions}
    if choices.on_read is None and (worded := [c for c in columns if _is_worded(table, c)]):
        warn(f"{table.path}: took {', '.join(f'{columns[c]} for {c}' for c in worded)}")
    ignored = note_ignored(table)
    for doubt in doubts:
        warn(doubt, Doubt)
    if choices.on_read is not None:
        prefix = cast(Kind, table.schema).flag.rpartition(" ")[2]
        # To record a column would confirm it, and so silence the doubt.
        again = {**({} if doubts else _to_use_again(table, columns)), **choices.columns}
        choices.on_read(
            {
                "file": str(table.path),
                "columns": columns,
                "choices": {prefix + column: title for column, title in again.items()},
                "ignored": ignored,
                "first_rows": list(map(_as_json, rows)),
                "totals": list(map(_as_json, totals)),
                "doubts": doubts,
            }
        )


def _is_worded(table: Table, column: str) -> bool:
    strength = cast(Kind, table.schema).strength(table.title(column), column)
    return strength is not None and strength > Strength.KNOWN


def _to_use_again(table: Table, columns: Mapping[str, str]) -> dict[str, str]:
    """The titles that stand in the file, each for one column. The others follow from them."""
    uses = Counter(columns.values() if table.has_header else ())
    return {
        column: title
        for column, title in columns.items()
        if list(table.places.get(column, ())) == [table.positions[column]] and uses[title] == 1
    }


def _as_json(fields: Fields) -> dict[str, object]:
    return {k: json_number(v) if isinstance(v, Fraction) else v for k, v in fields.items()}
