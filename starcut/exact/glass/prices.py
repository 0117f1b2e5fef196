"""The item prices that give the best certificate, in which any items may share a column."""

import numpy as np

from starcut.engine.compiled import Array
from starcut.engine.run import Run
from starcut.exact.glass.boxstep import Boxstep
from starcut.exact.glass.fitting import prove_length
from starcut.exact.glass.grid import count_pairs, finest_unit, grid_of, kinds_of
from starcut.exact.glass.pricing import count_column, new_tables, price_plate
from starcut.instances.glass.model import GlassCertificate, GlassInstance

_MOST_PAIRS = 300_000


class PriceSearch(Boxstep):
    def __init__(self, instance: GlassInstance, run: Run) -> None:
        kinds, plates, unit = kinds_of(instance), instance.parameters, finest_unit(instance)
        if count_pairs(kinds.sizes) > _MOST_PAIRS:
            unit = max(plates.width, plates.height)  # so that no item has a price
        while (grid := grid_of(instance, kinds, unit)).bytes > run.budget.memory // 4:
            unit *= 2
        super().__init__(instance, run, kinds, grid, new_tables(grid, len(kinds.sizes)))

    def _evaluate(self, rates: Array, hoped: float) -> None:
        grid, tables, plates = self.grid, self._tables, self._instance.parameters
        tables.prices[:] = self._prices(rates)
        price_plate(grid, tables)
        length, estimate = self._lengths(tables.plate)
        if estimate > self.estimate:
            self.estimate, self.rates = estimate, rates
        if length > self.length:
            self.length = length
            waste = length * plates.height - self._instance.item_area
            prices = tuple(tables.prices[self._kinds].tolist())
            prove_length(
                length, self._instance, self._run, GlassCertificate(waste, prices, grid.unit)
            )

    def _count_column(self, width: int) -> Array:
        counts = np.zeros(len(self.rates))
        count_column(self.grid, self._tables, width, counts)
        return counts
