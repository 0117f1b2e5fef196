"""Whether a part may be turned, as a table says it."""

from starcut.formats.schema import TRUTH
from starcut.formats.table import Row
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
_LENGTH = ("length", "l", "along", "lengthwise", "längs")
_WIDTH = ("width", "w", "across", "crosswise", "quer")
_FREE = ("none", "any", "-", "free", "keine")


def orientation(row: Row, first: Rational, second: Rational) -> tuple[bool, bool]:
    """Whether the part is held to the sheet's grain, and whether by its second dimension."""
    directions = {"horizontal": False, "h": False, "vertical": True, "v": True}
    directions |= {"long": second > first, "short": second < first}
    directions |= dict.fromkeys(_LENGTH, False) | dict.fromkeys(_WIDTH, True)
    if "height" in row.table.positions:
        directions |= {"height": True, "h": True}
    if "height" in row.table.positions and "length" not in row.table.positions:
        # The width comes first here, and a part's length is whichever side is longer.
        directions |= dict.fromkeys(_LENGTH, second > first) | dict.fromkeys(_WIDTH, second < first)
        directions |= {"width": False, "w": False}
    if (grain := row.text("grain").lower()) not in (*TRUTH, *directions, *_FREE):
        raise InputError(f"grain: {quoted(grain)} is not yes, no, length or width")
    has_grain = grain in directions or TRUTH.get(grain, False)
    may_turn = row.truth("rotate") if row.text("rotate") else None
    if has_grain and may_turn:
        raise InputError("the part has grain, and yet may be turned; clear one of the two")
    return has_grain or may_turn is False, directions.get(grain, False)
