"""A cutting plan as a picture: items by stack, cuts by depth, defects, waste and the residual."""

import io
import math
from collections.abc import Sequence
from typing import Any

import matplotlib
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.collections import LineCollection, PatchCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Rectangle

from starcut.drawing.canvas import Drawing, legible, new_figure
from starcut.drawing.glass.labels import SMALLEST, Tags, write_inside
from starcut.drawing.glass.workshop import cutting_sheets
from starcut.instances.glass.model import RESIDUAL, WASTE, GlassInstance, GlassSolution, Node

_CUTS = {1: ("#b2182b", 1.8), 2: ("#2166ac", 1.2), 3: ("#222222", 0.7), 4: ("#1b7837", 0.7)}
_WASTE, _RESIDUAL = "#8c8c8c", "#f4fbff"
_MOST_PLATES = 120  # on one picture; a PDF has them all


def height(instance: GlassInstance, solution: GlassSolution) -> float:
    rows, columns = _grid(len(_plates_of(solution)))
    shape = min(instance.parameters.height / instance.parameters.width, 1)
    return 0.9 + rows * (0.3 + shape * 12.5 / max(columns, 1.3))


def draw(panel: Any, instance: GlassInstance, solution: GlassSolution) -> str:
    plates = _plates_of(solution)
    rows, columns = _grid(len(plates))
    grid = panel.subplots(rows, columns, squeeze=False).ravel()
    for axes in grid:
        axes.set_axis_off()
    for axes, nodes in zip(grid, plates[:_MOST_PLATES], strict=False):
        _draw_plate(axes, instance, nodes, inches=12 / max(columns, 1.3))
    _add_legend(panel)
    cut_short = f" (the first {_MOST_PLATES} shown)" * (len(plates) > _MOST_PLATES)
    noun = "sheet" if instance.saw else "plate"
    return f"{len(instance.items)} items on {len(plates)} {noun}(s){cut_short}"


def _plates_of(solution: GlassSolution) -> list[list[Node]]:
    plates: dict[int, list[Node]] = {}
    for node in solution.nodes:
        plates.setdefault(node.plate, []).append(node)
    return [plates[number] for number in sorted(plates)]


def _grid(plates: int) -> tuple[int, int]:
    columns = min(4, math.ceil(math.sqrt(plates))) or 1
    return math.ceil(min(plates, _MOST_PLATES) / columns) or 1, columns


def _draw_plate(axes: Any, instance: GlassInstance, nodes: Sequence[Node], inches: float) -> None:
    limits, items = instance.parameters, {item.id: item for item in instance.items}
    palette = [c for name in ("Set3", "Pastel1") for c in matplotlib.colormaps[name].colors[:8]]  # type: ignore[attr-defined]
    leaves = [node for node in nodes if node.type in items or node.type in (WASTE, RESIDUAL)]
    faces = [
        palette[items[n.type].stack % len(palette)]
        if n.type in items
        else _WASTE
        if n.type == WASTE
        else _RESIDUAL
        for n in leaves
    ]
    boxes = [Rectangle((node.x, node.y), node.width, node.height) for node in leaves]
    axes.add_collection(PatchCollection(boxes, facecolor=faces, linewidth=0))
    axes.add_patch(Rectangle((0, 0), limits.width, limits.height, fill=False, clip_on=False))
    trim = instance.saw.trim if instance.saw else 0
    corners = {n.id: (trim, trim) if n.parent is None else (n.x, n.y) for n in nodes}
    for depth, (colour, width) in reversed(_CUTS.items()):
        lines = [
            [
                (n.x, n.y),
                (n.x, n.y + n.height) if corners[n.parent][0] != n.x else (n.x + n.width, n.y),
            ]
            for n in nodes
            if n.depth == depth and n.parent in corners and corners[n.parent] != (n.x, n.y)
        ]
        axes.add_collection(LineCollection(lines, colors=colour, linewidths=width))
    points = inches * 72 / max(limits.width, limits.height)
    tags = Tags(axes, points)
    for node in (node for node in leaves if node.type in items):
        label = legible(items[node.type].name or str(node.type))
        if not write_inside(axes, node, [label], points, max(SMALLEST, min(10, inches * 1.3))):
            tags.write_over(node, label[:10])
    for d in instance.defects:
        if d.plate == nodes[0].plate:
            # Real defects are far too small to see, so each also gets a ring.
            axes.add_patch(Rectangle((d.x, d.y), d.width, d.height, color="red", linewidth=0))
            axes.plot(d.x + d.width / 2, d.y + d.height / 2, "o", mfc="none", mec="red", ms=6)
    waste = limits.width * limits.height - sum(
        n.width * n.height for n in leaves if n.type != WASTE
    )
    name = f"sheet {nodes[0].plate + 1}" if instance.saw else f"plate {nodes[0].plate}"
    axes.set_title(f"{name}: waste {waste / (limits.width * limits.height):.1%}", size=9)
    axes.set(xlim=(0, limits.width), ylim=(0, limits.height), aspect="equal")


def _add_legend(panel: Any) -> None:
    handles = [
        *(
            Line2D([], [], color=c, linewidth=w, label=f"{depth}-cut")
            for depth, (c, w) in _CUTS.items()
        ),
        Line2D([], [], linestyle="", marker="o", mfc="none", mec="red", label="defect"),
        Patch(facecolor="#8dd3c7", label="item, coloured by stack"),
        Patch(facecolor=_WASTE, label="waste"),
        Patch(facecolor=_RESIDUAL, edgecolor="black", label="residual"),
    ]
    panel.legend(handles=handles, loc="outside lower center", ncols=len(handles), frameon=False)


def _one_plate_a_page(instance: GlassInstance, solution: GlassSolution) -> bytes | None:
    if not solution.nodes:
        return None
    if instance.saw is not None:
        return cutting_sheets(instance, instance.saw, solution)
    buffer = io.BytesIO()
    with PdfPages(buffer) as pages:
        for nodes in _plates_of(solution):
            with new_figure(height=8.27, width=11.69) as figure:  # A4
                _draw_plate(figure.subplots(), instance, nodes, inches=11)
                _add_legend(figure)
                pages.savefig(figure)
    return buffer.getvalue()


DRAWING = Drawing(height, draw, _one_plate_a_page)
