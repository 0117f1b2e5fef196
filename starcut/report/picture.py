"""Drawing a solution of any problem into a file."""

import io
import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from starcut.exact.run import Progress
from starcut.instances.errors import InputError
from starcut.instances.files import Instance, Solution
from starcut.instances.glass.model import GlassInstance, GlassSolution
from starcut.instances.output import write_file
from starcut.methods.row import load
from starcut.verify.check import check

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FORMATS = (".png", ".svg", ".pdf")
_WIDTH = 13  # inches
_STYLE: Any = {
    "text.parse_math": False,  # a name such as $x_1$ is text
    "text.usetex": False,
    "svg.fonttype": "none",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "font.size": 9,
}


def require_picture_name(path: Path) -> None:
    if path.suffix.lower() not in _FORMATS:
        raise InputError(f"{path}: a picture's name must end in {', '.join(_FORMATS)}")


def legible(text: str) -> str:
    """Text without the control characters that SVG cannot hold."""
    return re.sub(r"[\x00-\x1f\x7f\ud800-\udfff\ufffe\uffff]", " ", text)


@contextmanager
def new_figure(height: float, width: float = _WIDTH) -> Iterator["Figure"]:
    import matplotlib
    from matplotlib.figure import Figure

    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield Figure(figsize=(width, height), dpi=110, layout="constrained")


def rendered(figure: "Figure", kind: str) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format=kind)
    return buffer.getvalue()


def draw(
    path: Path, instance: Instance, solution: Solution, history: Sequence[Progress] = ()
) -> None:
    """The solution, and below it objective and bound over time if there is a history."""
    require_picture_name(path)
    if (
        path.suffix.lower() == ".pdf"
        and isinstance(instance, GlassInstance)
        and isinstance(solution, GlassSolution)
        and solution.nodes
    ):
        write_file(path, _one_plate_a_page(instance, solution))
        return
    heights = [_height(instance, solution), *([2.2] if len(history) > 2 else [])]
    with new_figure(sum(heights)) as figure:
        panels = figure.subfigures(len(heights), 1, height_ratios=heights, squeeze=False)[:, 0]
        _draw_solution(panels[0], instance, solution, "")
        if len(panels) > 1:
            _draw_history(panels[1].subplots(), history, _noun(instance))
        write_file(path, rendered(figure, path.suffix[1:].lower()))


def draw_together(path: Path, instance: Instance, solutions: Mapping[str, Solution]) -> None:
    """Several solutions of one instance, one above the other, each under its label."""
    heights = [min(_height(instance, solution), 4) for solution in solutions.values()]
    with new_figure(sum(heights), width=9) as figure:
        panels = figure.subfigures(len(heights), 1, height_ratios=heights, squeeze=False)[:, 0]
        for panel, (label, solution) in zip(panels, solutions.items(), strict=True):
            _draw_solution(panel, instance, solution, f"{label}: ")
        write_file(path, rendered(figure, "png"))


def _one_plate_a_page(instance: GlassInstance, solution: GlassSolution) -> bytes:
    from matplotlib.backends.backend_pdf import PdfPages

    from starcut.report.glass import add_legend, draw_plate, plates_of

    buffer = io.BytesIO()
    with PdfPages(buffer) as pages:
        for nodes in plates_of(solution):
            with new_figure(height=8.27, width=11.69) as figure:  # A4
                draw_plate(figure.subplots(), instance, nodes, text_size=10)
                add_legend(figure)
                pages.savefig(figure)
    return buffer.getvalue()


def _height(instance: Instance, solution: Solution) -> float:
    return float(load(f"report.{instance.problem}:height")(instance, solution))


def _noun(instance: Instance) -> str:
    return "waste" if instance.problem == "glass" else "profit"


def _draw_solution(panel: Any, instance: Instance, solution: Solution, label: str) -> None:
    objective = check(instance, solution).objective
    worth = "invalid" if objective is None else f"{_noun(instance)} {float(objective):,.12g}"
    summary = load(f"report.{instance.problem}:draw")(panel, instance, solution)
    panel.suptitle(f"{label}{summary}: {worth}", fontsize=12)


def _draw_history(axes: Any, history: Sequence[Progress], noun: str) -> None:
    end = history[-1].seconds * 1.05
    for label, column, colour in ((noun, 1, "#1f77b4"), ("bound", 2, "#d62728")):
        points = [
            (entry.seconds, float(v)) for entry in history if (v := entry[column]) is not None
        ]
        if points:
            times, values = zip(*points, (end, points[-1][1]), strict=True)
            axes.step(times, values, where="post", label=label, color=colour)
    final = [float(value) for value in history[-1][1:] if value is not None]
    if noun == "profit" and max(final) > 0:
        # The first bound is far off, and would flatten everything after it.
        axes.set_ylim(top=min(axes.get_ylim()[1], 1.03 * max(final)))
    axes.set(xlabel="seconds", ylabel=noun, xlim=(0, end))
    axes.legend(frameon=False)
