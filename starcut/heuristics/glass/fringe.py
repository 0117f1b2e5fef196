"""The open nodes of a best-first search: a queue that gives up its best or its worst."""

from typing import NamedTuple

import numpy as np

from starcut.engine.compiled import Array, inline, routine

BEST, WORST = range(2)


class Fringe(NamedTuple):
    """Two binary heaps over the same slots, one with the best on top and one with the worst."""

    heaps: Array
    places: Array  # of each slot in each heap
    keys: Array
    size: Array


def new_fringe(slots: int) -> Fringe:
    heaps, places = np.zeros((2, slots), np.int32), np.zeros((2, slots), np.int32)
    return Fringe(heaps, places, np.zeros(slots), np.zeros(1, np.int64))


@routine
def push(fringe: Fringe, slot: int, key: float) -> None:
    fringe.keys[slot] = key
    fringe.size[0] += 1
    for side in range(2):
        _sift(fringe, side, fringe.size[0] - 1, slot)


@routine
def pop(fringe: Fringe, end: int) -> int:
    """Remove the `BEST` or the `WORST` slot."""
    slot = fringe.heaps[end, 0]
    fringe.size[0] -= 1
    for side in range(2):
        if fringe.places[side, slot] < fringe.size[0]:
            _sift(fringe, side, fringe.places[side, slot], fringe.heaps[side, fringe.size[0]])
    return int(slot)


@inline
def _sift(fringe: Fringe, side: int, hole: int, slot: int) -> None:
    """Move a hole up or down until `slot` belongs in it."""
    heap, places, sign = fringe.heaps[side], fringe.places[side], 1 - 2 * side
    key = sign * fringe.keys[slot]
    while hole > 0 and key < sign * fringe.keys[heap[(hole - 1) // 2]]:
        heap[hole] = heap[(hole - 1) // 2]
        places[heap[hole]] = hole
        hole = (hole - 1) // 2
    while 2 * hole + 1 < fringe.size[0]:
        child = 2 * hole + 1
        if (
            child + 1 < fringe.size[0]
            and sign * fringe.keys[heap[child + 1]] < sign * fringe.keys[heap[child]]
        ):
            child += 1
        if sign * fringe.keys[heap[child]] >= key:
            break
        heap[hole] = heap[child]
        places[heap[hole]] = hole
        hole = child
    heap[hole], places[slot] = slot, hole
