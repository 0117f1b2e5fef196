"""Night sheets to take to the telescope: a PDF with a page a night, or one HTML file."""

import io
from collections import defaultdict
from collections.abc import Iterator, Sequence
from html import escape
from typing import Any

from starcut.drawing.canvas import legible, new_figure, rendered
from starcut.drawing.stars.night import TITLES, Night
from starcut.instances.stars.almanac import almanacs_of
from starcut.instances.stars.model import Observation, StarsInstance, StarsSolution
from starcut.instances.stars.usage import left_out, night_use

Rows = Sequence[Sequence[str]]

_A4 = {"height": 11.69, "width": 8.27}  # inches
# Where the columns begin, and the rows, as shares of the page.
_EDGES = (0.05, 0.08, 0.175, 0.225, 0.275, 0.52, 0.62, 0.72, 0.765, 0.835, 0.89)
_LEFT_OUT_EDGES = (0.05, 0.55)
_ROW, _TOP, _UNDER_THE_PICTURE, _BOTTOM = 0.0122, 0.92, 0.545, 0.03
_LETTERS = 135  # that fit across the page
_LEGEND = (
    "Thick lines are the slots. The bands are daylight and the three twilights. "
    "A tick marks what is observed already."
)
_STYLE = """body { font: 15px system-ui, sans-serif; max-width: 62em; margin: auto; padding: 1em; }
svg { width: 100%; height: auto; } section { break-after: page; } h2 { margin-bottom: 0; }
table { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums; }
th, td { text-align: left; padding: 0.15em 0.5em; } tr:nth-child(even) { background: #f2f2f2; }"""


def _nights(instance: StarsInstance, solution: StarsSolution) -> Iterator[tuple[Night, str]]:
    almanacs, by_night = almanacs_of(instance) or [], defaultdict[int, list[Observation]](list)
    for seen in solution.observations:
        if 0 <= seen.target < len(instance.targets) and 0 <= seen.night < len(almanacs):
            by_night[seen.night].append(seen)
    known = StarsSolution(tuple(seen for own in by_night.values() for seen in own))
    uses = night_use(instance, known)
    for number, own in sorted(by_night.items()):
        night = Night(instance, almanacs[number], number, own)
        yield night, night.remarks(uses[number].idle)


def _left_out(instance: StarsInstance, solution: StarsSolution) -> Rows:
    reasons = left_out(instance, solution).items()
    return [
        [legible(instance.targets[k].name or f"target {k}"), legible(why)] for k, why in reasons
    ]


def as_pdf(instance: StarsInstance, solution: StarsSolution) -> bytes | None:
    if almanacs_of(instance) is None:
        return None
    from matplotlib.backends.backend_pdf import PdfPages

    buffer = io.BytesIO()
    with PdfPages(buffer) as pdf:
        for night, remarks in _nights(instance, solution):
            _print(
                pdf, night.title, remarks, night, [TITLES, *night.rows(solution.observed)], _EDGES
            )
        if (rows := _left_out(instance, solution)) or not pdf.get_pagecount():
            _print(pdf, "Left out", "", None, [("Target", "Reason"), *rows], _LEFT_OUT_EDGES)
    return buffer.getvalue()


def _print(
    pdf: Any, title: str, remarks: str, night: Night | None, table: Rows, edges: Sequence[float]
) -> None:
    """As many pages as the table needs; the first has the night's picture."""
    header, *rows = table
    widths = [int(_LETTERS * (b - a)) for a, b in zip(edges, [*edges[1:], 1], strict=True)]
    while True:
        with new_figure(**_A4) as figure:
            figure.set_layout_engine("none")
            figure.text(edges[0], 0.965, title, size=15, weight="bold")
            figure.text(edges[0], 0.948, remarks, size=8.5)
            top = _TOP if night is None else _UNDER_THE_PICTURE
            if night is not None:
                night.draw(figure.add_axes((0.09, 0.655, 0.83, 0.248)))
                figure.text(edges[0], 0.567, _LEGEND, size=7, color="#555555")
            count = int((top - _BOTTOM) / _ROW)
            for place, row in enumerate([header, *rows[:count]]):
                for edge, width, cell in zip(edges, widths, row, strict=True):
                    text = cell if len(cell) <= max(width, 12) else cell[: width - 1] + "…"
                    figure.text(
                        edge,
                        top - place * _ROW,
                        text,
                        size=7.5,
                        weight="normal" if place else "bold",
                    )
            pdf.savefig(figure)
        rows, night = rows[count:], None
        if not rows:
            return


def as_html(instance: StarsInstance, solution: StarsSolution) -> str:
    parts = [
        f'<!doctype html><html lang="en"><meta charset="utf-8"><title>Night sheets</title>'
        f"<style>{_STYLE}</style>"
    ]
    for night, remarks in _nights(instance, solution):
        with new_figure(4.6, width=10) as figure:
            night.draw(figure.subplots())
            picture = rendered(figure, "svg").decode()
        parts += [
            f"<section><h2>{escape(night.title)}</h2><p>{escape(remarks)}</p>",
            picture[picture.index("<svg") :],
            f"<p><small>{_LEGEND}</small></p>",
            f"{_table(TITLES, night.rows(solution.observed))}</section>",
        ]
    if rows := _left_out(instance, solution):
        parts.append(f"<h2>Left out</h2>{_table(('Target', 'Reason'), rows)}")
    return "\n".join([*parts, "</html>\n"])


def _table(header: Sequence[str], rows: Rows) -> str:
    lines = (
        "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in row)
        for tag, part in (("th", [header]), ("td", rows))
        for row in part
    )
    return "<table>\n" + "".join(f"<tr>{line}</tr>\n" for line in lines) + "</table>"
