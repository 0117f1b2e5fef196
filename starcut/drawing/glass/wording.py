"""What the sheets for the saw call sizes, parts and cuts."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import count, product
from string import ascii_uppercase

from starcut.drawing.canvas import legible
from starcut.instances.glass.layouts import Cut, Layout
from starcut.instances.glass.model import BRANCH, WASTE, GlassInstance, Item, Node, Saw
from starcut.instances.numbers import show

GRAIN = "\u2194"
_LETTERS = ascii_uppercase.replace("P", "").replace("I", "").replace("O", "")


class Wording:
    """Each kind of part has a number, and a tag such as P4."""

    def __init__(self, instance: GlassInstance, saw: Saw) -> None:
        self.saw, self.sheet = saw, instance.parameters
        self._items = {item.id: item for item in instance.items}
        self._numbers: dict[object, int] = {}
        self.kinds = {self.number(item): item for item in instance.items}

    def number(self, item: Item) -> int:
        kind = item.name, item.length, item.width, item.oriented
        return self._numbers.setdefault(kind, len(self._numbers) + 1)

    def parts(self, layout: Layout) -> list[tuple[Item, Node]]:
        return [(self._items[node.type], node) for node in layout.nodes if node.type in self._items]

    def size(self, *lengths: int) -> str:
        return " \u00d7 ".join(map(self._length, lengths))

    def _length(self, steps: int) -> str:
        """Inches, and whatever else comes in eighths or finer halvings, are fractions."""
        if steps < 0:
            return f"-{self._length(-steps)}"
        scale, unit = self.saw.scale, self.saw.unit
        whole, rest = divmod(Fraction(steps, scale), 1)
        if rest and scale & (scale - 1) == 0 and (unit == "in" or (unit is None and scale >= 8)):
            return f"{whole} {rest}" if whole else str(rest)
        return show(whole + rest)

    def offcut(self, cut: Cut) -> Node:
        """With its untrimmed edges."""
        beyond = cut.position + self.saw.kerf
        x, y = (beyond, 0) if cut.is_upright else (0, beyond)
        return Node(0, 0, x, y, self.sheet.width - x, self.sheet.height - y, BRANCH, 1)

    def part_line(self, number: int, copies: int) -> str:
        item = self.kinds[number]
        size = self.size(item.length, item.width) + f" {GRAIN}" * item.oriented
        return f"P{number}  {copies} of {size}  {legible(item.name or '')}"

    def cut_lines(self, layout: Layout) -> Iterator[str]:
        """The piece to take, the fence's setting, and what comes of it."""
        fresh = ("".join(word) for length in count(1) for word in product(_LETTERS, repeat=length))
        letters: dict[Node | None, str] = {None: "sheet"}

        def name(piece: Node) -> str:
            if piece.type == BRANCH and piece not in letters:
                letters[piece] = next(fresh)
            item = self._items.get(piece.type)
            return f"P{self.number(item)}" if item else letters.get(piece, "waste")

        if not self.parts(layout):
            return
        if cut := layout.offcut:
            yield f"1.  sheet: {_verb(cut)} {self.size(cut.position)}; the rest is the offcut"
        if self.saw.trim:
            edges = "the other three edges" if layout.offcut else "each edge"
            yield f"     trim {self.size(self.saw.trim)} off {edges}"
        for number, cut in enumerate(layout.cuts, 1 + bool(layout.offcut)):
            action = f"{_verb(cut)} {self.size(cut.remains)} from the far edge"
            if cut.piece is not None:
                fence = self.size(cut.piece.width if cut.is_upright else cut.piece.height)
                action = f"{_verb(cut)} {fence} \u2192 {name(cut.piece)}"
            rest = f", rest {name(cut.rest)}" if cut.rest and cut.rest.type != WASTE else ""
            position = f"{'x' if cut.is_upright else 'y'}\u00a0=\u00a0{self.size(cut.position)}"
            yield f"{number}.  {letters[cut.source]}: {action}{rest}  ({position})"


def _verb(cut: Cut) -> str:
    return "cross" if cut.is_upright else "rip"
