"""Whether a part may be turned, as a table says it."""

from starcut.formats.schema import TRUTH
from starcut.formats.table import Row
from starcut.instances.errors import InputError, quoted

TURNING = {
    "grain": (
        "oriented",
        "has grain",
        "grained",
        "grain direction",
        "orientation",
        "fixed",
        "no rotate",
    ),
    "rotate": (
        "can rotate",
        "rotatable",
        "rotation",
        "allow rotation",
        "turn",
        "may turn",
        "can turn",
    ),
}
_ALONG = ("length", "l", "along", "long", "lengthwise", "horizontal", "h")
_ACROSS = ("width", "w", "across", "short", "crosswise", "vertical", "v")
_FREE = ("none", "any", "-", "free")


def orientation(row: Row) -> tuple[bool, bool]:
    """Whether the part is held to the sheet's grain, and whether by its second dimension."""
    grain, directions = row.text("grain").lower(), _ALONG + _ACROSS
    if grain not in (*TRUTH, *directions, *_FREE):
        raise InputError(f"grain: {quoted(grain)} is not yes, no, length or width")
    # Under the titles width and height, the width is the first dimension.
    if (
        grain in ("width", "w", "h")
        and "height" in row.table.positions
        and "length" not in row.table.positions
    ):
        is_across = grain == "h"
    else:
        is_across = grain in _ACROSS
    has_grain = grain in directions or TRUTH.get(grain, False)
    may_turn = row.truth("rotate") if row.text("rotate") else None
    if has_grain and may_turn:
        raise InputError("the part has grain, and yet may be turned; clear one of the two")
    return has_grain or may_turn is False, is_across
