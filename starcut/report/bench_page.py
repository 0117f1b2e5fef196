"""A benchmark's report: CSV, Markdown, LaTeX, and one HTML page that needs no other file."""

import re
from collections.abc import Sequence
from html import escape
from pathlib import Path

from starcut.formats.output import make_folder, write_file
from starcut.harness.runs import Row
from starcut.report.comparison import Comparison
from starcut.report.curves import figure_pdfs, overview_svg
from starcut.report.gaps import Grid, markdown, results_csv, runs_grid
from starcut.report.latex import document_tex, tables_tex
from starcut.report.tables import Best, Table, paper_tables, statistics_csv, summary_grid

TABLES = "paper/tables.tex"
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


def write_report(folder: Path, rows: Sequence[Row], comparison: Comparison, settings: str) -> Grid:
    """Returns the summary."""
    runs, label = comparison.runs, comparison.options.label
    summary, details = summary_grid(comparison), runs_grid(runs, label)
    compared = paper_tables(comparison)
    machines = sorted({row.machine for row in rows})
    write_file(folder / "results.csv", results_csv(runs))
    setup = markdown([["Set-up"], [settings], *([machine] for machine in machines)])
    remarks = [[r.instance, label(r.method), r.status, r.message] for r in rows if r.message]
    header = ["Instance", "Method", "Status", "Message"]
    tables = [summary, details, *([[header, *remarks]] if remarks else [])]
    write_file(folder / "results.md", "\n".join([*map(markdown, tables), setup]))
    parts = [
        "<!doctype html><html lang='en'><meta charset='utf-8'><title>starcut benchmark</title>",
        "<meta name='viewport' content='width=device-width, initial-scale=1'>",
        f"<style>{_CSS}</style><h1>starcut benchmark</h1><p>{escape(settings)}</p>",
        "<p>Every solution was checked. A gap is the difference over the larger value; one to "
        "the reference is negative where the run is better. "
        "Means cover the same instances for every solver: a run with no solution counts as a gap "
        "of at least 100%, and as the whole time limit. Where most runs have none, there is no "
        "mean gap.</p>",
        f"<h2>Summary</h2>{_table(summary)}",
        *(f"<h2>{t.name.title()}</h2><p>{escape(t.caption)}</p>{_table(t.grid)}" for t in compared),
        f"<h2>Gaps over time, and performance profiles</h2>{overview_svg(comparison)}",
        "<p>In the curves a run counts as 100% until its first solution. The best known value is "
        "the best of all runs and the reference.</p>",
        f"<h2>Runs</h2>{_table(details)}",
        f"<h2>Remarks</h2>{_table([header, *remarks], 'words')}" if remarks else "",
        "<h2>Versions and hardware</h2>",
        *(f"<p>{escape(machine)}</p>" for machine in machines),
        "</html>",
    ]
    write_file(folder / "report.html", "\n".join(parts))
    _write_for_a_paper(folder / TABLES, compared, comparison)
    return summary


def _write_for_a_paper(path: Path, tables: Sequence[Table], comparison: Comparison) -> None:
    make_folder(path.parent)
    write_file(path, tables_tex(tables))
    write_file(path.with_name("statistics.csv"), statistics_csv(comparison))
    figures = dict(figure_pdfs(comparison))
    for name, content in figures.items():
        write_file(path.with_name(name), content)
    write_file(path.with_name("preview.tex"), document_tex(list(figures)))


def _table(grid: Grid, kind: str = "numbers") -> str:
    rows = (
        "<tr>" + "".join(f"<{tag}>{_marked_up(cell)}</{tag}>" for cell in row) + "</tr>"
        for tag, row in zip(["th", *["td"] * len(grid)], grid, strict=False)
    )
    return f"<div><table class='{kind}'>{''.join(rows)}</table></div>"


def _marked_up(cell: str) -> str:
    """A remark may end with the solution that refutes a claim."""
    if isinstance(cell, Best):
        return f"<strong>{escape(cell)}</strong>"
    return re.sub(r"solutions/[0-9a-f]{20}\.\w+$", r"<a href='\g<0>'>\g<0></a>", escape(cell))
