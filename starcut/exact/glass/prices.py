"""Column generation over whole plates: the search for the item prices that give the best bound.

The master covers the batch with the least length, by fractions of whole plates and, for the last
plate, of single columns. Its duals are kept in a box around the best prices so far (Marsten's
boxstep), without which they swing for hundreds of rounds.
"""

from collections.abc import Sequence

import highspy
import numpy as np

from starcut.engine.compiled import Array
from starcut.engine.run import Run, Task
from starcut.exact.glass.fitting import prove_length
from starcut.exact.glass.grid import count_pairs, finest_unit, grid_of, kinds_of
from starcut.exact.glass.pricing import NOTHING, count_column, new_tables, price_plate
from starcut.instances.glass.model import GlassCertificate, GlassInstance, Item

_DEAREST = 3  # no item costs more than so many times its area
# The box around the best prices, as a share of each item's area. It grows a little after a step
# that gains enough of what the master hoped for, and much when nothing better is left in it.
_FIRST_RADIUS, _GROWTH, _LEAP = 0.003, 1.3, 4
_ENOUGH = 0.2
_PLATES_A_ROUND, _COLUMNS_A_ROUND = 60, 20
_KEPT_PATTERNS = 6  # for each kind of item
_MOST_KINDS = 1500  # beyond this the master is too slow, and prices follow the areas
_MOST_PAIRS = 300_000
_TOLERANCE = 0.5  # in units of length


class PriceSearch:
    """`rates` has the best prices so far, for each kind of item over its area; their mean is 1."""

    def __init__(self, instance: GlassInstance, run: Run) -> None:
        self._instance, self._run = instance, run
        sizes, _, self._counts, self._kinds = kinds_of(instance)
        plates, unit = instance.parameters, finest_unit(instance)
        if count_pairs(sizes) > _MOST_PAIRS:
            unit = max(plates.width, plates.height)  # so that no item has a price
        while (grid := grid_of(instance, unit)).bytes > run.budget.memory // 4:
            unit *= 2
        self._grid, self._tables = grid, new_tables(grid, len(sizes))
        fits = (np.sort(sizes, axis=1) // unit <= sorted((grid.widest, grid.height))).all(axis=1)
        self._areas: Array = (sizes // unit).prod(axis=1) * fits
        self.rates: Array = np.ones(len(sizes))
        self._places = {item.id: place for place, item in enumerate(instance.items)}
        self._length, self._estimate = 0, -np.inf

    def rates_of(self, items: Sequence[Item]) -> Array:
        rates: Array = self.rates[self._kinds[[self._places[item.id] for item in items]]]
        return rates

    def converge(self) -> Task:
        """Yields after each round, having told the run of any better certificate."""
        self._evaluate(self.rates)
        yield
        if len(self.rates) > _MOST_KINDS or not self._areas.any():
            return
        grid = self._grid
        lengths, areas = self._areas / grid.height, self._areas * self._counts
        master, radius = _Master(self._counts * (self._areas > 0), grid.width), _FIRST_RADIUS
        while radius < _DEAREST:
            is_useful = self._offer_patterns(master)
            centre = self.rates * self._estimate * grid.height / areas.sum()
            master.confine(*(np.clip(centre + r, 0, _DEAREST) * lengths for r in (-radius, radius)))
            full_plates = max(0, (self._length - 1) // self._instance.parameters.width)
            if (hoped := master.solve(full_plates, self._run.remaining)) is None:
                return
            if hoped < self._estimate + _TOLERANCE:
                radius *= _LEAP
                continue
            rates = master.duals / np.maximum(lengths, 1e-9)
            rates *= areas.sum() / max(rates @ areas, 1e-9)
            before = self._estimate
            self._evaluate(rates)
            if not is_useful and self._estimate == before:
                radius *= _LEAP
            elif self._estimate - before > _ENOUGH * (hoped - before):
                radius *= _GROWTH
            yield

    def _evaluate(self, rates: Array) -> None:
        grid, tables, plates = self._grid, self._tables, self._instance.parameters
        # Whole prices for each unit of area, so that a plate earns less than 2**30 by any count.
        scale = -NOTHING // (max(1, grid.width * grid.height) * (_DEAREST + 1))
        tables.prices[:] = np.clip(rates, 0, _DEAREST) * self._areas * scale
        price_plate(grid, tables)
        total, earned = int(tables.prices @ self._counts), tables.plate.astype(np.int64)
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
            # The same without the steps of the last plate, as the master sees it.
            whole = (total - 1) // int(earned[-1])
            rest = (total - whole * int(earned[-1])) / (earned[ends] / ends).max()
            estimate = whole * grid.width + rest
        if estimate > self._estimate:
            self._estimate, self.rates = estimate, rates
        if length > self._length:
            self._length = length
            waste = length * plates.height - self._instance.item_area
            prices = tuple(tables.prices[self._kinds].tolist())
            prove_length(
                length, self._instance, self._run, GlassCertificate(waste, prices, grid.unit)
            )

    def _offer_patterns(self, master: "_Master") -> bool:
        """The best plates around different columns, and the best columns. Did any improve it?"""
        grid, tables = self._grid, self._tables
        widths = np.flatnonzero(tables.columns > 0)
        values = tables.columns[widths].astype(np.int64)
        contents: dict[int, Array] = {}

        def column(width: int) -> Array:
            if width not in contents:
                contents[width] = np.zeros(len(self.rates))
                count_column(grid, tables, width, contents[width])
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
