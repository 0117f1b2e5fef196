"""Two exact solvers and a greedy one for stars, and versions of them with one slip each."""

import math
from bisect import bisect_left, bisect_right
from fractions import Fraction
from functools import partial

from starcut.instances import Observation, StarsSolution

_WINDOWS = {}


def meridian_order(instance, slip=None):
    """One night with mandatory instants: undominated (end, profit) labels, in meridian order."""
    windows = [(index, w) for index, target in enumerate(instance.targets) for w in target.windows]
    windows.sort(key=lambda pair: pair[1].release + pair[1].deadline)
    front = [(0, 0, ())]
    for index, window in windows:
        worth = instance.targets[index].profit_in(window)
        labels = list(front)
        for free, profit, plan in front:
            start = max(free, window.release)
            end = start + window.duration
            if end <= window.deadline:
                labels.append((end, profit + worth, (*plan, Observation(index, 0, start, end))))
        labels.sort(key=lambda label: (label[0], -label[1]))
        front = []
        for label in labels:
            if not front or label[1] > front[-1][1]:
                front.append(label)
        if slip == "buffer":
            del front[16:]
    return StarsSolution(front[-1][2]), front[-1][1]


def subsets(instance, slip=None):
    """Pure or discrete flex: the earliest end for each set of targets and profit, by night."""
    targets = instance.targets
    never = 999_999 if slip == "infinity" else math.inf
    factor = instance.shortest_share
    if slip == "percent":
        factor = Fraction(int(float(factor) * 100), 100)
    table = _WINDOWS if slip == "stale" else {}
    for index, target in enumerate(targets):
        for window in target.windows:
            table[window.night, index] = window
    best = {0: (0, ())}  # for each set of targets, its profit and its plan
    for night in range(instance.nights):
        ways = [
            (index, window, window.duration * share, target.profit_in(window) * share)
            for index, target in enumerate(targets)
            if (window := table.get((night, index)))
            for share in {1, factor}
        ]
        layer = {(mask, profit): (0, plan) for mask, (profit, plan) in best.items()}
        while layer:
            following = {}
            for (mask, profit), (free, plan) in layer.items():
                if mask not in best or profit > best[mask][0]:
                    best[mask] = (profit, plan)
                for index, window, duration, worth in ways:
                    start = max(free, window.release)
                    end = start + duration
                    if mask >> index & 1 or end > window.deadline:
                        continue
                    key = (mask | 1 << index, profit + worth)
                    if end < following.get(key, (never,))[0]:
                        following[key] = (end, (*plan, Observation(index, night, start, end)))
            layer = following
    return StarsSolution(max(best.values(), key=lambda entry: entry[0])[1])


def first_gap(window, busy, slip):
    """The earliest (start, end) in the window that avoids the busy intervals, if any."""
    changes = [step.start for step in window.steps]
    durations = [window.duration, *(step.duration for step in window.steps)]
    locate = bisect_left if slip == "tie" else bisect_right
    freed = [end for _, end in busy if end > window.release]
    for start in sorted({window.release, *changes, *freed}):
        end = start + durations[locate(changes, start)]
        if end <= window.deadline and all(end <= a or b <= start for a, b in busy):
            return start, end
    return None


def first_fit(instance, slip=None):
    """IPAG: mandatory targets first, then by falling profit, each in the first gap that fits."""
    targets = instance.targets
    order = sorted(
        range(len(targets)), key=lambda i: (not targets[i].mandatory, -targets[i].profit)
    )
    busy, plan = {}, []
    for index in order:
        for window in targets[index].windows:
            taken = busy.setdefault(window.night, [])
            if gap := first_gap(window, taken, slip):
                taken.append(gap)
                plan.append(Observation(index, window.night, *gap))
                break
        else:
            if targets[index].mandatory:
                return {"status": "unknown"}
    return StarsSolution(tuple(plan))


# The labels live in a buffer of 16, and those that do not fit are dropped.
buffer_of_16_labels = partial(meridian_order, slip="buffer")
# "No end yet" is 999,999, which a real end can exceed.
small_infinity = partial(subsets, slip="infinity")
# The flex factor is truncated to a whole percentage, so that 0.58 becomes 0.57.
truncated_percentage = partial(subsets, slip="percent")
# The table of windows is never cleared, so a night without one keeps that of an earlier call.
stale_window_table = partial(subsets, slip="stale")
# A start exactly at a step takes the duration from before the step.
step_tie_goes_left = partial(first_fit, slip="tie")

SLIPS = {
    "buffer_of_16_labels": (
        "meridian_order",
        "--expect optimal --variant pure --nights 1 --mandatory-instants",
    ),
    "small_infinity": ("subsets", "--expect optimal --variant pure"),
    "truncated_percentage": ("subsets", "--expect optimal --variant discrete"),
    "stale_window_table": ("subsets", "--expect optimal --variant pure"),
    "step_tie_goes_left": ("first_fit", "--expect feasible --variant ipag"),
}
