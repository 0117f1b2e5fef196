"""The tables that compare solvers, in no particular markup."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from starcut.formats.output import csv_text
from starcut.harness.claims import FALSE_CLAIM
from starcut.instances.numbers import Rational, json_number
from starcut.report.comparison import Comparison, PairedTest, Sample
from starcut.report.gaps import Grid, percent, without_empty_columns

NOTHING = "\N{EN DASH}"
_SIGNIFICANT = 4  # digits, at least, of a value that is not whole


class Best(str):
    """A cell that is the best of its kind in its row."""


class Column(NamedTuple):
    solver: str  # its label, or empty
    title: str
    cells: Sequence[str]


class Table(NamedTuple):
    """The first column holds names, and the others numbers."""

    name: str
    caption: str
    columns: list[Column]

    @property
    def grid(self) -> Grid:
        header = [": ".join(filter(None, column[:2])) for column in self.columns]
        return [header, *map(list, zip(*(column.cells for column in self.columns), strict=True))]


def summary_grid(comparison: Comparison) -> Grid:
    header = ["Method", "Runs", "With a solution", "Optimal", "False claims"]
    grid = [[*header, "Mean gap to bound", "Mean gap to reference", "Mean seconds"]]
    for method in comparison.methods:
        own = comparison.runs_of(method, comparison.samples)
        solved = sum(run.objective is not None for run in own)
        counts = (len(own), solved, sum(run.gap == 0 for run in own))
        refuted = sum(run.row.status == FALSE_CLAIM for run in own)
        gaps = (comparison.mean_gap(method, g, comparison.solved) for g in ("bound", "reference"))
        seconds = comparison.mean_seconds(method)
        grid.append(
            [
                *(comparison.options.label(method), *map(str, counts), str(refuted or "")),
                *(*map(percent, gaps), "" if seconds is None else f"{seconds:.2f}"),
            ]
        )
    return without_empty_columns(grid)


def paper_tables(comparison: Comparison) -> list[Table]:
    return [_values(comparison), _times(comparison), _groups(comparison)]


def paired_sentence(test: PairedTest) -> str:
    return (
        f"{test.first} is better than {test.second} on {test.wins} instance(s), equal on "
        f"{test.ties} and worse on {test.losses}: p = {test.p_value:.3g} by the two-sided "
        "Wilcoxon signed-rank test."
    )


def statistics_csv(comparison: Comparison) -> str:
    options = comparison.options
    names = "instance group method label runs valid best mean deviation"
    rows: list[list[object]] = [[*names.split(), "seconds_to_best", "seconds_to_target"]]
    for name, own in comparison.samples.items():
        for method, sample in own.items():
            reached = sample.seconds_to(options.target)
            rows.append(
                [
                    *(name, options.pattern and options.group(name), method, options.label(method)),
                    *(len(sample.runs), len(sample.values)),
                    *(json_number(sample.best), json_number(sample.mean), sample.deviation),
                    *(sample.seconds_to_best, reached if reached < math.inf else None),
                ]
            )
    return csv_text(rows)


def _values(comparison: Comparison) -> Table:
    options, rows = comparison.options, list(comparison.samples.values())
    firsts = [next(iter(own.values())).runs[0] for own in rows]
    seeds = len(next(iter(rows[0].values())).runs)
    decimals = _decimals([run.objective for run in comparison.runs])
    finer = decimals or int(seeds > 1)

    def column(solver: str, title: str, values: Iterable[Rational | float | None]) -> Column:
        return Column(solver, title, [_fixed(value, finer) for value in values])

    columns = [Column("", "Instance", list(comparison.samples))]
    if options.sizes:
        columns.append(Column("", "Size", [f"{options.sizes[n]:,}" for n in comparison.samples]))
    for goal in ("bound", "reference"):
        values = [getattr(run, goal) for run in firsts]
        if any(value is not None for value in values):
            places = max(decimals, _decimals(values))
            columns.append(Column("", goal.title(), [_fixed(value, places) for value in values]))
    for method in comparison.methods:
        label, samples = options.label(method), [own[method] for own in rows]
        for moment in options.moments:
            columns.append(column(label, f"{moment:g} s", (s.mean_at(moment) for s in samples)))
        bests = [_ranked(own, method, "best", decimals) for own in rows]
        if seeds == 1:
            columns.append(Column(label, "End" * bool(options.moments), bests))
            continue
        means = [_ranked(own, method, "mean", finer) for own in rows]
        columns += Column(label, "Best", bests), Column(label, "Mean", means)
        columns.append(column(label, "SD", (sample.deviation for sample in samples)))
    caption = f"Objective values with a limit of {options.time_limit:g} s"
    caption += f": best, mean and standard deviation of {seeds} seeds" * (seeds > 1)
    caption += ". The best are bold."
    if options.pair:
        pairs = ([own[method].mean for method in options.pair] for own in rows)
        differences = (None if a is None or b is None else a - b for a, b in pairs)
        columns.append(column("", "Difference", differences))
        caption += f" The difference is {' minus '.join(map(options.label, options.pair))}."
    if any(0 < len(sample.values) < seeds for own in rows for sample in own.values()):
        caption += " In brackets, the runs with a valid solution, where not all have one."
    return Table("values", caption, columns)


def _ranked(samples: dict[str, Sample], method: str, statistic: str, decimals: int) -> str:
    """A mean that lacks some runs says so, and does not compete."""
    own = samples[method]
    text = _fixed(value := getattr(own, statistic), decimals)
    rivals = [s for s in samples.values() if s.values]
    if statistic == "mean":
        rivals = [s for s in rivals if len(s.values) == len(s.runs)]
        if 0 < len(own.values) < len(own.runs):
            return f"({len(own.values)}/{len(own.runs)}) {text}"
    best_of = max if own.runs[0].sign > 0 else min
    is_best = value is not None and value == best_of(getattr(s, statistic) for s in rivals)
    return Best(text) if is_best else text


def _times(comparison: Comparison) -> Table:
    options, rows = comparison.options, comparison.samples.values()
    columns = [Column("", "Instance", list(comparison.samples))]
    for method in comparison.methods:
        label, samples = options.label(method), [own[method] for own in rows]
        columns += (
            Column(label, "To best", [_fixed(s.seconds_to_best, 3) for s in samples]),
            Column(label, "To target", [_fixed(s.seconds_to(options.target), 3) for s in samples]),
        )
    caption = (
        "Seconds until a run's own best solution (mean over seeds), and until one within "
        f"{100 * options.target:g}% of the best known value (median). A dash: not reached."
    )
    if trusted := [options.label(r.row.method) for r in comparison.runs if r.row.on_trust]:
        caption += f" Reported without solutions to check: {', '.join(dict.fromkeys(trusted))}."
    return Table("times", caption, columns)


def _groups(comparison: Comparison) -> Table:
    groups = [*comparison.groups().items()] if comparison.options.pattern else []
    titles, members = zip(*groups, ("All", list(comparison.samples)), strict=True)
    columns = [
        Column("", "Group", titles),
        Column("", "Instances", [str(len(names)) for names in members]),
    ]
    gaps = [{m: comparison.mean_gap(m, "best", own) for m in comparison.methods} for own in members]
    for method in comparison.methods:
        label = comparison.options.label(method)
        runs = [comparison.runs_of(method, names) for names in members]
        valid = [f"{sum(run.objective is not None for run in own)}/{len(own)}" for own in runs]
        hits = [str(sum(r.best is not None and r.objective == r.best for r in own)) for own in runs]
        cells = [_least(own[method], own.values()) for own in gaps]
        columns += (
            Column(label, "Valid", valid),
            Column(label, "Hits", hits),
            Column(label, "Gap (%)", cells),
        )
    caption = (
        "Runs with a valid solution, runs that hit the best known value, and the mean gap to it. "
        "A run with no solution counts as a gap of at least 100%; where most have none, there is "
        "no mean."
    )
    if test := comparison.paired_test():
        caption += f" {paired_sentence(test)}"
    return Table("groups", caption, columns)


def _least(gap: float | None, gaps: Iterable[float | None]) -> str:
    if gap is None:
        return NOTHING
    text = _fixed(100 * gap, 3)
    return Best(text) if all(other is None or gap <= other for other in gaps) else text


def _decimals(values: Sequence[Rational | None]) -> int:
    """The same for a whole column, so that its points line up."""
    broken = [abs(float(value)) for value in values if value is not None and value % 1]
    return max(2, _SIGNIFICANT - 1 - math.floor(math.log10(min(broken)))) if broken else 0


def _fixed(value: Rational | float | None, decimals: int) -> str:
    if value is None or value == math.inf:
        return NOTHING
    if value % 1 == 0 and not decimals:
        return f"{int(value):,}"  # a float would lose the end of a long one
    return f"{float(value):z,.{decimals}f}"
