"""The dynamic program for one night.

It walks through the night and keeps, for each moment, the most that can be earned by then. It
assumes no order among windows. Where a target fits into the night twice (so not where windows
have a mandatory instant) the best sequence may repeat it, and the value is then an upper bound.
With `distinct`, repeats are forbidden and the sequence is feasible, but not always the best.
"""

from typing import NamedTuple

import numpy as np

from starcut.engine.compiled import Array, inline, routine, trailing_zeros
from starcut.exact.stars.options import Options

LABEL = np.dtype(
    [("value", np.int64), ("end", np.int32), ("option", np.int32), ("parent", np.int32)], align=True
)
ARRIVAL = np.dtype([("value", np.int64), ("option", np.int32), ("parent", np.int32)])
OPEN = np.dtype(
    [
        ("gain", np.int64),
        ("option", np.int32),
        ("target", np.int32),
        ("last_start", np.int32),
        ("duration", np.int32),
    ]
)
NEVER = 2**31 - 1


class Night(NamedTuple):
    """Work space for one thread."""

    gains: Array  # input: what each option of the night is worth
    labels: Array  # output: sequences of rising end and value, each with its parent
    arrivals: Array  # by tick, the best sequence found that ends then
    pending: Array  # one bit a tick: is there an arrival?
    open: Array  # options that can start now
    visits: Array  # by target, the stamp of the last sequence seen to contain it
    stamp: Array


def night_space(options: Options) -> Night:
    most = int(np.diff(options.night_ends).max(initial=0))
    return Night(
        gains=np.zeros(most, np.int64),
        labels=np.zeros(options.horizon + 2, LABEL),
        arrivals=np.zeros(options.horizon + 1, ARRIVAL),
        pending=np.zeros(options.horizon // 64 + 1, np.int64),
        open=np.zeros(most, OPEN),
        visits=np.zeros(options.target_count, np.int64),
        stamp=np.zeros(1, np.int64),
    )


@routine
def best_night(options: Array, night: Night, distinct: bool) -> int:
    """Fill `night.labels` for one night's options, sorted by release. Returns the last label."""
    last, best, now, released, open_count = 0, 0, 0, 0, 0
    night.stamp[0] += 1
    while True:
        now = _next_arrival(night.pending, now)
        while released < len(options) and options[released].release < now:
            option, gain = options[released], night.gains[released]
            if gain > 0:
                if not (distinct and night.visits[option.target] == night.stamp[0]):
                    end = option.release + option.duration
                    _arrive(night, end, best + gain, released, last)
                    now = min(now, end)
                entry = night.open[open_count]
                entry.gain, entry.option, entry.target = gain, released, option.target
                entry.last_start, entry.duration = option.last_start, option.duration
                open_count += 1
            released += 1
        if now == NEVER:
            return last
        arrival = night.arrivals[now]
        night.pending[now >> 6] &= ~(1 << (now & 63))
        if arrival.value > best:
            last, best = last + 1, arrival.value
            label = night.labels[last]
            label.value, label.end = best, now
            label.option, label.parent = arrival.option, arrival.parent
            if distinct:
                _mark_visits(options, night, last)
            open_count = _extend(night, last, open_count, distinct)
        arrival.value = 0


@inline
def start_of(options: Array, night: Night, label: int) -> int:
    """When the last observation of a label starts."""
    return int(night.labels[label].end - options[night.labels[label].option].duration)


@inline
def _extend(night: Night, label: int, open_count: int, distinct: bool) -> int:
    """Follow a label with each open option. Returns how many options stay open."""
    now, value = night.labels[label].end, night.labels[label].value
    position = 0
    while position < open_count:
        entry = night.open[position]
        if entry.last_start < now:
            open_count -= 1
            night.open[position] = night.open[open_count]
            continue
        if not (distinct and night.visits[entry.target] == night.stamp[0]):
            _arrive(night, now + entry.duration, value + entry.gain, entry.option, label)
        position += 1
    return open_count


@inline
def _arrive(night: Night, end: int, value: int, option: int, parent: int) -> None:
    arrival = night.arrivals[end]
    if value > arrival.value:
        arrival.value, arrival.option, arrival.parent = value, option, parent
        night.pending[end >> 6] |= 1 << (end & 63)


@inline
def _next_arrival(pending: Array, now: int) -> int:
    for word in range(now >> 6, len(pending)):
        if pending[word]:
            return int((word << 6) + trailing_zeros(pending[word]))
    return NEVER


@inline
def _mark_visits(options: Array, night: Night, label: int) -> None:
    night.stamp[0] += 1
    while label:
        night.visits[options[night.labels[label].option].target] = night.stamp[0]
        label = night.labels[label].parent
