"""Fit the beam search's lookahead, and write its weights: lookahead.py [ROUNDS]

Each round runs wide beams with the present weights on the even-numbered batches, and on variants of
them. The ancestors of a level's leading nodes, some levels back, are the nodes that should have
come first in their own level. The fit maximises their likelihood under a softmax of the scores.
"""

import sys
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numba
import numpy as np
from common import DATA, reference

import starcut
from starcut.engine.run import Budget, Run
from starcut.exact.glass.fitting import stacks_of
from starcut.exact.glass.prices import PriceSearch
from starcut.heuristics.glass import lookahead, traits
from starcut.heuristics.glass.batch import batch_of, root_node
from starcut.heuristics.glass.beam import advance, new_beam
from starcut.heuristics.glass.cuts import covered_area
from starcut.heuristics.glass.guide import Weights, tuned_guide
from starcut.heuristics.glass.lookahead import features, front_of
from starcut.heuristics.glass.perceptron import UNITS
from starcut.instances import Defect, GlassInstance, Item

INPUTS = 19
WIDTH, LEADERS, NEAREST, FARTHEST = 500, 6, 36, 80  # the last two are in levels
STEPS, LEVELS_A_STEP, RATE = 7000, 16, 0.03
# Only differences within a level are observed. These pull the output down to just above zero.
PULL, PUSH = 0.03, 1.5
DECAY = 1.0  # keeps small the weights of traits that the data cannot tell apart
SCALE, BONUS_SCALE = 0.1, 0.02  # of the outputs, so that all weights learn at one rate


class Sample(NamedTuple):
    """Nodes in the order of their levels. Each stands for `stands_for` nodes of its level."""

    inputs: np.ndarray
    placed: np.ndarray  # the sums of the traits of the items placed
    costs: np.ndarray
    levels: np.ndarray
    starts: np.ndarray
    credits: np.ndarray
    stands_for: np.ndarray


@numba.njit
def describe(batch, scales, nodes):
    inputs, costs = np.zeros((len(nodes), INPUTS), np.float32), np.zeros(len(nodes))
    for index, node in enumerate(nodes):
        defects = batch.defects[batch.defect_ends[node.plate] : batch.defect_ends[node.plate + 1]]
        for place, value in enumerate(
            features(batch, scales, defects, front_of(node, batch.width))
        ):
            inputs[index, place] = value
        costs[index] = covered_area(batch, node) - node.item_area - node.bonus
    return inputs, costs * batch.items / batch.item_area


def variant(instance, number):
    """The same panes on other plates, and for an odd number with the stacks upside down."""
    items = [
        Item(i.id, i.length, i.width, i.stack, 1000 - i.sequence if number % 2 else i.sequence)
        for i in instance.items
    ]
    moved = [
        Defect((d.plate + 37 * number) % 100, d.x, d.y, d.width, d.height) for d in instance.defects
    ]
    return GlassInstance(items, moved)


def observe(instance, waste_rate):
    run, batch = Run(Budget(), maximise=False), batch_of(instance)
    run.share([(prices := PriceSearch(instance, run)).converge()])
    rates = prices.rates_of([item for stack in stacks_of(instance) for item in stack])
    size = min(1, batch.item_area / (7 * batch.width * batch.height))
    guide = tuned_guide(
        batch, waste_rate, Weights(stack_left=Weights().stack_left * size), rates - 1
    )
    beam = new_beam(batch, guide, root_node(), WIDTH)
    state, nodes, taken, levels = beam.state[0], [], [], []
    while state["waiting"]:
        before = int(state["expanded"])
        advance(batch, beam, 1)
        places = np.arange(before, state["expanded"]) % len(beam.nodes)
        nodes.append(beam.nodes[places])
        taken.append(beam.taken[places])
        levels.append(np.full(len(nodes[-1]), state["level"]))
    nodes, taken, levels = map(np.concatenate, (nodes, taken, levels))
    ranks = np.arange(len(nodes)) - np.searchsorted(levels, levels)
    credits, ancestors = np.zeros(len(nodes)), (leaders := np.flatnonzero(ranks < LEADERS))
    for _ in range(FARTHEST):
        ancestors = np.maximum(nodes["parent"][ancestors], 0)
        back = levels[leaders] - levels[ancestors]
        np.add.at(credits, ancestors[(back >= NEAREST) & (back <= FARTHEST)], 1)
    chances = np.where(credits > 0, 1, 12 / (ranks + 30) + 0.015)
    kept = np.random.default_rng(0).random(len(nodes)) < chances
    kept &= (levels > NEAREST // 2) & (levels < levels[-1] - NEAREST)
    levels = np.unique(levels[kept], return_inverse=True)[1]
    starts = np.searchsorted(levels, np.arange(levels[-1] + 2))
    inputs, costs = describe(batch, guide.lookahead, nodes[kept])
    sums = np.cumsum(np.pad(traits.item_traits(batch, rates - 1), ((1, 0), (0, 0))), axis=0)
    placed = sum(sums[first + taken[kept, k]] for k, first in enumerate(batch.stack_ends[:-1]))
    placed = (placed - placed[starts[levels]]).astype(np.float32)
    return Sample(
        inputs,
        placed,
        costs + placed @ traits.fitted_weights(),
        levels,
        starts,
        credits[kept],
        1 / chances[kept],
    )


def gradients(sample, first, mean, hidden, last, bonuses, log_sharpness):
    """Of the loss on some levels from `first` on, for the last four arguments."""
    part = slice(sample.starts[first], sample.starts[first + LEVELS_A_STEP])
    starts = sample.starts[first : first + LEVELS_A_STEP] - part.start
    levels, credits = sample.levels[part] - first, sample.credits[part]
    inputs = sample.inputs[part] - mean
    units = np.maximum(inputs @ hidden, 0)
    expected = SCALE * units @ last
    scores = sample.costs[part] + expected - BONUS_SCALE * sample.placed[part] @ bonuses
    scores -= np.minimum.reduceat(scores, starts)[levels]
    odds = np.exp(-np.exp(log_sharpness) * scores) * sample.stands_for[part]
    shares = np.add.reduceat(credits, starts) / np.add.reduceat(odds, starts)
    errors = credits - odds * shares[levels]
    slopes = errors + credits * (PULL - PUSH * (expected < 0))
    by_hidden = inputs.T @ ((units > 0) * slopes[:, None] * last)
    return (
        by_hidden,
        units.T @ slopes,
        DECAY * bonuses - errors @ sample.placed[part],
        errors @ scores,
    )


def fit(samples):
    """By Adam, on inputs centred at their mean."""
    random = np.random.default_rng(0)
    mean = np.concatenate([sample.inputs for sample in samples]).mean(axis=0)
    mean[0] = 0
    values = [random.normal(0, 0.3, (INPUTS, UNITS)), np.full(UNITS, 0.1)]
    values += [np.zeros(samples[0].placed.shape[1]), np.full(1, 3.0)]
    momenta, squares = [0 * v for v in values], [0 * v for v in values]
    sizes = np.array([len(sample.starts) for sample in samples])
    for step in range(1, STEPS + 1):
        parts = [
            gradients(samples[k], random.integers(sizes[k] - LEVELS_A_STEP), mean, *values)
            for k in random.choice(len(samples), 4, p=sizes / sizes.sum())
        ]
        slopes = map(sum, zip(*parts, strict=True))
        for value, slope, momentum, square in zip(values, slopes, momenta, squares, strict=True):
            momentum += 0.1 * (slope - momentum)
            square += 0.01 * (slope**2 - square)
            value -= (
                RATE * (1 - step / STEPS) * momentum / np.sqrt(square / (1 - 0.99**step) + 1e-9)
            )
    hidden, last, bonuses, _ = values
    hidden[0] -= mean @ hidden
    return np.vstack([hidden, SCALE * last]), BONUS_SCALE * bonuses.reshape(3, -1)


def main(rounds):
    batches = []
    for name, row in reference("glass").items():
        instance = starcut.read(DATA / "glass" / "instances" / name)
        if int(name[1:]) % 2 == 0 and len(instance.items) > 60:
            batches.append((instance, 1.15 * int(row["best_published"]) / instance.item_area))
    samples = []
    for number in range(rounds):
        cases = [(variant(i, 2 * number + k), rate) for i, rate in batches for k in (0, 1)]
        with ThreadPoolExecutor(2) as pool:
            samples += pool.map(lambda case: observe(*case), cases)
        for module, weights in zip((lookahead, traits), fit(samples), strict=True):
            np.savetxt(
                module.WEIGHTS, weights, "%.5f", ",", header="Fitted by benchmarks/lookahead.py"
            )
            module.fitted_weights.cache_clear()


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 3)
