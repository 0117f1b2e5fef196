"""Column generation: the search for the prices that make the Lagrangian bound lowest."""

import copy
import functools
from collections.abc import Callable

import numpy as np

from starcut.engine.compiled import Array
from starcut.engine.run import Run, Task
from starcut.exact.stars.master import Master
from starcut.exact.stars.options import GRADES, Options
from starcut.exact.stars.pricing import Columns, NightOracle
from starcut.instances.numbers import Rational, ratio
from starcut.instances.stars.model import Branch, Certificate

# Stiffness and tolerance are shares of a typical target's value.
_FIRST_STIFFNESS, _LAST_STIFFNESS, _SOFTENING = 0.25, 0.08, 0.985
_TOLERANCE = 4e-3
_PATIENCE = 200  # rounds without progress after which the search gives up
_MANDATORY_FLOOR = -(2**40)  # keeps sums of prices inside 64 bits


class PriceSearch:
    """`value` is the lowest bound found, at `prices`. Other threads may read both."""

    def __init__(self, options: Options) -> None:
        self.options = options
        self._oracle = NightOracle(options)
        self._unit = options.typical_value
        self._stiffness = _FIRST_STIFFNESS
        self.prices: Array = options.best_values()
        self.value = int(self.prices.sum())
        self.master = Master(options, self.prices, _lowest_prices(options), self.prices)
        self.rounds = 0
        self.is_done = False

    def step(self) -> None:
        """Price every night at the master's prices, and re-solve the master."""
        prices = self.master.prices.astype(np.int64)
        _, columns = self._evaluate(prices)
        self.master.add(prices, columns)
        if _repeats_much(columns):
            # Such sequences are needed for the bound, but on their own they mix very slowly.
            self.master.add(prices, self._oracle(prices, distinct=True))
        self.master.balance(self._stiffness * self._unit)
        self._stiffness = max(_LAST_STIFFNESS, self._stiffness * _SOFTENING)
        self.rounds += 1

    def _evaluate(self, prices: Array) -> tuple[int, Columns]:
        columns = self._oracle(prices)
        if (value := int(prices.sum()) + int(columns.gains.sum())) < self.value:
            self.prices, self.value = prices, value
        return value, columns

    def _start_from_one_rate(self) -> Task:
        """Charge all time at one rate, and price each target at what is left of its value."""
        options = self.options
        highest, lowest = options.best_values(), _lowest_prices(options)
        shortest = np.full(options.target_count, options.horizon + 1)
        np.minimum.at(shortest, options.windows["target"], options.windows["shortest"])
        rates = np.sort(np.append(highest / shortest, 0))

        @functools.cache
        def bound_at(position: int) -> int:
            prices = np.maximum(highest - rates[position] * shortest, lowest)
            return self._evaluate(prices.astype(np.int64))[0]

        grid = np.linspace(0, len(rates) - 1, 9).astype(int)
        for _ in range(2):
            best = min(range(len(grid)), key=[bound_at(position) for position in grid].__getitem__)
            grid = np.linspace(grid[max(best - 1, 0)], grid[min(best + 1, 8)], 9).astype(int)
            yield
        self.master = Master(options, self.prices, lowest, highest)

    def converge(self, run: Run | None) -> Task:
        """Step until no lower bound of this kind is left, telling `run` of the bound."""
        if run:
            self._publish(run)
        yield from self._start_from_one_rate()
        tolerance = _TOLERANCE * self._unit
        milestone, last_progress = self.value, 0
        while self.value - self.master.floor() > tolerance and self.value >= 0:
            if self.value < milestone - tolerance:
                milestone, last_progress = self.value, self.rounds
            if self.rounds > last_progress + _PATIENCE:
                break
            if run and self.rounds % 5 == 0:
                self._publish(run)
            self.step()
            yield
        if run:
            self._publish(run)
        self.is_done = True

    def confined(self, homes: Array) -> "PriceSearch":
        """A copy in which each target keeps to its home night (negative: it has none)."""
        return self.without(
            lambda targets, nights: (homes[targets] >= 0) & (homes[targets] != nights)
        )

    def without(self, is_barred: Callable[[Array, Array], Array]) -> "PriceSearch":
        """A copy that may not use some pairs of a target and a night."""
        options = self.options.by_release
        child = copy.copy(self)
        child.options = self.options.keeping(~is_barred(options["target"], options["night"]))
        child._oracle = NightOracle(child.options)
        child.master = copy.deepcopy(self.master)
        child.master.withdraw(is_barred)
        child._stiffness = _LAST_STIFFNESS
        child.value = np.iinfo(np.int64).max
        return child

    @property
    def exact_prices(self) -> tuple[Rational, ...]:
        return tuple(ratio(price, self.options.scale) for price in self.prices.tolist())

    def certificate(self, bound: Rational, tree: Branch | None = None) -> Certificate:
        grades = GRADES if self.options.instance.is_continuous else None
        return Certificate(bound, self.exact_prices, grades, tree)

    def _publish(self, run: Run) -> None:
        options = self.options
        bound = options.rounded_bound(self.value)
        if bound >= 0 and (run.certificate is None or bound < run.certificate.bound):
            run.prove(bound, self.certificate(bound))


def _lowest_prices(options: Options) -> Array:
    return np.where(options.mandatory, _MANDATORY_FLOOR, 0)


def _repeats_much(columns: Columns) -> bool:
    targets = columns.targets[: columns.ends[-1]]
    nights = np.repeat(np.arange(len(columns.gains)), np.diff(columns.ends))
    return len(np.unique(nights << 32 | targets)) < 0.8 * len(targets)


def has_room(options: Options, run: Run) -> bool:
    """Whether column generation fits in memory. If not, the sum of all profits is the bound."""
    longest_sequence = options.horizon // int(options.windows["shortest"].min(initial=2**30))
    if 128 * (options.horizon + options.instance.nights * longest_sequence) <= run.budget.memory:
        return True
    run.prove(options.rounded_bound(int(options.best_values().sum())))
    return False
