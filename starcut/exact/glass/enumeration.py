"""Ground truth by exhaustion: every cut tree, with every cut at every whole position.

With a saw it works on the real sheet, with real kerfs between the pieces. It is the one method that
does without `kerf.py`, and so can show that translation wrong.
"""

from collections.abc import Iterator
from typing import NamedTuple

from starcut.engine.run import Run
from starcut.exact.glass.fitting import NO_PLAN, require_fit, useful_plates
from starcut.instances.glass.model import (
    BRANCH,
    RESIDUAL,
    WASTE,
    GlassInstance,
    GlassSolution,
    Node,
    Saw,
)
from starcut.instances.glass.wording import misfits, refusal_text
from starcut.instances.numbers import ratio

_ENTRY_BYTES = 600

_Taken = tuple[int, ...]  # how many items of each stack are cut
_Span = tuple[int, int]


class _Piece(NamedTuple):
    """It is `size` wide between the cuts that made it, and starts at `offset` within its parent."""

    offset: int
    size: int
    type: int
    parts: tuple["_Piece", ...] = ()


_Content = tuple[int, tuple[_Piece, ...]]  # a piece's type and parts
_Ways = dict[_Taken, tuple[_Piece, ...]]  # for each outcome, one sequence of pieces that has it
_Plates = list[tuple[_Piece, ...]]


def solve(instance: GlassInstance, run: Run) -> None:
    saw = instance.saw or Saw(first_cut="cross")
    if instance.saw is None or not instance.items:
        require_fit(instance, run)
    for direction in () if any(misfits(instance, saw)) else ("cross", "rip"):
        if saw.first_cut in (direction, "any") and (
            found := _shortest_plan(instance, saw, direction == "rip", run)
        ):
            waste = ratio(found[0] - instance.item_area, saw.scale**2)
            run.offer(waste, _plan(instance, saw.trim, found[1], direction == "rip"))
    if run.objective is not None:
        run.prove(run.objective)
    else:
        run.refute(NO_PLAN if instance.saw is None else refusal_text(instance, saw))


def _shortest_plan(
    instance: GlassInstance, saw: Saw, rips: bool, run: Run
) -> tuple[int, _Plates] | None:
    """The area that it uses, and each plate's columns."""
    limits, everything = instance.parameters, tuple(map(len, instance.stacks()))
    length, breadth = (limits.height, limits.width) if rips else (limits.width, limits.height)
    along, across = (saw.trim, length - saw.trim), (saw.trim, breadth - saw.trim)
    reached: dict[_Taken, _Plates] = {(0,) * len(everything): []}
    for number in range(useful_plates(instance)):
        plate = _Plate(instance, saw, rips, number, run)
        prefixes = {taken: plate.prefixes(1, along, across, taken) for taken in reached}
        for end in range(along[0] + 1, along[1] + 1):
            offcut = end + saw.kerf
            for taken, earlier in reached.items():
                if not (columns := prefixes[taken][end].get(everything)):
                    continue
                if offcut >= along[1]:
                    return (number + 1) * length * breadth, [*earlier, columns]
                if length - offcut >= limits.min_waste:
                    rest = _Piece(offcut - along[0], along[1] - offcut, RESIDUAL)
                    return (number * length + offcut) * breadth, [*earlier, (*columns, rest)]
        following = {taken: [*earlier, ()] for taken, earlier in reached.items()}
        for taken, earlier in reached.items():
            for after, columns in plate.fillings(prefixes[taken], along).items():
                following.setdefault(after, [*earlier, columns])
        reached = following
    return None


def _plan(instance: GlassInstance, trim: int, plates: _Plates, rips: bool) -> GlassSolution:
    nodes: list[Node] = []

    def add(parts: tuple[_Piece, ...], parent: Node, margin: int) -> None:
        for offset, size, kind, inner in parts:
            x, y = parent.x + margin, parent.y + margin
            if (parent.depth % 2 == 0) != rips:
                box = x + offset, y, size, parent.height - 2 * margin
            else:
                box = x, y + offset, parent.width - 2 * margin, size
            nodes.append(Node(parent.plate, len(nodes), *box, kind, parent.depth + 1, parent.id))
            add(inner, nodes[-1], 0)

    size = instance.parameters.width, instance.parameters.height
    for number, columns in enumerate(plates):
        nodes.append(Node(number, len(nodes), 0, 0, *size, BRANCH if columns else WASTE, 0))
        add(columns, nodes[-1], trim)
    return GlassSolution(tuple(nodes), rips)


class _Plate:
    def __init__(
        self, instance: GlassInstance, saw: Saw, rips: bool, number: int, run: Run
    ) -> None:
        self._limits, self._stacks, self._run = instance.parameters, instance.stacks(), run
        self._kerf, self._rips = saw.kerf, rips
        self._defects = instance.defects_by_plate().get(number, [])
        self._known: dict[tuple[int, _Span, _Span, _Taken], dict[_Taken, _Content]] = {}

    def prefixes(self, depth: int, along: _Span, across: _Span, taken: _Taken) -> dict[int, _Ways]:
        """For each position, the sequences of pieces of this depth whose last one ends there.

        Before each piece, one more cut may take away a sliver of up to a kerf.
        """
        kerf = self._kerf
        ending: dict[int, _Ways] = {along[0] - kerf: {taken: ()}}
        starting: dict[int, _Ways] = {}
        for end in range(along[0] + 1, along[1] + 1):
            self._run.check()
            starting[end - 1] = _either(ending, end - 1 - 2 * kerf, end - 1 - kerf)
            ending[end] = {}
            if not self._is_clear(depth, (end, end), across):
                continue
            for start, ways in starting.items():
                for before, pieces in ways.items():
                    for after, content in self._pieces(depth, (start, end), across, before).items():
                        if after not in ending[end]:
                            piece = _Piece(start - along[0], end - start, *content)
                            ending[end][after] = *pieces, piece
        return {end: ways for end, ways in ending.items() if end > along[0]}

    def fillings(self, prefixes: dict[int, _Ways], along: _Span) -> _Ways:
        """Those that leave nothing, or what the last cut takes whole."""
        return _either(prefixes, along[1] - self._kerf, along[1])

    def _pieces(
        self, depth: int, along: _Span, across: _Span, taken: _Taken
    ) -> dict[_Taken, _Content]:
        if not self._defects:  # then all places are alike
            along, across = (0, along[1] - along[0]), (0, across[1] - across[0])
        key = depth, along, across, taken
        if key not in self._known:
            self._run.require_memory(_ENTRY_BYTES * len(self._known))
            self._known[key] = dict(self._find_pieces(*key))
        return self._known[key]

    def _find_pieces(
        self, depth: int, along: _Span, across: _Span, taken: _Taken
    ) -> Iterator[tuple[_Taken, _Content]]:
        limits, size, other = self._limits, along[1] - along[0], across[1] - across[0]
        if depth == 1 and size > limits.max_first_cut:
            return
        if size >= {1: limits.min_first_cut, 2: limits.min_second_cut}.get(depth, 0):
            if depth < 3:
                prefixes = self.prefixes(depth + 1, across, along, taken)
                for after, parts in self.fillings(prefixes, across).items():
                    yield after, (BRANCH, parts)
            if depth == 3:
                yield from self._cut_once(along, across, taken)
            if self._is_clear(depth, along, across):
                sides = (size, other) if depth % 2 != self._rips else (other, size)
                for number, (stack, count) in enumerate(zip(self._stacks, taken, strict=True)):
                    if count < len(stack) and sides in stack[count].ways():
                        after = *taken[:number], count + 1, *taken[number + 1 :]
                        yield after, (stack[count].id, ())
        if min(size, other) >= limits.min_waste:
            yield taken, (WASTE, ())

    def _cut_once(
        self, along: _Span, across: _Span, taken: _Taken
    ) -> Iterator[tuple[_Taken, _Content]]:
        """The blade runs from `cut` on, and may hang over either edge of the cell."""
        (bottom, top), kerf = across, self._kerf
        for cut in range(bottom - kerf + 1, top):
            if self._is_clear(4, (cut, cut), along):
                ways: _Ways = {taken: ()}
                for span in ((bottom, cut), (cut + kerf, top)):
                    if span[0] < span[1]:
                        ways = {
                            after: (*parts, _Piece(span[0] - bottom, span[1] - span[0], *content))
                            for before, parts in ways.items()
                            for after, content in self._pieces(4, span, along, before).items()
                        }
                for after, parts in ways.items():
                    if after != taken:
                        yield after, (BRANCH, parts)

    def _is_clear(self, depth: int, along: _Span, across: _Span) -> bool:
        (left, right), (bottom, top) = (along, across) if depth % 2 else (across, along)
        if left == self._limits.width or bottom == self._limits.height:
            return True  # the plate's edge is no cut, even where a defect sticks out
        return all(
            right <= d.x or left >= d.x + d.width or top <= d.y or bottom >= d.y + d.height
            for d in self._defects
        )


def _either(ways: dict[int, _Ways], first: int, last: int) -> _Ways:
    return {
        taken: pieces
        for end in range(first, last + 1)
        for taken, pieces in ways.get(end, {}).items()
    }
