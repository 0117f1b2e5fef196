"""The gaps of a benchmark's runs, and its tables as CSV and Markdown."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from starcut.formats.output import csv_text
from starcut.harness.claims import stored_claim
from starcut.harness.runs import Row
from starcut.instances.numbers import Rational, json_number
from starcut.problems import problem_named
from starcut.verify.fuzz.answer import claim_text
from starcut.verify.verdict import relative_gap

Grid = list[list[str]]
"""A table of text, with its header first."""

_INSTANT = 0.001  # seconds; shorter times are noise


class Scored(NamedTuple):
    """A run beside what is known of its instance, from all runs and from the reference."""

    row: Row
    bound: Rational | None
    reference: Rational | None
    best: Rational | None
    certificate: str | None  # the file that proves `bound`, if one does

    @property
    def objective(self) -> Rational | None:
        return self.row.number("objective")

    @property
    def gap(self) -> float | None:
        return relative_gap(self.objective, self.bound)

    @property
    def sign(self) -> int:
        return 1 if problem_named(self.row.problem).maximise else -1

    @property
    def history(self) -> list[tuple[float, float]]:
        """Its improvements, on the clock that all solvers share, which counts their loading."""
        row = self.row
        return [(max(row.loading + seconds, _INSTANT), value) for seconds, value in row.history]

    def gap_to(self, goal: str) -> float | None:
        """To the "bound", "reference" or "best" value. Negative where the run is better."""
        objective, value = self.objective, getattr(self, goal)
        if objective is None or value is None:
            return None
        is_better = self.sign * objective > self.sign * value
        return (relative_gap(objective, value) or 0) * (-1 if is_better else 1)

    def seconds_to(self, target: float) -> float:
        """Until it was within this gap of the best known value; infinite if it never was."""
        close = (s for s, value in self.history if float_gap(value, self.best or 0) <= target)
        return next(close, math.inf)


def float_gap(value: float, goal: Rational) -> float:
    """As `relative_gap`, for the rounded values of a history."""
    return abs(value - float(goal)) / (max(abs(value), abs(float(goal))) or 1)


def score(rows: Sequence[Row], references: Mapping[str, Rational]) -> list[Scored]:
    by_instance: dict[str, list[Row]] = {}
    for row in rows:
        by_instance.setdefault(row.instance, []).append(row)
    scored: list[Scored] = []
    for name, own in by_instance.items():
        best_of, tightest_of = (max, min) if problem_named(own[0].problem).maximise else (min, max)
        bound = tightest_of(
            (v for row in own if (v := row.number("bound")) is not None), default=None
        )
        values = [*(row.number("objective") for row in own), references.get(name)]
        best = best_of((value for value in values if value is not None), default=None)
        proofs = (row for row in own if row.certified and row.number("certified") == bound)
        proof = next((row.certificate_file for row in proofs if row.version > 1), None)
        scored += (
            Scored(row, bound, references.get(name), best, proof)
            for row in own
            if row.method != "bound"
        )
    return scored


def results_csv(runs: Sequence[Scored]) -> str:
    own = ("instance", "problem", "method", "seed", "status", "seconds", "memory_mib", "iterations")
    header = [
        *own,
        "objective",
        "objective_exact",
        "bound",
        "gap",
        "reference",
        "reference_gap",
        "key",
        "message",
        "certificate",
        "claimed_status",
        "claimed_bound",
    ]
    rows = (
        [
            *(getattr(run.row, field) for field in own),
            *(json_number(run.objective), run.row.objective, json_number(run.bound), run.gap),
            *(json_number(run.reference), run.gap_to("reference"), run.row.key, run.row.message),
            *(run.certificate, run.row.claimed_status, run.row.claimed_bound),
        ]
        for run in runs
    )
    return csv_text([header, *rows])


def runs_grid(runs: Sequence[Scored], label: Callable[[str], str]) -> Grid:
    header = [
        "Instance",
        "Method",
        "Seed",
        "Status",
        "Its own claim",
        "Objective",
        "Bound",
        "Certified",
        "Gap to bound",
        "Reference",
        "Gap to reference",
        "Seconds",
        "MiB",
    ]
    rows = (
        [
            *(
                run.row.instance,
                label(run.row.method),
                str(run.row.seed),
                run.row.status,
                _claim(run.row),
                _number(run.objective),
            ),
            *(
                _number(run.bound),
                "yes" * bool(run.certificate),
                percent(run.gap),
                _number(run.reference),
                percent(run.gap_to("reference")),
            ),
            *(f"{run.row.seconds:.2f}", str(run.row.memory_mib)),
        ]
        for run in runs
    )
    return without_empty_columns([header, *rows])


def _claim(row: Row) -> str:
    """An outside solver's word, which the column of bounds never holds."""
    status = row.claimed_status if row.claimed_status in ("optimal", "infeasible") else None
    stored = row.claimed_bound
    bound = None if stored is None else f"bound {claim_text(stored_claim(stored))}"
    return ", ".join(filter(None, (status, bound)))


def without_empty_columns(grid: Grid) -> Grid:
    kept = [k for k in range(len(grid[0])) if k == 0 or any(row[k] for row in grid[1:])]
    return [[row[k] for k in kept] for row in grid]


def markdown(grid: Grid) -> str:
    def escaped(cell: str) -> str:
        return re.sub(r"([\\`*_\[\]<>|$&~])", r"\\\1", " ".join(cell.split()))

    lines = [[escaped(cell) for cell in row] for row in grid]
    lines.insert(1, ["---"] * len(grid[0]))
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def _number(value: Rational | None) -> str:
    if value and -0.1 < value < 0.1:
        return f"{float(value):.3g}"
    return "" if value is None else f"{float(value):,.2f}".removesuffix(".00")


def percent(share: float | None) -> str:
    return "" if share is None else f"{share:.3%}"
