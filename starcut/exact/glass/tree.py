"""From a solver's layout to the numbered cut trees of a plan."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from itertools import groupby, pairwise
from operator import attrgetter
from typing import NamedTuple

from starcut.instances.glass.model import (
    BRANCH,
    RESIDUAL,
    WASTE,
    Defect,
    GlassInstance,
    GlassSolution,
    Node,
)


class Piece(NamedTuple):
    """Part of its parent, from `start` to `end` in the direction of the cuts at its depth."""

    start: int
    end: int
    type: int
    parts: Sequence["Piece"] = ()


class Placed(NamedTuple):
    """An item, with the final edges of its column (1-cuts), row (2-cuts) and cell (3-cuts)."""

    plate: int
    column: tuple[int, int]
    row: tuple[int, int]
    cell: tuple[int, int]
    y: tuple[int, int]
    item: int


def plan_of_trees(
    instance: GlassInstance, plates: Iterable[Sequence[Piece]]
) -> tuple[int, GlassSolution]:
    """The waste and the plan, given each plate's depth-1 pieces; none if it is all waste."""
    nodes: list[Node] = []
    limits = instance.parameters

    def add(
        piece: Piece, plate: int, depth: int, box: tuple[int, int, int, int], parent: int | None
    ) -> None:
        name, (x, y, width, height) = len(nodes), box
        nodes.append(Node(plate, name, *box, piece.type, depth, parent))
        for part in piece.parts:
            size = part.end - part.start
            inner = (x, part.start, width, size) if depth % 2 else (part.start, y, size, height)
            add(part, plate, depth + 1, inner, name)

    for plate, columns in enumerate(plates):
        whole = Piece(0, limits.width, BRANCH if columns else WASTE, columns)
        add(whole, plate, 0, (0, 0, limits.width, limits.height), None)
    return sum(n.width * n.height for n in nodes if n.type == WASTE), GlassSolution(tuple(nodes))


def plan_of_layout(instance: GlassInstance, layout: Iterable[Placed]) -> tuple[int, GlassSolution]:
    """The waste and the plan in which whatever lies between the items is waste."""
    limits, defects = instance.parameters, instance.defects_by_plate()
    by_plate = {plate: list(group) for plate, group in groupby(sorted(layout), attrgetter("plate"))}
    plates: list[list[Piece]] = [[] for _ in range(max(by_plate, default=-1) + 1)]
    for plate, placed in by_plate.items():
        columns = _pieces(
            placed, ("column", "row", "cell", "y"), (0, limits.width), (0, limits.height)
        )
        if plate == len(plates) - 1 and columns[-1].type == WASTE:
            columns[-1] = columns[-1]._replace(type=RESIDUAL)
        for column in columns:
            is_wide = column.type == WASTE and column.end - column.start > limits.max_first_cut
            plates[plate] += (
                _split(column, instance, defects.get(plate, ())) if is_wide else [column]
            )
    return plan_of_trees(instance, plates)


def _pieces(
    placed: list[Placed], levels: Sequence[str], span: tuple[int, int], across: tuple[int, int]
) -> list[Piece]:
    pieces, reached = [], span[0]
    for (start, end), group in groupby(placed, attrgetter(levels[0])):
        inside = list(group)
        if start > reached:
            pieces.append(Piece(reached, start, WASTE))
        if levels[0] == "y" or (levels[0] == "cell" and inside[0].y == across):
            pieces.append(Piece(start, end, inside[0].item))
        else:
            pieces.append(
                Piece(start, end, BRANCH, _pieces(inside, levels[1:], across, (start, end)))
            )
        reached = end
    return [*pieces, Piece(reached, span[1], WASTE)] if reached < span[1] else pieces


def _split(waste: Piece, instance: GlassInstance, defects: Sequence[Defect]) -> list[Piece]:
    """Cut a waste that is too wide into pieces of allowed widths, clear of the defects."""
    least, most = max(1, instance.parameters.min_waste), instance.parameters.max_first_cut
    blocked = {x for defect in defects for x in range(defect.x + 1, defect.x + defect.width)}
    blocked.discard(waste.end)  # a defect may stick out over the plate's edge
    reachable = [waste.start]
    for x in range(waste.start + 1, waste.end + 1):
        before = bisect_left(reachable, x - most)
        if x not in blocked and before < len(reachable) and x - reachable[before] >= least:
            reachable.append(x)
    cuts = [waste.end]
    while cuts[-1] > waste.start and cuts[-1] in reachable:
        cuts.append(reachable[bisect_left(reachable, cuts[-1] - most)])
    return [Piece(start, end, WASTE) for start, end in pairwise(reversed(cuts))]
