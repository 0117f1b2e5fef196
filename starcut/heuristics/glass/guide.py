"""What the beam search counts in a node's favour.

Each item placed earns a bonus: the waste that it would be expected to cause later. Items of stacks
with much left to cut earn more, so that all stacks last to the end and leave a choice there.
"""

from typing import NamedTuple

import numpy as np

from starcut.engine.compiled import Array
from starcut.heuristics.glass.batch import NO_PANE, Batch
from starcut.heuristics.glass.lookahead import lookahead_of
from starcut.heuristics.glass.proposing import GUIDANCE, Guide
from starcut.heuristics.glass.traits import fitted_weights, item_traits
from starcut.instances.glass.model import GlassInstance

_MOST_STEPS = 15
_MANY_COPIES = 4  # of each size, on average


class Weights(NamedTuple):
    """The first six are shares of the waste rate, for an item's area and what sets it apart."""

    area: float = 0.75
    stack_left: float = 2.8
    long_side: float = 0.0
    short_side: float = 0.0
    one_way: float = 2.0  # for an item that is longer than the plate is high
    share_left: float = 0.0  # of the item's own stack
    price: float = 0.5  # the share of what an item's price exceeds its area by
    traits: float = 1.0  # scales the fitted part of the bonus
    lookahead: float = 1.0
    steps: float = 4.0  # that an item of mean area takes; 0 gives each item one


FOR_MANY_COPIES = Weights(stack_left=0, share_left=5, price=1, traits=0)
"""With no precedence the prices stay right, as long as all sizes are used up at the same pace."""


def has_many_copies(instance: GlassInstance) -> bool:
    items = instance.items
    is_loose = len({item.stack for item in items}) == len(items)
    return is_loose and len(items) >= _MANY_COPIES * len({tuple(item.ways()) for item in items})


def areas_of(batch: Batch) -> Array:
    areas: Array = batch.panes["width"].astype(float) * batch.panes["height"]
    return areas


def plain_guide(batch: Batch, waste_rate: float) -> Guide:
    """One level an item, and a bonus in proportion to area."""
    guidance = np.zeros(len(batch.panes), GUIDANCE)
    guidance["bonus"], guidance["steps"] = waste_rate * areas_of(batch), 1
    return Guide(guidance, lookahead_of(batch, 0))


def tuned_guide(
    batch: Batch,
    waste_rate: float,
    weights: Weights,
    premiums: Array,
    corrections: Array | float = 0,
) -> Guide:
    """Levels follow the area placed. `corrections` adds to each pane's bonus for its area."""
    panes, areas = batch.panes, areas_of(batch)
    so_far = np.concatenate([[0], np.cumsum(areas)])
    ends, starts = 2 * batch.stack_ends[panes["stack"] + 1], np.arange(len(panes)) // 2 * 2
    left = so_far[ends] - so_far[starts]
    traits = (
        np.sqrt(left / left.max()),
        np.maximum(panes["width"], panes["height"]) / batch.height,
        np.minimum(panes["width"], panes["height"]) / batch.height,
        np.maximum(panes["width"], panes["height"]) > batch.height,
        left / (so_far[ends] - so_far[2 * batch.stack_ends[panes["stack"]]]),
    )
    shares = weights.area + sum(
        weight * (trait - np.average(trait, weights=areas))
        for weight, trait in zip(weights[1:6], traits, strict=True)
    )
    guidance = np.zeros(len(panes), GUIDANCE)
    fitted = areas.mean() * item_traits(batch, premiums) @ fitted_weights()
    rates = waste_rate * shares + weights.price * np.repeat(premiums, 2) + corrections
    guidance["bonus"] = areas * rates + weights.traits * np.repeat(fitted, 2)
    guidance["steps"] = np.clip(np.rint(areas / areas.mean() * weights.steps), 1, _MOST_STEPS)
    return Guide(guidance, lookahead_of(batch, weights.lookahead))


def excess_waste_rates(batch: Batch, nodes: Array) -> Array:
    """For each pane, how much more than the mean its plate and column wasted in a whole plan."""
    areas, steps = areas_of(batch), nodes[1:]
    loads = np.diff(nodes["item_area"])
    plates = np.unique(steps["plate"], return_inverse=True)[1]
    columns = np.cumsum(steps["depth"] <= 1) - 1
    plate_widths = np.full(plates[-1] + 1, batch.width)
    plate_widths[-1] = steps["column_right"][-1]
    column_widths = np.zeros(columns[-1] + 1)
    column_widths[columns] = steps["column_right"] - steps["column_left"]
    used = np.zeros(len(steps))
    for groups, widths in ((plates, plate_widths), (columns, column_widths)):
        used += (widths * batch.height / np.bincount(groups, loads))[groups] / 2
    rates = np.zeros(len(areas) // 2)
    for field in ("lower", "upper"):
        rates[steps[field][steps[field] != NO_PANE] // 2] = used[steps[field] != NO_PANE]
    # Items of one size are as awkward as each other.
    sizes = np.sort(np.stack([batch.panes["width"], batch.panes["height"]], axis=1), axis=1)
    kinds = np.unique(sizes, axis=0, return_inverse=True)[1].ravel()
    shared = (np.bincount(kinds, np.repeat(rates, 2)) / np.bincount(kinds))[kinds]
    excess: Array = shared - np.average(shared, weights=areas)
    return excess
