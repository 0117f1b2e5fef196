"""Scoring the children of a node for the beam search, without building them.

A score is the waste, less a bonus for each item placed, plus the waste expected soon. Here each
load is taken to fit in its corner; defects and the least size of a waste can only make it worse.
"""

from typing import Any, NamedTuple

import numpy as np

from starcut.engine.compiled import Array, cached_inline, inline
from starcut.heuristics.glass.batch import FIXED, NO_PANE, Batch
from starcut.heuristics.glass.candidates import Candidates
from starcut.heuristics.glass.cuts import Node, covered_area, defects_ahead, open_frame, overlapped
from starcut.heuristics.glass.loads import gather
from starcut.heuristics.glass.lookahead import Front, Lookahead, expected_waste, front_of
from starcut.heuristics.glass.scheme import Branching

GUIDANCE = np.dtype([("bonus", np.float32), ("steps", np.int32)])
"""For a pane: the bonus that placing it takes off a node's score, and the levels it advances."""
_LANES = 16
_NEVER, _ZERO = np.float32(np.inf), np.float32(0)


class Guide(NamedTuple):
    guidance: Array  # by pane
    lookahead: Lookahead


class Sieve(NamedTuple):
    """Work space, with one entry a load. Separate arrays let the processor sift many at once."""

    widths: Array
    heights: Array
    highest_rows: Array  # that the load can go into: no waste can lie on a pair
    bonuses: Array
    allowances: Array  # the most waste, less bonuses, with which the load has a chance
    costs: Array
    places: Array  # of its level in the ring
    passed: Array


def new_sieve(loads: int) -> Sieve:
    reals, wholes = (
        np.zeros((6, loads + _LANES), np.float32),
        np.zeros((2, loads + _LANES), np.uint32),
    )
    return Sieve._make([*reals, *wholes])


class Turn(NamedTuple):
    """Where the search stands as a node is expanded."""

    level: int
    name: int  # of the node
    best: int  # the waste to beat


@inline
def plate_right(batch: Batch, plate: int, best: int) -> int:
    """How much of a plate a plan may use, if it is to waste less than `best`."""
    return min(batch.width, (best - 1 + batch.item_area) // batch.height - plate * batch.width)


@cached_inline
def propose(
    batch: Batch,
    guide: Guide,
    branching: Branching,
    candidates: Candidates,
    sieve: Sieve,
    node: Node,
    taken: Array,
    turn: Turn,
) -> None:
    """Add the node's children to their levels. Each level must have room for all of them."""
    loads = branching.loads.found[: gather(batch, branching.loads, taken)]
    most = _fill_sieve(guide, candidates, sieve, loads, turn.level)
    for depth in range(3, -1, -1):
        branching.frame[0] = node
        frame = branching.frame[0]
        if not open_frame(batch, frame, depth):
            continue
        waste = covered_area(batch, frame) - frame.item_area
        if waste - frame.bonus >= most or waste >= turn.best:
            return
        front = front_of(frame, plate_right(batch, frame.plate, turn.best))
        defects = batch.defects[defects_ahead(batch, frame)]
        count = _sift(batch, frame, front, sieve, len(loads), turn.best)
        # With no branch on a score, the processor works on several loads at once.
        for index in sieve.passed[:count]:
            sieve.costs[index] += expected_waste(
                batch, guide.lookahead, defects, _grown(front, loads[index])
            )
        for index in sieve.passed[:count]:
            load, level, score = (
                loads[index],
                candidates.levels[sieve.places[index]],
                sieve.costs[index],
            )
            grown = _grown(front, load)
            if batch.items - frame.items == 1 + (load.upper != NO_PANE):
                used = (frame.plate * batch.width + grown.column_right) * batch.height
                score = np.float32(used - batch.item_area - frame.bonus - sieve.bonuses[index])
            if len(defects) and score < level.cutoff:
                score += _detour(defects, grown, load)
            candidate = candidates.waiting[sieve.places[index], level.count]
            candidate.score, candidate.parent, candidate.depth = score, turn.name, depth
            candidate.lower, candidate.upper = load.lower, load.upper
            level.count += score < level.cutoff


@inline
def _grown(front: Front, load: Node) -> Front:
    right = front.cell_right + load.width
    column, top = max(right, front.column_right), max(front.row_bottom + load.height, front.row_top)
    return Front(front.column_left, column, front.row_bottom, top, right, front.plate_right)


@inline
def _fill_sieve(
    guide: Guide, candidates: Candidates, sieve: Sieve, loads: Array, level: int
) -> float:
    """Returns the largest allowance."""
    most = -_NEVER
    for index in range(len(loads)):
        load, highest = loads[index], _NEVER
        bonus, steps = guide.guidance[load.lower].bonus, np.int64(guide.guidance[load.lower].steps)
        if load.upper != NO_PANE:
            bonus += guide.guidance[load.upper].bonus
            steps += guide.guidance[load.upper].steps
            highest = np.float32(load.height)
        place = np.uint64((level + steps) & (len(candidates.levels) - 1))
        allowance = candidates.levels[place].cutoff + bonus - guide.lookahead.least
        sieve.widths[index], sieve.heights[index] = load.width, load.height
        sieve.highest_rows[index], sieve.bonuses[index] = highest, bonus
        sieve.places[index], sieve.allowances[index] = place, allowance
        most = max(most, allowance)
    return float(most)


@inline
def _sift(batch: Batch, frame: Node, front: Front, sieve: Sieve, loads: int, best: int) -> int:
    """List the loads that have room, and a chance before any waste is expected."""
    waste, least = covered_area(batch, frame) - frame.item_area, np.float32(batch.min_waste)
    cost, spare = np.float32(waste - frame.bonus), np.float32(best - waste)
    row_width, below = (
        np.float32(front.cell_right - front.column_left),
        np.float32(front.row_bottom),
    )
    row_height = np.float32(front.row_top - front.row_bottom)
    beside = np.float32(front.column_right - front.cell_right)
    free_width = np.float32(min(frame.column_limit, front.plate_right) - front.cell_right)
    free_height = row_height if frame.row_state == FIXED else np.float32(frame.row_limit) - below
    for index in range(-(-loads // _LANES) * _LANES):
        width, height = sieve.widths[index], sieve.heights[index]
        rise, growth = height - row_height, width - beside
        added = max(rise * row_width, -rise * width) + max(_ZERO, growth) * below
        has_room = (width <= free_width) & (height <= free_height) & (added <= spare)
        # A gap that is thinner than any waste has to be widened.
        added += (least * (row_width + width)) if (abs(rise) < least) & (rise != 0) else _ZERO
        added += (least * below) if (abs(growth) < least) & (growth != 0) else _ZERO
        has_room &= (row_height <= sieve.highest_rows[index]) & (
            cost + added < sieve.allowances[index]
        )
        net = cost + added - sieve.bonuses[index]
        sieve.costs[index] = net if has_room else _NEVER
    count = 0
    for index in range(loads):
        sieve.passed[np.uint64(count)] = index
        count += sieve.costs[index] < _NEVER
    return count


@inline
def _detour(defects: Array, grown: Front, load: Node) -> Any:
    """About the least waste that gets the load past a defect in its corner, beside it or above."""
    left, bottom = grown.cell_right - load.width, grown.row_bottom
    hit = overlapped(defects, left, grown.cell_right, bottom, bottom + load.height)
    if hit < 0:
        return _ZERO
    beside = (defects[hit].right - left) * (grown.row_top - bottom)
    above = (defects[hit].top + load.height - grown.row_top) * (
        grown.cell_right - grown.column_left
    )
    return np.float32(max(0, min(beside, above)))
