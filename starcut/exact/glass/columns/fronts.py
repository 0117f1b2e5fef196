"""For each state, the begun columns that no other on their plate beats in left, right and top.

They lie in blocks, so that the processor compares a block's columns at once.
"""

from typing import NamedTuple

import numpy as np

from starcut.engine.compiled import Array, inline, routine
from starcut.exact.glass.columns.states import NONE

LEFT, RIGHT, TOP = range(3)
SLOTS = 16
FAR = 2**31 - 1  # the left edge in a free slot
_BLOCK_BYTES = 4 * (3 * SLOTS + 1)
_POOL = np.dtype([("made", np.int64), ("free", np.int64)])


class Fronts(NamedTuple):
    heads: Array  # by state, its first block
    blocks: Array
    links: Array  # by block, the next
    pool: Array


def new_fronts(states: int, memory: int) -> Fronts:
    count = min(memory // _BLOCK_BYTES, 5000 * states, FAR)
    return Fronts(
        np.full(states, NONE, np.int32),
        np.empty((count, 3 * SLOTS), np.int32),
        np.empty(count, np.int32),
        np.array([(0, NONE)], _POOL),
    )


@inline
def edge(fronts: Fronts, block: int, side: int, slot: int) -> int:
    return fronts.blocks[np.uint32(block), np.uint32(side * SLOTS + slot)]  # type: ignore[no-any-return]


@routine
def insert(
    fronts: Fronts, state: int, plate: tuple[int, int], left: int, right: int, top: int
) -> bool:
    """`plate` is where the column's plate begins and ends. Returns whether there was memory."""
    block = fronts.heads[state]
    while block != NONE:
        if _beats(fronts, block, plate[0], left, right, top):
            return True
        block = fronts.links[block]
    block, home = fronts.heads[state], NONE
    while block != NONE:
        if _drop_beaten(fronts, block, plate[1], left, right, top) and home == NONE:
            home = block
        block = fronts.links[block]
    if home == NONE:
        home = _new_block(fronts, state)
    if home == NONE:
        return False
    slot = 0
    while edge(fronts, home, LEFT, slot) != FAR:
        slot += 1
    for side, value in enumerate((left, right, top)):
        fronts.blocks[home, side * SLOTS + slot] = value
    return True


@inline
def _beats(fronts: Fronts, block: int, since: int, left: int, right: int, top: int) -> bool:
    found = np.int32(0)
    for slot in range(SLOTS):
        own = edge(fronts, block, LEFT, slot)
        found |= np.int32(
            (own >= np.int32(since))
            & (own <= np.int32(left))
            & (edge(fronts, block, RIGHT, slot) <= np.int32(right))
            & (edge(fronts, block, TOP, slot) <= np.int32(top))
        )
    return bool(found)


@inline
def _drop_beaten(fronts: Fronts, block: int, until: int, left: int, right: int, top: int) -> bool:
    """Returns whether the block then has a free slot."""
    has_room = False
    for slot in range(SLOTS):
        own = edge(fronts, block, LEFT, slot)
        is_beaten = (
            (own < np.int32(until))
            & (own >= np.int32(left))
            & (edge(fronts, block, RIGHT, slot) >= np.int32(right))
            & (edge(fronts, block, TOP, slot) >= np.int32(top))
        )
        fronts.blocks[np.uint32(block), slot] = np.int32(FAR) if is_beaten else own
        has_room |= bool(is_beaten | (own == FAR))
    return has_room


@inline
def _new_block(fronts: Fronts, state: int) -> int:
    pool = fronts.pool[0]
    if pool.free != NONE:
        block, pool.free = pool.free, fronts.links[pool.free]
    elif pool.made < len(fronts.links):
        block, pool.made = pool.made, pool.made + 1
    else:
        return NONE
    for slot in range(SLOTS):
        fronts.blocks[block, slot] = FAR
    fronts.links[block], fronts.heads[state] = fronts.heads[state], block
    return int(block)


@inline
def release(fronts: Fronts, state: int) -> None:
    pool = fronts.pool[0]
    while fronts.heads[state] != NONE:
        block = fronts.heads[state]
        fronts.heads[state], fronts.links[block], pool.free = fronts.links[block], pool.free, block


@routine
def least_corner(fronts: Fronts, state: int, left: int, right: int, top: int) -> tuple[int, int]:
    """The least left and the least top among the columns within these three; FAR if none is."""
    block, least_left, least_top = fronts.heads[state], FAR, FAR
    while block != NONE:
        for slot in range(SLOTS):
            own_left, own_top = edge(fronts, block, LEFT, slot), edge(fronts, block, TOP, slot)
            if own_left <= left and own_top <= top and edge(fronts, block, RIGHT, slot) <= right:
                least_left, least_top = min(least_left, own_left), min(least_top, own_top)
        block = fronts.links[block]
    return least_left, least_top
