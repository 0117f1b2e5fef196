"""Large neighbourhood search (Algorithm 18): empty a few nights and fill them again greedily."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from starcut.engine.compiled import Array, inline, kernel
from starcut.engine.run import Run
from starcut.exact.stars.options import UNPLACED, options_of
from starcut.heuristics.randomness import below, uniform
from starcut.heuristics.stars.greedy import efficiencies, greedy_plan, insert_greedily
from starcut.heuristics.stars.plan import (
    Plan,
    Reporter,
    keep_best,
    night_value,
    restore,
    set_aside,
    set_holders,
)
from starcut.instances.stars.model import StarsInstance

_TOLERANCE = 1.1 / 40  # the thesis's y, as a share of the largest profit
_NOISE = (-0.001, 0.0001)  # shares of the largest efficiency

_EMPTIED = np.dtype([("night", np.int64), ("count", np.int64), ("value", np.int64)])


class _Search(NamedTuple):
    efficiencies: Array
    window_ends: Array
    nights: Array  # a permutation, whose first few are being replanned
    candidates: Array  # windows, to be sorted by their keys: the disturbed efficiencies
    keys: Array
    noise: float
    tolerance: float


def solve(instance: StarsInstance, run: Run) -> None:
    options = options_of(instance)
    plan, reporter = greedy_plan(options, run), Reporter(options, run)
    reporter.report(plan)
    windows = options.windows
    if len(windows) == 0:
        return
    nights = np.zeros(instance.nights, _EMPTIED)
    nights["night"] = np.arange(instance.nights)
    search = _Search(
        efficiencies(options),
        options.window_ends,
        nights,
        candidates=np.zeros(len(windows), np.int64),
        keys=np.zeros(len(windows)),
        noise=float((windows["value"] / windows["longest"]).max()),
        tolerance=_TOLERANCE * float(windows["value"].max()),
    )
    for iterations in _slices(run):
        _iterate(plan, search, iterations)
        reporter.report(plan)


@kernel
def _iterate(plan: Plan, search: _Search, iterations: int) -> None:
    score = plan.score[0]
    for _ in range(iterations):
        emptied = search.nights[: _destroy(plan, search)]
        _repair(plan, search, emptied)
        value = score.value
        for entry in emptied:
            entry.value = night_value(plan, entry.night)
            value += entry.value - plan.values[entry.night]
        if value >= score.best - search.tolerance:
            score.value = value
            for entry in emptied:
                plan.values[entry.night] = entry.value
            if value > score.best:
                keep_best(plan)
        else:
            _undo(plan, emptied)


@inline
def _destroy(plan: Plan, search: _Search) -> int:
    """Empty z random nights, where z >= 2 has probability 1 / 2 ** (z - 1)."""
    nights, count = search.nights, 2
    while uniform(plan.random) < 0.5:
        count += 1
    count = min(count, len(nights))
    for position in range(count):
        entry, other = (
            nights[position],
            nights[position + below(plan.random, len(nights) - position)],
        )
        entry.night, other.night = other.night, entry.night
        entry.count = set_aside(plan, entry.night)
        set_holders(plan, plan.visits[entry.night, : plan.counts[entry.night]], UNPLACED)
        plan.counts[entry.night] = 0
    return count


@inline
def _repair(plan: Plan, search: _Search, emptied: Array) -> None:
    count = 0
    for entry in emptied:
        for window in range(search.window_ends[entry.night], search.window_ends[entry.night + 1]):
            if plan.holders[plan.timer.windows[window].target] == UNPLACED:
                noise = _NOISE[0] + (_NOISE[1] - _NOISE[0]) * uniform(plan.random)
                search.keys[count] = search.efficiencies[window] + noise * search.noise
                search.candidates[count] = window
                count += 1
    _sort_falling(search.keys[:count], search.candidates)
    insert_greedily(plan, search.candidates[:count])


@inline
def _undo(plan: Plan, emptied: Array) -> None:
    for entry in emptied:
        set_holders(plan, plan.visits[entry.night, : plan.counts[entry.night]], UNPLACED)
    for entry in emptied:
        restore(plan, entry.night, entry.count)
        set_holders(plan, plan.visits[entry.night, : plan.counts[entry.night]], entry.night)


@inline
def _sort_falling(keys: Array, values: Array) -> None:
    """Shell sort, because numba's own sorts allocate."""
    gap = len(keys)
    while gap > 1:
        gap = max(1, gap * 3 // 10)
        for position in range(gap, len(keys)):
            key, value, place = keys[position], values[position], position
            while place >= gap and keys[place - gap] < key:
                keys[place], values[place] = keys[place - gap], values[place - gap]
                place -= gap
            keys[place], values[place] = key, value


def _slices(run: Run, seconds: float = 0.02) -> Iterator[int]:
    """Sizes for successive batches of iterations, adjusted so that each takes about `seconds`."""
    size = 1
    while not run.is_over:
        started = run.elapsed
        yield run.take_iterations(size)
        size = size * 2 if run.elapsed - started < seconds else max(1, size // 2)
