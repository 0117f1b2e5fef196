"""A batch with its stacks chained into a few long ones, for a quick first plan.

The beam's time for each item grows with the number of stacks. Chaining only adds precedence, so a
plan for the chained batch is one for the real batch.
"""

from typing import NamedTuple

import numpy as np

from starcut.engine.compiled import Array
from starcut.heuristics.glass.batch import NO_PANE, Batch


class Chained(NamedTuple):
    batch: Batch
    real_panes: Array  # for each of its panes, the number in the real batch

    def real_steps(self, steps: Array) -> Array:
        real = steps.copy()
        for field in ("lower", "upper"):
            _renumber(real[field], self.real_panes)
        return real


def chained(batch: Batch, chains: int) -> Chained:
    """Stacks go by the short side of their first item, so that neighbours fill a row evenly."""
    firsts, lengths = batch.panes[2 * batch.stack_ends[:-1]], np.diff(batch.stack_ends)
    order = np.argsort(-np.minimum(firsts["width"], firsts["height"]), kind="stable")
    real_panes = np.argsort(np.argsort(order)[batch.panes["stack"]], kind="stable")
    starts = np.cumsum(lengths[order]) - lengths[order]
    heads = np.unique(starts * chains // batch.items, return_index=True)[1]
    stack_ends = np.append(starts[heads], batch.items)
    panes = batch.panes[real_panes]
    panes["stack"] = np.repeat(np.arange(len(heads)), 2 * np.diff(stack_ends))
    _renumber(panes["follower"], np.argsort(real_panes))
    return Chained(batch._replace(panes=panes, stack_ends=stack_ends), real_panes)


def _renumber(panes: Array, numbers: Array) -> None:
    is_pane = panes != NO_PANE
    panes[is_pane] = numbers[panes[is_pane]]
