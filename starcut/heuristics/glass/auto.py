"""The default method: narrow beams learn which items are awkward, then wide ones use that."""

from collections.abc import Generator
from contextlib import suppress
from itertools import islice

import numpy as np

from starcut.exact.compiled import Array
from starcut.exact.glass.bound import slice_bound
from starcut.exact.run import Run, Task
from starcut.heuristics.glass.guide import Guide, Weights, excess_waste_rates, tuned_guide
from starcut.heuristics.glass.passes import NO_STEPS, Outcome, Passes
from starcut.heuristics.glass.replay import replay
from starcut.instances.errors import NotApplicableError
from starcut.instances.glass.model import GlassInstance

# Shares of the budget.
_LEARNING_ENDS, _WIDE_PASS_ENDS, _LATER_PASS = 0.15, 0.85, 0.04
_LESSONS = 16
_WIDEST_LESSON, _WIDEST = 200, 30_000
_MANY_PLATES = 7  # with fewer, stacks need less balancing, and one wide pass is worth less
_FEW_ITEMS = 9  # CP-SAT gets nearly all the time
_BOUNDED_ITEMS = 40  # beyond this, neither the slice bound nor CP-SAT is worth its time
_BOUND_ROUNDS = 150


def solve(instance: GlassInstance, run: Run) -> None:
    passes, items = Passes(instance, run), len(instance.items)
    workers = [_Worker(passes, run, number) for number in range(run.budget.workers)]
    run.share(worker.start() for worker in workers)
    if items <= _BOUNDED_ITEMS:
        run.share([islice(slice_bound(instance, run), _BOUND_ROUNDS)])
    if items > _FEW_ITEMS:
        run.share(worker.improve() for worker in workers)
    # The scheme is exhausted, or nearly so. Only an exact model can prove more.
    run.check()
    if items > _BOUNDED_ITEMS and run.solution is not None:
        return
    from starcut.exact.glass import cpsat

    with suppress(NotApplicableError):
        cpsat.solve(instance, run)


class _Worker:
    def __init__(self, passes: Passes, run: Run, number: int) -> None:
        self._passes, self._run, self._number = passes, run, number
        self._random = np.random.default_rng([run.budget.seed, number])
        self._blame = np.zeros(len(passes.batch.panes))
        self._speed = 0.0
        batch = passes.batch
        self._size = min(1, batch.item_area / (_MANY_PLATES * batch.width * batch.height))

    def start(self) -> Task:
        """A first plan at once, and a fair idea of the waste rate and of our own speed."""
        for width in (1 + self._number, 6 if self._passes.batch.items > _FEW_ITEMS else 300):
            outcome = yield from self._passes.search(
                self._guide(self._blame), width, must_win=False
            )
            self._speed = outcome.speed

    def improve(self) -> Task:
        proven = yield from self._learn()
        # One worker trusts the blame that did best, the other a cautious mean.
        blame = proven if self._number % 2 else self._blame
        wide_pass_ends = _LEARNING_ENDS + (_WIDE_PASS_ENDS - _LEARNING_ENDS) * self._size**2
        yield from self._search(self._guide(blame), _WIDEST, wide_pass_ends)
        is_exhausted = False
        while not is_exhausted:
            guide, prefix = self._any_guide(proven), self._prefix()
            until = min(1, self._run.spent + _LATER_PASS * self._random.uniform(0.2, 1))
            outcome = yield from self._search(guide, _WIDEST, until, prefix)
            is_exhausted = not (outcome.is_truncated or guide.prunes_depths or len(prefix))

    def _learn(self) -> Generator[None, None, Array]:
        """Raise the bonus of items that ended up among much waste. Returns the best blame tried."""
        batch, blame = self._passes.batch, self._blame
        best, proven, tried = np.inf, blame, [blame]
        while self._run.spent < _LEARNING_ENDS and len(tried) <= 4 * _LESSONS:
            until = self._run.spent + _LEARNING_ENDS / _LESSONS
            outcome = yield from self._search(
                self._guide(blame, 0.1), _WIDEST_LESSON, until, must_win=False
            )
            if outcome.waste is not None:
                if outcome.waste < best:
                    best, proven = outcome.waste, blame
                blame = 0.85 * blame + 0.15 * excess_waste_rates(
                    batch, replay(batch, outcome.steps)
                )
            tried.append(blame)
        self._blame = np.mean(tried, axis=0)
        return proven

    def _guide(self, blame: Array, jitter: float = 0) -> Guide:
        weights = Weights(*(weight * self._random.lognormal(0, jitter) for weight in Weights()))
        weights = weights._replace(stack_left=weights.stack_left * self._size)
        return tuned_guide(self._passes.batch, self._passes.waste_rate, weights, blame)

    def _any_guide(self, blame: Array) -> Guide:
        """Over a few plates no guide is best, and many different ones beat one wider beam."""
        uniform = self._random.uniform
        weights = Weights(
            area=uniform(0.3, 1.3),
            stack_left=max(0, uniform(-0.7, 1.7)),
            long_side=uniform(-1, 2),
            short_side=uniform(-1, 3),
            outlook=max(0, uniform(-0.3, 1.3)),
            steps=uniform(0, 2.5),
        )
        guide = tuned_guide(
            self._passes.batch, self._passes.waste_rate, weights, blame * uniform(0, 1)
        )
        return guide._replace(prunes_depths=uniform() < 0.6)

    def _prefix(self) -> Array:
        """The best plan up to one of its columns, more likely a late one."""
        best = self._passes.best
        columns = np.flatnonzero(best["depth"] <= 1)
        if len(columns) == 0:
            return NO_STEPS
        if self._run.spent < _WIDE_PASS_ENDS and self._random.random() < 0.5:
            return NO_STEPS
        dropped = int(np.exp(self._random.uniform(np.log(3), np.log(24))))
        return best[: columns[max(0, len(columns) - dropped)]]

    def _search(
        self,
        guide: Guide,
        widest: int,
        until: float,
        prefix: Array = NO_STEPS,
        must_win: bool = True,
    ) -> Generator[None, None, Outcome]:
        levels = self._passes.levels_after(guide, prefix)
        affordable = 1.2 * self._speed * (until - self._run.spent) / levels
        width = int(np.clip(affordable, 1, widest))
        outcome = yield from self._passes.search(guide, width, until, prefix, must_win)
        self._speed = max(outcome.speed, 0.7 * self._speed)
        return outcome
