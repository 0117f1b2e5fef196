"""Sets of positions for the cuts around one cell, as unions of zones.

A *zone* is a difference-bound matrix: `zone[a, b]` is the most that edge `a` can exceed edge `b`
by, and no tighter bound follows from the others. Each rule of a plan is a choice between such
bounds, so it splits a zone into a few.
"""

from typing import NamedTuple

import numpy as np

from starcut.engine.compiled import Array, inline, routine

# The plate's corner; the edges of the column, the cell and the row; the cell's 4-cut.
ORIGIN, LEFT, RIGHT, START, END, BOTTOM, TOP, SPLIT = range(8)
EDGES = 8
ANY = 2**24  # more than any length
_MOST_ZONES = 2**10
_MOST_WORK = 10**8  # on defects, between two looks at the clock
_TALLY = np.dtype([(name, np.int64) for name in ("zones", "is_full", "work")])

Span = tuple[int, int]  # a lower edge and a higher one


class Zones(NamedTuple):
    bounds: Array
    tally: Array


def new_zones() -> Zones:
    return Zones(np.zeros((_MOST_ZONES, EDGES * EDGES), np.int32), np.zeros(1, _TALLY))


@inline
def most(bounds: Array, zone: int, high: int, low: int) -> int:
    return bounds[np.uint32(zone), np.uint32(high * EDGES + low)]  # type: ignore[no-any-return]


@routine
def copy(source: Array, zone: int, target: Array, place: int) -> None:
    for entry in range(EDGES * EDGES):
        target[np.uint32(place), entry] = source[np.uint32(zone), entry]


@inline
def includes(first: Array, outer: int, second: Array, inner: int) -> bool:
    for entry in range(EDGES * EDGES):
        if first[np.uint32(outer), entry] < second[np.uint32(inner), entry]:
            return False
    return True


@routine
def place(zones: Zones, edge: int, other: int, least: int, greatest: int) -> None:
    """Forget where `edge` was, and put it anywhere so far beyond the `other`."""
    bounds = zones.bounds
    for zone in range(zones.tally[0].zones):
        for each in range(EDGES):
            bounds[zone, edge * EDGES + each] = most(bounds, zone, other, each) + greatest
            bounds[zone, each * EDGES + edge] = most(bounds, zone, each, other) - least
        bounds[zone, edge * EDGES + edge] = 0


@routine
def require(zones: Zones, span: Span, least: int, greatest: int) -> None:
    for zone in range(zones.tally[0].zones):
        _tighten(zones.bounds, zone, span[0], span[1], -least)
        _tighten(zones.bounds, zone, span[1], span[0], greatest)
    _drop_empty(zones)


@routine
def require_waste(zones: Zones, along: Span, across: Span, least: int, sliver: int) -> None:
    """The gap `along` is a sliver at most, or else it and its size `across` are `least` or more."""
    for zone in range(zones.tally[0].zones):
        _tighten(zones.bounds, zone, along[0], along[1], 0)
        if most(zones.bounds, zone, along[1], along[0]) >= max(least, sliver + 1):
            wide = _fork(zones, zone)
            _tighten(zones.bounds, wide, along[0], along[1], -least)
            _tighten(zones.bounds, wide, across[0], across[1], -least)
        _tighten(zones.bounds, zone, along[1], along[0], sliver)
    _drop_empty(zones)


@routine
def require_clear(zones: Zones, defects: Array, x: Span, y: Span) -> bool:
    """The rectangle or line lies on some side of each defect: a row of left, right, bottom, top.

    Returns whether it did so already.
    """
    was_clear, tally = True, zones.tally[0]
    for defect in range(len(defects)):
        tally.work += tally.zones
        tally.is_full |= tally.work > _MOST_WORK
        if tally.is_full or tally.zones == 0:
            tally.zones = 0
            break
        sides = (
            (x[1], ORIGIN, defects[defect, 0]),
            (ORIGIN, x[0], -defects[defect, 1]),
            (y[1], ORIGIN, defects[defect, 2]),
            (ORIGIN, y[0], -defects[defect, 3]),
        )
        before, is_met = tally.zones, False
        for zone in range(before):
            is_clear = False
            for high, low, limit in sides:
                is_clear |= most(zones.bounds, zone, high, low) <= limit
            if not is_clear:
                for high, low, limit in sides:
                    if -most(zones.bounds, zone, low, high) <= limit:
                        _tighten(zones.bounds, _fork(zones, zone), high, low, limit)
                zones.bounds[zone, 0], is_met = -1, True
        if is_met:
            tally.work += (tally.zones - before) * (EDGES * EDGES + 2 * tally.zones)
            _mark_included(zones, before)
            _drop_empty(zones)
            was_clear = False
    return was_clear


@routine
def _tighten(bounds: Array, zone: int, high: int, low: int, limit: int) -> None:
    """An empty zone is marked by an origin that lies before itself."""
    if limit + most(bounds, zone, low, high) < 0:
        bounds[zone, 0] = -1
    if bounds[zone, 0] < 0 or most(bounds, zone, high, low) <= limit:
        return
    for one in range(EDGES):
        to_low = most(bounds, zone, one, high) + limit
        if to_low < most(bounds, zone, one, low):
            for other in range(EDGES):
                via = to_low + most(bounds, zone, low, other)
                bounds[zone, one * EDGES + other] = min(most(bounds, zone, one, other), via)


@inline
def _fork(zones: Zones, zone: int) -> int:
    tally = zones.tally[0]
    tally.is_full |= tally.zones == len(zones.bounds)
    tally.zones = min(tally.zones + 1, len(zones.bounds))
    copy(zones.bounds, zone, zones.bounds, tally.zones - 1)
    return int(tally.zones - 1)


@inline
def _mark_included(zones: Zones, first: int) -> None:
    for inner in range(first, zones.tally[0].zones):
        for outer in range(zones.tally[0].zones):
            is_other = outer != inner and zones.bounds[outer, 0] == 0
            if is_other and includes(zones.bounds, outer, zones.bounds, inner):
                zones.bounds[inner, 0] = -1
                break


@routine
def _drop_empty(zones: Zones) -> None:
    tally = zones.tally[0]
    for zone in range(tally.zones - 1, -1, -1):
        if zones.bounds[zone, 0] < 0:
            tally.zones -= 1
            copy(zones.bounds, tally.zones, zones.bounds, zone)
