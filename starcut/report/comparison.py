"""Solvers side by side: statistics over seeds, and over the same instances for every solver."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from statistics import fmean, median, stdev
from typing import NamedTuple

from starcut.instances.numbers import Rational
from starcut.report.gaps import Scored
from starcut.report.wilcoxon import signed_rank_p
from starcut.verify.verdict import relative_gap


@dataclass(frozen=True)
class Options:
    """`target` is a gap to the best known value, and `moments` are seconds."""

    time_limit: float
    target: float = 0.01
    labels: Mapping[str, str] = field(default_factory=dict)
    pattern: re.Pattern[str] | None = None
    pair: tuple[str, str] | None = None
    moments: Sequence[float] = ()
    sizes: Mapping[str, int] = field(default_factory=dict)

    def label(self, method: str) -> str:
        return self.labels.get(method, method)

    def group(self, instance: str) -> str:
        found = self.pattern.search(instance) if self.pattern else None
        return (" ".join(filter(None, found.groups())) or found[0] if found else "") or "other"


class Sample(NamedTuple):
    """The runs of one solver on one instance, one a seed."""

    runs: list[Scored]

    @property
    def values(self) -> list[Rational]:
        return [value for run in self.runs if (value := run.objective) is not None]

    @property
    def best(self) -> Rational | None:
        return (max if self.runs[0].sign > 0 else min)(self.values, default=None)

    @property
    def mean(self) -> Rational | None:
        return Fraction(sum(values), len(values)) if (values := self.values) else None

    @property
    def deviation(self) -> float | None:
        return stdev(map(float, values)) if len(values := self.values) > 1 else None

    @property
    def seconds_to_best(self) -> float | None:
        """The mean time of a run's last improvement."""
        lasts = [run.history[-1][0] for run in self.runs if run.history]
        return fmean(lasts) if lasts else None

    def seconds_to(self, target: float) -> float:
        """A median, because that of a run which never gets there is infinite."""
        return median(run.seconds_to(target) for run in self.runs)

    def mean_at(self, moment: float) -> float | None:
        """None unless every run had a solution by then."""
        seen = [[value for time, value in run.history if time <= moment] for run in self.runs]
        return fmean(values[-1] for values in seen) if all(seen) else None


class PairedTest(NamedTuple):
    first: str
    second: str
    wins: int
    ties: int
    losses: int
    p_value: float


class Comparison:
    """`samples[instance][method]`. Means are over the `solved` instances: those with a solution."""

    def __init__(self, runs: Sequence[Scored], options: Options) -> None:
        self.runs, self.options = runs, options
        self.methods = list(dict.fromkeys(run.row.method for run in runs))
        self.samples: dict[str, dict[str, Sample]] = {}
        for run in runs:
            own = self.samples.setdefault(run.row.instance, {})
            own.setdefault(run.row.method, Sample([])).runs.append(run)
        self.solved = [
            name for name, own in self.samples.items() if any(s.values for s in own.values())
        ]

    def runs_of(self, method: str, instances: Iterable[str]) -> list[Scored]:
        return [run for name in instances for run in self.samples[name][method].runs]

    def groups(self) -> dict[str, list[str]]:
        groups: dict[str, list[str]] = {}
        for name in self.samples:
            groups.setdefault(self.options.group(name), []).append(name)
        return groups

    def mean_gap(self, method: str, goal: str, instances: Iterable[str]) -> float | None:
        """To the "bound", "reference" or "best" value.

        Failing must not pay: a run with no solution counts as 100%, or as the instance's widest
        gap, which can be more where values differ in sign. If most runs fail there is no mean.
        """
        gaps, failed = [], 0
        for name in instances:
            own = self.samples[name]
            known = [g for s in own.values() for r in s.runs if (g := r.gap_to(goal)) is not None]
            if known:
                found = [run.gap_to(goal) for run in own[method].runs]
                failed += found.count(None)
                gaps += [max(1, *known) if gap is None else gap for gap in found]
        return fmean(gaps) if gaps and 2 * failed <= len(gaps) else None

    def mean_seconds(self, method: str) -> float | None:
        """A run with no solution counts as the time limit."""
        runs, limit = self.runs_of(method, self.solved), self.options.time_limit
        times = [limit if run.objective is None else run.row.seconds for run in runs]
        return fmean(times) if times else None

    def ratios(self) -> dict[str, list[float]]:
        """Dolan and Moré (2002): on each instance, the time to target over the quickest one."""
        ratios: dict[str, list[float]] = {method: [] for method in self.methods}
        for own in self.samples.values():
            times = {method: own[method].seconds_to(self.options.target) for method in own}
            least = min(times.values())
            for method, time in times.items():
                ratios[method].append(time / least if time < math.inf else math.inf)
        return ratios

    def paired_test(self) -> PairedTest | None:
        if self.options.pair is None:
            return None
        first, second = self.options.pair
        leads = [_lead(own[first], own[second]) for own in self.samples.values()]
        counts = sum(d > 0 for d in leads), leads.count(0), sum(d < 0 for d in leads)
        names = self.options.label(first), self.options.label(second)
        return PairedTest(*names, *counts, signed_rank_p(leads))


def _lead(one: Sample, other: Sample) -> float:
    """Relative, so that large instances weigh no more. More valid runs outrank any lead."""
    if more := len(one.values) - len(other.values):
        return math.copysign(math.inf, more)
    if one.mean is None or other.mean is None:
        return 0
    gap = relative_gap(one.mean, other.mean) or 0
    return gap * one.runs[0].sign * (1 if one.mean > other.mean else -1)
