"""The greedy algorithm (Algorithm 17): take windows in a given order, keep those that fit."""

import numpy as np

from starcut.engine.compiled import Array, kernel, routine
from starcut.engine.run import Run
from starcut.exact.stars.mandatory import place_mandatory
from starcut.exact.stars.options import UNPLACED, Options, options_of
from starcut.exact.stars.timing import first_late
from starcut.heuristics.randomness import random_state
from starcut.heuristics.stars.plan import (
    Plan,
    Reporter,
    appraise,
    insert,
    new_plan,
    random_key,
    remove,
)
from starcut.instances.stars.model import StarsInstance


def solve(instance: StarsInstance, run: Run) -> None:
    options = options_of(instance)
    Reporter(options, run).report(greedy_plan(options, run))


def efficiencies(options: Options) -> Array:
    """Profit over typical duration. Mandatory targets, which the thesis leaves open, rank first."""
    windows = options.windows
    duration = (
        windows["shortest"] / float(options.instance.shortest_share) + windows["longest"]
    ) / 2
    efficiency: Array = windows["value"] / duration
    efficiency[options.mandatory[windows["target"]]] += 2 * efficiency.max(initial=1)
    return efficiency


def greedy_plan(options: Options, run: Run) -> Plan:
    """The greedy schedule; if that misses a mandatory target, the same around a placing of all."""
    order = np.argsort(-efficiencies(options), kind="stable")
    plan = new_plan(options, random_state(run.budget.seed))
    _complete(plan, order)
    if (plan.holders[options.mandatory] == UNPLACED).any():
        plan = new_plan(options, plan.random, place_mandatory(options, run))
        _complete(plan, order)
    return plan


def _complete(plan: Plan, windows: Array) -> None:
    _insert_all(plan, windows)
    appraise(plan)


@kernel
def _insert_all(plan: Plan, windows: Array) -> None:
    insert_greedily(plan, windows)


@routine
def insert_greedily(plan: Plan, windows: Array) -> None:
    for index in windows:
        window = plan.timer.windows[index]
        if plan.holders[window.target] == UNPLACED:
            position = insert(plan, index, random_key(plan, index))
            if first_late(plan.timer, plan.visits[window.night, : plan.counts[window.night]]) < 0:
                plan.holders[window.target] = window.night
            else:
                remove(plan, window.night, position)
