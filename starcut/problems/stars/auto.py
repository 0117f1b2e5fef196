"""The default method: column generation for the bound, and its prices to guide the schedule."""

from collections.abc import Iterator
from itertools import count

import numpy as np

from starcut.engine.compiled import Array
from starcut.engine.run import Run, Task
from starcut.exact.stars.branching import prove_by_tree
from starcut.exact.stars.finish import finish, surviving_windows
from starcut.exact.stars.options import Options, options_of
from starcut.exact.stars.prices import PriceSearch, has_room
from starcut.heuristics.randomness import random_state
from starcut.heuristics.stars import annealing
from starcut.heuristics.stars.annealing import anneal
from starcut.heuristics.stars.dive import dive
from starcut.heuristics.stars.greedy import greedy_plan
from starcut.heuristics.stars.lagrangian import Settings, new_state, sweep
from starcut.heuristics.stars.plan import Reporter, new_plan
from starcut.instances.stars.model import StarsInstance
from starcut.problems.stars.warm_up import compile_auto

# Penalties and temperatures are shares of a typical target's value, at the start and at the end.
_PENALTIES = (0.008, 0.08)
_TEMPERATURES = (0.02, 0.002)
_PRICE_STEPS = (0.05, 0.3)  # shares of the penalty, between which each episode draws its own
_NOISE = 0.15  # share of the penalty
# An episode is one run of the Lagrangian heuristic, or one dive. Each has twice the sweeps of the
# one before, up to a limit that is low while the prices are still moving.
_FIRST_SWEEPS, _MOST_EARLY_SWEEPS, _MOST_SWEEPS, _MOST_DIVE_SWEEPS = 20, 300, 3000, 600
_DIVE_STRIDE = 15  # a dive makes a schedule after so many of its steps
_POLISH_MOVES = 2000  # of annealing, at each temperature
# For each episode so far, CP-SAT is given so many windows and so many of its own seconds.
_FINISH_WINDOWS, _FINISH_EFFORT = 300, 0.2
_MOST_FINISH_WINDOWS = 12_000
_LONE_EFFORT = 2  # where there are no episodes
# Checking a tree's leaf takes about a second for each 50,000 windows.
_MOST_LEAVES, _TREE_WINDOWS = 64, 200_000
_TREE_ENDS = 0.9  # share of the budget


def solve(instance: StarsInstance, run: Run) -> None:
    options = options_of(instance)
    if not has_room(options, run):
        _solve_without_prices(options, run)
        return
    compile_auto()
    workers = _Workers(options, run)
    streams = range(1, max(2, run.budget.workers))
    run.share([workers.lead(), *(workers.search(stream) for stream in streams)])


def _solve_without_prices(options: Options, run: Run) -> None:
    """The nights are too long for their tables, but CP-SAT may still prove a small instance."""
    Reporter(options, run).report(greedy_plan(options, run))
    if run.objective is not None and len(options.windows) <= _FINISH_WINDOWS:
        everything = np.arange(len(options.windows))
        if (bound := finish(options, everything, run.objective, run, _LONE_EFFORT)) is not None:
            run.prove(bound)
    annealing.solve(options.instance, run)


class _Workers:
    """What the workers share: the prices, and the best schedule."""

    def __init__(self, options: Options, run: Run) -> None:
        self._options, self._run = options, run
        self._unit = options.typical_value
        self._reporter = Reporter(options, run)
        self._reporter.report(greedy_plan(options, run))
        self._guiding = PriceSearch(options)
        # Under continuous flex the options that guide us are too few to give a bound.
        is_bound = not options.instance.is_continuous
        self._bounding = self._guiding if is_bound else PriceSearch(options.relaxed())

    def lead(self) -> Task:
        """Find the bound; then search like the others, and try now and then to finish exactly."""
        yield from self._bounding.converge(self._run)
        for number, episode in enumerate(self._episodes(0)):
            yield from episode
            self._try_to_finish(number)

    def search(self, stream: int) -> Task:
        if stream == 1 and self._guiding is not self._bounding:
            yield from self._guiding.converge(None)
        for episode in self._episodes(stream):
            yield from episode

    def _episodes(self, stream: int) -> Iterator[Task]:
        random = np.random.default_rng([self._run.budget.seed, stream])
        sweeps = _FIRST_SWEEPS
        for episode in count(stream):
            if self._guiding.is_done and episode % 2:
                yield self._dive(random, min(sweeps, _MOST_DIVE_SWEEPS))
            else:
                yield self._sweep(self._options, self._guiding.prices, sweeps, random)
                sweeps = min(
                    sweeps * 2, _MOST_SWEEPS if self._guiding.is_done else _MOST_EARLY_SWEEPS
                )

    def _dive(self, random: np.random.Generator, sweeps: int) -> Task:
        options = self._options

        def goal() -> float:
            return float(((self._run.objective or 0) + options.granule) * options.scale)

        depth, deepest = 0, None
        for narrower in dive(self._guiding, goal, random):
            if narrower is not None:
                depth, deepest = depth + 1, narrower
                if depth % _DIVE_STRIDE == 0:
                    yield from self._sweep(narrower.options, narrower.prices, sweeps, random)
            yield
        if deepest is not None:
            yield from self._sweep(deepest.options, deepest.prices, sweeps, random)

    def _sweep(
        self, options: Options, prices: Array, sweeps: int, random: np.random.Generator
    ) -> Task:
        state = new_state(options, random_state(int(random.integers(2**62))))
        state.targets["price"] = prices
        step, best = float(np.exp(random.uniform(*np.log(_PRICE_STEPS)))), -1
        for penalty in self._unit * np.geomspace(*_PENALTIES, sweeps):
            self._run.take_iterations(1)
            sweep(
                options.by_release,
                options.night_ends,
                state,
                Settings(penalty, step * penalty, _NOISE * penalty),
            )
            if state.score["best"][0] > best:
                best = state.score["best"][0]
                if best > self._reporter.value:
                    self._reporter.report(new_plan(options, state.random, state.best))
            yield
        yield from self._polish(
            state.best if best >= 0 else self._reporter.placements, sweeps, state.random
        )

    def _polish(self, placements: Array, batches: int, random: Array) -> Task:
        """The sweeps see neither every order of wide windows nor every flexible duration."""
        plan = new_plan(self._options, random, placements)
        moves = min(_POLISH_MOVES, len(self._options.windows))
        for temperature in self._unit * np.geomspace(*_TEMPERATURES, batches):
            anneal(plan, temperature, moves)
            self._reporter.report(plan)
            yield

    def _try_to_finish(self, episode: int) -> None:
        """Tries come ever more rarely, and each may be larger and longer than the one before."""
        objective = self._run.objective
        if objective is None or episode & (episode + 1) or self._run.is_over:
            return
        windows = surviving_windows(self._bounding, objective)
        if len(windows) > min(_FINISH_WINDOWS * (episode + 1), _MOST_FINISH_WINDOWS):
            return
        effort = _FINISH_EFFORT * (episode + 1)
        bound = finish(self._options, windows, objective, self._run, effort)
        if bound is None:
            return
        if bound == self._run.objective:  # a tree may prove the same, and can be checked
            leaves = min(_MOST_LEAVES, _TREE_WINDOWS // max(1, len(self._options.windows)))
            for _ in prove_by_tree(self._bounding, bound, max(2, leaves), self._run):
                if self._run.is_over or self._run.spent > _TREE_ENDS:
                    break
        self._run.prove(bound)
