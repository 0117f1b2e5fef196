"""Whether a part may be turned, as a table says it."""

from collections.abc import Mapping
from functools import lru_cache

from starcut.formats.tables.table import Row, Table
from starcut.formats.tables.words import direction_in, truth
from starcut.instances.errors import InputError, quoted
from starcut.instances.numbers import Rational

AXES = ("horizontal", "vertical")


def orientation(row: Row, sizes: Mapping[str, Rational]) -> tuple[bool, bool]:
    """Whether the part is held to the sheet's grain, and whether by the second of its `sizes`."""
    first, second = sizes.values()
    is_upright = next(iter(sizes)) == "height"
    is_second = {"horizontal": is_upright, "vertical": not is_upright}
    # Where no size has the name, the length is the longer one and the width the shorter.
    is_second |= dict.fromkeys(("long", "length"), second > first)
    is_second |= {"short": second < first} | {size: k == 1 for k, size in enumerate(sizes)}
    is_second["across"] = not is_second["length"]
    is_second.setdefault("width", is_second["across"])
    grain = direction_of(row, "height" in sizes)
    if grain not in (*is_second, "free") and truth(row.text("grain")) is None:
        raise InputError(f"grain: {quoted(row.text('grain'))} is not yes, no, {' or '.join(sizes)}")
    has_grain = grain in is_second or bool(truth(row.text("grain")))
    may_turn = row.truth("rotate") if row.text("rotate") else None
    if has_grain and may_turn:
        raise InputError("the part has grain, and yet may be turned; clear one of the two")
    return has_grain or may_turn is False, is_second.get(grain or "", False)


def direction_of(row: Row, has_height: bool) -> str | None:
    grain = direction_in(cell) if (cell := row.text("grain")) else None
    return grain if grain != "h" else _meaning_of_h(row.table) if has_height else "horizontal"


@lru_cache(maxsize=1)
def _meaning_of_h(table: Table) -> str:
    """The other directions in the column tell."""
    directions = set(map(direction_in, table.cells_of("grain")))
    if "vertical" in directions:
        return "horizontal"
    if directions & {"length", "width", "depth"}:
        return "height"
    raise InputError("grain: H could be height or horizontal; write the word")
