"""Guillotine glass cutting (thesis III.1; ROADEF/EURO 2018): batches and cutting plans."""

from typing import ClassVar, Literal

from starcut.instances import limits
from starcut.instances.errors import InputError
from starcut.instances.numbers import Rational, settle_rational, settle_whole
from starcut.instances.record import Record, settle_truth, settle_tuple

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

    @property
    def sliver(self) -> int:
        """The widest gap that need not obey `min_waste`. Only a saw's blade makes it above 0."""
        return 0

    @property
    def min_residual(self) -> int:
        return self.min_waste


class Item(Record, frozen=True):
    """A pane of `length` by `width`, which plans name by its `id`, and people by its `name`.

    Within a `stack`, items must be cut in rising `sequence`. An item may be turned unless it is
    `oriented`: then its length lies along the plate's width.
    """

    id: int
    length: int
    width: int
    stack: int
    sequence: int
    oriented: bool = False
    name: str | None = None

    def ways(self) -> list[tuple[int, int]]:
        """The (width, height) pairs with which it may lie on a plate."""
        turned = () if self.oriented else [(self.width, self.length)]
        return sorted({(self.length, self.width), *turned})

    def __post_init__(self) -> None:
        settle_truth(self, "oriented")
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


class Saw(Record, frozen=True):
    """A workshop's rules. Each cut takes away a `kerf`, and each edge of a plate a `trim`.

    The `first_cut` of every plate is a crosscut, through its height; a rip, along its width; or
    any, though the same for all plates. All lengths of the instance, these too, are in units of
    1 / `scale` of the cut list's `unit`. Waste is in that unit squared.
    """

    kerf: int = 0
    trim: int = 0
    first_cut: Literal["cross", "rip", "any"] = "any"
    scale: int = 1
    unit: str | None = None
    material: str | None = None

    def __post_init__(self) -> None:
        for field, least in (("kerf", 0), ("trim", 0), ("scale", 1)):
            settle_whole(self, field, least, limits.LENGTH)
        if self.first_cut not in ("cross", "rip", "any"):
            raise InputError(f"first_cut is {self.first_cut!r}, but must be cross, rip or any")


class GlassInstance(Record, frozen=True):
    """Cut all `items` from the plates, in the plates' order, with the least waste.

    No item or cut may enter one of the `defects`. `parameters` describes the plates and the table.
    `saw` is for a workshop's cut list.
    """

    problem: ClassVar[str] = "glass"
    maximise: ClassVar[bool] = False

    items: tuple[Item, ...]
    defects: tuple[Defect, ...] = ()
    parameters: Parameters = Parameters()
    saw: Saw | None = None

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

        if self.saw is not None:
            self._require_sawable(self.saw)

    def _require_sawable(self, saw: Saw) -> None:
        sides = self.parameters.width, self.parameters.height
        if self.defects or self.parameters.max_first_cut < max(sides):
            raise InputError("with a saw there can be no defects, and no limit on a column's width")
        least = (
            self.parameters.min_first_cut,
            self.parameters.min_second_cut,
            self.parameters.min_waste,
        )
        if min(sides) - 2 * saw.trim < max(1, *least):
            raise InputError("the trim and the least sizes leave nothing of the sheet")
        if max(sides) + saw.kerf > limits.LENGTH:
            raise InputError(f"sheet and kerf are together above the limit of {limits.LENGTH:,}")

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
    """A cutting plan: the `nodes` of one cut tree for each plate used.

    If it `rips`, which only a saw may allow, the cuts at depths 1 and 3 are the horizontal ones.
    """

    problem: ClassVar[str] = "glass"

    nodes: tuple[Node, ...]
    rips: bool = False

    def __post_init__(self) -> None:
        settle_truth(self, "rips")
        settle_tuple(self, "nodes", Node)


class GlassCertificate(Record, frozen=True):
    """`prices`, one an item, from which anyone can recompute that no plan wastes below `bound`.

    They are whole numbers, in the order of the batch's items; only their ratios matter. All lengths
    are first rounded down to multiples of `unit`, which keeps the check short on fine scales.
    With a saw, `cases` has the certificate for each direction of the first cut instead.
    """

    problem: ClassVar[str] = "glass"

    bound: Rational
    prices: tuple[int, ...]
    unit: int = 1
    cases: tuple["GlassCertificate", ...] = ()

    def __post_init__(self) -> None:
        settle_rational(self, "bound", -limits.PROFIT, limits.PROFIT)
        settle_tuple(self, "cases", GlassCertificate)
        settle_tuple(self, "prices", int)
        settle_whole(self, "unit", 1, limits.LENGTH)
