"""The rules of a cutting plan, one function each. docs/glass.md states them."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise

from starcut.instances.glass.model import (
    BRANCH,
    RESIDUAL,
    WASTE,
    Defect,
    GlassInstance,
    GlassSolution,
    Item,
    Node,
    Saw,
)
from starcut.instances.numbers import ratio
from starcut.verify.verdict import Verdict

_Faults = Iterator[tuple[Node | None, str]]
_LENIENT = " (the challenge's official checker lets this pass)"


class _Plan:
    def __init__(self, instance: GlassInstance, solution: GlassSolution) -> None:
        self.limits = instance.parameters
        self.saw, self.rips = instance.saw or Saw(first_cut="cross"), solution.rips
        self.items = {item.id: item for item in instance.items}
        self.defects: dict[int, list[Defect]] = {}
        for defect in instance.defects:
            self.defects.setdefault(defect.plate, []).append(defect)
        self.nodes = solution.nodes
        self.roots = sorted((n for n in self.nodes if n.parent is None), key=lambda n: n.plate)
        self.children: dict[int | None, list[Node]] = defaultdict(list)
        for node in sorted(self.nodes, key=lambda node: (node.x, node.y)):
            self.children[node.parent].append(node)

    def is_cut_upright(self, node: Node) -> bool:
        return (node.depth % 2 == 0) != self.rips

    def thickness(self, node: Node) -> int:
        """Its size between the cuts that made it. A whole plate counts as a column."""
        return node.width if (node.depth % 2 == 1 or node.depth == 0) != self.rips else node.height

    def gaps(self, node: Node) -> list[int]:
        """What lies before each child and after the last, besides the kerfs between children."""
        start, end, _ = _extent(node, self.is_cut_upright(node), self.saw.trim)
        gaps = []
        for child in self.children[node.id]:
            first, after, _ = _extent(child, self.is_cut_upright(node), 0)
            gaps.append(first - start)
            start = after + self.saw.kerf
        return [*gaps, end + self.saw.kerf - start] if gaps else []

    def in_cutting_order(self) -> Iterator[Node]:
        waiting = self.roots[::-1]
        while waiting:
            yield (node := waiting.pop())
            waiting += reversed(self.children[node.id])


def check(instance: GlassInstance, solution: GlassSolution) -> Verdict:
    plan = _Plan(instance, solution)
    # The other rules mean nothing unless the nodes form trees.
    faults = list(_trees(plan)) or [fault for rule in _RULES for fault in rule(plan)]
    if faults:
        unit = f" (lengths in 1/{plan.saw.scale} of the list's unit)" * (plan.saw.scale > 1)
        lines = (f"plate {n.plate}, node {n.id}: {text}{unit}" if n else text for n, text in faults)
        return Verdict(tuple(lines))
    used = sum(root.width * root.height for root in plan.roots)
    # An offcut is not trimmed.
    width, height = plan.limits.width, plan.limits.height
    offcuts = (node for node in plan.nodes if node.type == RESIDUAL)
    kept = sum((height - n.y) * width if plan.rips else (width - n.x) * height for n in offcuts)
    cut = sum(item.length * item.width for item in instance.items)
    return Verdict((), ratio(used - kept - cut, plan.saw.scale**2))


def _trees(plan: _Plan) -> _Faults:
    by_id = {node.id: node for node in plan.nodes}
    for node in plan.nodes:
        parent = None if node.parent is None else by_id.get(node.parent)
        if by_id[node.id] is not node:
            yield node, "another node has the same id"
        if node.parent is None and node.depth != 0:
            yield node, f"has no parent, but depth {node.depth}"
        if node.parent is not None and parent is None:
            yield node, f"its parent {node.parent} does not exist"
        if parent and (parent.plate, parent.depth + 1) != (node.plate, node.depth):
            yield (
                node,
                f"has depth {node.depth}, but its parent {parent.id} has "
                f"depth {parent.depth} on plate {parent.plate}",
            )
        if min(node.width, node.height) <= 0:
            yield node, f"measures {node.width} x {node.height}"


def _every_item_once(plan: _Plan) -> _Faults:
    times = Counter(node.type for node in plan.nodes)
    for node in plan.nodes:
        if node.type < 0:
            continue
        if (item := plan.items.get(node.type)) is None:
            yield node, f"the batch has no item {node.type}; is this a plan for another batch?"
        elif sorted((node.width, node.height)) != sorted((item.length, item.width)):
            yield (
                node,
                f"measures {node.width} x {node.height}, "
                f"but item {item.id} is {item.length} x {item.width}",
            )
        elif item.oriented and node.width != item.length:
            yield node, f"item {item.id} is turned, but may not be"
        if times[node.type] > 1:
            yield node, f"item {node.type} is cut {times[node.type]} times"
    yield from ((None, f"item {name} is never cut") for name in plan.items if name not in times)


def _plates_in_order(plan: _Plan) -> _Faults:
    limits = plan.limits
    for expected, root in enumerate(plan.roots):
        if root.plate != expected:
            yield root, f"plates are used in order from 0, so this should be plate {expected}"
        if root.plate >= limits.plates:
            yield root, f"there are only {limits.plates} plates"
        if root.type >= 0 and plan.saw.trim:
            yield root, f"item {root.type} reaches into the trim"
        if (root.x, root.y, root.width, root.height) != (0, 0, limits.width, limits.height):
            yield root, f"a plate measures {limits.width} x {limits.height}, from (0, 0)"


def _children_tile_their_parent(plan: _Plan) -> _Faults:
    """A kerf lies between two children. A cut can also take away a sliver as thin as a kerf."""
    kerf = plan.saw.kerf
    for node in plan.nodes:
        children, gaps = plan.children[node.id], plan.gaps(node)
        if (node.type == BRANCH) != bool(children):
            yield node, f"has type {node.type}, but {len(children)} children"
        is_vertical = plan.is_cut_upright(node)
        _, end, across = _extent(node, is_vertical, plan.saw.trim)
        for child, gap in zip(children, gaps, strict=False):
            first, _, own = _extent(child, is_vertical, 0)
            if own != across or not 0 <= gap <= kerf:
                side = "height, from x" if is_vertical else "width, from y"
                apart = ", within the trim and a kerf apart" * bool(kerf or plan.saw.trim)
                place = f"its whole {side} = {first - gap}{apart}"
                yield child, f"does not tile node {node.id}: it should take {place}"
        if children and not 0 <= gaps[-1] <= kerf:
            yield node, f"its children end at {end - gaps[-1]}, but it ends at {end}"


def _extent(node: Node, is_vertical: bool, trim: int) -> tuple[int, int, tuple[int, int]]:
    """The start and end in the direction of its children, and the start and size across."""
    trim *= node.parent is None
    x, y, width, height = (
        node.x + trim,
        node.y + trim,
        node.width - 2 * trim,
        node.height - 2 * trim,
    )
    return (x, x + width, (y, height)) if is_vertical else (y, y + height, (x, width))


def _one_fourth_cut(plan: _Plan) -> _Faults:
    for node in plan.nodes:
        children = plan.children[node.id]
        if node.depth > 4:
            yield node, f"has depth {node.depth}, but nothing is deeper than 4"
        if (
            node.depth == 3
            and (
                pieces := len(children)
                + sum(gap > 0 for gap in plan.gaps(node)) * bool(plan.saw.kerf)
            )
            > 2
        ):
            yield node, f"has {pieces} children, but only one 4-cut is allowed"
        if node.depth == 3 and len(children) == 2 and all(child.type < 0 for child in children):
            yield node, "its 4-cut yields no item"


def _stacks_in_sequence(plan: _Plan) -> _Faults:
    latest: dict[int, Item] = {}
    for node in plan.in_cutting_order():
        if (item := plan.items.get(node.type)) is not None:
            if item.stack in latest and item.sequence < (before := latest[item.stack]).sequence:
                yield (
                    node,
                    f"item {item.id} is cut after item {before.id}, "
                    f"which follows it in stack {item.stack}",
                )
            latest[item.stack] = item


def _items_avoid_defects(plan: _Plan) -> _Faults:
    for node in plan.nodes:
        for defect in plan.defects.get(node.plate, ()) if node.type >= 0 else ():
            if _meets(defect, node.x, node.y, node.width, node.height):
                yield node, f"item {node.type} overlaps the defect at ({defect.x}, {defect.y})"


def _cuts_avoid_defects(plan: _Plan) -> _Faults:
    for parent in plan.nodes:
        for _, node in pairwise(plan.children[parent.id]):
            size = (0, node.height) if node.depth % 2 else (node.width, 0)
            for defect in plan.defects.get(node.plate, ()):
                if _meets(defect, node.x, node.y, *size):
                    yield (
                        node,
                        f"the {node.depth}-cut before it passes through "
                        f"the defect at ({defect.x}, {defect.y})",
                    )


def _meets(defect: Defect, x: int, y: int, width: int, height: int) -> bool:
    """Whether a rectangle or a line has points inside the defect. Touching does not count."""
    meets_in_x = x < defect.x + defect.width and defect.x < x + width
    return meets_in_x and y < defect.y + defect.height and defect.y < y + height


def _first_cuts_apart(plan: _Plan) -> _Faults:
    least, most = plan.limits.min_first_cut, plan.limits.max_first_cut
    for node in plan.nodes:
        # An item that is a whole plate is held to the same rule as one a level below.
        if node.depth == 1 or (node.depth == 0 and node.type >= 0):
            remark = "" if node.type == BRANCH else _LENIENT
            width = plan.thickness(node)
            if width < least and node.type not in (WASTE, RESIDUAL):
                yield node, f"is {width} wide, but 1-cuts are at least {least} apart{remark}"
            if width > most and node.type != RESIDUAL:
                yield node, f"is {width} wide, but 1-cuts are at most {most} apart{remark}"


def _second_cuts_apart(plan: _Plan) -> _Faults:
    least = plan.limits.min_second_cut
    for node in plan.nodes:
        if node.depth == 2 and node.type != WASTE and (height := plan.thickness(node)) < least:
            remark = "" if node.type == BRANCH else _LENIENT
            yield node, f"is {height} high, but 2-cuts are at least {least} apart{remark}"


def _waste_large_enough(plan: _Plan) -> _Faults:
    """An offcut comes off before the trim, and so keeps it."""
    least, trim = plan.limits.min_waste, plan.saw.trim
    for node in plan.nodes:
        size = [node.width, node.height]
        if node.type == RESIDUAL:
            size = [size[0] + trim * (1 + plan.rips), size[1] + trim * (2 - plan.rips)]
        if node.type in (WASTE, RESIDUAL) and min(size) < least:
            yield node, f"measures {size[0]} x {size[1]}, but waste is at least {least} both ways"


def _residual_comes_last(plan: _Plan) -> _Faults:
    for node in plan.nodes:
        if node.type == RESIDUAL and node not in plan.children[plan.roots[-1].id][-1:]:
            yield node, "is a residual, but not the last depth-1 node of the last plate"


def _first_cut_as_asked(plan: _Plan) -> _Faults:
    if plan.saw.first_cut not in ("any", "rip" if plan.rips else "cross"):
        yield None, f"the first cuts are {'rips' if plan.rips else 'crosscuts'}, but may not be"


_RULES = (
    _first_cut_as_asked,
    _every_item_once,
    _plates_in_order,
    _children_tile_their_parent,
    _one_fourth_cut,
    _stacks_in_sequence,
    _items_avoid_defects,
    _cuts_avoid_defects,
    _first_cuts_apart,
    _second_cuts_apart,
    _waste_large_enough,
    _residual_comes_last,
)
