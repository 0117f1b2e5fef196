"""Nights negotiate for targets.

Each night in turn is planned afresh by the dynamic program, at profits net of prices and a little
noise. It may take a target from another night, at a penalty, and that raises the target's price.
Targets that nobody wants get cheaper. The schedule is feasible at every step, and as the penalty
rises the nights settle.
"""

from typing import NamedTuple

import numpy as np

from starcut.exact.compiled import Array, inline, kernel
from starcut.exact.randomness import shuffle, uniform
from starcut.exact.stars.night import Night, best_night, night_space, start_of
from starcut.exact.stars.options import UNPLACED, Options, unplaced

STAKE = np.dtype(
    [
        ("price", np.float64),
        ("value", np.int64),
        ("night", np.int32),
        ("mandatory", np.bool_),
    ],
    align=True,
)
SCORE = np.dtype([("value", np.int64), ("missing", np.int64), ("best", np.int64)])


class Terms(NamedTuple):
    penalty: float
    price_step: float
    noise: float


class Table(NamedTuple):
    """The state of one negotiation."""

    stakes: Array  # by target: its price, and the night that holds it
    placements: Array
    best: Array  # the best placements that had every mandatory target
    score: Array
    order: Array
    night: Night
    random: Array


def new_table(options: Options, random: Array) -> Table:
    stakes = np.zeros(options.target_count, STAKE)
    stakes["night"], stakes["mandatory"] = UNPLACED, options.mandatory
    score = np.zeros(1, SCORE)
    score["missing"], score["best"] = options.mandatory.sum(), -1
    order = np.arange(options.instance.nights)
    return Table(
        stakes, unplaced(options), unplaced(options), score, order, night_space(options), random
    )


@kernel
def sweep(options: Array, ends: Array, table: Table, terms: Terms) -> None:
    """Plan every night once, in random order."""
    score = table.score[0]
    shuffle(table.random, table.order)
    for night in table.order:
        _replan(options[ends[night] : ends[night + 1]], night, table, terms)
        if score.missing == 0 and score.value > score.best:
            score.best = score.value
            for target in range(len(table.best)):
                table.best[target] = table.placements[target]
    for target in range(len(table.stakes)):
        stake = table.stakes[target]
        if stake.night == UNPLACED and stake.mandatory:
            stake.price -= 4 * terms.price_step
        elif stake.night == UNPLACED:
            stake.price = max(0.0, stake.price - terms.price_step)


@inline
def _replan(tonight: Array, night: int, table: Table, terms: Terms) -> None:
    for position in range(len(tonight)):
        stake = table.stakes[tonight[position].target]
        if stake.night == night:
            _release(table, tonight[position].target)
        cost = stake.price - terms.noise * uniform(table.random)
        if stake.night != UNPLACED:
            cost += terms.penalty
        table.night.gains[position] = tonight[position].value - int(cost)
    label = best_night(tonight, table.night, True)
    while label:
        option = tonight[table.night.labels[label].option]
        stake, placement = table.stakes[option.target], table.placements[option.target]
        if stake.night != UNPLACED:
            stake.price += terms.price_step
            _release(table, option.target)
        stake.night, stake.value = night, option.value
        placement.window, placement.duration = option.window, option.duration
        placement.start = start_of(tonight, table.night, label)
        table.score[0].value += option.value
        table.score[0].missing -= stake.mandatory
        label = table.night.labels[label].parent


@inline
def _release(table: Table, target: int) -> None:
    stake = table.stakes[target]
    table.score[0].value -= stake.value
    table.score[0].missing += stake.mandatory
    stake.night = UNPLACED
    table.placements[target].window = UNPLACED
