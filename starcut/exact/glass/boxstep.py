"""Column generation over whole plates: the search for item prices, whatever the pricing.

The master covers the batch with the least length, by fractions of whole plates and, for the last
plate, of single columns. Its duals are kept in a box around the best prices so far (Marsten's
boxstep), without which they swing for hundreds of rounds.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

import highspy
import numpy as np

from starcut.engine.compiled import Array
from starcut.engine.run import Run, Task
from starcut.exact.glass.grid import Grid, Kinds
from starcut.exact.glass.pricing import NOTHING, Tables
from starcut.instances.glass.model import GlassInstance, Item

_DEAREST = 3  # no item costs more than so many times its area
# The box around the best prices, as a share of each item's area. It grows a little after a step
# that gains enough of what the master hoped for, and much when nothing better is left in it.
_FIRST_RADIUS, _GROWTH, _LEAP = 0.003, 1.3, 4
_ENOUGH = 0.2
_PLATES_A_ROUND, _COLUMNS_A_ROUND = 60, 20
_KEPT_PATTERNS = 6  # for each kind of item
MOST_KINDS = 1500  # beyond this the master is too slow, and prices follow the areas
_TOLERANCE = 0.5  # in units of length


class Lengths(NamedTuple):
    """How much plate the batch needs, by some prices."""

    whole: int
    estimate: float  # in the grid's units, and without the steps of the last plate


class Boxstep(ABC):
    """`rates` has the best prices so far, for each kind of item over its area; their mean is 1."""

    def __init__(
        self, instance: GlassInstance, run: Run, kinds: Kinds, grid: Grid, tables: Tables
    ) -> None:
        self._instance, self._run, self.grid, self._tables = instance, run, grid, tables
        self._counts, self._kinds, sizes = kinds.counts, kinds.of_items, kinds.sizes // grid.unit
        fits = (np.sort(sizes, axis=1) <= sorted((grid.widest, grid.height))).all(axis=1)
        self._areas: Array = sizes.prod(axis=1) * fits
        self.rates: Array = np.ones(len(sizes))
        self._places = {item.id: place for place, item in enumerate(instance.items)}
        self.length, self.estimate = 0, -np.inf

    def rates_of(self, items: Sequence[Item]) -> Array:
        rates: Array = self.rates[self._kinds[[self._places[item.id] for item in items]]]
        return rates

    def converge(self) -> Task:
        """Yields after each round, having told the run of any better bound."""
        self._evaluate(self.rates, self.estimate)
        yield
        if len(self.rates) > MOST_KINDS or not self._areas.any():
            return
        grid = self.grid
        lengths, areas = self._areas / grid.height, self._areas * self._counts
        master, radius = _Master(self._counts * (self._areas > 0), grid.width), _FIRST_RADIUS
        while radius < _DEAREST:
            is_useful = self._offer_patterns(master)
            centre = self.rates * self.estimate * grid.height / areas.sum()
            master.confine(*(np.clip(centre + r, 0, _DEAREST) * lengths for r in (-radius, radius)))
            full_plates = max(0, (self.length - 1) // self._instance.parameters.width)
            if (hoped := master.solve(full_plates, self._run.remaining)) is None:
                return
            if hoped < self.estimate + _TOLERANCE:
                radius *= _LEAP
                continue
            rates = master.duals / np.maximum(lengths, 1e-9)
            rates *= areas.sum() / max(rates @ areas, 1e-9)
            before = self.estimate
            self._evaluate(rates, hoped)
            if not is_useful and self.estimate == before:
                radius *= _LEAP
            elif self.estimate - before > _ENOUGH * (hoped - before):
                radius *= _GROWTH
            yield

    @abstractmethod
    def _evaluate(self, rates: Array, hoped: float) -> None:
        """Fill the tables' columns and plate, and keep the rates and their bound if they are best.

        By the master's patterns alone, the estimate would be `hoped`.
        """

    @abstractmethod
    def _count_column(self, width: int) -> Array:
        """How many items of each kind the tables' column of this width holds."""

    def _prices(self, rates: Array) -> Array:
        """Whole numbers, such that a plate earns less than 2**30 by any count."""
        scale = -NOTHING // (max(1, self.grid.width * self.grid.height) * (_DEAREST + 1))
        prices: Array = (np.clip(rates, 0, _DEAREST) * self._areas * scale).astype(np.int32)
        return prices

    def _lengths(self, plate: Array) -> Lengths:
        """If no length of a plate earns more than `plate` says, at the tables' prices."""
        grid, plates = self.grid, self._instance.parameters
        total, earned = int(self._tables.prices @ self._counts), plate.astype(np.int64)
        length, estimate = -(-self._instance.item_area // plates.height), 0.0
        ends = np.arange(1, grid.width + 1)
        ends = ends[
            (earned[1:] >= 0) & ((ends == grid.width) | (ends <= grid.width - grid.last_gap))
        ]
        if total and earned[-1] <= 0:  # only a last plate can hold anything
            ends = ends[earned[ends] >= total]
            no_plan = plates.plates * plates.width + 1
            length = max(length, int(ends[0]) * grid.unit if len(ends) else no_plan)
        elif total:
            full = np.maximum(0, -((earned[ends] - total) // earned[-1]))
            length = max(length, int((full * plates.width + ends * grid.unit).min()))
            whole = (total - 1) // int(earned[-1])
            rest = (total - whole * int(earned[-1])) / (earned[ends] / ends).max()
            estimate = whole * grid.width + rest
        return Lengths(length, estimate)

    def _offer_patterns(self, master: "_Master") -> bool:
        """The best plates around different columns, and the best columns. Did any improve it?"""
        grid, tables = self.grid, self._tables
        widths = np.flatnonzero(tables.columns > 0)
        values = tables.columns[widths].astype(np.int64)
        contents: dict[int, Array] = {}

        def column(width: int) -> Array:
            if width not in contents:
                contents[width] = self._count_column(width)
            return contents[width]

        def rest_of_plate(length: int) -> Array:
            counts = np.zeros(len(self.rates))
            while tables.plate[length] > 0:
                fitting = widths[widths <= length]
                sums = values[: len(fitting)] + tables.plate[length - fitting]
                width = int(fitting[sums.argmax()])
                counts += column(width)
                length -= width
            return counts

        is_useful = False
        totals = values + tables.plate[grid.width - widths]
        for width in widths[np.argsort(-totals, kind="stable")[: 2 * _PLATES_A_ROUND]].tolist():
            if tables.plate[grid.width - width] >= 0 and width not in contents:
                is_useful |= master.add(column(width) + rest_of_plate(grid.width - width), None)
        for width in widths[
            np.argsort(-values / widths, kind="stable")[:_COLUMNS_A_ROUND]
        ].tolist():
            is_useful |= master.add(column(width), width)
        return is_useful


class _Master:
    """One row for each kind of item, one for the full plates, and one for the last's length."""

    def __init__(self, counts: Array, width: int) -> None:
        self._width, self._kinds = width, len(counts)
        self._highs = highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("simplex_strategy", 4)  # primal, as new columns keep it feasible
        for count in counts:
            highs.addRow(count, np.inf, 0, [], [])
        highs.addRow(0, np.inf, 0, [], [])
        highs.addRow(0, width, 0, [], [])
        for sign in (-1.0, 1.0):
            for row in range(self._kinds):
                highs.addCol(0, 0, np.inf, 1, [row], [sign])
        highs.addCol(width, 0, np.inf, 1, [self._kinds], [1.0])  # a plate of waste
        self._first_pattern = highs.getNumCol()
        self._duals: Array | None = None

    @property
    def duals(self) -> Array:
        assert self._duals is not None
        return np.maximum(self._duals[: self._kinds], 0)

    def confine(self, lowest: Array, highest: Array) -> None:
        """Keep the duals in a box, by letting items be sold at one price and bought at another."""
        costs = np.concatenate([-lowest, highest])
        self._highs.changeColsCost(len(costs), np.arange(len(costs)), costs)

    def add(self, counts: Array, column_width: int | None) -> bool:
        """A whole plate, or a column of the last. Returns whether it can improve the master."""
        cost = column_width or self._width
        entries = np.concatenate([counts, (0, cost) if column_width else (1, 0)])
        rows = np.flatnonzero(entries)
        self._highs.addCol(cost, 0, np.inf, len(rows), rows, entries[rows])
        return self._duals is None or bool(entries @ self._duals > cost * (1 + 1e-6))

    def solve(self, full_plates: int, seconds: float) -> float | None:
        highs = self._highs
        highs.changeRowBounds(self._kinds, full_plates, np.inf)
        highs.setOptionValue("time_limit", highs.getRunTime() + seconds + 0.01)
        highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        solution, length = highs.getSolution(), float(highs.getInfo().objective_function_value)
        self._duals = np.array(solution.row_dual)
        losses, most = (
            np.array(solution.col_dual[self._first_pattern :]),
            _KEPT_PATTERNS * self._kinds,
        )
        if len(losses) > 1.5 * most + 2 * _PLATES_A_ROUND:
            dropped = np.flatnonzero(losses > max(np.partition(losses, most)[most], 1e-6))
            highs.deleteCols(len(dropped), dropped + self._first_pattern)
        return length
