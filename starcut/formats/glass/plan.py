"""The challenge's solution file, and PackingSolver's dialects of it."""

from msgspec.structs import astuple, replace

from starcut.formats.output import csv_text
from starcut.formats.tables.schema import Schema, exactly
from starcut.formats.tables.table import Table
from starcut.instances.errors import InputError
from starcut.instances.glass.model import BRANCH, WASTE, GlassSolution, Node

_COLUMNS = ("PLATE_ID", "NODE_ID", "X", "Y", "WIDTH", "HEIGHT", "TYPE", "CUT", "PARENT")
PLAN = Schema("cutting plan", exactly(*_COLUMNS, "COPIES"), _COLUMNS)
_DEFECT_ROW = -4


def parse_plan(table: Table) -> GlassSolution:
    nodes: dict[int, Node] = {}
    lines: dict[int, int] = {}
    for row in table:
        with row.located():
            if row.whole("TYPE") == _DEFECT_ROW:
                continue
            if row.whole("COPIES", 1) != 1:
                raise InputError("COPIES must be 1: each plate has its own defects")
            plate, name, x, y, width, height, kind, depth = map(row.whole, _COLUMNS[:-1])
            parent = row.whole("PARENT") if row.text("PARENT") else None
            if name in nodes:
                raise InputError(f"node {name} is also on line {lines[name]}")
            nodes[name] = Node(plate, name, x, y, width, height, kind, depth, parent)
            lines[name] = row.line
    if (looping := _on_a_cycle(nodes)) is not None:
        raise InputError(
            f"{table.path}, line {lines[looping]}: node {looping} "
            "is its own ancestor: the plan has a cycle"
        )
    return GlassSolution(_with_plates_retyped(list(nodes.values())))


def _with_plates_retyped(nodes: list[Node]) -> tuple[Node, ...]:
    """PackingSolver gives a plate's own row the plate's id for a type, even if it is not cut."""
    parents = {node.parent for node in nodes}
    plates = {node.id: node for node in nodes if node.parent is None and node.type >= 0}
    if not parents & set(plates):
        return tuple(nodes)  # any such row is an item as large as its plate
    for name, plate in plates.items():
        if name in parents or plate.type == plate.plate:
            plates[name] = replace(plate, type=BRANCH if name in parents else WASTE)
    return tuple(plates.get(node.id, node) for node in nodes)


def _on_a_cycle(nodes: dict[int, Node]) -> int | None:
    first_walk: dict[int, int] = {}
    for start in nodes:
        name: int | None = start
        while name is not None and name in nodes and name not in first_walk:
            first_walk[name] = start
            name = nodes[name].parent
        if name is not None and first_walk.get(name) == start:
            return name
    return None


def plan_text(plan: GlassSolution) -> str:
    return csv_text([_COLUMNS, *map(astuple, plan.nodes)], ";")
