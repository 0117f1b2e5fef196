"""Simulated annealing, the kind of search that the thesis compares its LNS with.

A move puts one target into a random window of its own and drops whatever is then in the way.
"""

import math

from starcut.engine.compiled import inline, kernel
from starcut.engine.run import Run
from starcut.exact.stars.options import UNPLACED, options_of
from starcut.exact.stars.timing import first_late
from starcut.heuristics.randomness import below, uniform
from starcut.heuristics.stars.greedy import greedy_plan
from starcut.heuristics.stars.plan import (
    Plan,
    Reporter,
    insert,
    keep_best,
    night_value,
    random_key,
    remove,
    restore,
    set_aside,
    set_holders,
    target_of,
)
from starcut.instances.stars.model import StarsInstance

_HOT, _COLD = 0.15, 0.005  # shares of a typical target's value


def solve(instance: StarsInstance, run: Run) -> None:
    options = options_of(instance)
    plan, reporter = greedy_plan(options, run), Reporter(options, run)
    reporter.report(plan)
    unit = options.typical_value
    if len(options.windows) == 0:
        return
    while not run.is_over:
        # Batches of a fixed size keep the cooling the same from run to run.
        moves = run.take_iterations(5000)
        anneal(plan, unit * _HOT * (_COLD / _HOT) ** run.spent, moves)
        reporter.report(plan)


@kernel
def anneal(plan: Plan, temperature: float, moves: int) -> None:
    for _ in range(moves):
        allowance = -temperature * math.log(1 - uniform(plan.random))
        _try_move(plan, below(plan.random, len(plan.timer.windows)), allowance)
        if plan.score[0].value > plan.score[0].best:
            keep_best(plan)


@inline
def _try_move(plan: Plan, window: int, allowance: float) -> None:
    """Make the move unless it loses more than `allowance`."""
    target, night = target_of(plan, window), plan.timer.windows[window].night
    origin = plan.holders[target]
    is_transfer = origin != UNPLACED and origin != night
    count = set_aside(plan, night)
    origin_count = set_aside(plan, origin) if is_transfer else 0
    if origin != UNPLACED:
        position = 0
        while target_of(plan, plan.visits[origin, position].window) != target:
            position += 1
        remove(plan, origin, position)
    _make_room(plan, night, insert(plan, window, random_key(plan, window)))

    value = night_value(plan, night)
    origin_value = night_value(plan, origin) if is_transfer else 0
    gain = value - plan.values[night] + (origin_value - plan.values[origin] if is_transfer else 0)
    if gain < -allowance:
        restore(plan, night, count)
        if is_transfer:
            restore(plan, origin, origin_count)
        return
    set_holders(plan, plan.spare[night, :count], UNPLACED)
    set_holders(plan, plan.visits[night, : plan.counts[night]], night)
    plan.values[night] = value
    if is_transfer:
        plan.values[origin] = origin_value
    plan.score[0].value += gain


@inline
def _make_room(plan: Plan, night: int, position: int) -> None:
    """Drop neighbours of the visit at `position` until the night is feasible."""
    for _ in range(plan.counts[night]):
        late = first_late(plan.timer, plan.visits[night, : plan.counts[night]])
        if late < 0:
            return
        if late == position or (position > 0 and uniform(plan.random) < 0.3):
            position -= 1
            remove(plan, night, position)
        else:
            remove(plan, night, position + 1 + below(plan.random, late - position))
