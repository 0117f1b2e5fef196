"""A batch with a saw, as a plain one: the trim comes off, and a kerf is added to every length.

Parts that are a kerf apart then touch, and the last in a row has its kerf in the plate's margin. A
plain waste of up to a kerf is a sliver that the blade takes away. For rip cuts, all is transposed.
This is the solvers' view alone: the checkers and the enumeration have their own accounts of a saw.
"""

from typing import NamedTuple

from starcut.instances.glass.model import (
    RESIDUAL,
    WASTE,
    GlassInstance,
    GlassSolution,
    Item,
    Node,
    Parameters,
    Saw,
)
from starcut.instances.numbers import Rational, ratio


class _SawnParameters(Parameters, frozen=True):
    kerf: int = 0
    trim: int = 0

    @property
    def sliver(self) -> int:
        return self.kerf

    @property
    def min_residual(self) -> int:
        """An offcut keeps its trim."""
        return max(0, self.min_waste - self.trim)


class Translation(NamedTuple):
    real: GlassInstance
    saw: Saw
    rips: bool
    plain: GlassInstance

    def waste(self, plain_waste: Rational) -> Rational:
        """The real waste of a plan, which never falls as the plain waste rises."""
        inner, outer = self.plain.parameters, self.real.parameters
        length, across = (outer.height, outer.width) if self.rips else (outer.width, outer.height)
        full, rest = divmod(-(-(plain_waste + self.plain.item_area) // inner.height), inner.width)
        has_offcut = inner.width - rest > self.saw.kerf
        last = 0 if rest == 0 else self.saw.trim + rest if has_offcut else length
        return ratio(
            max(0, (full * length + last) * across - self.real.item_area), self.saw.scale**2
        )

    def plan(self, plain: GlassSolution) -> GlassSolution:
        kerf, trim, sheet = self.saw.kerf, self.saw.trim, self.real.parameters
        nodes: list[Node] = []
        names: dict[int | None, int] = {}
        for node in plain.nodes:
            x, y, width, height = (
                node.x + trim,
                node.y + trim,
                node.width - kerf,
                node.height - kerf,
            )
            box = (y, x, height, width) if self.rips else (x, y, width, height)
            if node.parent is None:
                box = 0, 0, sheet.width, sheet.height
            if min(box[2:]) > 0 or node.type not in (WASTE, RESIDUAL):
                names[node.id] = len(nodes)
                nodes.append(
                    Node(
                        node.plate, len(nodes), *box, node.type, node.depth, names.get(node.parent)
                    )
                )
        return GlassSolution(tuple(nodes), self.rips)


def translations(instance: GlassInstance, saw: Saw) -> list[Translation]:
    """One for each direction that the first cut may take."""
    directions = {"cross": [False], "rip": [True], "any": [False, True]}[saw.first_cut]
    return [Translation(instance, saw, rips, _plain(instance, saw, rips)) for rips in directions]


def _plain(instance: GlassInstance, saw: Saw, rips: bool) -> GlassInstance:
    sheet, order = instance.parameters, -1 if rips else 1
    width, height = [side - 2 * saw.trim + saw.kerf for side in (sheet.width, sheet.height)][
        ::order
    ]
    column, row, waste = (
        least and least + saw.kerf
        for least in (sheet.min_first_cut, sheet.min_second_cut, sheet.min_waste)
    )
    items = (
        Item(item.id, sides[0], sides[1], item.stack, item.sequence, item.oriented)
        for item in instance.items
        for sides in [(item.length + saw.kerf, item.width + saw.kerf)[::order]]
    )
    plates = _SawnParameters(
        sheet.plates, width, height, column, width, row, waste, saw.kerf, saw.trim
    )
    return GlassInstance(tuple(items), (), plates)
