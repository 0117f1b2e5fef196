"""Branch and price: a proof beyond the linear bound, as a tree that the checker can follow."""

from collections.abc import Generator

import numpy as np

from starcut.engine.compiled import Array
from starcut.engine.run import Run, Task
from starcut.exact.stars.prices import PriceSearch
from starcut.instances.numbers import Rational
from starcut.instances.stars.model import Branch

_PATIENCE = 25  # rounds without progress, after which a node is split
_PROGRESS = 1e-3  # share of a typical target's value
_LOWEST_PRICE = -100  # of a target that a branch requires, in the same unit
_FRACTIONAL = 0.02
_DEEPEST = 16  # JSON files are read to a depth of 20


def prove_by_tree(root: PriceSearch, objective: Rational, most_leaves: int, run: Run) -> Task:
    """Prove that no schedule beats `objective`, if a tree of so many leaves can."""
    tree = yield from _Tree(objective, most_leaves).close(root)
    if tree is not None and tree.prices is None:
        run.prove(objective, root.certificate(objective, tree))


class _Tree:
    def __init__(self, objective: Rational, most_leaves: int) -> None:
        self._objective, self._splits_left = objective, most_leaves - 1

    def close(self, search: PriceSearch, depth: int = 0) -> Generator[None, None, Branch | None]:
        if self._is_closed(search):
            return Branch(search.exact_prices)
        if self._splits_left == 0 or depth == _DEEPEST or (question := _question(search)) is None:
            return None
        self._splits_left -= 1
        subtrees = []
        for is_seen in (True, False):
            child = _answered(search, *question, is_seen)
            yield from self._lower(child)
            if (subtree := (yield from self.close(child, depth + 1))) is None:
                return None
            subtrees.append(subtree)
        return Branch(target=question[0], nights=question[1], yes=subtrees[0], no=subtrees[1])

    def _is_closed(self, search: PriceSearch) -> bool:
        return search.options.rounded_bound(search.value) <= self._objective

    def _lower(self, search: PriceSearch) -> Task:
        step, milestone, idle = _PROGRESS * search.options.typical_value, search.value, 0
        while idle < _PATIENCE:
            search.step()
            yield
            if self._is_closed(search):
                return
            idle += 1
            if search.value < milestone - step:
                milestone, idle = search.value, 0


def _question(search: PriceSearch) -> tuple[int, tuple[int, ...] | None] | None:
    """A target that the master takes only in part; or else one that it shares among nights."""
    targets, nights, weights = search.master.weights()
    values = search.options.best_values() + 1
    use = np.bincount(targets, weights, len(values))
    doubt = np.minimum(use, 1 - use)
    if doubt.max(initial=0) > _FRACTIONAL:
        return int(np.argmax(doubt * values)), None
    doubt = use - search.master.shares()[1]
    if doubt.max(initial=0) <= _FRACTIONAL:
        return None  # what is left of the gap comes from repeats within a night
    target = int(np.argmax(doubt * values))
    own, so_far = nights[targets == target], np.cumsum(weights[targets == target])[:-1]
    last = int(own[np.argmin(abs(so_far - use[target] / 2))])
    return target, tuple(range(last + 1))


def _answered(
    search: PriceSearch, target: int, nights: tuple[int, ...] | None, is_seen: bool
) -> PriceSearch:
    def is_barred(targets: Array, tonight: Array) -> Array:
        is_asked = np.ones(len(targets), bool) if nights is None else np.isin(tonight, nights)
        barred: Array = (targets == target) & (is_asked != is_seen)
        return barred

    child = search.without(is_barred)
    if is_seen:
        child.master.require(target, _LOWEST_PRICE * search.options.typical_value)
    return child
