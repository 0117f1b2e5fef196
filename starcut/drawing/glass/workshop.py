"""A plan to take to the saw: a summary, then a page for each different sheet."""

import io
from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

import matplotlib
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.collections import LineCollection, PatchCollection
from matplotlib.patches import Rectangle

from starcut.drawing.canvas import legible, new_figure
from starcut.drawing.glass.labels import write_inside, write_over
from starcut.instances.glass.layouts import Cut, Layout, layouts_of
from starcut.instances.glass.model import (
    RESIDUAL,
    WASTE,
    GlassInstance,
    GlassSolution,
    Item,
    Node,
    Saw,
)
from starcut.instances.numbers import show

_WIDTH, _HEIGHT, _MARGIN = 11.69, 8.27, 0.45  # of A4, in inches
_PICTURE_TOP, _PICTURE_HEIGHT = 7.25, 4.75
_LINE, _COLUMNS, _LETTERS = 0.135, 4, 50  # of the lists
_INK = "#b2182b"


class _Pages:
    def __init__(self, pdf: Any, instance: GlassInstance, saw: Saw) -> None:
        self._pdf, self._saw, self._sheet = pdf, saw, instance.parameters
        self._items = {item.id: item for item in instance.items}
        kinds = dict.fromkeys(map(_kind, instance.items))
        self._numbers = {kind: number for number, kind in enumerate(kinds, 1)}
        self._area = instance.item_area
        self._has_grain = any(item.oriented for item in instance.items)

    def summary(self, layouts: Sequence[Layout], rips: bool) -> None:
        sheet, saw, count = self._sheet, self._saw, sum(len(layout.plates) for layout in layouts)
        offcuts = [
            self._offcut(n, rips) for each in layouts for n in each.nodes if n.type == RESIDUAL
        ]
        used = count * sheet.width * sheet.height - sum(n.width * n.height for n in offcuts)
        size = f"{self._size(sheet.width, sheet.height)} {legible(saw.unit or '')}".strip()
        facts = [
            f"{count} sheet(s) of {size}, in {len(layouts)} layout(s), for {len(self._items)} "
            f"part(s). Waste: {1 - self._area / max(used, 1):.1%}."
            + "".join(f" Offcut to keep: {self._size(n.width, n.height)}." for n in offcuts),
            f"Kerf {self._size(saw.kerf)}; trim {self._size(saw.trim)} on each edge, its kerf "
            f"included. The first cuts are {'rips' if rips else 'crosscuts'}.",
        ]
        where: dict[object, list[int]] = {kind: [] for kind in self._numbers}
        for number, layout in enumerate(layouts, 1):
            for kind in dict.fromkeys(_kind(item) for item, _ in self._parts(layout)):
                where[kind].append(number)
        lines = [
            "LAYOUTS",
            *(f"layout {n}: cut {len(each.plates)}" for n, each in enumerate(layouts, 1)),
            "",
            "PARTS",
        ]
        for kind, copies in Counter(map(_kind, self._items.values())).items():
            lines += [self._part_line(kind, copies), f"      on layout {_ranges(where[kind])}"]
        self._print(
            ": ".join(filter(None, ["Cutting plan", legible(saw.material or "")])), facts, lines
        )

    def layout(self, number: int, layout: Layout, rips: bool) -> None:
        title = f"Layout {number}: cut {len(layout.plates)} of these"
        trim = f"First trim {self._size(self._saw.trim)} off each edge. " * bool(self._saw.trim)
        if trim and any(node.type == RESIDUAL for node in layout.nodes):
            trim = "First cut off the offcut, right across; then trim "
            trim += f"{self._size(self._saw.trim)} off the other three edges of the rest."
        facts = [
            f"Sheet {_ranges([plate + 1 for plate in layout.plates])}. {trim}",
            "Positions are from the untrimmed lower left corner; the kerf lies beyond them.",
        ]
        counts = Counter(_kind(item) for item, _ in self._parts(layout))
        lines = [
            "PARTS",
            *(self._part_line(kind, copies) for kind, copies in counts.items()),
            *["CUTS"] * bool(layout.cuts),
        ]
        lines += (self._cut_line(place, cut) for place, cut in enumerate(layout.cuts, 1))
        self._print(title, facts, lines, lambda figure: self._draw(figure, layout, rips))

    def _print(
        self, title: str, facts: Sequence[str], lines: Sequence[str], draw: Any = None
    ) -> None:
        """The lines flow down the columns, and on to further pages if they must."""
        while lines or draw:
            with new_figure(_HEIGHT, _WIDTH) as figure:
                figure.set_layout_engine("none")
                place: Any = {"transform": figure.dpi_scale_trans, "va": "top"}
                figure.text(_MARGIN, _HEIGHT - 0.3, title, size=15, weight="bold", **place)
                figure.text(
                    _MARGIN,
                    _HEIGHT - 0.6,
                    "\n".join(fact[:170] for fact in facts),
                    linespacing=1.5,
                    **place,
                )
                top = draw(figure) - 0.35 if draw else _HEIGHT - 1.2
                most = int((top - 0.3) / _LINE)
                rows = most
                for column in range(_COLUMNS):
                    own = (line[:_LETTERS] for line in lines[column * rows : (column + 1) * rows])
                    x = _MARGIN + column * (_WIDTH - 2 * _MARGIN) / _COLUMNS
                    figure.text(x, top, "\n".join(own), size=7.3, linespacing=1.3, **place)
                self._pdf.savefig(figure)
            lines, draw, facts = lines[_COLUMNS * rows :], None, ["continued"]

    def _draw(self, figure: Any, layout: Layout, rips: bool) -> float:
        """Returns where the picture ends, in inches from the bottom."""
        sheet = self._sheet
        inches = min((_WIDTH - 2 * _MARGIN - 0.3) / sheet.width, _PICTURE_HEIGHT / sheet.height)
        bottom = _PICTURE_TOP - sheet.height * inches
        box = (
            (_MARGIN + 0.25) / _WIDTH,
            bottom / _HEIGHT,
            sheet.width * inches / _WIDTH,
            sheet.height * inches / _HEIGHT,
        )
        axes = figure.add_axes(
            box,
            xlim=(0, sheet.width),
            ylim=(0, sheet.height),
            xticks=[],
            yticks=[],
            facecolor="#d0d0d0",
        )
        axes.spines[:].set_visible(True)
        axes.set_xlabel(self._size(sheet.width) + "        ↔ grain" * self._has_grain, labelpad=2)
        axes.set_ylabel(self._size(sheet.height), labelpad=2)
        colours = matplotlib.colormaps["Pastel1"].colors[:8]  # type: ignore[attr-defined]
        parts = list(self._parts(layout))
        boxes = [Rectangle((n.x, n.y), n.width, n.height) for _, n in parts]
        faces = [colours[self._numbers[_kind(item)] % len(colours)] for item, _ in parts]
        axes.add_collection(
            PatchCollection(boxes, facecolor=faces, edgecolor="black", linewidth=0.3)
        )
        for turn, (item, node) in enumerate(parts):
            tag, name = f"P{self._numbers[_kind(item)]}", legible(item.name or str(item.id))
            size = self._size(node.width, node.height)
            grain = " ↔" * (item.oriented and node.width >= node.height)
            texts = [
                f"{name}\n{size}{grain}",
                f"{name}  {size}",
                f"{tag}\n{size}",
                f"{tag}  {size}",
                tag,
            ]
            if not write_inside(axes, node, texts, 72 * inches, 9):
                write_over(axes, node, tag, turn)
        for offcut in (self._offcut(node, rips) for node in layout.nodes if node.type == RESIDUAL):
            axes.add_patch(
                Rectangle((offcut.x, offcut.y), offcut.width, offcut.height, facecolor="white")
            )
            size = self._size(offcut.width, offcut.height)
            write_inside(axes, offcut, [f"offcut\n{size}", f"offcut {size}"], 72 * inches, 10)
        self._draw_cuts(axes, layout.cuts, inches)
        return bottom

    def _draw_cuts(self, axes: Any, cuts: Sequence[Cut], inches: float) -> None:
        lines, mark = (
            [],
            {
                "boxstyle": "round,pad=0.1",
                "facecolor": "white",
                "edgecolor": _INK,
                "linewidth": 0.4,
            },
        )
        for number, cut in enumerate(cuts, 1):
            order, centre = (1 if cut.is_upright else -1), cut.position + self._saw.kerf / 2
            lines.append([(centre, cut.start)[::order], (centre, cut.end)[::order]])
            along = cut.start + min(
                (cut.end - cut.start) * (0.15 + 0.1 * (number % 3)),
                (0.12 + 0.15 * (number % 3)) / inches,
            )
            axes.text(
                *(centre, along)[::order],
                str(number),
                size=6.5,
                color=_INK,
                ha="center",
                va="center",
                bbox=mark,
                zorder=4,
            )
        axes.add_collection(LineCollection(lines, colors=_INK, linewidths=0.6))

    def _parts(self, layout: Layout) -> Iterator[tuple[Item, Node]]:
        return ((self._items[node.type], node) for node in layout.nodes if node.type in self._items)

    def _offcut(self, node: Node, rips: bool) -> Node:
        x, y = (0, node.y) if rips else (node.x, 0)
        return Node(
            node.plate, node.id, x, y, self._sheet.width - x, self._sheet.height - y, RESIDUAL, 1
        )

    def _part_line(self, kind: tuple[str, int, int, bool], copies: int) -> str:
        name, length, width, is_oriented = kind
        size = self._size(length, width) + " ↔" * is_oriented
        return f"P{self._numbers[kind]}  {copies} of {size}  {legible(name)}"

    def _cut_line(self, number: int, cut: Cut) -> str:
        kind = "cross at x" if cut.is_upright else "rip at y"
        where = f"{number}.  {kind} = {self._size(cut.position)}"
        if cut.piece is None or cut.piece.type == WASTE:
            return f"{where}: waste"
        item = self._items.get(cut.piece.type)
        size = self._size(cut.piece.width if cut.is_upright else cut.piece.height)
        return f"{where}: {size} off" + (f", P{self._numbers[_kind(item)]}" if item else "")

    def _size(self, *lengths: int) -> str:
        return " \u00d7 ".join(
            _length(Fraction(length, self._saw.scale), self._saw) for length in lengths
        )


def _length(value: Fraction, saw: Saw) -> str:
    """Inches, and whatever else comes in eighths or finer halvings, are written as fractions."""
    is_binary = saw.scale & (saw.scale - 1) == 0
    if value.denominator == 1 or not (
        is_binary and (saw.unit == "in" or (saw.unit is None and saw.scale >= 8))
    ):
        return show(value)
    whole, rest = divmod(value, 1)
    return f"{whole} {rest}" if whole else str(rest)


def _kind(item: Item) -> tuple[str, int, int, bool]:
    return item.name or "", item.length, item.width, item.oriented


def _ranges(numbers: Sequence[int]) -> str:
    known, runs = set(numbers), []
    for first in (number for number in numbers if number - 1 not in known):
        last = next(number for number in range(first, max(known) + 1) if number + 1 not in known)
        runs.append(str(first) if first == last else f"{first}\u2013{last}")
    return ", ".join(runs)


def cutting_sheets(instance: GlassInstance, saw: Saw, plan: GlassSolution) -> bytes:
    buffer, layouts = io.BytesIO(), layouts_of(instance, saw, plan)
    with PdfPages(buffer) as pdf:
        pages = _Pages(pdf, instance, saw)
        pages.summary(layouts, plan.rips)
        for number, layout in enumerate(layouts, 1):
            pages.layout(number, layout, plan.rips)
    return buffer.getvalue()
