"""A higher bound from item prices, by proper columns alone. It has no certificate.

The best proper columns found go to the master. The bound rests on the ceilings, which hold whether
or not a search ran to its end.
"""

import numpy as np

from starcut.engine.compiled import Array
from starcut.engine.run import Run, Task
from starcut.exact.glass.boxstep import MOST_KINDS, Boxstep
from starcut.exact.glass.fitting import prove_length
from starcut.exact.glass.grid import Grid, count_pairs
from starcut.exact.glass.pricing import fill_plate
from starcut.exact.glass.proper import space
from starcut.exact.glass.proper.blocks import Blocks, blocks_of, common_sizes
from starcut.exact.glass.proper.search import lower_ceilings
from starcut.instances.glass.model import GlassInstance

_COMMON = 10  # items of one size
_MOST_PAIRS = 30_000
_WORK = (20_000, 200_000, 2_000_000, 20_000_000)  # for one width, in each sweep of a round
_AIM = 0.5  # the share of the master's hope that the first sweep tries to prove
_SLACK = 0.15  # the share of a round's gain that may stay unproven


def proper_bound(instance: GlassInstance, run: Run, start: Boxstep) -> Task:
    """Goes on from the prices of `start`, once they have converged.

    Equal items in many blocks make many equal columns, and the search must try them all. So at
    first the common sizes are freed from their stacks.
    """
    if start.estimate <= 0:
        return
    common = common_sizes(instance, _COMMON)
    for freed in [common, set()] if common else [common]:
        blocks = blocks_of(instance, freed)
        if len(blocks.stacks) > MOST_KINDS or count_pairs(blocks.kinds.sizes) > _MOST_PAIRS:
            return
        grid = space.grid_of_blocks(instance, blocks, start.grid.unit)
        if space.search_bytes(grid, blocks) > run.budget.memory // 4:
            return
        start = ProperPriceSearch(instance, run, blocks, grid, start)
        yield from start.converge()


class ProperPriceSearch(Boxstep):
    def __init__(
        self, instance: GlassInstance, run: Run, blocks: Blocks, grid: Grid, start: Boxstep
    ) -> None:
        self._search = search = space.new_search(grid, blocks)
        self._searches = [space.for_another_thread(search) for _ in range(run.budget.workers)]
        super().__init__(instance, run, blocks.kinds, grid, search.tables)
        self.rates[self._kinds] = start.rates_of(instance.items)
        self.length, self.estimate = start.length, start.estimate

    def _evaluate(self, rates: Array, hoped: float) -> None:
        """Sweep the widths with ever more work, for as long as these prices may be the best."""
        grid, tables, search = self.grid, self._tables, self._search
        space.set_prices(search, self._prices(rates))
        fill_plate(grid, search.found, tables.columns, tables.plate)
        aim = self.estimate + _AIM * (hoped - self.estimate)
        target = max(tables.plate[-1], int(tables.prices @ self._counts) * grid.width / aim)
        columns, ceilings = tables.columns.copy(), tables.plate.copy()
        for work in _WORK:
            self._sweep(_floors(tables.plate, target), work)
            fill_plate(grid, search.found, tables.columns, tables.plate)
            fill_plate(grid, search.ceilings, columns, ceilings)
            length, estimate = self._lengths(ceilings)
            if length > self.length:
                self.length = length
                prove_length(length, self._instance, self._run)
            gain = self._lengths(tables.plate).estimate - self.estimate
            if gain <= 0 or estimate - self.estimate >= (1 - _SLACK) * gain:
                break
            target = tables.plate[-1] * (1 + _SLACK / 2 * gain / (self.estimate + gain))
        if estimate > self.estimate:
            self.estimate, self.rates = estimate, rates

    def _sweep(self, floors: Array, work: int) -> None:
        """Search each width whose ceiling is above its floor, on all workers."""
        widths = np.arange(self.grid.narrowest, self.grid.widest + 1)
        widths = widths[self._search.ceilings[widths] > floors[widths]]

        def lower(search: space.Search, first: int) -> Task:
            own = widths[first :: len(self._searches)].copy()
            while len(own):
                own = own[lower_ceilings(search, own, floors, work) :]
                yield

        self._run.share(lower(search, first) for first, search in enumerate(self._searches))
        self._run.check()

    def _count_column(self, width: int) -> Array:
        counts: Array = self._search.contents[width].astype(float)
        return counts


def _floors(plate: Array, target: float) -> Array:
    """By width, prices so low that such columns cannot lift a plate of known ones over `target`."""
    lengths, known = np.arange(len(plate)), np.maximum.accumulate(plate)
    rates = (target - known[::-1]) / np.maximum(lengths, 1)
    least_rates = np.minimum.accumulate(rates[::-1])[::-1]
    floors: Array = np.maximum(least_rates * lengths, np.maximum(plate, 0)).astype(np.int64)
    return floors
