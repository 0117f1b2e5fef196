"""The memory of DPA*: for each set of items, the fronts that no other dominates."""

from typing import NamedTuple

import numpy as np

from starcut.engine.compiled import Array, inline
from starcut.heuristics.glass.batch import NODE, Batch
from starcut.heuristics.glass.cuts import Node
from starcut.heuristics.glass.dominance import dominates


class Fronts(NamedTuple):
    """A hash table of chains. Entry 0 is never used, and ends a chain."""

    heads: Array
    nodes: Array
    used: Array


def new_fronts(entries: int) -> Fronts:
    return Fronts(
        np.zeros(1 << (entries // 4).bit_length(), np.int32),
        np.zeros(entries + 1, NODE),
        np.ones(1, np.int64),
    )


@inline
def remember(batch: Batch, fronts: Fronts, node: Node) -> bool:
    """Whether no known front dominates the node. If so it joins them, as long as there is room."""
    slot = (node.key >> 20) & (len(fronts.heads) - 1)
    entry, vacancy = fronts.heads[slot], 0
    while entry:
        known = fronts.nodes[entry]
        if known.key == node.key:
            if dominates(batch, known, node):
                return False
            if dominates(batch, node, known):
                vacancy = entry
        entry = known.link
    if vacancy:
        node.link = fronts.nodes[vacancy].link
        fronts.nodes[vacancy] = node
    elif fronts.used[0] < len(fronts.nodes):
        node.link, fronts.heads[slot] = fronts.heads[slot], fronts.used[0]
        fronts.nodes[fronts.used[0]] = node
        fronts.used[0] += 1
    return True
