"""Whether a part may be turned, as a table says it."""

from collections.abc import Mapping
from functools import lru_cache

from starcut.formats.schema import TRUTH
from starcut.formats.table import Row, Table
from starcut.instances.errors import InputError, quoted
from starcut.instances.numbers import Rational

TURNING = {
    "grain": (
        *("oriented", "has grain", "grained", "grain direction", "orientation", "fixed"),
        *("no rotate", "maserung", "faserrichtung", "fil", "sens du fil"),
    ),
    "rotate": (
        *("can rotate", "rotatable", "rotation", "allow rotation", "turn", "may turn", "can turn"),
        "drehbar",
    ),
}
_WORDS = {
    "length": ("length", "l", "along", "lengthwise", "längs"),
    "width": ("width", "w"),
    "height": ("height", "h"),
    "depth": ("depth", "d"),
}
_ACROSS = ("across", "crosswise", "quer")
_FREE = ("none", "any", "-", "free", "keine")


def orientation(row: Row, sizes: Mapping[str, Rational]) -> tuple[bool, bool]:
    """Whether the part is held to the sheet's grain, and whether by the second of its `sizes`."""
    first, second = sizes.values()
    is_upright = next(iter(sizes)) == "height"
    directions = dict.fromkeys(("horizontal", "h"), is_upright)
    directions |= dict.fromkeys(("vertical", "v"), not is_upright)
    # Where no size has the name, the length is the longer one and the width the shorter.
    directions |= dict.fromkeys(("long", *_WORDS["length"]), second > first)
    directions |= dict.fromkeys(("short", *_WORDS["width"]), second < first)
    for place, size in enumerate(sizes):
        directions |= dict.fromkeys(_WORDS[size], place == 1)
    for word in _ACROSS + _WORDS["width"] * ("width" not in sizes):
        directions[word] = not directions["length"]
    if (grain := row.text("grain").lower()) not in (*TRUTH, *directions, *_FREE):
        raise InputError(f"grain: {quoted(grain)} is not yes, no, {' or '.join(sizes)}")
    if grain == "h" and "height" in sizes:
        grain = _meaning_of_h(row.table)
    has_grain = grain in directions or TRUTH.get(grain, False)
    may_turn = row.truth("rotate") if row.text("rotate") else None
    if has_grain and may_turn:
        raise InputError("the part has grain, and yet may be turned; clear one of the two")
    return has_grain or may_turn is False, directions.get(grain, False)


@lru_cache(maxsize=1)
def _meaning_of_h(table: Table) -> str:
    """The other directions in the column tell."""
    words = {row.text("grain").lower() for row in table}
    if words & {"v", "vertical"}:
        return "horizontal"
    if words & {word for size in ("length", "width", "depth") for word in _WORDS[size]}:
        return "height"
    raise InputError("grain: H could be height or horizontal; write the word")
