"""From a finished label back to the cuts and items of its column."""

from collections.abc import Iterator

from starcut.engine.compiled import Array
from starcut.exact.glass.columns.column import BETWEEN_ROWS, Column
from starcut.exact.glass.columns.states import NONE, Batch
from starcut.exact.glass.columns.zones import BOTTOM, EDGES, LEFT, ORIGIN, RIGHT, START, TOP
from starcut.exact.glass.tree import Placed
from starcut.instances.glass.model import Item


def place_items(
    batch: Batch, items: list[Item], column: Column, number: int, left: int, right: int
) -> Iterator[Placed]:
    """Each zone has a position that suits those chosen before it, so no choice is taken back."""
    plate = int(column.progress[0]["plate"]) // batch.width
    chosen, x, y = {ORIGIN: 0, LEFT: left, RIGHT: right}, left, 0
    while (label := column.labels[number])["parent"] != NONE:
        zone = column.bounds[number].reshape(EDGES, EDGES)
        if label["goal"] == BETWEEN_ROWS:
            chosen = {edge: chosen[edge] for edge in (ORIGIN, LEFT, RIGHT)}
            chosen[BOTTOM], x = _nearest(batch, zone, BOTTOM, chosen, y), left
        elif label["item"] != NONE:
            # The highest row is the surest to let a waste beside its cells be high enough.
            y = chosen.setdefault(TOP, _range(zone, TOP, chosen)[1])
            start, width = _nearest(batch, zone, START, chosen, x), int(label["width"])
            x, reached = start + width, chosen[BOTTOM]
            for item in (
                items[index] for index in (label["second"], label["item"]) if index != NONE
            ):
                height = item.length + item.width - width
                bottom = y - height if label["is_high"] else reached
                reached = bottom + height
                row = chosen[BOTTOM], y
                yield Placed(plate, (left, right), row, (start, x), (bottom, reached), item.id)
        number = label["parent"]


def _range(zone: Array, edge: int, chosen: dict[int, int]) -> tuple[int, int]:
    least = max(value - int(zone[other, edge]) for other, value in chosen.items())
    return least, min(value + int(zone[edge, other]) for other, value in chosen.items())


def _nearest(batch: Batch, zone: Array, edge: int, chosen: dict[int, int], reached: int) -> int:
    """The first position that leaves a gap of an allowed size."""
    least = max(reached, _range(zone, edge, chosen)[0])
    return least if least <= reached + batch.sliver else max(least, reached + batch.min_waste)
