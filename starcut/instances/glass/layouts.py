"""A plan as a workshop works through it: the different sheets, and the cuts of each in order."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from starcut.instances.glass.model import RESIDUAL, GlassInstance, GlassSolution, Node, Saw


class Cut(NamedTuple):
    """The blade's near side is at `position`, and the cut runs from `start` to `end`.

    It takes `piece` off what is left of `source`, or only a sliver if that is None. So much
    `remains` beyond the blade, which after a source's last cut is the piece `rest`. A `source` of
    None is the sheet.
    """

    is_upright: bool
    position: int
    start: int
    end: int
    source: Node | None
    piece: Node | None
    remains: int
    rest: Node | None = None


class Layout(NamedTuple):
    plates: list[int]  # that are all cut like this
    nodes: list[Node]
    cuts: list[Cut]  # of the trimmed sheet
    offcut: Cut | None  # comes before them, and before the trim


def layouts_of(instance: GlassInstance, saw: Saw, plan: GlassSolution) -> list[Layout]:
    items, plates = {item.id: item for item in instance.items}, defaultdict(list)
    for node in plan.nodes:
        plates[node.plate].append(node)
    layouts: dict[object, Layout] = {}
    for plate, nodes in sorted(plates.items()):
        looks = frozenset(
            (
                n.x,
                n.y,
                n.width,
                n.height,
                (items[n.type].name, items[n.type].oriented) if n.type in items else n.type,
            )
            for n in nodes
        )
        if looks not in layouts:
            layouts[looks] = _layout(nodes, saw, plan.rips)
        layouts[looks].plates.append(plate)
    return list(layouts.values())


def _layout(nodes: list[Node], saw: Saw, rips: bool) -> Layout:
    """Each piece is cut up as soon as it is cut off, which keeps the order of the stacks."""
    children = defaultdict(list)
    for node in sorted(nodes, key=lambda node: (node.x, node.y)):
        children[node.parent].append(node)
    (root,), offcut = children[None], None
    if children[root.id] and (residual := children[root.id][-1]).type == RESIDUAL:
        position = residual.y if rips else residual.x
        length, across = (root.height, root.width) if rips else (root.width, root.height)
        offcut = Cut(
            not rips,
            position - saw.kerf,
            0,
            across,
            None,
            None,
            length - position,
            children[root.id].pop(),
        )

    def itself(node: Node) -> Node:
        """A piece may be its own only child, and is then what that child is."""
        only = children[node.id]
        is_same = len(only) == 1 and (only[0].width, only[0].height) == (node.width, node.height)
        return itself(only[0]) if is_same else node

    def pieces(node: Node) -> Iterator[Node]:
        """One that would only be cut again the same way is not cut off first."""
        for piece in map(itself, children[node.id]):
            is_parallel = children[piece.id] and piece.depth % 2 == node.depth % 2
            yield from pieces(piece) if is_parallel else [piece]

    def within(node: Node, source: Node | None) -> Iterator[Cut]:
        is_upright, trim = (node.depth % 2 == 0) != rips, saw.trim * (node is root)
        xs = node.x + trim, node.x + node.width - trim
        ys = node.y + trim, node.y + node.height - trim
        (reached, end), across = (xs, ys) if is_upright else (ys, xs)
        end = offcut.position if offcut and node is root else end
        steps: list[tuple[Cut | None, Node | None]] = []  # a cut, and the piece that it frees
        for child in pieces(node):
            first, size = (child.x, child.width) if is_upright else (child.y, child.height)
            if first > reached:
                steps.append(
                    (Cut(is_upright, first - saw.kerf, *across, source, None, end - first), None)
                )
            reached = first + size + saw.kerf
            cut = Cut(is_upright, first + size, *across, source, child, end - reached)
            steps.append((cut if first + size < end else None, child))
        for (own, freed), (following, rest) in pairwise([*steps, (None, None)]):
            if own is not None:
                yield own if following else own._replace(rest=rest)
            if freed is not None:
                yield from within(freed, source if own is None and len(steps) == 1 else freed)

    return Layout([], nodes, list(within(root, None)), offcut)
