"""The tree searches of the thesis (III.3 and III.4), as methods.

Running out of nodes proves nothing, because the scheme does not reach every plan.
"""

import math
from collections.abc import Generator, Sequence

from starcut.engine.run import Run, Task
from starcut.exact.glass.packing import quick_bound
from starcut.heuristics.glass.batch import batch_of
from starcut.heuristics.glass.best_first import (
    DEPTH,
    WASTE,
    WASTE_SHARE,
    WASTE_SHARE_OVER_MEAN_ITEM,
    Rules,
    explore,
    new_tree,
)
from starcut.heuristics.glass.replay import plan_of_steps
from starcut.heuristics.glass.scheme import new_branching
from starcut.instances.glass.model import GlassInstance

_GUIDES = (WASTE_SHARE, WASTE_SHARE_OVER_MEAN_ITEM)
_FIRST_FRINGE = 3


def depth_first(instance: GlassInstance, run: Run) -> None:
    _Searcher(instance, run, 1).once(Rules(DEPTH))


def a_star(instance: GlassInstance, run: Run) -> None:
    """Algorithm 19."""
    _Searcher(instance, run, 1).once(Rules(WASTE))


def dpa_star(instance: GlassInstance, run: Run) -> None:
    """A* with pseudo-dominance among all nodes."""
    _Searcher(instance, run, 1).once(Rules(WASTE, remembers_fronts=True))


def sma_star(instance: GlassInstance, run: Run) -> None:
    _Searcher(instance, run, 1).restarting([(Rules(WASTE, one_child_at_a_time=True), 2)])


def mba_star(instance: GlassInstance, run: Run) -> None:
    """Algorithm 20 with restarts, once with each guide."""
    _Searcher(instance, run, 2).restarting([(Rules(guide), 1.5) for guide in _GUIDES])


def complete(instance: GlassInstance, run: Run) -> None:
    """III.4: DPA* for up to two stacks, and otherwise four MBA* that share the best plan."""
    if len(instance.stacks()) <= 2:
        dpa_star(instance, run)
    else:
        plans = [(Rules(guide), growth) for growth in (1.33, 1.5) for guide in _GUIDES]
        _Searcher(instance, run, len(plans)).restarting(plans)


class _Searcher:
    def __init__(self, instance: GlassInstance, run: Run, searches: int) -> None:
        quick_bound(instance, run)
        self._instance, self._run, self._batch = instance, run, batch_of(instance)
        self._memory = run.budget.memory // searches
        self._quota = 1 + 20_000 // len(self._batch.stack_ends)

    def once(self, rules: Rules) -> None:
        self._run.share([self._after_a_first_plan(rules)])

    def restarting(self, plans: Sequence[tuple[Rules, float]]) -> None:
        """Run each search again and again, with its fringe that much larger each time."""
        self._run.share(self._restarts(rules, growth) for rules, growth in plans)

    def _after_a_first_plan(self, rules: Rules) -> Task:
        """A* has no plan until it ends, so a narrow search goes first."""
        for _ in self._restarts(Rules(WASTE_SHARE_OVER_MEAN_ITEM), 1.5):
            if self._run.objective is not None:
                break
            yield
        yield from self._search(rules)

    def _restarts(self, rules: Rules, growth: float) -> Task:
        size = _FIRST_FRINGE
        while (yield from self._search(rules._replace(fringe_size=size))):
            size = math.ceil(size * growth)

    def _search(self, rules: Rules) -> Generator[None, None, bool]:
        """Returns whether a larger fringe could see more."""
        run, batch = self._run, self._batch
        branching = new_branching(batch)
        tree = new_tree(batch, branching, rules, self._memory)
        state = tree.state[0]
        while tree.fringe.size[0]:
            state["best"] = known = 2**62 if run.objective is None else int(run.objective)
            explore(batch, branching, tree, run.take_iterations(self._quota))
            if state["best"] < known:
                run.offer(
                    *plan_of_steps(
                        self._instance, batch, tree.best_path[: state["best_steps"]][::-1]
                    )
                )
            yield
        return bool(state["dropped"]) and rules.fringe_size < len(tree.nodes)
