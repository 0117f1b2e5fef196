"""A plan to take to the saw: a summary, then a page for each different sheet."""

import io
import textwrap
from collections import Counter
from collections.abc import Sequence
from typing import Any

from matplotlib.backends.backend_pdf import PdfPages

from starcut.drawing.canvas import legible, new_figure
from starcut.drawing.glass.layout import draw_layout
from starcut.drawing.glass.wording import Wording
from starcut.instances.glass.layouts import Layout, layouts_of
from starcut.instances.glass.model import GlassInstance, GlassSolution, Saw

_WIDTH, _HEIGHT, _MARGIN = 11.69, 8.27, 0.45  # of A4, in inches
_PICTURE_TOP, _PICTURE_HEIGHT = 7.25, 4.75
_LINE, _COLUMNS, _LETTERS = 0.135, 4, 47  # of the lists
_LEGEND = (
    "Each cut names the piece to take, the fence's setting, and what comes off at the fence. "
    "x and y are from the untrimmed lower left corner."
)


class _Pages:
    def __init__(self, pdf: Any, wording: Wording) -> None:
        self._pdf, self._wording = pdf, wording
        saw, sheet = wording.saw, wording.sheet
        self._sheet = f"{wording.size(sheet.width, sheet.height)} {legible(saw.unit or '')}".strip()

    def summary(self, layouts: Sequence[Layout], rips: bool, item_area: int) -> None:
        wording, saw, sheet = self._wording, self._wording.saw, self._wording.sheet
        copies, where = Counter[int](), {number: list[int]() for number in wording.kinds}
        for place, layout in enumerate(layouts, 1):
            for number, count in self._counts(layout).items():
                copies[number] += count * len(layout.plates)
                where[number].append(place)
        sheets = sum(len(layout.plates) for layout in layouts)
        offcuts = [wording.offcut(layout.offcut) for layout in layouts if layout.offcut]
        used = sheets * sheet.width * sheet.height - sum(n.width * n.height for n in offcuts)
        facts = [
            f"{sheets} sheet(s) of {self._sheet}, in {len(layouts)} layout(s), for "
            f"{copies.total()} part(s). Waste: {1 - item_area / max(used, 1):.1%}."
            + "".join(f" Offcut: {wording.size(n.width, n.height)}." for n in offcuts),
            f"Kerf {wording.size(saw.kerf)}; trim {wording.size(saw.trim)} on each edge, its kerf "
            f"included. The first cuts are {'rips' if rips else 'crosscuts'}.",
        ]
        lines = [f"layout {n}: {len(each.plates)} sheet(s)" for n, each in enumerate(layouts, 1)]
        lines = ["LAYOUTS", *lines, "", "PARTS"]
        for number, places in where.items():
            lines.append(wording.part_line(number, copies[number]))
            lines.append(f"      on layout {_ranges(places)}")
        title = ": ".join(filter(None, ["Cutting plan", legible(saw.material or "")]))
        self._print(title, facts, lines)

    def layout(self, number: int, layout: Layout) -> None:
        wording, sheets = self._wording, _ranges([plate + 1 for plate in layout.plates])
        stock = ", ".join(filter(None, [legible(wording.saw.material or ""), self._sheet]))
        facts = [f"{stock}, kerf {wording.size(wording.saw.kerf)}. Sheet {sheets}.", _LEGEND]
        lines = ["PARTS", *(wording.part_line(*each) for each in self._counts(layout).items())]
        if cuts := list(wording.cut_lines(layout)):
            lines += ["CUTS", *cuts]
        self._print(f"Layout {number}: cut {len(layout.plates)} of these", facts, lines, layout)

    def _counts(self, layout: Layout) -> Counter[int]:
        return Counter(
            sorted(self._wording.number(item) for item, _ in self._wording.parts(layout))
        )

    def _print(
        self, title: str, facts: Sequence[str], lines: Sequence[str], layout: Layout | None = None
    ) -> None:
        """The lines flow down the columns, and on to further pages if they must."""
        lines = [
            part
            for line in lines
            for part in textwrap.wrap(line, _LETTERS, subsequent_indent=" " * 6, max_lines=8)
            or [""]
        ]
        while lines:
            with new_figure(_HEIGHT, _WIDTH) as figure:
                figure.set_layout_engine("none")
                place: Any = {"transform": figure.dpi_scale_trans, "va": "top"}
                figure.text(_MARGIN, _HEIGHT - 0.3, title, size=15, weight="bold", **place)
                text = "\n".join(fact[:170] for fact in facts)
                figure.text(_MARGIN, _HEIGHT - 0.6, text, linespacing=1.5, **place)
                top = self._draw(figure, layout) - 0.35 if layout else _HEIGHT - 1.2
                rows = int((top - 0.3) / _LINE)
                for column in range(_COLUMNS):
                    text = "\n".join(lines[column * rows : (column + 1) * rows])
                    x = _MARGIN + column * (_WIDTH - 2 * _MARGIN) / _COLUMNS
                    figure.text(x, top, text, size=7.3, linespacing=1.3, **place)
                self._pdf.savefig(figure)
            lines, layout, facts = lines[_COLUMNS * rows :], None, ["continued"]

    def _draw(self, figure: Any, layout: Layout) -> float:
        """Returns where the picture ends, in inches from the bottom."""
        sheet = self._wording.sheet
        inches = min((_WIDTH - 2 * _MARGIN - 0.3) / sheet.width, _PICTURE_HEIGHT / sheet.height)
        width, height = sheet.width * inches, sheet.height * inches
        bottom = _PICTURE_TOP - height
        box = (_MARGIN + 0.25) / _WIDTH, bottom / _HEIGHT, width / _WIDTH, height / _HEIGHT
        draw_layout(figure.add_axes(box), self._wording, layout, 72 * inches)
        return bottom


def _ranges(numbers: Sequence[int]) -> str:
    known, runs = set(numbers), []
    for first in (number for number in numbers if number - 1 not in known):
        last = next(number for number in range(first, max(known) + 1) if number + 1 not in known)
        runs.append(str(first) if first == last else f"{first}\u2013{last}")
    return ", ".join(runs)


def cutting_sheets(instance: GlassInstance, saw: Saw, plan: GlassSolution) -> bytes:
    buffer, layouts = io.BytesIO(), layouts_of(instance, saw, plan)
    with PdfPages(buffer) as pdf:
        pages = _Pages(pdf, Wording(instance, saw))
        pages.summary(layouts, plan.rips, instance.item_area)
        for number, layout in enumerate(layouts, 1):
            pages.layout(number, layout)
    return buffer.getvalue()
