"""A stars instance as flat arrays, for the kernels.

An *option* is one way to observe a target: a range of starts with one duration and one value. A
plain window is one option; steps and flexible durations make several. Times are whole *ticks*
from the first release of their night. Values are profits times `scale`, rounded up, so that a
bound computed from them is always valid.
"""

from dataclasses import dataclass, replace
from fractions import Fraction
from math import ceil

import numpy as np

from starcut.engine.compiled import Array
from starcut.exact.stars.schedule import schedule
from starcut.instances.numbers import Rational, common_divisor, ratio, simplest
from starcut.instances.stars.model import StarsInstance, StarsSolution

OPTION = np.dtype(
    [
        ("target", np.int32),
        ("release", np.int32),
        ("last_start", np.int32),
        ("duration", np.int32),
        ("value", np.int64),
        ("night", np.int32),
        ("window", np.int32),
    ]
)
WINDOW = np.dtype(
    [
        ("target", np.int32),
        ("night", np.int32),
        ("release", np.int32),
        ("deadline", np.int32),
        ("shortest", np.int32),
        ("longest", np.int32),
        ("value", np.int64),
        ("first_option", np.int32),
        ("end_option", np.int32),
    ]
)
PLACEMENT = np.dtype([("window", np.int32), ("start", np.int32), ("duration", np.int32)])
UNPLACED = -1
GRADES = 8

_LARGEST_VALUE = 2**32  # leaves room in 64 bits for sums, and for a factor of ticks


@dataclass(frozen=True)
class Options:
    instance: StarsInstance
    windows: Array  # by night
    window_ends: Array  # night n has windows[window_ends[n] : window_ends[n + 1]]
    by_window: Array  # the options, in the order of their windows
    by_release: Array  # the options, by night and then by release
    night_ends: Array  # as window_ends, for by_release
    mandatory: Array
    origins: Array
    ticks: int  # in one unit of time
    horizon: int  # ticks in the longest night
    scale: Rational
    granule: Rational  # an optimal profit is a multiple of this

    @property
    def target_count(self) -> int:
        return len(self.mandatory)

    @property
    def typical_value(self) -> float:
        """The mean worth of a target that is worth anything: the unit of all tuning constants."""
        values = self.best_values()
        return float(values[values > 0].mean()) if values.any() else 1000.0

    def best_values(self) -> Array:
        values = np.zeros(self.target_count, np.int64)
        np.maximum.at(values, self.windows["target"], self.windows["value"])
        return values

    def keeping(self, kept: Array) -> "Options":
        """The same, with only some of `by_release`."""
        options = self.by_release[kept]
        ends = _ends(options["night"], self.instance.nights)
        return replace(self, by_release=options, night_ends=ends)

    def relaxed(self) -> "Options":
        """Options whose optimum is at least the instance's, also under continuous flex.

        There, each range of durations is cut into grades. A grade takes the time of its shortest
        duration and earns the profit of its longest.
        """
        if not self.instance.is_continuous:
            return self
        windows = self.windows
        count = (windows["longest"] - windows["shortest"] + 1).astype(np.int64)
        parts = []
        for grade in range(GRADES):
            low, high = (windows["shortest"] + count * g // GRADES for g in (grade, grade + 1))
            part = self.by_window[windows["first_option"]]
            part["duration"], part["last_start"] = low, windows["deadline"] - low
            part["value"] = -(-windows["value"] * (high - 1) // windows["longest"])
            parts.append(part[(low < high) & (part["release"] <= part["last_start"])])
        options = np.concatenate(parts)
        options = options[np.lexsort((options["release"], options["night"]))]
        return replace(self, by_release=options).keeping(np.ones(len(options), bool))

    def rounded_bound(self, value: int) -> Rational:
        bound = ratio(value, self.scale)
        return simplest(bound // self.granule * self.granule) if self.granule else min(bound, 0)

    def solution(self, placements: Array) -> tuple[Rational, StarsSolution]:
        """The exact profit and the schedule for one placement a target."""
        placed = placements[placements["window"] != UNPLACED]
        windows = self.windows[placed["window"]]
        starts = placed["start"] + self.origins[windows["night"]] * self.ticks
        columns = (windows["target"], windows["night"], starts, starts + placed["duration"])
        return schedule(self.instance, zip(*(c.tolist() for c in columns), strict=True))


def unplaced(options: Options) -> Array:
    placements = np.zeros(options.target_count, PLACEMENT)
    placements["window"] = UNPLACED
    return placements


def options_of(instance: StarsInstance) -> Options:
    share = instance.shortest_share
    ticks = share.denominator
    profits: dict[Rational, int] = {}
    rows = [
        (w.night, index, position, first, end, duration, w.deadline, kind)
        for index, target in enumerate(instance.targets)
        for position, w in enumerate(target.windows)
        for kind in [profits.setdefault(target.profit_in(w), len(profits))]
        for first, end, duration in w.stretches()
        if duration * share.numerator <= (w.deadline - first) * ticks
    ]
    table = np.array(rows, np.int64).reshape(-1, 8)
    table = table[np.argsort(table[:, 0], kind="stable")]
    night, target, _, first, end, duration, deadline, kind = table.T
    origins = np.full(instance.nights, np.iinfo(np.int64).max)
    np.minimum.at(origins, night, first)
    first, end, deadline = (
        (time - origins[night]) * ticks for time in (first, np.minimum(end, deadline), deadline)
    )
    is_new = np.ones(len(table), bool)
    is_new[1:] = (table[1:, :3] != table[:-1, :3]).any(axis=1)
    window = np.cumsum(is_new) - 1

    shares = sorted({1, share})
    granule = common_divisor(profit * s for profit in profits for s in shares)
    scale = _scale(granule, max(profits, default=0))
    parts = []
    for part_share in shares:
        part = np.zeros(len(table), OPTION)
        part["target"], part["night"], part["window"] = target, night, window
        length = duration * int(part_share * ticks)
        last_start = np.minimum(end - 1, deadline - length)
        part["release"], part["last_start"], part["duration"] = first, last_start, length
        part["value"] = np.array([ceil(p * part_share * scale) for p in profits], np.int64)[kind]
        parts.append(part[last_start >= first])
    options = np.concatenate(parts)
    options = options[np.argsort(options["window"], kind="stable")]

    windows = np.zeros(int(is_new.sum()), WINDOW)
    windows["target"], windows["night"] = target[is_new], night[is_new]
    windows["release"], windows["deadline"] = first[is_new], deadline[is_new]
    windows["value"] = np.array([ceil(p * scale) for p in profits], np.int64)[kind[is_new]]
    option_ends = _ends(options["window"], len(windows))
    windows["first_option"], windows["end_option"] = option_ends[:-1], option_ends[1:]
    if len(windows):
        windows["shortest"] = np.minimum.reduceat(options["duration"], option_ends[:-1])
        windows["longest"] = np.maximum.reduceat(duration * ticks, np.flatnonzero(is_new))
    if instance.is_continuous:
        rates = set(zip(kind.tolist(), duration.tolist(), strict=True))
        values = list(profits)
        granule = common_divisor(ratio(values[k], full * ticks) for k, full in rates)

    by_release = options[np.lexsort((options["release"], options["night"]))]
    return Options(
        instance=instance,
        windows=windows,
        window_ends=_ends(windows["night"], instance.nights),
        by_window=options,
        by_release=by_release,
        night_ends=_ends(by_release["night"], instance.nights),
        mandatory=np.array([target.mandatory for target in instance.targets], bool),
        origins=origins,
        ticks=ticks,
        horizon=int(deadline.max(initial=0)),
        scale=scale,
        granule=granule,
    )


def _scale(granule: Rational, largest: Rational) -> Rational:
    """A factor that makes every profit whole if it can, with digits to spare for prices."""
    if largest == 0:
        return 1000
    scale = Fraction(1, 1) / granule
    while largest * scale * 10 <= _LARGEST_VALUE:
        scale *= 10
    while largest * scale > _LARGEST_VALUE:
        scale /= 10
    return simplest(scale)


def _ends(sorted_keys: Array, count: int) -> Array:
    return np.searchsorted(sorted_keys, np.arange(count + 1)).astype(np.int64)
