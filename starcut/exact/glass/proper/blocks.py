"""The stacks as blocks: equal items that follow each other, and so can stand in for each other.

A row or a column is cut without a break, so it holds an unbroken run of each stack: any number of
items from two blocks, and all of those between.
"""

from collections import Counter, defaultdict
from collections.abc import Container
from itertools import groupby
from typing import NamedTuple

import numpy as np

from starcut.engine.compiled import Array
from starcut.exact.glass.grid import Kinds
from starcut.instances.glass.model import GlassInstance, Item

Size = tuple[tuple[int, int], ...]
"""The ways in which an item may lie."""


class Blocks(NamedTuple):
    """In the order of cutting, stack after stack."""

    kinds: Kinds
    stacks: Array


def blocks_of(instance: GlassInstance, freed: Container[Size] = ()) -> Blocks:
    """Items of the `freed` sizes leave their stacks, which only allows more columns.

    A stack of one size imposes no order either. All free items of a size make one block.
    """
    stacks, free = [], defaultdict(list)
    for stack in instance.stacks():
        staying = (item for item in stack if _size(item) not in freed)
        parts = [list(alike) for _, alike in groupby(staying, _size)]
        if len(parts) > 1:
            stacks.append(parts)
        for item in stack:
            if len(parts) <= 1 or _size(item) in freed:
                free[_size(item)].append(item)
    stacks += ([items] for items in free.values())
    blocks = [block for stack in stacks for block in stack]
    numbers = {item.id: number for number, block in enumerate(blocks) for item in block}
    kinds = Kinds(
        sizes=np.array([block[0].ways()[0] for block in blocks]),
        turn=np.array([len(block[0].ways()) == 2 for block in blocks]),
        counts=np.array([len(block) for block in blocks]),
        of_items=np.array([numbers[item.id] for item in instance.items]),
    )
    return Blocks(kinds, np.repeat(np.arange(len(stacks)), [len(stack) for stack in stacks]))


def common_sizes(instance: GlassInstance, least: int) -> set[Size]:
    """Those with so many items, in more than one block."""
    numbers = blocks_of(instance).kinds.of_items.tolist()
    items = Counter(map(_size, instance.items))
    blocks = Counter(dict(zip(numbers, map(_size, instance.items), strict=True)).values())
    return {size for size in items if items[size] >= least and blocks[size] > 1}


def _size(item: Item) -> Size:
    return tuple(item.ways())
