"""Guillotine glass cutting (thesis III.1; ROADEF/EURO 2018): batches and cutting plans."""

from typing import ClassVar

from starcut.instances import limits
from starcut.instances.errors import InputError
from starcut.instances.numbers import settle_whole
from starcut.instances.record import Record, settle_tuple

WASTE, BRANCH, RESIDUAL = -1, -2, -3

_ID = 10**12


class Parameters(Record, frozen=True, omit_defaults=False):
    """The plates, and the limits of the cutting table. The defaults are the challenge's.

    There are `plates` plates of `width` by `height`. A column, made by the upright first cuts, is
    from `min_first_cut` to `max_first_cut` wide. A row of a column is at least `min_second_cut`
    high. A piece of waste measures at least `min_waste` both ways.
    """

    plates: int = 100
    width: int = 6000
    height: int = 3210
    min_first_cut: int = 100
    max_first_cut: int = 3500
    min_second_cut: int = 100
    min_waste: int = 20

    def __post_init__(self) -> None:
        settle_whole(self, "plates", 1, limits.PLATES)
        for side in ("width", "height", "max_first_cut"):
            settle_whole(self, side, 1, limits.LENGTH)
        settle_whole(self, "min_first_cut", 0, min(self.width, self.max_first_cut))
        settle_whole(self, "min_second_cut", 0, self.height)
        settle_whole(self, "min_waste", 0, min(self.width, self.height))


class Item(Record, frozen=True):
    """A pane of `length` by `width`, which may be turned. Plans name it by its `id`.

    Within a `stack`, items must be cut in rising `sequence`.
    """

    id: int
    length: int
    width: int
    stack: int
    sequence: int

    def __post_init__(self) -> None:
        for field in ("id", "stack", "sequence"):
            settle_whole(self, field, 0, _ID)
        for field in ("length", "width"):
            settle_whole(self, field, 1, limits.LENGTH)


class Defect(Record, frozen=True):
    """A flaw of `width` by `height` in a `plate`, with its lower left corner at `x`, `y`."""

    plate: int
    x: int
    y: int
    width: int
    height: int

    def __post_init__(self) -> None:
        settle_whole(self, "plate", 0, limits.PLATES)
        for field, least in (("x", 0), ("y", 0), ("width", 1), ("height", 1)):
            settle_whole(self, field, least, limits.LENGTH)


class GlassInstance(Record, frozen=True):
    """Cut all `items` from the plates, in the plates' order, with the least waste.

    No item or cut may enter one of the `defects`. `parameters` describes the plates and the table.
    """

    problem: ClassVar[str] = "glass"
    maximise: ClassVar[bool] = False

    items: tuple[Item, ...]
    defects: tuple[Defect, ...] = ()
    parameters: Parameters = Parameters()

    def __post_init__(self) -> None:
        settle_tuple(self, "items", Item, limits.ITEMS)
        settle_tuple(self, "defects", Defect)
        seen: dict[object, Item] = {}
        for index, item in enumerate(self.items):
            if fault := repetition(item, seen):
                raise InputError(f"items[{index}]: {fault}")
        for index, defect in enumerate(self.defects):
            if fault := misplacement(defect, self.parameters):
                raise InputError(f"defects[{index}]: {fault}")

    @property
    def item_area(self) -> int:
        return sum(item.length * item.width for item in self.items)

    def stacks(self) -> list[list[Item]]:
        """Each stack's items in the order in which they must be cut."""
        stacks: dict[int, list[Item]] = {}
        for item in sorted(self.items, key=lambda item: (item.stack, item.sequence)):
            stacks.setdefault(item.stack, []).append(item)
        return list(stacks.values())

    def defects_by_plate(self) -> dict[int, list[Defect]]:
        plates: dict[int, list[Defect]] = {}
        for defect in self.defects:
            plates.setdefault(defect.plate, []).append(defect)
        return plates


def repetition(item: Item, seen: dict[object, Item]) -> str | None:
    """What the item repeats of those `seen`, which it then joins."""
    if item.id in seen:
        return f"item {item.id} is there twice"
    if other := seen.get((item.stack, item.sequence)):
        return (
            f"items {other.id} and {item.id} are both number {item.sequence} of stack {item.stack}"
        )
    seen[item.id] = seen[item.stack, item.sequence] = item
    return None


def misplacement(defect: Defect, plates: Parameters) -> str | None:
    """A defect may stick out over the edge, but one wholly outside belongs to other plates."""
    if defect.x >= plates.width or defect.y >= plates.height:
        return f"({defect.x}, {defect.y}) is outside a plate of {plates.width} x {plates.height}"
    return None


class Node(Record, frozen=True):
    """A rectangle of a `plate`'s cut tree: `width` by `height`, with its lower left at `x`, `y`.

    `type` is an item's id, or -1 for waste, -2 if it is cut further, -3 for the residual. `depth`
    is the level of the cuts that made it, and `parent` the `id` of the node that it was cut from. A
    whole plate has depth 0 and no parent.
    """

    plate: int
    id: int
    x: int
    y: int
    width: int
    height: int
    type: int
    depth: int
    parent: int | None = None

    def __post_init__(self) -> None:
        for field in ("plate", "id", "x", "y", "width", "height", "depth"):
            settle_whole(self, field, -_ID, _ID)
        settle_whole(self, "type", RESIDUAL, _ID)
        if self.parent is not None:
            settle_whole(self, "parent", -_ID, _ID)


class GlassSolution(Record, frozen=True):
    """A cutting plan: the `nodes` of one cut tree for each plate used."""

    problem: ClassVar[str] = "glass"

    nodes: tuple[Node, ...]

    def __post_init__(self) -> None:
        settle_tuple(self, "nodes", Node)


class GlassCertificate(Record, frozen=True):
    """`prices`, one an item, from which anyone can recompute that no plan wastes below `bound`.

    They are whole numbers, in the order of the batch's items; only their ratios matter. All lengths
    are first rounded down to multiples of `unit`, which keeps the check short on fine scales.
    """

    problem: ClassVar[str] = "glass"

    bound: int
    prices: tuple[int, ...]
    unit: int = 1

    def __post_init__(self) -> None:
        settle_whole(self, "bound", -limits.PROFIT, limits.PROFIT)
        settle_tuple(self, "prices", int)
        settle_whole(self, "unit", 1, limits.LENGTH)
