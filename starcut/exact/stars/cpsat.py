"""Ground truth with CP-SAT: an optional interval for each way to observe a target."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

from ortools.sat.python import cp_model

from starcut.engine.cpsat import Reader, Term, optimise
from starcut.engine.run import Run
from starcut.exact.stars.schedule import Choice, cannot_all_fit, schedule
from starcut.instances.numbers import ratio
from starcut.instances.stars.model import StarsInstance, Window


class _Way(NamedTuple):
    target: int
    night: int
    used: Any
    start: Any
    length: Any


class Model:
    """Times are in ticks. `observed[target]` is true where the target is in the schedule."""

    def __init__(self, instance: StarsInstance, run: Run) -> None:
        self.raw = cp_model.CpModel()
        self.terms: list[Term] = []
        self.observed: list[Any] = []
        self._instance = instance
        self.ways: list[_Way] = []
        self._intervals: dict[int, list[Any]] = defaultdict(list)
        for index in range(len(instance.targets)):
            run.check()
            self._observe_at_most_once(index)
        for intervals in self._intervals.values():
            self.raw.add_no_overlap(intervals)

    def choices(self, value: Reader) -> list[Choice]:
        return [
            (way.target, way.night, value(way.start), value(way.start) + value(way.length))
            for way in self.ways
            if value(way.used)
        ]

    def _observe_at_most_once(self, index: int) -> None:
        windows = self._instance.targets[index].windows
        ways = [way for window in windows for way in self._ways_in(index, window)]
        self.observed.append(self.raw.new_bool_var(""))
        self.raw.add_exactly_one([~self.observed[index], *(way.used for way in ways)])
        self.ways += ways

    def _ways_in(self, index: int, window: Window) -> Iterator[_Way]:
        share, model = self._instance.shortest_share, self.raw
        ticks, profit = share.denominator, self._instance.targets[index].profit_in(window)
        deadline = window.deadline * ticks
        for first, after, duration in window.stretches():
            short, full = duration * share.numerator, duration * ticks
            ranges = [(n, n) for n in {short, full}]
            for least, most in [(short, full)] if self._instance.is_continuous else ranges:
                last_start = min(after * ticks - 1, deadline - least)
                if last_start < first * ticks:
                    continue
                used, start = (
                    model.new_bool_var(""),
                    model.new_int_var(first * ticks, last_start, ""),
                )
                self.terms.append(Term(ratio(profit * least, full), used, 1))
                length: Any = least
                if most > least:
                    extra = model.new_int_var(0, most - least, "")
                    model.add(extra <= (most - least) * used)
                    self.terms.append(Term(ratio(profit, full), extra, most - least))
                    length, end = least + extra, model.new_int_var(first * ticks, deadline, "")
                    interval = model.new_optional_interval_var(start, length, end, used, "")
                else:
                    interval = model.new_optional_fixed_size_interval_var(start, least, used, "")
                self._intervals[window.night].append(interval)
                yield _Way(index, window.night, used, start, length)


def solve(instance: StarsInstance, run: Run) -> None:
    model = Model(instance, run)
    mandatory = [index for index, target in enumerate(instance.targets) if target.mandatory]
    model.raw.add_bool_and(model.observed[index] for index in mandatory)
    if not optimise(model.raw, model.terms, lambda v: schedule(instance, model.choices(v)), run):
        run.refute(cannot_all_fit(instance, mandatory))
