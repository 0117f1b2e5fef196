"""The Lagrangian bound: at any prices u, the sum of u plus each night's best at profits w - u.

Prices are whole numbers on the scale of the options' values, so every bound is exact.
"""

from typing import NamedTuple

import numpy as np

from starcut.engine.compiled import Array, inline, kernel
from starcut.exact.stars.night import Night, best_night, night_space
from starcut.exact.stars.options import Options


class Columns(NamedTuple):
    """The best sequence of each night. Night n observes targets[ends[n] : ends[n + 1]]."""

    targets: Array
    ends: Array
    gains: Array  # of each night, net of prices


def _column_space(options: Options) -> Columns:
    nights = options.instance.nights
    shortest = np.full(nights, options.horizon + 1)
    np.minimum.at(shortest, options.windows["night"], options.windows["shortest"])
    most = int((options.horizon // shortest).sum())
    return Columns(
        np.zeros(most, np.int32), np.zeros(nights + 1, np.int64), np.zeros(nights, np.int64)
    )


class NightOracle:
    """Prices every night with the dynamic program. Each answer overwrites the one before."""

    def __init__(self, options: Options) -> None:
        self._options = options
        self._night = night_space(options)
        self._columns = _column_space(options)

    def __call__(self, prices: Array, distinct: bool = False) -> Columns:
        """With `distinct` no sequence repeats a target, and the gains are no bound."""
        options = self._options
        _price_nights(
            options.by_release, options.night_ends, prices, distinct, self._night, self._columns
        )
        return self._columns


@kernel
def _price_nights(
    options: Array, ends: Array, prices: Array, distinct: bool, night: Night, out: Columns
) -> None:
    count = 0
    for index in range(len(ends) - 1):
        tonight = options[ends[index] : ends[index + 1]]
        label = _solve_at(tonight, prices, night, distinct)
        out.gains[index] = night.labels[label].value
        while label:
            out.targets[count] = tonight[night.labels[label].option].target
            count += 1
            label = night.labels[label].parent
        out.ends[index + 1] = count


@inline
def _solve_at(tonight: Array, prices: Array, night: Night, distinct: bool) -> int:
    for position in range(len(tonight)):
        night.gains[position] = tonight[position].value - prices[tonight[position].target]
    return best_night(tonight, night, distinct)


def reduced_costs(options: Options, prices: Array) -> Array:
    """For each of `by_release`, how far the bound falls for schedules that use that option."""
    forward = options.by_release
    mirror = forward.copy()
    mirror["release"] = options.horizon - forward["last_start"] - forward["duration"]
    mirror["last_start"] = options.horizon - forward["release"] - forward["duration"]
    mirror = mirror[np.lexsort((mirror["release"], mirror["night"]))]
    result = np.zeros(len(forward), np.int64)
    spaces = night_space(options), night_space(options)
    _reduced_costs(forward, mirror, options.night_ends, options.horizon, prices, spaces, result)
    return result


@kernel
def _reduced_costs(
    forward: Array,
    mirror: Array,
    ends: Array,
    horizon: int,
    prices: Array,
    spaces: tuple[Night, Night],
    result: Array,
) -> None:
    for index in range(len(ends) - 1):
        first, end = ends[index], ends[index + 1]
        last_before = _solve_at(forward[first:end], prices, spaces[0], False)
        last_after = _solve_at(mirror[first:end], prices, spaces[1], False)
        before, after = spaces[0].labels[: last_before + 1], spaces[1].labels[: last_after + 1]
        head = 0
        for position in range(first, end):
            option = forward[position]
            while head < last_before and before[head + 1].end <= option.release:
                head += 1
            around, label, tail = 0, head, last_after
            while label <= last_before and before[label].end <= option.last_start:
                finish = max(before[label].end, option.release) + option.duration
                while after[tail].end > horizon - finish:
                    tail -= 1
                around = max(around, before[label].value + after[tail].value)
                label += 1
            gain = option.value - prices[option.target]
            result[position] = before[last_before].value - around - gain
