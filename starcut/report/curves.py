"""A benchmark's figures: gaps over time, and performance profiles."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import matplotlib
import numpy as np
from matplotlib.ticker import LogLocator, MaxNLocator

from starcut.drawing.canvas import legible, new_figure, rendered
from starcut.report.comparison import Comparison
from starcut.report.gaps import Scored, float_gap

_STYLES = ("-", "--", "-.", ":")  # so that print in grey tells them apart
_LEAST_GAP = 1e-4  # below which the axis is linear
_COLUMN = 3.3  # inches, of a paper with two


def overview_svg(comparison: Comparison) -> str:
    with new_figure(height=7, width=11) as figure:
        for axes, draw in zip(figure.subplots(2, 2).flat, _FIGURES.values(), strict=True):
            draw(axes, comparison)
        _legend(figure, comparison, 150)
        svg = rendered(figure, "svg").decode()
    return svg[svg.index("<svg") :]


def figure_pdfs(comparison: Comparison) -> Iterator[tuple[str, bytes]]:
    """Each with its file's name. Publishers refuse the Type 3 fonts of matplotlib's default."""
    height = 2.4 + 0.17 * len(comparison.methods)
    for name, draw in _FIGURES.items():
        with (
            new_figure(height, _COLUMN) as figure,
            matplotlib.rc_context({"pdf.fonttype": 42, "font.size": 8}),
        ):
            draw(figure.subplots(), comparison)
            _legend(figure, comparison, 45)
            yield f"{name}.pdf", rendered(figure, "pdf")


def _legend(figure: Any, comparison: Comparison, letters: int) -> None:
    """`letters` is about how many fit across the figure."""
    names = [legible(comparison.options.label(method))[:letters] for method in comparison.methods]
    columns = max(1, letters // (max(map(len, names)) + 8))
    # Given like this, a name that starts with an underscore is not left out.
    lines = figure.axes[0].lines
    legend = figure.legend(
        lines, ["x"] * len(names), loc="outside lower center", ncols=columns, frameon=False
    )
    for text, name in zip(legend.get_texts(), names, strict=True):
        text.set_text(name)


def _steps(axes: Any, x: Any, curves: Iterable[Any]) -> None:
    for number, y in enumerate(curves):
        axes.step(x, y, where="post", color=f"C{number % 10}", linestyle=_STYLES[number % 4])


def _over_time(goal: str, words: str, axes: Any, comparison: Comparison) -> None:
    moments = [seconds for run in comparison.runs for seconds, _ in run.history] or [1e-3]
    end = max(*moments, *(run.row.loading + run.row.seconds for run in comparison.runs))
    times = np.geomspace(min(moments) / 1.2, 1.2 * end, 400)
    curves = []
    for method in comparison.methods:
        runs = comparison.runs_of(method, comparison.solved)
        gaps = [_gaps(run, goal, times) for run in runs if getattr(run, goal) is not None]
        curves.append(np.mean(gaps, axis=0) if gaps else np.full(len(times), np.nan))
    _steps(axes, times, curves)
    axes.set(xlabel="Seconds", ylabel=f"Mean gap to {words}")
    _logarithmic(axes, times[0], times[-1])
    axes.set_yscale("symlog", linthresh=_LEAST_GAP, linscale=0.5)
    axes.set_ylim(-_LEAST_GAP / 10, 2.2)
    axes.yaxis.set_major_formatter(_percent)


def _gaps(run: Scored, goal: str, times: Any) -> Any:
    """100% until the first solution."""
    steps = [(seconds, float_gap(value, getattr(run, goal))) for seconds, value in run.history]
    seconds, gaps = np.array([(0, 1), *steps]).T
    return gaps[np.searchsorted(seconds, times, "right") - 1]


def _final_gaps(axes: Any, comparison: Comparison) -> None:
    gaps = {
        method: [
            math.inf if (gap := run.gap_to("best")) is None else gap
            for run in comparison.runs_of(method, comparison.samples)
        ]
        for method in comparison.methods
    }
    _shares(axes, gaps, 0, _LEAST_GAP)
    axes.set(xlabel="Final gap to the best known", ylabel="Runs within that gap")
    axes.xaxis.set_major_locator(MaxNLocator(5))
    axes.xaxis.set_major_formatter(_percent)


def _profile(axes: Any, comparison: Comparison) -> None:
    _logarithmic(axes, 1, _shares(axes, comparison.ratios(), 1, 2))
    target = _percent(comparison.options.target)
    axes.set(xlabel="Time over that of the quickest", ylabel=f"Instances solved to within {target}")


def _shares(axes: Any, values: Mapping[str, Sequence[float]], start: float, least: float) -> float:
    """For each solver, the share of its values up to x. Returns the last x, at `least` that."""
    finite = {value for own in values.values() for value in own if value < math.inf}
    edges = sorted({start, *finite, 1.2 * max([least, *finite])})
    shares = (np.searchsorted(sorted(own), edges, "right") / len(own) for own in values.values())
    _steps(axes, edges, shares)
    axes.set_ylim(-0.02, 1.02)
    axes.yaxis.set_major_formatter(_percent)
    return edges[-1]


def _logarithmic(axes: Any, low: float, high: float) -> None:
    """The usual labels of such an axis are mathematics, which we have switched off."""
    axes.set(xscale="log", xlim=(low, high))
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 100 * low else (1,)))
    axes.xaxis.set_major_formatter(lambda value, _: f"{value:g}")
    axes.xaxis.set_minor_formatter(lambda value, _: f"{value:g}" * bool(high < 2.4 * low))


def _percent(share: float, _position: object = None) -> str:
    return f"{100 * share:g}%"


_FIGURES: dict[str, Callable[[Any, Comparison], None]] = {
    "gap-to-bound": partial(_over_time, "bound", "the bound"),
    "gap-to-best": partial(_over_time, "best", "the best known"),
    "final-gaps": _final_gaps,
    "profile": _profile,
}
