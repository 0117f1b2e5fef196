"""A plan as a workshop works through it: the different sheets, and the cuts of each in order."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from starcut.instances.glass.model import GlassInstance, GlassSolution, Node, Saw


class Cut(NamedTuple):
    """The blade's near side is at `position`, and the cut runs from `start` to `end`.

    It takes `piece` off what is left of its parent, or only a sliver if that is None.
    """

    is_upright: bool
    position: int
    start: int
    end: int
    piece: Node | None


class Layout(NamedTuple):
    plates: list[int]  # that are all cut like this
    nodes: list[Node]
    cuts: list[Cut]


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
            layouts[looks] = Layout([], nodes, list(_cuts(nodes, saw, plan.rips)))
        layouts[looks].plates.append(plate)
    return list(layouts.values())


def _cuts(nodes: list[Node], saw: Saw, rips: bool) -> Iterator[Cut]:
    """Each piece is cut up as soon as it is cut off, which keeps the order of the stacks."""
    children = defaultdict(list)
    for node in sorted(nodes, key=lambda node: (node.x, node.y)):
        children[node.parent].append(node)

    def within(node: Node) -> Iterator[Cut]:
        is_upright, trim = (node.depth % 2 == 0) != rips, saw.trim * (node.parent is None)
        xs, ys = (
            (node.x + trim, node.x + node.width - trim),
            (node.y + trim, node.y + node.height - trim),
        )
        (reached, end), across = (xs, ys) if is_upright else (ys, xs)
        for child in children[node.id]:
            first, size = (child.x, child.width) if is_upright else (child.y, child.height)
            if first > reached:
                yield Cut(is_upright, first - saw.kerf, *across, None)
            if first + size < end:
                yield Cut(is_upright, first + size, *across, child)
            reached = first + size + saw.kerf
            yield from within(child) if child.depth == node.depth + 1 else ()

    for root in children[None]:
        yield from within(root)
