"""One best-first loop for depth-first search, A*, SMA*, MBA* and DPA* (thesis III.3).

They differ in the guide, in how many open nodes they keep, in whether a node gives up its children
one at a time, and in whether they remember fronts. When memory is full the worst open nodes go.
"""

from typing import NamedTuple

import numpy as np

from starcut.engine.compiled import Array, inline, kernel, routine
from starcut.heuristics.glass.batch import NODE, STEP, Batch, root_node
from starcut.heuristics.glass.cuts import Node, covered_area, least_waste
from starcut.heuristics.glass.dominance import dominates
from starcut.heuristics.glass.fringe import BEST, WORST, Fringe, new_fringe, pop, push
from starcut.heuristics.glass.fronts import Fronts, new_fronts, remember
from starcut.heuristics.glass.loads import take
from starcut.heuristics.glass.scheme import Branching, expand
from starcut.heuristics.glass.symmetry import BLOCK, block_space, follow, is_redundant

# Guides
WASTE, WASTE_SHARE, WASTE_SHARE_OVER_MEAN_ITEM, DEPTH = range(4)

SLOT = np.dtype([("holds", np.int32), ("children_given", np.int32), ("next_free", np.int32)])
STATE = np.dtype(
    [(name, np.int64) for name in ("expanded", "best", "best_steps", "fresh", "free", "dropped")]
)
_NONE = -1


class Rules(NamedTuple):
    guide: int
    fringe_size: int = 2**62
    one_child_at_a_time: bool = False
    remembers_fronts: bool = False


class Tree(NamedTuple):
    """A slot is held by the fringe and by each child, and is used again once nothing holds it."""

    rules: Rules
    state: Array
    nodes: Array
    slots: Array
    taken: Array
    blocks: Array
    fringe: Fringe
    fronts: Fronts
    keys: Array  # of the children at hand
    best_path: Array  # from the last step to the first


def new_tree(batch: Batch, branching: Branching, rules: Rules, memory: int) -> Tree:
    stacks = len(batch.stack_ends) - 1
    each = (
        NODE.itemsize * (1 + rules.remembers_fronts)
        + SLOT.itemsize
        + 2 * stacks
        + 6 * BLOCK.itemsize
        + 28
    )
    count = min(memory // each, (rules.fringe_size + 2) * (batch.items + 2), 2**31 - 1)
    tree = Tree(
        rules,
        state=np.zeros(1, STATE),
        nodes=np.zeros(count, NODE),
        slots=np.zeros(count, SLOT),
        taken=np.zeros((count, stacks), np.uint16),
        blocks=block_space(count),
        fringe=new_fringe(count),
        fronts=new_fronts(count * rules.remembers_fronts),
        keys=np.zeros(len(branching.children)),
        best_path=np.zeros(batch.items, STEP),
    )
    tree.nodes[0], tree.slots["holds"][0], tree.fringe.size[0] = root_node()[0], 1, 1
    tree.state["best"], tree.state["fresh"], tree.state["free"] = 2**62, 1, _NONE
    return tree


@kernel
def explore(batch: Batch, branching: Branching, tree: Tree, quota: int) -> None:
    """Expand so many nodes, or all that are left."""
    state = tree.state[0]
    for _ in range(quota):
        if tree.fringe.size[0] == 0:
            return
        slot = pop(tree.fringe, BEST)
        if slot == 0 or least_waste(batch, tree.nodes[slot]) < state.best:
            state.expanded += 1
            children = branching.children[
                : expand(batch, branching, tree.nodes[slot], tree.taken[slot])
            ]
            _rate(batch, tree, slot, children)
            if tree.rules.one_child_at_a_time:
                _open_next(batch, tree, slot, children)
            else:
                for index in range(len(children)):
                    _open(batch, tree, slot, children, index)
        _release(tree, slot)
        while tree.fringe.size[0] > tree.rules.fringe_size:
            _drop_worst(tree)


@inline
def _rate(batch: Batch, tree: Tree, slot: int, children: Array) -> None:
    """Give each child its guide value, or infinity if a sibling or a symmetry makes it needless."""
    for index in range(len(children)):
        child = children[index]
        is_needless = False
        if child.items < batch.items:
            # Fronts already merge symmetric plans, and the two rules together could cut both.
            is_needless = not tree.rules.remembers_fronts and is_redundant(
                batch, tree.nodes[slot], tree.blocks[slot], child
            )
        tree.keys[index] = np.inf if is_needless else _guide(batch, tree.rules.guide, child)
        for other in range(index if child.items < batch.items else 0):
            if (
                children[other].key == child.key
                and max(tree.keys[other], tree.keys[index]) < np.inf
            ):
                if dominates(batch, children[other], child):
                    tree.keys[index] = np.inf
                elif dominates(batch, child, children[other]):
                    tree.keys[other] = np.inf


@inline
def _guide(batch: Batch, guide: int, node: Node) -> float:
    share = 1 - node.item_area / covered_area(batch, node)
    if guide == WASTE:
        return float(least_waste(batch, node) + 1 / (1 + node.items))
    if guide == DEPTH:
        return float(share - node.items)
    return float(share if guide == WASTE_SHARE else share * node.items / node.item_area)


@inline
def _open_next(batch: Batch, tree: Tree, slot: int, children: Array) -> None:
    """SMA*: open the best child not yet given, and stay open with the value of the next."""
    keys = tree.keys[: len(children)]
    if len(keys) == 0:
        return
    for _ in range(tree.slots[slot].children_given):
        keys[_least(keys)] = np.inf
    chosen = _least(keys)
    _open(batch, tree, slot, children, chosen)
    keys[chosen] = np.inf
    tree.slots[slot].children_given += 1
    if keys[_least(keys)] < np.inf:
        tree.slots[slot].holds += 1
        push(tree.fringe, slot, keys[_least(keys)])


@inline
def _least(keys: Array) -> int:
    least = 0
    for index in range(len(keys)):
        if keys[index] < keys[least]:
            least = index
    return least


@routine
def _open(batch: Batch, tree: Tree, parent: int, children: Array, index: int) -> None:
    child, key, fringe = children[index], tree.keys[index], tree.fringe
    if key == np.inf or least_waste(batch, child) >= tree.state[0].best:
        return
    child.parent = parent
    if child.items == batch.items:
        _keep_plan(batch, tree, child)
        return
    if tree.rules.remembers_fronts and not remember(batch, tree.fronts, child):
        return
    if fringe.size[0] >= tree.rules.fringe_size:
        if key >= fringe.keys[fringe.heaps[WORST, 0]]:
            tree.state[0].dropped += 1
            return
        _drop_worst(tree)
    slot = _acquire(tree)
    if slot != _NONE:
        tree.nodes[slot] = child
        tree.slots[slot].holds, tree.slots[slot].children_given = 1, 0
        tree.slots[parent].holds += 1
        take(batch, child, tree.taken[parent], tree.taken[slot])
        follow(batch, tree.blocks[parent], child, tree.blocks[slot])
        push(fringe, slot, key)


@inline
def _keep_plan(batch: Batch, tree: Tree, last: Node) -> None:
    state, node = tree.state[0], last
    state.best, state.best_steps = least_waste(batch, last), 0
    while node.parent != _NONE:
        step = tree.best_path[state.best_steps]
        step.lower, step.upper, step.depth, step.variant = (
            node.lower,
            node.upper,
            node.depth,
            node.variant,
        )
        state.best_steps += 1
        node = tree.nodes[node.parent]


@inline
def _acquire(tree: Tree) -> int:
    state = tree.state[0]
    if state.free == _NONE and state.fresh < len(tree.nodes):
        state.fresh += 1
        return int(state.fresh - 1)
    while state.free == _NONE and tree.fringe.size[0]:
        _drop_worst(tree)
    slot = state.free
    if slot != _NONE:
        state.free = tree.slots[slot].next_free
    return int(slot)


@inline
def _drop_worst(tree: Tree) -> None:
    tree.state[0].dropped += 1
    _release(tree, pop(tree.fringe, WORST))


@inline
def _release(tree: Tree, slot: int) -> None:
    while slot != _NONE:
        tree.slots[slot].holds -= 1
        if tree.slots[slot].holds:
            return
        tree.slots[slot].next_free, tree.state[0].free = tree.state[0].free, slot
        slot = tree.nodes[slot].parent
