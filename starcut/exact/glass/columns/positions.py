"""Where 1-cuts can lie. Positions count along all plates, in sorted lists of closed intervals."""

from bisect import bisect_left
from collections.abc import Iterable
from heapq import heappop, heappush
from operator import itemgetter

import numpy as np

from starcut.engine.compiled import Array
from starcut.instances.glass.model import GlassInstance

Interval = tuple[int, int]
Positions = list[Interval]


def union(intervals: Iterable[Interval]) -> Positions:
    merged: Positions = []
    for first, last in sorted(each for each in intervals if each[0] <= each[1]):
        if merged and first <= merged[-1][1] + 1:
            merged[-1] = merged[-1][0], max(last, merged[-1][1])
        else:
            merged.append((first, last))
    return merged


def within(positions: Positions, least: int, most: int) -> Positions:
    clipped = ((max(first, least), min(last, most)) for first, last in positions)
    return [(first, last) for first, last in clipped if first <= last]


def without(positions: Positions, others: Positions) -> Positions:
    kept = []
    for first, last in positions:
        place = bisect_left(others, first, key=itemgetter(1))
        while place < len(others) and others[place][0] <= last:
            kept.append((first, others[place][0] - 1))
            first, place = others[place][1] + 1, place + 1
        kept.append((first, last))
    return union(kept)


class Plates:
    def __init__(self, instance: GlassInstance) -> None:
        self._limits = limits = instance.parameters
        self._defects, self._blocked = {}, {}
        for plate, defects in instance.defects_by_plate().items():
            # The plate's edge is no cut, even where a defect sticks out.
            sides = [
                (d.x, min(d.x + d.width, limits.width), d.y, min(d.y + d.height, limits.height))
                for d in defects
            ]
            self._defects[plate] = np.array(sides)
            shift = plate * limits.width
            self._blocked[plate] = union((shift + x + 1, shift + end - 1) for x, end, *_ in sides)

    def defects(self, plate: int) -> Array:
        return self._defects.get(plate, np.zeros((0, 4), np.int64))

    def blocked(self, plate: int) -> Positions:
        """Where a 1-cut would pass through a defect."""
        return self._blocked.get(plate, [])

    def too_late_to_end(self, plate: int) -> Positions:
        """Where the residual would be too narrow."""
        limits, end = self._limits, (plate + 1) * self._limits.width
        return union([(end - limits.min_residual + 1, end - limits.sliver - 1)])

    def starts(self, ends: Positions, latest: int) -> tuple[Positions, Positions]:
        """Where a column can start after one with such an end; and where after a waste alone."""
        limits = self._limits
        anyhow: Positions = []
        after_waste: Positions = []
        is_reached = False  # the start of the plate
        for plate in range(ends[0][0] // limits.width, latest // limits.width + 1):
            first, last = plate * limits.width, min((plate + 1) * limits.width, latest)
            here = within(ends, first, last) + [(first, first)] * is_reached
            wasted = self._after_wastes(here, plate, last)
            here = union(wasted + [(start, min(end + limits.sliver, last)) for start, end in here])
            after_waste += wasted + [(first, first)] * is_reached
            anyhow += here
            # A whole plate of waste needs no cut.
            is_reached = bool(here) and (here[0][0] == first or here[-1][1] == first + limits.width)
        return union(anyhow), union(after_waste)

    def _after_wastes(self, ends: Positions, plate: int, last: int) -> Positions:
        least, most = max(1, self._limits.min_waste), self._limits.max_first_cut
        reached: Positions = []
        waiting, done = sorted(ends), 0
        while waiting and least <= most:
            start, end = heappop(waiting)
            first, done = max(start + least, done + 1), max(done, min(end + most, last))
            for interval in without(union([(first, done)]), self.blocked(plate)):
                reached.append(interval)
                heappush(waiting, interval)
        return reached
