"""The default method: narrow beams find which items are awkward, then wide ones use that.

The first part is sequential value correction: after each plan, the bonus of an item moves towards
the rate of waste of the column and the plate that it ended up in. A long run does all this in
stages of growing length, so that it has a good plan whenever it is stopped.
"""

from collections.abc import Callable, Generator
from contextlib import suppress
from itertools import chain, islice, pairwise

import numpy as np

from starcut.engine.compiled import Array
from starcut.engine.run import Run, Task
from starcut.exact.glass.bound import SLICED_ITEMS
from starcut.exact.glass.columns.search import try_to_prove
from starcut.exact.glass.columns.states import count_states
from starcut.exact.glass.fitting import stacks_of
from starcut.exact.glass.packing import slice_bound
from starcut.exact.glass.prices import PriceSearch
from starcut.heuristics.glass.beam import count_levels
from starcut.heuristics.glass.guide import (
    FOR_MANY_COPIES,
    Weights,
    excess_waste_rates,
    has_many_copies,
    tuned_guide,
)
from starcut.heuristics.glass.passes import NO_STEPS, Outcome, Passes
from starcut.heuristics.glass.proposing import Guide
from starcut.heuristics.glass.replay import replay
from starcut.instances.errors import NotApplicableError
from starcut.instances.glass.model import GlassInstance
from starcut.problems.glass.warm_up import compile_auto

_SHORTEST_STAGE, _STAGE_GROWTH = 12, 6  # seconds; from the end of one stage to that of the next
_STATES_A_SECOND = 1000  # up to here a proof is likely enough to get a worker
# Shares of a stage.
_CORRECTION_ENDS, _WIDE_PASS_ENDS, _LATER_PASS = 0.12, 0.85, 0.06
_PERFECT_PASS = 0.3
_CORRECTION_PASSES = 16
_WIDEST_CORRECTION, _WIDEST = 200, 30_000
_MANY_PLATES = 7  # with fewer, stacks need less balancing, and one wide pass is worth less
_FIRST_PLAN_GRACE = 10  # seconds by which the first plan may overrun the time limit
_MANY_ITEMS, _MANY_STACKS = 5000, 40  # with both, even a beam of width 1 can take seconds
_FEW_ITEMS = 9  # the exact methods get nearly all the time
_MOST_FOR_CPSAT = 40  # beyond this, CP-SAT is not worth its time
_BOUND_ROUNDS = 150
_SECOND_WIDTH, _SECOND_WIDTH_FOR_FEW = 6, 300  # of the pass after the first plan
_MOST_CORRECTION_PASSES = 4 * _CORRECTION_PASSES  # where they end sooner than planned
_CORRECTION_RATE = 0.15  # the weight of the latest plan

_CAUTION = 0.4
_JITTER = 0.1  # how much the guide's weights vary while values are corrected
_SHORTEST_LATER_PASS = 0.2  # share of _LATER_PASS
# Later passes draw each weight of their guide between these.
_LOWEST = Weights(0.4, 0, -0.7, -0.7, 0, price=0, traits=0, lookahead=0.4, steps=2)
_HIGHEST = Weights(1.5, 3, 1.5, 1.5, 4, price=1.3, traits=1.3, lookahead=1.2, steps=5)
_RESTART_CHANCE = 0.5  # that a later pass starts from nothing, while there is time for that
_DROPPED_COLUMNS = (3, 24)  # from the end of the best plan, otherwise
_OPTIMISM = 1.2  # a pass starts this much wider than it can afford, since it can only narrow
_SPEED_MEMORY = 0.7  # one slow pass lowers the estimate of our speed to no less than this share


def solve(instance: GlassInstance, run: Run) -> None:
    run.allow_overrun(_FIRST_PLAN_GRACE)
    passes, items = Passes(instance, run), len(instance.items)
    compile_auto(instance)
    usual = FOR_MANY_COPIES if has_many_copies(instance) else Weights()
    workers = [_Worker(passes, run, number, usual) for number in range(run.budget.workers)]
    has_many_stacks = len(passes.batch.stack_ends) > _MANY_STACKS
    if items >= _MANY_ITEMS and has_many_stacks and run.whole.solution is None:
        passes.quick_plan()
    for _ in workers[0].first_plan():
        if run.is_abandoned or (run.whole.solution is not None and run.whole.remaining == 0):
            break
    run.allow_overrun()
    run.share(worker.start() for worker in workers)
    if items <= SLICED_ITEMS:
        run.share([islice(slice_bound(instance, run), _BOUND_ROUNDS)])
    run.check()
    prices, proof = PriceSearch(instance, run), try_to_prove(instance, run, run.conclude)
    in_order = [item for stack in stacks_of(instance) for item in stack]

    def premiums() -> Array:
        return prices.rates_of(in_order) - 1

    ends = _stage_ends(run)
    tasks = [_for_a_share(prices.converge(), run, _CORRECTION_ENDS)]
    if count_states(instance) <= _STATES_A_SECOND * run.budget.seconds:
        tasks = [chain(*tasks, proof)]  # a proof would end the run before it had a certificate
        workers = workers[: max(1, len(workers) - 1)]
    else:
        tasks.append(_for_a_share(proof, run, _CORRECTION_ENDS * ends[0]))
    run.share(tasks + [worker.improve(premiums, ends) for worker in workers if items > _FEW_ITEMS])
    # The scheme is exhausted, or nearly so. Only an exact method can prove more.
    run.share([proof])
    run.check()
    if items > _MOST_FOR_CPSAT and run.solution is not None:
        return
    from starcut.exact.glass import cpsat

    with suppress(NotApplicableError):
        cpsat.solve(instance, run)


def _stage_ends(run: Run) -> list[float]:
    """As shares of the budget."""
    ends = [1.0]
    if run.budget.iterations is not None:
        return ends
    while ends[0] / _STAGE_GROWTH * run.budget.seconds >= _SHORTEST_STAGE:
        ends.insert(0, ends[0] / _STAGE_GROWTH)
    return ends


class _Worker:
    def __init__(self, passes: Passes, run: Run, number: int, usual: Weights) -> None:
        self._usual = usual
        self._passes, self._run, self._number = passes, run, number
        self._random = np.random.default_rng([run.budget.seed, number])
        self._corrections = np.zeros(len(passes.batch.panes))
        self._speed, self._stage = 0.0, (0.0, 1.0)
        self._premiums: Callable[[], Array] = lambda: np.zeros(passes.batch.items)
        batch = passes.batch
        # From 0 for a tiny batch to 1 for one of many plates.
        self._size = min(1, batch.item_area / (_MANY_PLATES * batch.width * batch.height))

    def first_plan(self) -> Task:
        yield from self._passes.search(self._guide(self._corrections), 1)

    def start(self) -> Task:
        """A fair idea of the waste rate and of our own speed."""
        is_few = self._passes.batch.items <= _FEW_ITEMS
        width = _SECOND_WIDTH_FOR_FEW if is_few else _SECOND_WIDTH + self._number
        guide = self._guide(self._corrections)
        self._speed = (yield from self._passes.search(guide, width, must_win=False)).speed

    def improve(self, premiums: Callable[[], Array], stage_ends: list[float]) -> Task:
        """`premiums` gives, for each item, by how much its price so far exceeds its area."""
        self._premiums = premiums
        for stage in pairwise([0, *stage_ends]):
            self._stage = stage
            yield from self._improve_in_a_stage()

    def _at(self, share: float) -> float:
        """The share of the budget that is spent when this share of the stage is."""
        start, end = self._stage
        return start + share * (end - start)

    def _after(self, share: float) -> float:
        return self._run.spent + self._at(share) - self._at(0)

    def _improve_in_a_stage(self) -> Task:
        best_corrections = yield from self._correct_values()
        if self._number == 0:
            yield from self._seek_a_perfect_plan()
        # One worker trusts the corrections that did best. They are mostly noise, unless the guide
        # misjudges the batch, so the other takes only a part of their mean.
        corrections = best_corrections if self._number % 2 else _CAUTION * self._corrections
        wide_pass_ends = _CORRECTION_ENDS + (_WIDE_PASS_ENDS - _CORRECTION_ENDS) * self._size**2
        yield from self._search(self._guide(corrections), _WIDEST, self._at(wide_pass_ends))
        is_exhausted = False
        while not is_exhausted and self._run.spent < self._at(1):
            guide, prefix = self._any_guide(best_corrections), self._prefix()
            share = _LATER_PASS * self._random.uniform(_SHORTEST_LATER_PASS, 1)
            until = min(self._at(1), self._after(share))
            outcome = yield from self._search(guide, _WIDEST, until, prefix)
            is_exhausted = not (outcome.is_truncated or len(prefix))

    def _seek_a_perfect_plan(self) -> Task:
        """Allow no waste at all. On most batches this beam dies out within the first column."""
        batch, until = self._passes.batch, self._after(_PERFECT_PASS)
        if batch.item_area % batch.height == 0 and not self._run.bound:
            guide = self._guide_of(Weights(stack_left=0, traits=0), 0 * self._corrections)
            yield from self._passes.search(guide, self._width(guide, _WIDEST, until), until, beat=1)

    def _correct_values(self) -> Generator[None, None, Array]:
        """Raise the bonus of items found among much waste. Returns the best corrections tried."""
        batch, corrections = self._passes.batch, self._corrections
        best, best_corrections, tried = np.inf, corrections, [corrections]
        end = self._at(_CORRECTION_ENDS)
        while self._run.spent < end and len(tried) <= _MOST_CORRECTION_PASSES:
            until = self._after(_CORRECTION_ENDS / _CORRECTION_PASSES)
            outcome = yield from self._search(
                self._guide(corrections, _JITTER), _WIDEST_CORRECTION, until, must_win=False
            )
            if outcome.waste is not None:
                if outcome.waste < best:
                    best, best_corrections = outcome.waste, corrections
                excess = excess_waste_rates(batch, replay(batch, outcome.steps))
                corrections = (1 - _CORRECTION_RATE) * corrections + _CORRECTION_RATE * excess
            tried.append(corrections)
        self._corrections = np.mean(tried, axis=0)
        return best_corrections

    def _guide(self, corrections: Array, jitter: float = 0) -> Guide:
        weights = Weights(*(weight * self._random.lognormal(0, jitter) for weight in self._usual))
        stack_left, share_left = weights.stack_left * self._size, weights.share_left * self._size
        weights = weights._replace(stack_left=stack_left, share_left=share_left)
        return self._guide_of(weights, corrections)

    def _guide_of(self, weights: Weights, corrections: Array) -> Guide:
        passes = self._passes
        return tuned_guide(passes.batch, passes.waste_rate, weights, self._premiums(), corrections)

    def _any_guide(self, corrections: Array) -> Guide:
        """Over a few plates no guide is best, and many different ones beat one wider beam."""
        uniform = self._random.uniform
        weights = Weights(*map(uniform, _LOWEST, _HIGHEST))
        weights = weights._replace(share_left=self._usual.share_left * uniform(0, 1))
        return self._guide_of(weights, corrections * uniform(0, 1))

    def _prefix(self) -> Array:
        """The best plan up to one of its columns, more likely a late one."""
        best = self._passes.best
        columns = np.flatnonzero(best["depth"] <= 1)
        if len(columns) == 0:
            return NO_STEPS
        if self._run.spent < self._at(_WIDE_PASS_ENDS) and self._random.random() < _RESTART_CHANCE:
            return NO_STEPS
        dropped = int(np.exp(self._random.uniform(*np.log(_DROPPED_COLUMNS))))
        return best[: columns[max(0, len(columns) - dropped)]]

    def _search(
        self,
        guide: Guide,
        widest: int,
        until: float,
        prefix: Array = NO_STEPS,
        must_win: bool = True,
    ) -> Generator[None, None, Outcome]:
        width = self._width(guide, widest, until, prefix)
        outcome = yield from self._passes.search(guide, width, until, prefix, must_win)
        self._speed = max(outcome.speed, _SPEED_MEMORY * self._speed)
        return outcome

    def _width(self, guide: Guide, widest: int, until: float, prefix: Array = NO_STEPS) -> int:
        nodes = _OPTIMISM * self._speed * (until - self._run.spent)
        return int(np.clip(nodes / count_levels(guide, prefix), 1, widest))


def _for_a_share(task: Task, run: Run, until: float) -> Task:
    """The task's steps until so much of the budget is spent, but one at least."""
    for _ in task:
        yield
        if run.spent >= until:
            return
