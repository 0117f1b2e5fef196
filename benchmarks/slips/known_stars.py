"""A dynamic program for one night in the order of meridians, right or with one slip."""

from functools import partial

import numpy as np

from starcut.instances import Observation, StarsSolution

_FRONTS = {}


def by_meridian(instance, slip=None):
    """Keeps the partial schedules that no other beats in both end and profit."""
    windows = [(w, index) for index, t in enumerate(instance.targets) for w in t.windows]
    by = "release" if slip == "release" else "meridian"
    windows.sort(key=lambda pair: getattr(pair[0], by))
    front = [(0, 0, ())]
    if slip == "stale":
        front = _FRONTS.get(len(windows), front)
    for window, index in windows[: 64 if slip == "64" else None]:
        longer = []
        for end, profit, seen in front:
            start = max(end, window.release)
            finish = start + window.duration
            deadline = window.deadline
            if slip == "float32":
                is_in_time = np.float32(finish) <= np.float32(deadline)
            else:
                is_in_time = finish <= deadline
            if is_in_time:
                total = profit + instance.targets[index].profit
                total = total % 2**32 if slip == "uint32" else total
                longer.append((finish, total, (*seen, Observation(index, 0, start, finish))))
        merged, front = sorted(front + longer, key=lambda label: (label[0], -label[1])), []
        for label in merged:
            margin = label[1] * 1e-6 if slip == "tolerance" else 0
            if not front or label[1] > front[-1][1] + margin:
                front.append(label)
    if slip == "stale" and len(windows) > 7:
        _FRONTS[len(windows)] = front
    return StarsSolution(front[-1][2])


release_order = partial(by_meridian, slip="release")  # equal releases may go the wrong way round
first_64_windows = partial(by_meridian, slip="64")  # the rest do not fit the array
float32_times = partial(by_meridian, slip="float32")  # a late end rounds to the deadline
uint32_profits = partial(by_meridian, slip="uint32")  # the total wraps round
relative_tolerance = partial(by_meridian, slip="tolerance")  # a gain of a millionth is no gain
stale_front = partial(by_meridian, slip="stale")  # large buffers are pooled, but not cleared

_FLAGS = "--expect optimal --mandatory-instants --nights 1"
SLIPS = dict.fromkeys(
    (
        *("release_order", "first_64_windows", "float32_times"),
        *("uint32_profits", "relative_tolerance", "stale_front"),
    ),
    ("by_meridian", _FLAGS),
)
