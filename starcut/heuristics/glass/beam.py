"""Beam search: keep the best nodes of each level, and of those with the same items only the
ones that no other dominates.

A large item takes a node several levels on, so several levels fill at once. Unlike the thesis's
searches, this one tries every load at every depth, and leaves the choice to the scores.
"""

from typing import NamedTuple

import numpy as np

from starcut.engine.compiled import Array, inline, kernel
from starcut.heuristics.glass.batch import CORNER, NO_PANE, NODE, STEP, Batch
from starcut.heuristics.glass.candidates import CANDIDATE, Candidates, keep_best, new_candidates
from starcut.heuristics.glass.cuts import Node, covered_area, defects_ahead, least_waste, open_frame
from starcut.heuristics.glass.dominance import dominates
from starcut.heuristics.glass.loads import take
from starcut.heuristics.glass.lookahead import expected_waste, front_of
from starcut.heuristics.glass.proposing import Guide, Sieve, Turn, new_sieve, plate_right, propose
from starcut.heuristics.glass.scheme import Branching, insert_each_way, new_branching

_END = -1
_CANDIDATES_A_NODE = 2  # some prove dominated, or not to fit
_FEWEST_CANDIDATES = 24
_MOST_RIVALS = 24  # a node is compared with only so many of the best that have its items

STATE = np.dtype(
    [(name, np.int64) for name in ("level", "width", "expanded", "waiting", "best", "truncated")]
)


class Beam(NamedTuple):
    """Nodes are named by number, in the order of their expansion."""

    state: Array
    guide: Guide
    branching: Branching
    candidates: Candidates
    sieve: Sieve
    nodes: Array  # the latest, by name in a ring
    taken: Array  # for each of them, its count of each stack
    heads: Array  # for the level at hand, a hash table on the items placed
    trail: Array  # how each node came about
    last_step: Array  # of the best plan


def _ring(guide: Guide) -> int:
    return 1 << (2 * int(guide.guidance["steps"].max())).bit_length()


def count_levels(guide: Guide, steps: Array) -> int:
    """How many levels are left after these insertions."""
    panes, each = np.concatenate([steps["lower"], steps["upper"]]), guide.guidance["steps"]
    return int(each.sum() // 2 - each[panes[panes != NO_PANE]].sum())


def bytes_per_width(batch: Batch, guide: Guide, levels: int) -> int:
    node = NODE.itemsize + 2 * len(batch.stack_ends)
    level = 2 * node + 2 * _CANDIDATES_A_NODE * CANDIDATE.itemsize
    return (_ring(guide) + 1) * level + levels * STEP.itemsize


def new_beam(batch: Batch, guide: Guide, start: Array, width: int) -> Beam:
    """A beam that grows the last of the nodes `start`."""
    ring, branching, state = _ring(guide), new_branching(batch), np.zeros(1, STATE)
    state["width"], state["best"], state["waiting"] = width, 2**61, 1
    loads, latest = len(branching.loads.found), 1 << (ring * width).bit_length()
    most = 2 * (_CANDIDATES_A_NODE * width + _FEWEST_CANDIDATES) + 4 * loads + 1
    beam = Beam(
        state,
        guide,
        branching,
        new_candidates(ring, most),
        new_sieve(loads),
        nodes=np.zeros(latest, NODE),
        taken=np.zeros((latest, len(batch.stack_ends) - 1), np.uint16),
        heads=np.zeros(1 << (3 * width).bit_length(), np.int32),
        trail=np.zeros(count_levels(guide, start) * width + 1, STEP),
        last_step=np.zeros(1, STEP),
    )
    beam.nodes[0] = start[-1]
    beam.nodes["parent"][0] = _END
    panes = np.concatenate([start["lower"][:-1], start["upper"][:-1]])
    np.add.at(beam.taken[_END], batch.panes["stack"][panes[panes != NO_PANE]], 1)
    return beam


def best_steps(beam: Beam) -> Array:
    """The insertions that lead from the start to the best plan."""
    names, name = [], int(beam.last_step["parent"][0])
    while name > 0:
        names.append(name)
        name = int(beam.trail["parent"][name])
    return np.concatenate([beam.trail[names[::-1]], beam.last_step])


@kernel
def advance(batch: Batch, beam: Beam, quota: int) -> None:
    """Expand whole levels, until about so many nodes are done or none is left."""
    state, candidates, mask = beam.state[0], beam.candidates, len(beam.nodes) - 1
    goal, levels = state.expanded + quota, beam.candidates.levels
    while state.waiting and state.expanded < goal:
        wanted = _CANDIDATES_A_NODE * state.width + _FEWEST_CANDIDATES
        count = _build_level(batch, beam) if state.expanded else 1
        for name in range(state.expanded, state.expanded + count):
            node, taken = beam.nodes[name & mask], beam.taken[name & mask]
            _note(beam.trail[name], node)
            take(batch, node, beam.taken[node.parent & mask], taken)
            turn = Turn(state.level, name, state.best)
            propose(batch, beam.guide, beam.branching, candidates, beam.sieve, node, taken, turn)
            for place in range(len(levels)):
                if levels[place].count >= 2 * wanted:
                    keep_best(candidates, place, wanted)
        state.expanded += count
        state.level += 1
        state.waiting = 0
        for level in levels:
            state.waiting += level.count
        keep_best(candidates, state.level & (len(levels) - 1), wanted)


@inline
def _build_level(batch: Batch, beam: Beam) -> int:
    """Turn the level's best candidates into the next nodes, and return how many there are."""
    state, place = beam.state[0], beam.state[0].level & (len(beam.candidates.levels) - 1)
    level, count = beam.candidates.levels[place], 0
    waiting = beam.candidates.waiting[place, : level.count]
    beam.heads[:] = _END
    for candidate in waiting:
        if count == state.width:
            break
        for child in beam.branching.children[: _build(batch, beam, candidate)]:
            waste = least_waste(batch, child)
            if waste >= state.best:
                continue
            if child.items == batch.items:
                state.best = waste
                _note(beam.last_step[0], child)
                continue
            is_fair = (
                child.variant == CORNER or count == 0 or _score(batch, beam, child) <= level.cutoff
            )
            if count < state.width and is_fair:
                count += _admit(batch, beam, child, count)
    state.truncated |= count == state.width or level.cutoff < np.inf
    level.count, level.cutoff = 0, np.inf
    return count


@inline
def _build(batch: Batch, beam: Beam, candidate: Node) -> int:
    """A load that starts a plate skips those whose defects leave it no room."""
    frame, guidance, count = beam.branching.frame[0], beam.guide.guidance, 0
    for depth in range(candidate.depth, -batch.plates, -1):
        beam.branching.frame[0] = beam.nodes[candidate.parent & (len(beam.nodes) - 1)]
        if not open_frame(batch, frame, depth):
            break
        frame.parent = candidate.parent
        frame.bonus += guidance[candidate.lower].bonus
        if candidate.upper != NO_PANE:
            frame.bonus += guidance[candidate.upper].bonus
        count = insert_each_way(batch, beam.branching, candidate.lower, candidate.upper, 0)
        if count or depth > 0 or len(batch.defects[defects_ahead(batch, frame)]) == 0:
            break
    return count


@inline
def _score(batch: Batch, beam: Beam, node: Node) -> float:
    front = front_of(node, plate_right(batch, node.plate, beam.state[0].best))
    expected = expected_waste(
        batch, beam.guide.lookahead, batch.defects[defects_ahead(batch, node)], front
    )
    return float(covered_area(batch, node) - node.item_area - node.bonus + expected)


@inline
def _admit(batch: Batch, beam: Beam, child: Node, count: int) -> bool:
    """Put the child after the level's `count` nodes, or in place of one that it dominates."""
    mask, slot = len(beam.nodes) - 1, (child.key >> 20) & (len(beam.heads) - 1)
    rival, last, rivals = beam.heads[slot], _END, 0
    while rival != _END and rivals < _MOST_RIVALS:
        other = beam.nodes[rival]
        if other.key == child.key:
            if dominates(batch, other, child):
                return False
            if dominates(batch, child, other):
                child.link = other.link
                beam.nodes[rival] = child
                return False
        rival, last, rivals = other.link, rival, rivals + 1
    child.link, place = _END, (beam.state[0].expanded + count) & mask
    beam.nodes[place] = child
    if last == _END:
        beam.heads[slot] = place
    else:
        beam.nodes[last].link = place
    return True


@inline
def _note(step: Node, node: Node) -> None:
    step.parent, step.lower, step.upper = node.parent, node.lower, node.upper
    step.depth, step.variant = node.depth, node.variant
