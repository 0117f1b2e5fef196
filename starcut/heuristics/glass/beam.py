"""Beam search: keep the best nodes of each level, and of those with the same items only the
ones that no other dominates.

A node's score is its waste less a bonus for each item placed. An item takes a node some *steps*
on, so several levels fill at once, in a ring.
"""

from typing import NamedTuple

import numpy as np

from starcut.engine.compiled import Array, inline, kernel, routine
from starcut.heuristics.glass.batch import NO_PANE, NODE, STEP, Batch
from starcut.heuristics.glass.cuts import Node, covered_area, least_waste
from starcut.heuristics.glass.dominance import dominates
from starcut.heuristics.glass.scheme import Branching, expand, take

_BINS = 512
_END = -1
_DEAD = np.float32(np.inf)

LEVEL = np.dtype([("count", np.int64), ("cutoff", np.float32)], align=True)
STATE = np.dtype(
    [(name, np.int64) for name in ("level", "width", "expanded", "waiting", "best", "truncated")]
)


class Lookahead(NamedTuple):
    """How much of the open space beside, above and after the front to count as waste already.

    Each has a share that always counts, and one that grows as the space gets thinner than `thin`.
    """

    row: float = 0.0
    thin_row: float = 0.0
    column: float = 0.0
    thin_column: float = 0.0
    plate: float = 0.0
    thin_plate: float = 0.0
    thin: float = 1.0


class Beam(NamedTuple):
    lookahead: Lookahead
    state: Array
    levels: Array  # the ring
    nodes: Array  # by place in the ring
    heads: Array  # by place in the ring, a hash table on the items placed
    spare: Array
    bins: Array
    trail: Array  # how each expanded node came about
    last_step: Array  # of the best plan
    taken: Array  # for the latest expanded nodes, their count of each stack


def bytes_per_width(batch: Batch, ring: int, levels: int) -> int:
    return (ring + 1) * (
        2 * NODE.itemsize + 24 + 4 * len(batch.stack_ends)
    ) + levels * STEP.itemsize


def new_beam(batch: Batch, lookahead: Lookahead, start: Array, shape: tuple[int, int, int]) -> Beam:
    """A beam that grows the last of the nodes `start`. `shape` is ring, levels and width."""
    ring, count, width = shape
    state, levels = np.zeros(1, STATE), np.zeros(ring, LEVEL)
    state["width"], state["best"], state["waiting"] = width, 2**62, 1
    table = 1 << (3 * width).bit_length()
    levels["cutoff"], levels["count"][0] = np.inf, 1
    beam = Beam(
        lookahead,
        state,
        levels,
        nodes=np.zeros((ring, 2 * width), NODE),
        heads=np.full((ring, table), _END, np.int32),
        spare=np.zeros(width, NODE),
        bins=np.zeros(_BINS + 1, np.int64),
        trail=np.zeros(count * width + 1, STEP),
        last_step=np.zeros(1, STEP),
        taken=np.zeros((1 << (ring * width).bit_length(), len(batch.stack_ends) - 1), np.uint16),
    )
    beam.nodes[0, 0] = start[-1]
    beam.nodes["parent"][0, 0] = _END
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
def advance(batch: Batch, branching: Branching, beam: Beam, quota: int) -> None:
    """Expand whole levels, until about so many nodes are done or none is left."""
    state, ring = beam.state[0], len(beam.levels)
    goal = state.expanded + quota
    while state.waiting and state.expanded < goal:
        place = state.level % ring
        _keep_best(beam, place)
        for steps in range(1, ring):
            branching.cutoffs[steps] = beam.levels[(place + steps) % ring].cutoff
        level = beam.levels[place]
        for index in range(level.count):
            _expand(batch, branching, beam, place, index)
        level.count, level.cutoff = 0, np.inf
        beam.heads[place] = _END
        state.level += 1
        state.waiting = 0
        for later in beam.levels:
            state.waiting += later.count


@inline
def _expand(batch: Batch, branching: Branching, beam: Beam, place: int, index: int) -> None:
    state, node, ring = beam.state[0], beam.nodes[place, index], len(beam.levels)
    name, mask = state.expanded, len(beam.taken) - 1
    state.expanded += 1
    _note(beam.trail[name], node)
    take(batch, node, beam.taken[node.parent & mask], beam.taken[name & mask])
    count = expand(batch, branching, beam.nodes[place], index, beam.taken[name & mask])
    for child in branching.children[:count]:
        child.parent = name
        if least_waste(batch, child) >= state.best:
            continue
        if child.items == batch.items:
            state.best = least_waste(batch, child)
            _note(beam.last_step[0], child)
            continue
        steps = branching.guidance[child.lower].steps
        if child.upper != NO_PANE:
            steps += branching.guidance[child.upper].steps
        waste = covered_area(batch, child) - child.item_area
        child.score = waste - child.bonus + _expected_waste(batch, beam.lookahead, child)
        if child.score < branching.cutoffs[steps]:
            later = place + steps - (ring if place + steps >= ring else 0)
            _admit(batch, beam, later, child)
            branching.cutoffs[steps] = beam.levels[later].cutoff


@inline
def _expected_waste(batch: Batch, lookahead: Lookahead, node: Node) -> float:
    beside, above = node.column_right - node.cell_right, batch.height - node.row_top
    after, per_length = batch.width - node.column_right, 1 / lookahead.thin
    row = beside * (lookahead.row + lookahead.thin_row * max(0.0, 1 - beside * per_length))
    column = above * (lookahead.column + lookahead.thin_column * max(0.0, 1 - above * per_length))
    plate = lookahead.plate * min(after, 1.3 * lookahead.thin)
    plate += after * lookahead.thin_plate * max(0.0, 1 - after * per_length)
    row_height, column_width = node.row_top - node.row_bottom, node.column_right - node.column_left
    return float(row * row_height + column * column_width + plate * batch.height)


@inline
def _note(step: Node, node: Node) -> None:
    step.parent, step.lower, step.upper = node.parent, node.lower, node.upper
    step.depth, step.variant = node.depth, node.variant


@inline
def _admit(batch: Batch, beam: Beam, place: int, child: Node) -> None:
    level, nodes = beam.levels[place], beam.nodes[place]
    slot = (child.key >> 20) & (beam.heads.shape[1] - 1)
    rival, vacancy = beam.heads[place, slot], _END
    while rival != _END:
        other = nodes[rival]
        if other.key == child.key and other.score != _DEAD:
            if dominates(batch, other, child):
                return
            if dominates(batch, child, other):
                other.score, vacancy = _DEAD, rival
        rival = other.link
    if vacancy != _END:
        child.link = nodes[vacancy].link
        nodes[vacancy] = child
        return
    child.link, beam.heads[place, slot] = beam.heads[place, slot], level.count
    nodes[level.count] = child
    level.count += 1
    if level.count >= 2 * beam.state[0].width:
        _keep_best(beam, place)
        beam.heads[place] = _END
        for index in range(level.count):
            slot = (nodes[index].key >> 20) & (beam.heads.shape[1] - 1)
            nodes[index].link, beam.heads[place, slot] = beam.heads[place, slot], index


@routine
def _keep_best(beam: Beam, place: int) -> None:
    """Sort a level roughly, by counting, and cut it to the beam's width."""
    level, bins, state = beam.levels[place], beam.bins, beam.state[0]
    nodes = beam.nodes[place, : level.count]
    lowest, highest = np.inf, -np.inf
    for node in nodes:
        if node.score != _DEAD:
            lowest, highest = min(lowest, node.score), max(highest, node.score)
    used = min(_BINS, 4 * len(nodes))
    scale = (used - 1) / (highest - lowest + 1)
    bins[: used + 1] = 0
    for node in nodes:
        if node.score != _DEAD:
            bins[int((node.score - lowest) * scale) + 1] += 1
    for number in range(used):
        bins[number + 1] += bins[number]
    level.count = min(bins[used], state.width)
    worst = lowest
    for node in nodes:
        if node.score != _DEAD:
            number = int((node.score - lowest) * scale)
            if bins[number] < state.width:
                beam.spare[bins[number]] = node
                worst = max(worst, node.score)
            bins[number] += 1
    for index in range(level.count):
        nodes[index] = beam.spare[index]
    if level.count == state.width:
        level.cutoff, state.truncated = worst, 1
