"""Batches for the fuzzer: random ones, and ones cut from plates with no waste."""

import math
from itertools import count, pairwise
from random import Random
from typing import Any, Literal

from starcut.instances.glass.model import (
    BRANCH,
    RESIDUAL,
    Defect,
    GlassInstance,
    GlassSolution,
    Item,
    Node,
    Parameters,
    Saw,
    misplacement,
)
from starcut.instances.record import replace
from starcut.verify.fuzz.domain import Options
from starcut.verify.fuzz.ties import pooled, repeated

FIRST_CUTS: tuple[Literal["any", "cross", "rip"], ...] = ("any", "cross", "rip")
_REPEAT_CHANCE = 0.35  # of an earlier size, or of one of its sides
_SQUARE_CHANCE = 0.2  # of square plates, in a batch with ties
_NOT_TIED = ("id", "stack", "sequence", "plate")


def random_batch(
    rng: Random,
    options: Options,
    size: int,
    most: int,
    shares: tuple[float, ...] = (0.35, 0.6, 0.85),
) -> GlassInstance:
    """No side of an item is longer than one of these `shares` of the plates' height."""
    plates = _plates(rng, options, size, most)
    largest = max(2, round(plates.height * rng.choice(shares)))
    sizes: list[tuple[int, int]] = []
    for _ in range(size):
        length, width = (rng.randint(1 + largest // 12, largest) for _ in range(2))
        if sizes and rng.random() < _REPEAT_CHANCE:
            # Alike, or apart by about the minimum waste, where its rule bites.
            near = rng.choice((0, 0, 0, 1, plates.min_waste - 1, plates.min_waste))
            earlier = rng.choice(sizes)
            length, width = rng.choice((length, earlier[0])), max(1, earlier[1] - near)
        sizes.append((min(length, plates.max_first_cut), width))
    stacks = rng.choice((1, 2, 3, 1 + size // 3, size, 4 * size))
    items = (
        Item(i, *sides, rng.randrange(stacks), i + 1, _is_oriented(rng, options))
        for i, sides in enumerate(sizes)
    )
    needed = 1 + 2 * sum(a * b for a, b in sizes) // (plates.width * plates.height)
    flaws = rng.choice((0, 1, 2, 3, 6)) * min(needed, plates.plates) * options.get("defects", True)
    defects = (_defect(rng, plates, rng.randrange(needed)) for _ in range(flaws))
    return GlassInstance(tuple(items), tuple(defects), plates)


def random_cut_list(rng: Random, size: int, most: int) -> GlassInstance:
    """Many sides divide the trimmed sheet but for a sliver, or for a little more."""
    height = min(rng.choice((8, 10, 14, 20, 40, 120)), math.isqrt(most // 2))
    sheet = rng.randint(height, 2 * height), height
    kerf, trim = rng.randint(0, 1 + height // 20), rng.randint(0, height // 8)
    strip, waste = (rng.choice((0, rng.randint(1, height // 4))) for _ in range(2))

    def side(whole: int) -> int:
        room = whole - 2 * trim
        if rng.random() < 0.5:
            return rng.randint(1, 2 * room // 3)
        spare = rng.choice((0, 1, kerf, kerf + 1, kerf + waste, max(0, kerf + waste - trim)))
        return max(1, (room + kerf - spare) // rng.randint(1, 4) - kerf)

    count = rng.randint(1, size)
    kinds = [(side(sheet[0]), side(sheet[1]), rng.random() < 0.5) for _ in range(count)]
    stacks = rng.choice((2, 4 * size, 4 * size))
    parts = enumerate(rng.choices(kinds, k=size))
    items = (Item(i, a, b, rng.randrange(stacks), i + 1, grain) for i, (a, b, grain) in parts)
    plates = Parameters(size, *sheet, strip, max(sheet), strip, waste)
    return GlassInstance(tuple(items), (), plates, Saw(kerf, trim, rng.choice(FIRST_CUTS)))


def with_ties(rng: Random, options: Options, size: int, most: int) -> GlassInstance:
    """Items repeat, then stacks do, and so do the defects of a plate and the plates."""
    if options.get("saw"):
        drawn = random_cut_list(rng, size, min(most, 400))
    else:
        drawn = random_batch(
            rng, options, size, min(most, rng.choice((50, 72, 72, 128))), (0.7, 0.85, 1)
        )
    plates = drawn.parameters
    if not options.get("full_size") and rng.random() < _SQUARE_CHANCE:
        side = plates.width if drawn.saw else plates.height  # so that all items still fit
        plates = replace(plates, width=side, height=side)
    items = pooled(rng, drawn.items, _NOT_TIED)
    count = rng.choice((1, 2, 2, 2, 2, 3, 3, 3, size, size))
    do_stacks_repeat = 1 < count < size and rng.random() < 0.6
    if not do_stacks_repeat or rng.random() < 0.25:  # with both, little else would be left
        items = repeated(rng, items, _NOT_TIED, _turned, _squared)

    def reordered(stack: tuple[Item, ...]) -> tuple[Item, ...]:
        return (*stack[1:], stack[0])

    def with_another_tail(stack: tuple[Item, ...]) -> tuple[Item, ...]:
        return (stack[0], *rng.sample(drawn.items, len(stack) - 1))

    stacks = [items[first::count] for first in range(min(count, size))]
    if do_stacks_repeat:
        stacks = [*repeated(rng, stacks, _NOT_TIED, reordered, with_another_tail)]
    rows = [(number, item) for number, stack in enumerate(stacks) for item in stack][:size]
    tied = (
        replace(item, id=k, stack=stack, sequence=k + 1) for k, (stack, item) in enumerate(rows)
    )
    defects = _tied_defects(rng, plates) if drawn.defects and rng.random() < 0.7 else ()
    return GlassInstance(tuple(tied), defects, plates, drawn.saw)


def _turned(item: Item) -> Any:
    return replace(item, length=item.width, width=item.length)


def _squared(item: Item) -> Any:
    return replace(item, length=item.width)


def _tied_defects(rng: Random, plates: Parameters) -> tuple[Defect, ...]:
    def across(defects: tuple[Defect, ...]) -> tuple[Defect, ...]:
        return tuple(replace(d, x=plates.width - d.x - d.width) for d in defects)

    def upside_down(defects: tuple[Defect, ...]) -> tuple[Defect, ...]:
        return tuple(replace(d, y=plates.height - d.y - d.height) for d in defects)

    def one_plate() -> tuple[Defect, ...]:
        own = tuple(_defect(rng, plates, 0) for _ in range(rng.choice((0, 1, 1, 1, 2))))
        return own + rng.choice(((), (), across(own), upside_down(own)))

    flawed = repeated(rng, [one_plate() for _ in range(3)], _NOT_TIED, across, upside_down)
    moved = (replace(d, plate=plate) for plate, own in enumerate(flawed) for d in own)
    return tuple(d for d in moved if not misplacement(d, plates))  # a near copy may lie outside


def _is_oriented(rng: Random, options: Options) -> bool:
    return bool(options.get("oriented")) and rng.random() < 0.5


def _plates(rng: Random, options: Options, size: int, most: int) -> Parameters:
    if options.get("full_size") or (most >= 6000 * 3210 and rng.random() < 0.3):
        return Parameters()
    height = min(rng.choice((6, 8, 10, 14, 20, 40)), math.isqrt(most // 2))
    width = rng.randint(height, 2 * height)
    return Parameters(
        plates=size + 3,
        width=width,
        height=height,
        min_first_cut=rng.randint(0, height // 3),
        max_first_cut=rng.choice((width, rng.randint(max(width // 2, height - 2), width))),
        min_second_cut=rng.randint(0, height // 3),
        min_waste=rng.randint(0, 1 + height // 8),
    )


def _defect(rng: Random, plates: Parameters, plate: int) -> Defect:
    width, height = (rng.randint(1, 1 + plates.height // rng.choice((15, 300))) for _ in range(2))
    x, y = rng.randint(0, plates.width - width), rng.randint(0, plates.height - height)
    return Defect(min(plate, plates.plates - 1), x, y, width, height)


def without_waste(
    rng: Random, options: Options, size: int, most: int
) -> tuple[GlassInstance, GlassSolution]:
    """Cuts whole columns into items at random, for as long as there are at most `size`."""
    plates = _plates(rng, options, size, most)
    cutter = _Cutter(rng, plates, fineness=max(2, min(rng.randint(2, 4), size // 6)))
    cutter.cut(size)
    stacks = rng.choice((1, 2, 1 + size // 4, 4 * size))
    leaves = [(rng.randrange(stacks), node) for node in cutter.nodes if node.type >= 0]
    leaves.sort(key=lambda pair: pair[0])  # ids follow the stacks, as in the challenge
    ids = {node.id: index for index, (_, node) in enumerate(leaves)}
    items = tuple(
        Item(
            index,
            *rng.choice(((node.width, node.height), (node.height, node.width))[: 2 - is_oriented]),
            stack,
            index + 1,
            is_oriented,
        )
        for index, (stack, node) in enumerate(leaves)
        for is_oriented in [_is_oriented(rng, options)]
    )
    nodes = tuple(
        replace(node, type=ids[node.id]) if node.id in ids else node for node in cutter.nodes
    )
    return GlassInstance(items, (), plates), GlassSolution(nodes)


class _Cutter:
    """`fineness` is the most parts that a plate, a column or a row is cut into, if it may be."""

    def __init__(self, rng: Random, plates: Parameters, fineness: int) -> None:
        self._rng, self._plates, self._fineness = rng, plates, fineness
        self.nodes: list[Node] = []

    def cut(self, size: int) -> None:
        plates, items = self._plates, 0
        least = max(1, plates.min_first_cut, plates.min_waste)
        for plate in count():
            root = self._add(Node(plate, 0, 0, 0, plates.width, plates.height, BRANCH, 0))
            for left, right in self._spans(0, plates.width, least, plates.max_first_cut):
                before = len(self.nodes)
                self._column(self._part(root, left, right))
                items += sum(node.type >= 0 for node in self.nodes[before:])
                if items > size:
                    del self.nodes[before - (left == 0) :]
                    if left:
                        self._part(root, left, plates.width, RESIDUAL)
                    return

    def _column(self, column: Node) -> None:
        least = max(1, self._plates.min_second_cut)
        for bottom, top in self._spans(0, column.height, least, column.height):
            row = self._part(column, bottom, top)
            for left, right in self._spans(row.x, row.x + row.width, 1 + row.width // 8, row.width):
                if top - bottom < 2 or self._rng.random() < 0.8:
                    self._part(row, left, right, 0)
                    continue
                cell = self._part(row, left, right)
                middle = self._rng.randint(bottom + 1, top - 1)
                self._part(cell, bottom, middle, 0)
                self._part(cell, middle, top, 0)

    def _spans(self, start: int, end: int, least: int, most: int) -> list[tuple[int, int]]:
        """Parts of allowed lengths that fill the span exactly."""
        length = end - start
        fewest = -(-length // most)
        parts = self._rng.randint(fewest, max(fewest, min(self._fineness, length // least)))
        cuts = [start]
        for left in reversed(range(parts)):
            rest = end - cuts[-1]
            low, high = max(least, rest - left * most), min(most, rest - left * least)
            cuts.append(
                cuts[-1] + (self._rng.randint(low, high) + self._rng.randint(low, high)) // 2
            )
        return list(pairwise(cuts))

    def _part(self, parent: Node, start: int, end: int, kind: int = BRANCH) -> Node:
        is_upright = parent.depth % 2 == 0
        box = (
            {"x": start, "width": end - start}
            if is_upright
            else {"y": start, "height": end - start}
        )
        return self._add(
            replace(parent, **box, type=kind, depth=parent.depth + 1, parent=parent.id)
        )

    def _add(self, node: Node) -> Node:
        self.nodes.append(replace(node, id=len(self.nodes)))
        return self.nodes[-1]
