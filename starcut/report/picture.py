"""Drawing a solution of any problem into a file."""

import re
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from starcut.checking import require_valid
from starcut.drawing.canvas import MISSING_LETTER, Drawing, new_figure, rendered
from starcut.engine.run import Progress
from starcut.formats.output import write_file
from starcut.instances.errors import InputError, located, warn
from starcut.problems import problem_of
from starcut.problems.description import Problem

_FORMATS = (".png", ".svg", ".pdf", ".html")


def require_picture_name(path: Path, instance: Any = None, problem: Problem | None = None) -> None:
    if path.suffix.lower() not in _FORMATS:
        raise InputError(f"{path}: a picture's name must end in {', '.join(_FORMATS)}")
    drawing = None if instance is None else _drawing(problem_of(instance, problem))
    if drawing and path.suffix.lower() == ".html" and not drawing.has_html(instance):
        raise InputError(f"{path}: only a night sheet, of a run from a target list, can be .html")


def draw(
    path: Path,
    instance: Any,
    solution: Any,
    history: Sequence[Progress] = (),
    problem: Problem | None = None,
) -> None:
    """The solution, and below it objective and bound over time if there is a history."""
    require_picture_name(path, instance, problem := problem_of(instance, problem))
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always")
        picture = _picture(path, problem, instance, solution, history)
    write_file(path, picture)
    is_font_ours = path.suffix.lower() in (".pdf", ".png")
    if is_font_ours and any(re.match(MISSING_LETTER, str(note.message)) for note in notes):
        warn(f"{path}: the font lacks some letters of the names, and shows boxes for them")


def _picture(
    path: Path, problem: Problem, instance: Any, solution: Any, history: Sequence[Progress]
) -> str | bytes:
    """An invalid solution gets no sheets that someone might work from."""
    kind = path.suffix[1:].lower()
    if kind == "html":
        with located(path):
            require_valid(instance, solution)
        return _drawing(problem).html(instance, solution)
    is_printable = kind == "pdf" and problem.check(instance, solution).valid
    if is_printable and (pdf := _drawing(problem).pages(instance, solution)):
        return pdf
    heights = [_drawing(problem).height(instance, solution), *([2.2] if len(history) > 2 else [])]
    with new_figure(sum(heights)) as figure:
        panels = figure.subfigures(len(heights), 1, height_ratios=heights, squeeze=False)[:, 0]
        _draw_solution(panels[0], problem, instance, solution, "")
        if len(panels) > 1:
            _draw_history(panels[1].subplots(), history, problem)
        return rendered(figure, kind)


def draw_together(
    path: Path, problem: Problem, instance: Any, solutions: Mapping[str, Any]
) -> None:
    """Several solutions of one instance, one above the other, each under its label."""
    heights = [
        min(_drawing(problem).height(instance, solution), 4) for solution in solutions.values()
    ]
    with new_figure(sum(heights), width=9) as figure:
        panels = figure.subfigures(len(heights), 1, height_ratios=heights, squeeze=False)[:, 0]
        for panel, (label, solution) in zip(panels, solutions.items(), strict=True):
            _draw_solution(panel, problem, instance, solution, f"{label}: ")
        write_file(path, rendered(figure, "png"))


def _drawing(problem: Problem) -> Drawing:
    if (drawing := problem.load_drawing()) is None:
        raise InputError(f"{problem.name} has no picture; give its Problem a draw function")
    return drawing


def _draw_solution(panel: Any, problem: Problem, instance: Any, solution: Any, label: str) -> None:
    objective, noun = problem.check(instance, solution).objective, problem.objective_name
    worth = "invalid" if objective is None else f"{noun} {float(objective):,.12g}"
    summary = _drawing(problem).draw(panel, instance, solution)
    panel.suptitle(f"{label}{summary}: {worth}", fontsize=12)


def _draw_history(axes: Any, history: Sequence[Progress], problem: Problem) -> None:
    noun = problem.objective_name
    end = history[-1].seconds * 1.05
    for label, column, colour in ((noun, 1, "#1f77b4"), ("bound", 2, "#d62728")):
        points = [
            (entry.seconds, float(v)) for entry in history if (v := entry[column]) is not None
        ]
        if points:
            times, values = zip(*points, (end, points[-1][1]), strict=True)
            axes.step(times, values, where="post", label=label, color=colour)
    final = [float(value) for value in history[-1][1:] if value is not None]
    if problem.maximise and max(final) > 0:
        # The first bound is far off, and would flatten everything after it.
        axes.set_ylim(top=min(axes.get_ylim()[1], 1.03 * max(final)))
    axes.set(xlabel="seconds", ylabel=noun, xlim=(0, end))
    axes.legend(frameon=False)
