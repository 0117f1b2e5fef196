"""A Lagrangian heuristic: a schedule from the prices of the bound.

Each night in turn is planned afresh by the dynamic program, at reduced profits (profit less price)
and a little noise. It may take a target from another night, at a penalty, and that raises the
target's price. Targets that no night wants get cheaper. The schedule is feasible at every step, and
as the penalty rises it stops changing.
"""

from typing import NamedTuple

import numpy as np

from starcut.engine.compiled import Array, inline, kernel
from starcut.exact.stars.night import Night, best_night, night_space, start_of
from starcut.exact.stars.options import UNPLACED, Options, unplaced
from starcut.heuristics.randomness import shuffle, uniform

_MANDATORY_STEPS = 4  # a mandatory target that is left out gets cheaper so many times faster

TARGET = np.dtype(
    [
        ("price", np.float64),
        ("value", np.int64),
        ("night", np.int32),
        ("mandatory", np.bool_),
    ],
    align=True,
)
SCORE = np.dtype([("value", np.int64), ("missing", np.int64), ("best", np.int64)])


class Settings(NamedTuple):
    penalty: float  # for taking a target from another night
    price_step: float
    noise: float  # the most that is added at random to a reduced profit


class State(NamedTuple):
    """The prices and the schedule, as one run of the heuristic has them."""

    targets: Array  # by target: its price, and the night that holds it
    placements: Array
    best: Array  # the best placements that had every mandatory target
    score: Array
    order: Array
    night: Night
    random: Array


def new_state(options: Options, random: Array) -> State:
    targets = np.zeros(options.target_count, TARGET)
    targets["night"], targets["mandatory"] = UNPLACED, options.mandatory
    score = np.zeros(1, SCORE)
    score["missing"], score["best"] = options.mandatory.sum(), -1
    order = np.arange(options.instance.nights)
    return State(
        targets, unplaced(options), unplaced(options), score, order, night_space(options), random
    )


@kernel
def sweep(options: Array, ends: Array, state: State, settings: Settings) -> None:
    """Plan every night once, in random order."""
    score = state.score[0]
    shuffle(state.random, state.order)
    for night in state.order:
        _replan(options[ends[night] : ends[night + 1]], night, state, settings)
        if score.missing == 0 and score.value > score.best:
            score.best = score.value
            for target in range(len(state.best)):
                state.best[target] = state.placements[target]
    for target in range(len(state.targets)):
        entry = state.targets[target]
        if entry.night == UNPLACED and entry.mandatory:
            entry.price -= _MANDATORY_STEPS * settings.price_step
        elif entry.night == UNPLACED:
            entry.price = max(0.0, entry.price - settings.price_step)


@inline
def _replan(tonight: Array, night: int, state: State, settings: Settings) -> None:
    for position in range(len(tonight)):
        entry = state.targets[tonight[position].target]
        if entry.night == night:
            _release(state, tonight[position].target)
        cost = entry.price - settings.noise * uniform(state.random)
        if entry.night != UNPLACED:
            cost += settings.penalty
        state.night.gains[position] = tonight[position].value - int(cost)
    label = best_night(tonight, state.night, True)
    while label:
        option = tonight[state.night.labels[label].option]
        entry, placement = state.targets[option.target], state.placements[option.target]
        if entry.night != UNPLACED:
            entry.price += settings.price_step
            _release(state, option.target)
        entry.night, entry.value = night, option.value
        placement.window, placement.duration = option.window, option.duration
        placement.start = start_of(tonight, state.night, label)
        state.score[0].value += option.value
        state.score[0].missing -= entry.mandatory
        label = state.night.labels[label].parent


@inline
def _release(state: State, target: int) -> None:
    entry = state.targets[target]
    state.score[0].value -= entry.value
    state.score[0].missing += entry.mandatory
    entry.night = UNPLACED
    state.placements[target].window = UNPLACED
