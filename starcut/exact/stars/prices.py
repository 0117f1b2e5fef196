"""Column generation: the search for the prices that make the Lagrangian bound lowest."""

import copy

import numpy as np

from starcut.exact.compiled import Array
from starcut.exact.run import Run, Task
from starcut.exact.stars.master import Master
from starcut.exact.stars.options import GRADES, Options
from starcut.exact.stars.pricing import NightOracle
from starcut.instances.numbers import ratio
from starcut.instances.stars.model import Certificate

# Stiffness and tolerance are shares of a typical target's value.
_FIRST_STIFFNESS, _LAST_STIFFNESS, _SOFTENING = 0.5, 0.08, 0.985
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
        highest = options.best_values()
        lowest = np.where(options.mandatory, _MANDATORY_FLOOR, 0)
        self.master = Master(options, np.maximum(highest - 0.4 * self._unit, 0), lowest, highest)
        self.prices: Array = highest
        self.value = int(highest.sum())
        self.rounds = 0
        self.is_done = False

    def step(self) -> None:
        """Price every night at the master's prices, and re-solve the master."""
        prices = self.master.prices.astype(np.int64)
        columns = self._oracle(prices)
        if (value := int(prices.sum()) + int(columns.gains.sum())) < self.value:
            self.prices, self.value = prices, value
        self.master.add(prices, columns)
        self.master.balance(self._stiffness * self._unit)
        self._stiffness = max(_LAST_STIFFNESS, self._stiffness * _SOFTENING)
        self.rounds += 1

    def converge(self, run: Run | None) -> Task:
        """Step until no lower bound of this kind is left, telling `run` of the bound."""
        tolerance = _TOLERANCE * self._unit
        milestone, last_progress = self.value, 0
        while self.value - self.master.floor() > tolerance and self.value >= 0:
            if self.value < milestone - tolerance:
                milestone, last_progress = self.value, self.rounds
            if self.rounds > last_progress + _PATIENCE:
                break
            if run and (self.rounds < 5 or self.rounds % 5 == 0):
                self._publish(run)
            self.step()
            yield
        if run:
            self._publish(run)
        self.is_done = True

    def confined(self, homes: Array) -> "PriceSearch":
        """A copy in which each target keeps to its home night (negative: it has none)."""
        options = self.options.by_release
        home = homes[options["target"]]
        child = copy.copy(self)
        child.options = self.options.keeping((home < 0) | (home == options["night"]))
        child._oracle = NightOracle(child.options)
        child.master = copy.deepcopy(self.master)
        child.master.confine(homes)
        child._stiffness = _LAST_STIFFNESS
        child.value = np.iinfo(np.int64).max
        return child

    def _publish(self, run: Run) -> None:
        options = self.options
        bound = options.rounded_bound(self.value)
        if bound >= 0 and (run.certificate is None or bound < run.certificate.bound):
            prices = tuple(ratio(price, options.scale) for price in self.prices.tolist())
            grades = GRADES if options.instance.is_continuous else None
            run.prove(bound, Certificate(bound, prices, grades))
