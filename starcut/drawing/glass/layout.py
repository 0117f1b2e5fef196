"""The picture of one sheet for the saw: its parts, its offcut and its numbered cuts."""

from collections.abc import Sequence
from typing import Any

import matplotlib
from matplotlib.collections import LineCollection, PatchCollection
from matplotlib.patches import Rectangle

from starcut.drawing.canvas import legible
from starcut.drawing.glass.labels import Tags, write_inside
from starcut.drawing.glass.wording import GRAIN, Wording
from starcut.instances.glass.layouts import Cut, Layout

_INK = "#b2182b"


def draw_layout(axes: Any, wording: Wording, layout: Layout, points: float) -> None:
    """A length of 1 takes so many `points`."""
    sheet, parts, tags = wording.sheet, wording.parts(layout), Tags(axes, points)
    axes.set(xlim=(0, sheet.width), ylim=(0, sheet.height), xticks=[], yticks=[])
    axes.set_facecolor("#d0d0d0")
    axes.spines[:].set_visible(True)
    has_grain = any(item.oriented for item in wording.kinds.values())
    axes.set_xlabel(wording.size(sheet.width) + f"        {GRAIN} grain" * has_grain, labelpad=2)
    axes.set_ylabel(wording.size(sheet.height), labelpad=2)
    colours = matplotlib.colormaps["Pastel1"].colors[:8]  # type: ignore[attr-defined]
    boxes = [Rectangle((node.x, node.y), node.width, node.height) for _, node in parts]
    faces = [colours[wording.number(item) % len(colours)] for item, _ in parts]
    axes.add_collection(PatchCollection(boxes, facecolor=faces, edgecolor="black", linewidth=0.3))
    for item, node in parts:
        tag, name = f"P{wording.number(item)}", legible(item.name or str(item.id))
        size = wording.size(node.width, node.height) + f" {GRAIN}" * item.oriented
        labels = (f"{tag} {name}", tag)
        texts = [*(f"{label}{gap}{size}" for label in labels for gap in ("\n", "  ")), tag]
        if not write_inside(axes, node, texts, points, 9, tags):
            tags.write_over(node, tag)
    if layout.offcut is not None:
        offcut = wording.offcut(layout.offcut)
        axes.add_patch(Rectangle((offcut.x, offcut.y), offcut.width, offcut.height, color="white"))
        size = wording.size(offcut.width, offcut.height)
        write_inside(axes, offcut, [f"offcut\n{size}", f"offcut {size}"], points, 10)
    cuts = [layout.offcut, *layout.cuts] if layout.offcut else layout.cuts
    _draw_cuts(axes, tags, cuts, wording.saw.kerf)


def _draw_cuts(axes: Any, tags: Tags, cuts: Sequence[Cut], kerf: int) -> None:
    """Short cuts choose first where their numbers go."""
    lines = []
    for number, cut in sorted(enumerate(cuts, 1), key=lambda pair: pair[1].end - pair[1].start):
        centre = cut.position + kerf / 2
        ends = [(centre, at) if cut.is_upright else (at, centre) for at in (cut.start, cut.end)]
        lines.append(ends)
        tags.write_along(ends[0], ends[1], str(number), _INK)
    axes.add_collection(LineCollection(lines, colors=_INK, linewidths=0.6))
