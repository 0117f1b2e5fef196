"""A benchmark's report: CSV, Markdown, and one HTML page that needs no other file."""

import re
from collections.abc import Mapping, Sequence
from html import escape
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.ticker import LogLocator, PercentFormatter

from starcut.drawing.canvas import legible, new_figure, rendered
from starcut.formats.output import write_file
from starcut.harness.runs import Row
from starcut.instances.numbers import Rational
from starcut.report.gaps import (
    Grid,
    Scored,
    by_method,
    markdown,
    results_csv,
    runs_grid,
    score,
    summary_grid,
)

_STYLES = ("-", "--", "-.", ":")
_CSS = """
body { font: 15px/1.5 system-ui, sans-serif; color: #1c2430; background: #fff;
       max-width: 72rem; margin: 2rem auto; padding: 0 1rem; }
div { overflow-x: auto; }
table { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums; }
th, td { padding: .3rem .6rem; border-bottom: 1px solid #d9dee5; text-align: right; }
th { background: #f2f5f8; }
td:first-child, th:first-child, .words td, .words th { text-align: left; }
.words td { white-space: pre-wrap; vertical-align: top; }
svg { width: 100%; height: auto; }
"""


def write_report(
    folder: Path, rows: Sequence[Row], references: Mapping[str, Rational], settings: str
) -> Grid:
    """Returns the summary."""
    runs = score(rows, references)
    summary, details = summary_grid(runs), runs_grid(runs)
    machines = sorted({row.machine for row in rows})
    write_file(folder / "results.csv", results_csv(runs))
    setup = markdown([["Set-up"], [settings], *([machine] for machine in machines)])
    remarks = [[row.instance, row.method, row.status, row.message] for row in rows if row.message]
    header = ["Instance", "Method", "Status", "Message"]
    tables = [summary, details, *([[header, *remarks]] if remarks else [])]
    write_file(folder / "results.md", "\n".join([*map(markdown, tables), setup]))
    parts = [
        "<!doctype html><html lang='en'><meta charset='utf-8'><title>starcut benchmark</title>",
        "<meta name='viewport' content='width=device-width, initial-scale=1'>",
        f"<style>{_CSS}</style><h1>starcut benchmark</h1><p>{escape(settings)}</p>",
        "<p>Every solution was checked. A gap is the difference over the larger value; one to "
        "the reference is negative where the run is better. "
        "Means are over runs with a solution.</p>",
        f"<h2>Summary</h2>{_table(summary)}",
        f"<h2>Gaps over time, and performance profile</h2>{_charts(runs)}",
        "<p>In the curves a run counts as 100% until its first solution. The best known value is "
        "the best of all runs and the reference.</p>",
        f"<h2>Runs</h2>{_table(details)}",
        f"<h2>Remarks</h2>{_table([header, *remarks], 'words')}" if remarks else "",
        "<h2>Versions and hardware</h2>",
        *(f"<p>{escape(machine)}</p>" for machine in machines),
        "</html>",
    ]
    write_file(folder / "report.html", "\n".join(parts))
    return summary


def _table(grid: Grid, kind: str = "numbers") -> str:
    rows = (
        "<tr>" + "".join(f"<{tag}>{_linked(cell)}</{tag}>" for cell in row) + "</tr>"
        for tag, row in zip(["th", *["td"] * len(grid)], grid, strict=False)
    )
    return f"<div><table class='{kind}'>{''.join(rows)}</table></div>"


def _linked(cell: str) -> str:
    """A remark may end with the solution that refutes a claim."""
    return re.sub(r"solutions/[0-9a-f]{20}\.\w+$", r"<a href='\g<0>'>\g<0></a>", escape(cell))


def _charts(runs: Sequence[Scored]) -> str:
    moments = [max(seconds, 1e-3) for run in runs for seconds, _ in run.row.history] or [1e-3]
    times = np.geomspace(min(moments), 1.2 * max(*moments, *(run.row.seconds for run in runs)), 200)
    groups = by_method(runs)
    with new_figure(height=3.8, width=12) as figure:
        to_bound, to_best, profile = figure.subplots(1, 3)
        finals = {
            name: np.sort([_gaps(run, run.best, np.array([np.inf]))[0] for run in own])
            for name, own in groups.items()
        }
        widest = 1.1 * max([1e-4, *(gap for gaps in finals.values() for gap in gaps if gap < 1)])
        for number, (name, own) in enumerate(groups.items()):
            style = {"color": f"C{number % 10}", "linestyle": _STYLES[number % 4], "where": "post"}
            to_bound.step(
                times, np.mean([_gaps(run, run.bound, times) for run in own], axis=0), **style
            )
            to_best.step(
                times, np.mean([_gaps(run, run.best, times) for run in own], axis=0), **style
            )
            edges = [0, *finals[name][finals[name] < 1], widest]
            profile.step(edges, np.searchsorted(finals[name], edges, "right") / len(own), **style)
        for axes, title in (
            (to_bound, "mean gap to the bound"),
            (to_best, "mean gap to the best known"),
        ):
            _gap_axes(axes, title)
        profile.set(
            title="runs that end within a gap of the best known", xlabel="gap", ylim=(-0.02, 1.02)
        )
        profile.xaxis.set_major_formatter(PercentFormatter(1))
        profile.yaxis.set_major_formatter(PercentFormatter(1))
        names = [legible(name)[:60] for name in groups]
        figure.legend(profile.lines, names, loc="outside lower center", ncols=3, frameon=False)
        svg = rendered(figure, "svg").decode()
    return svg[svg.index("<svg") :]


def _gap_axes(axes: Any, title: str) -> None:
    axes.set(title=title, xlabel="seconds", xscale="log")
    axes.set_yscale("symlog", linthresh=1e-4)
    axes.set_ylim(-1e-5, 1.3)
    # The usual labels of a logarithmic axis are mathematics, which we have switched off.
    axes.xaxis.set_major_formatter(lambda value, _: f"{value:g}")
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 3)))
    axes.xaxis.set_minor_formatter(lambda value, _: "")
    axes.yaxis.set_major_formatter(lambda value, _: f"{100 * value:g}%")


def _gaps(run: Scored, goal: Rational | None, times: Any) -> Any:
    if goal is None or not run.row.history:
        return np.ones(len(times))
    seconds, values = np.array(run.row.history).T
    gaps = abs(values - float(goal)) / np.maximum(np.maximum(abs(values), abs(float(goal))), 1e-300)
    return np.concatenate([[1], gaps])[np.searchsorted(seconds, times, "right")]
