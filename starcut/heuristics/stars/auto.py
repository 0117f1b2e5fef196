"""The default method: column generation for the bound, and its prices to guide the schedule."""

from collections.abc import Iterator
from itertools import count

import numpy as np

from starcut.exact.compiled import Array
from starcut.exact.randomness import random_state
from starcut.exact.run import Run, Task
from starcut.exact.stars.finish import finish, surviving_windows
from starcut.exact.stars.options import Options, options_of
from starcut.exact.stars.prices import PriceSearch, has_room
from starcut.heuristics.stars import annealing
from starcut.heuristics.stars.annealing import anneal
from starcut.heuristics.stars.dive import dive
from starcut.heuristics.stars.greedy import greedy_plan
from starcut.heuristics.stars.negotiation import Terms, new_table, sweep
from starcut.heuristics.stars.plan import Reporter, new_plan
from starcut.instances.stars.model import StarsInstance

# Penalties and temperatures are shares of a typical target's value.
_PENALTIES = (0.008, 0.08)
_TEMPERATURES = (0.02, 0.002)
_FINISH_WINDOWS = (300, 12_000)  # CP-SAT gets a first and a last try at so many windows


def solve(instance: StarsInstance, run: Run) -> None:
    options = options_of(instance)
    if not has_room(options, run):
        annealing.solve(instance, run)
        return
    team = _Team(options, run)
    streams = range(1, max(2, run.budget.workers))
    run.share([team.lead(), *(team.search(stream) for stream in streams)])


class _Team:
    """What the workers share: the prices, and the best schedule."""

    def __init__(self, options: Options, run: Run) -> None:
        self._options, self._run = options, run
        self._unit = options.typical_value
        self._reporter = Reporter(options, run)
        self._reporter.report(greedy_plan(options, run))
        self._guide = PriceSearch(options)
        # Under continuous flex the options that guide us are too few to give a bound.
        is_bound = not options.instance.is_continuous
        self._bounder = self._guide if is_bound else PriceSearch(options.relaxed())

    def lead(self) -> Task:
        """Find the bound; then search like the others, and try now and then to finish exactly."""
        yield from self._bounder.converge(self._run)
        for number, episode in enumerate(self._episodes(0)):
            yield from episode
            self._try_to_finish(number)

    def search(self, stream: int) -> Task:
        if stream == 1 and self._guide is not self._bounder:
            yield from self._guide.converge(None)
        for episode in self._episodes(stream):
            yield from episode

    def _episodes(self, stream: int) -> Iterator[Task]:
        random = np.random.default_rng([self._run.budget.seed, stream])
        sweeps = 20
        for episode in count(stream):
            if self._guide.is_done and episode % 2:
                yield self._dive(random, min(sweeps, 600))
            else:
                yield self._negotiate(self._options, self._guide.prices, sweeps, random)
                sweeps = min(sweeps * 2, 3000 if self._guide.is_done else 300)

    def _dive(self, random: np.random.Generator, sweeps: int) -> Task:
        options = self._options

        def goal() -> float:
            return float(((self._run.objective or 0) + options.granule) * options.scale)

        depth, deepest = 0, None
        for narrower in dive(self._guide, goal, random):
            if narrower is not None:
                depth, deepest = depth + 1, narrower
                if depth % 15 == 0:
                    yield from self._negotiate(narrower.options, narrower.prices, sweeps, random)
            yield
        if deepest is not None:
            yield from self._negotiate(deepest.options, deepest.prices, sweeps, random)

    def _negotiate(
        self, options: Options, prices: Array, sweeps: int, random: np.random.Generator
    ) -> Task:
        table = new_table(options, random_state(int(random.integers(2**62))))
        table.stakes["price"] = prices
        step, best = float(np.exp(random.uniform(np.log(0.05), np.log(0.3)))), -1
        for penalty in self._unit * np.geomspace(*_PENALTIES, sweeps):
            self._run.take_iterations(1)
            sweep(
                options.by_release,
                options.night_ends,
                table,
                Terms(penalty, step * penalty, 0.15 * penalty),
            )
            if table.score["best"][0] > best:
                best = table.score["best"][0]
                if best > self._reporter.value:
                    self._reporter.report(new_plan(options, table.random, table.best))
            yield
        yield from self._polish(
            table.best if best >= 0 else self._reporter.placements, sweeps, table.random
        )

    def _polish(self, placements: Array, batches: int, random: Array) -> Task:
        """Negotiation sees neither every order of wide windows nor every flexible duration."""
        plan = new_plan(self._options, random, placements)
        moves = min(2000, len(self._options.windows))
        for temperature in self._unit * np.geomspace(*_TEMPERATURES, batches):
            anneal(plan, temperature, moves)
            self._reporter.report(plan)
            yield

    def _try_to_finish(self, episode: int) -> None:
        """Tries come ever more rarely, and each may be larger and longer than the one before."""
        objective = self._run.objective
        if objective is None or episode & (episode + 1) or self._run.is_over:
            return
        windows = surviving_windows(self._bounder, objective)
        if len(windows) <= min(_FINISH_WINDOWS[0] * (episode + 1), _FINISH_WINDOWS[1]):
            finish(self._options, windows, objective, self._run, effort=0.2 * (episode + 1))
