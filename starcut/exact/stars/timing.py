"""The single-night timing problem (thesis II.3.1): starts and durations for a given order."""

from typing import NamedTuple

import numpy as np

from starcut.engine.compiled import Array, inline, routine
from starcut.exact.stars.night import LABEL, NEVER
from starcut.exact.stars.options import Options

VISIT = np.dtype(
    [("window", np.int32), ("start", np.int32), ("duration", np.int32), ("key", np.float64)]
)
FIXED, DISCRETE, CONTINUOUS = range(3)


class Timer(NamedTuple):
    windows: Array
    options: Array
    states: Array  # work space of the dynamic program
    kind: int


def timer_for(options: Options) -> Timer:
    instance = options.instance
    kind = CONTINUOUS if instance.is_continuous else DISCRETE if options.ticks > 1 else FIXED
    most = int(np.diff(options.window_ends).max(initial=0))
    states = np.zeros(most + 2**20 if kind == DISCRETE else 1, LABEL)
    return Timer(options.windows, options.by_window, states, kind)


@inline
def earliest(timer: Timer, window: int, now: int) -> tuple[int, int]:
    """The earliest end of an observation that starts at `now` or later, and its start."""
    end, start = NEVER, NEVER
    for index in range(timer.windows[window].first_option, timer.windows[window].end_option):
        option = timer.options[index]
        begin = max(now, option.release)
        if begin <= option.last_start and begin + option.duration < end:
            end, start = begin + option.duration, begin
    return end, start


@inline
def first_late(timer: Timer, visits: Array) -> int:
    """FEASIBLE of Algorithm 15: the first visit that cannot be made, or -1 if all can."""
    now = 0
    for position in range(len(visits)):
        now = earliest(timer, visits[position].window, now)[0]
        if now == NEVER:
            return position
    return -1


@routine
def time_visits(timer: Timer, visits: Array) -> int:
    """SCHEDULE: give feasible visits the times that earn most, and return what they earn."""
    if timer.kind == CONTINUOUS:
        return _shorten_cheapest(timer, visits)
    if timer.kind == DISCRETE:
        return _choose_durations(timer, visits)
    return _shift_left(timer, visits)


@inline
def _shift_left(timer: Timer, visits: Array) -> int:
    """Algorithm 15."""
    now, value = 0, 0
    for visit in visits:
        now, visit.start = earliest(timer, visit.window, now)
        visit.duration = now - visit.start
        value += timer.windows[visit.window].value
    return value


@inline
def _choose_durations(timer: Timer, visits: Array) -> int:
    """The recursion for discrete flex, on states of rising end and rising value."""
    states = timer.states
    first, end = 0, 1
    for position in range(len(visits)):
        window, count = timer.windows[visits[position].window], 0
        # Should work space run out, the latest states go: the earliest is always feasible.
        room = (len(states) - end) // (len(visits) - position)
        for index in range(window.first_option, window.end_option):
            option = timer.options[index]
            for parent in range(first, end):
                start = max(states[parent].end, option.release)
                if start > option.last_start:
                    break
                new = start + option.duration, states[parent].value + option.value, index, parent
                count = _add_state(states[end : end + room], count, new)
        first, end = end, end + count
    state = end - 1
    for position in range(len(visits) - 1, -1, -1):
        visits[position].duration = timer.options[states[state].option].duration
        visits[position].start = states[state].end - visits[position].duration
        state = states[state].parent
    return int(states[end - 1].value)


@inline
def _add_state(front: Array, count: int, new: tuple[int, int, int, int]) -> int:
    end, value, option, parent = new
    place = count
    while place and front[place - 1].end > end:
        place -= 1
    if place and front[place - 1].value >= value:
        return count
    if place and front[place - 1].end == end:
        place -= 1
    if place == len(front):
        return count
    survivor = place
    while survivor < count and front[survivor].value <= value:
        survivor += 1
    survivors = min(count - survivor, len(front) - place - 1)
    if survivor == place:
        for offset in range(survivors, 0, -1):
            front[place + offset] = front[place + offset - 1]
    else:
        for offset in range(survivors):
            front[place + 1 + offset] = front[survivor + offset]
    state = front[place]
    state.end, state.value, state.option, state.parent = end, value, option, parent
    return place + 1 + survivors


@inline
def _shorten_cheapest(timer: Timer, visits: Array) -> int:
    """Algorithm 16, repaired as docs/departures.md says and test_timing.py shows."""
    now = 0
    for position in range(len(visits)):
        visit = visits[position]
        window = timer.windows[visit.window]
        visit.start, visit.duration = max(now, window.release), window.longest
        while visit.start + visit.duration > window.deadline:
            _shorten(timer, visits[: position + 1], visit.start + visit.duration - window.deadline)
        now = visit.start + visit.duration
    value = 0
    for visit in visits:
        window = timer.windows[visit.window]
        value += window.value * visit.duration // window.longest
    return value


@inline
def _shorten(timer: Timer, visits: Array, overrun: int) -> None:
    """Cut the visit that earns least a tick, among those that the last one waits for."""
    chosen, cut, lowest_rate = 0, 0, np.inf
    for position in range(len(visits) - 1, -1, -1):
        visit = visits[position]
        window = timer.windows[visit.window]
        if visit.duration > window.shortest and window.value / window.longest < lowest_rate:
            chosen, lowest_rate = position, window.value / window.longest
            cut = min(overrun, visit.duration - window.shortest)
        overrun = min(overrun, visit.start - window.release)
        if overrun == 0:
            break
    visits[chosen].duration -= cut
    for position in range(chosen + 1, len(visits)):
        visits[position].start -= cut
