"""The master program: mix each night's known sequences so that no target is used more than once.

The master is very degenerate, and an LP solver spends seconds on each round. We solve it by the
method of multipliers instead. A target's price is its centre plus `stiffness` times its overuse.
Within a night, weight moves from the worst sequence in use to the best one known (a pairwise
Frank-Wolfe step), and after each round the centres move to the prices.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from starcut.engine.compiled import Array, inline, kernel
from starcut.exact.stars.options import Options
from starcut.exact.stars.pricing import Columns

SEQUENCE = np.dtype(
    [("value", np.float64), ("weight", np.float64), ("gain", np.float64), ("length", np.int64)]
)
ROW = np.dtype([(name, np.float64) for name in ("centre", "use", "lowest", "highest", "change")])
_WITHDRAWN = -1e17
_PASSES = 20


class _State(NamedTuple):
    sequences: Array  # by night and slot
    targets: Array  # by night, slot and position
    counts: Array  # slots in use, by night
    rows: Array  # by target
    prices: Array


class Master:
    def __init__(self, options: Options, start: Array, lowest: Array, highest: Array) -> None:
        nights = options.instance.nights
        slots = int(np.clip(6 * options.target_count // max(nights, 1), 32, 256))
        sequences = np.zeros((nights, slots), SEQUENCE)
        sequences["weight"][:, 0] = 1  # every night starts empty
        rows = np.zeros(options.target_count, ROW)
        rows["centre"], rows["lowest"], rows["highest"] = start, lowest, highest
        targets = np.zeros((nights, slots, 8), np.int32)
        self._state = _State(
            sequences, targets, np.ones(nights, np.int64), rows, rows["centre"].copy()
        )

    @property
    def prices(self) -> Array:
        return self._state.prices

    def add(self, prices: Array, columns: Columns) -> None:
        """Take in the sequences that the oracle found at `prices`."""
        lacking = int(np.diff(columns.ends).max(initial=0)) - self._state.targets.shape[2]
        if lacking > 0:
            targets = np.pad(self._state.targets, ((0, 0), (0, 0), (0, lacking + 4)))
            self._state = self._state._replace(targets=targets)
        _add(self._state, prices, columns)

    def balance(self, stiffness: float) -> None:
        """Improve the mix, and move the centres to the prices that it leads to."""
        _balance(self._state, stiffness)
        self._state.rows["centre"] = self._state.prices

    def shares(self) -> tuple[Array, Array]:
        """For each target, the night that gives it most weight, and that weight."""
        targets, nights, totals = self.weights()
        state, order = self._state, np.argsort(totals, kind="stable")
        favourite, share = np.zeros(len(state.rows), np.int64), np.zeros(len(state.rows))
        favourite[targets[order]], share[targets[order]] = nights[order], totals[order]
        return favourite, share

    def weights(self) -> tuple[Array, Array, Array]:
        """Target, night and weight of each pair in the mix, by target and then by night."""
        state, nights = self._state, len(self._state.counts)
        night, slot, targets = self._entries(state.sequences["weight"] > 0)
        pairs, pair = np.unique(targets.astype(np.int64) * nights + night, return_inverse=True)
        totals = np.bincount(pair, state.sequences["weight"][night, slot], len(pairs))
        return pairs // nights, pairs % nights, totals

    def require(self, target: int, lowest: float) -> None:
        """The target must be used, so its price may fall below 0."""
        self._state.rows["lowest"][target] = min(lowest, self._state.rows["lowest"][target])

    def withdraw(self, is_barred: Callable[[Array, Array], Array]) -> None:
        """Give up the sequences that have a barred pair of a target and a night."""
        night, slot, targets = self._entries(self._state.sequences["length"] > 0)
        away = is_barred(targets, night)
        self._state.sequences["value"][night[away], slot[away]] = _WITHDRAWN

    def _entries(self, chosen: Array) -> tuple[Array, Array, Array]:
        """Night, slot and target of each observation in the chosen sequences."""
        night, slot = np.nonzero(chosen)
        lengths = self._state.sequences["length"][night, slot]
        used = np.arange(self._state.targets.shape[2]) < lengths[:, None]
        targets = self._state.targets[night, slot][used]
        return np.repeat(night, lengths), np.repeat(slot, lengths), targets

    def floor(self) -> float:
        """The mix's value, less the worth of what it overuses: no prices give a lower bound."""
        sequences, rows = self._state.sequences, self._state.rows
        spare = 1 - rows["use"]
        worst = np.minimum(spare * rows["lowest"], spare * rows["highest"])
        return float((sequences["value"] * sequences["weight"]).sum() + worst.sum())


@kernel
def _add(state: _State, prices: Array, columns: Columns) -> None:
    for night in range(len(state.counts)):
        targets = columns.targets[columns.ends[night] : columns.ends[night + 1]]
        value = columns.gains[night]
        for target in targets:
            value += prices[target]
        if _is_known(state, night, targets, value):
            continue
        slot = _free_slot(state, night)
        sequence = state.sequences[night, slot]
        sequence.value, sequence.length = value, len(targets)
        for position in range(len(targets)):
            state.targets[night, slot, position] = targets[position]
            state.rows[targets[position]].use += sequence.weight


@inline
def _is_known(state: _State, night: int, targets: Array, value: int) -> bool:
    for slot in range(state.counts[night]):
        sequence = state.sequences[night, slot]
        if sequence.length == len(targets) and sequence.value >= value:
            same = 0
            while same < len(targets) and state.targets[night, slot, same] == targets[same]:
                same += 1
            if same == len(targets):
                return True
    return False


@inline
def _free_slot(state: _State, night: int) -> int:
    """A new slot, or else the least useful one, whose weight the newcomer inherits."""
    sequences = state.sequences[night]
    if state.counts[night] < len(sequences):
        state.counts[night] += 1
        return int(state.counts[night] - 1)
    slot = 0
    for other in range(len(sequences)):
        candidate, chosen = sequences[other], sequences[slot]
        if (candidate.weight, candidate.gain) < (chosen.weight, chosen.gain):
            slot = other
    for position in range(sequences[slot].length):
        state.rows[state.targets[night, slot, position]].use -= sequences[slot].weight
    return slot


@kernel
def _balance(state: _State, stiffness: float) -> None:
    for target in range(len(state.rows)):
        _reprice(state, target, stiffness)
    for _ in range(_PASSES):
        for night in range(len(state.counts)):
            best, worst = _extremes(state, night)
            if best != worst:
                _shift_weight(state, night, best, worst, stiffness)


@inline
def _extremes(state: _State, night: int) -> tuple[int, int]:
    best, worst, highest, lowest = 0, 0, -np.inf, np.inf
    for slot in range(state.counts[night]):
        sequence = state.sequences[night, slot]
        gain = sequence.value
        for position in range(sequence.length):
            gain -= state.prices[np.uint32(state.targets[night, slot, position])]
        sequence.gain = gain
        if gain > highest:
            best, highest = slot, gain
        if gain < lowest and sequence.weight > 0:
            worst, lowest = slot, gain
    return best, worst


@inline
def _shift_weight(state: _State, night: int, best: int, worst: int, stiffness: float) -> None:
    gainer, loser = state.sequences[night, best], state.sequences[night, worst]
    gained, lost = (
        state.targets[night, best, : gainer.length],
        state.targets[night, worst, : loser.length],
    )
    distance = 0.0  # squared, between the two sequences' counts of each target
    for targets, sign in ((gained, 1.0), (lost, -1.0)):
        for target in targets:
            distance += 2 * sign * state.rows[target].change + 1
            state.rows[target].change += sign
    amount = min(loser.weight, (gainer.gain - loser.gain) / (stiffness * distance + 1e-9))
    gainer.weight += amount
    loser.weight -= amount
    for targets in (gained, lost):
        for target in targets:
            row = state.rows[target]
            row.use += amount * row.change
            row.change = 0
            _reprice(state, target, stiffness)


@inline
def _reprice(state: _State, target: int, stiffness: float) -> None:
    row = state.rows[target]
    state.prices[target] = min(max(row.centre + stiffness * (row.use - 1), row.lowest), row.highest)
