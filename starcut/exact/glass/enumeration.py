"""Ground truth by exhaustion: every cut tree, with every cut at every whole position."""

from collections.abc import Iterator

from starcut.engine.run import Run
from starcut.exact.glass.fitting import NO_PLAN, require_fit, useful_plates
from starcut.exact.glass.tree import Piece, plan_of_trees
from starcut.instances.glass.model import BRANCH, RESIDUAL, WASTE, GlassInstance

_Taken = tuple[int, ...]  # how many items of each stack are cut
_Span = tuple[int, int]
_Ways = dict[_Taken, tuple[Piece, ...]]  # for each outcome, one sequence of pieces that has it
_ENTRY_BYTES = 600


def solve(instance: GlassInstance, run: Run) -> None:
    require_fit(instance, run)
    limits, stacks = instance.parameters, instance.stacks()
    everything = tuple(map(len, stacks))
    reached: dict[_Taken, list[tuple[Piece, ...]]] = {(0,) * len(stacks): []}
    for number in range(useful_plates(instance)):
        plate = _Plate(instance, number, run)
        prefixes = {
            taken: plate.prefixes(1, (0, limits.width), (0, limits.height), taken)
            for taken in reached
        }
        for x in range(1, limits.width + 1):
            for taken, earlier in reached.items():
                columns = prefixes[taken][x].get(everything)
                if columns and (x == limits.width or limits.width - x >= limits.min_waste):
                    rest = [Piece(x, limits.width, RESIDUAL)] * (x < limits.width)
                    run.conclude(*plan_of_trees(instance, [*earlier, (*columns, *rest)]))
                    return
        following = {taken: [*earlier, ()] for taken, earlier in reached.items()}
        for taken, earlier in reached.items():
            for after, columns in prefixes[taken][limits.width].items():
                following.setdefault(after, [*earlier, columns])
        reached = following
    run.refute(NO_PLAN)


class _Plate:
    def __init__(self, instance: GlassInstance, number: int, run: Run) -> None:
        self._limits, self._stacks, self._run = instance.parameters, instance.stacks(), run
        self._defects = instance.defects_by_plate().get(number, [])
        self._known: dict[tuple[int, _Span, _Span, _Taken], dict[_Taken, Piece]] = {}

    def prefixes(self, depth: int, along: _Span, across: _Span, taken: _Taken) -> dict[int, _Ways]:
        """For each position, the ways to fill the region up to there with pieces of this depth."""
        ways: dict[int, _Ways] = {along[0]: {taken: ()}}
        for end in range(along[0] + 1, along[1] + 1):
            self._run.check()
            ways[end] = {}
            if self._is_clear(depth, (end, end), across):
                for start in range(along[0], end):
                    for before, pieces in ways[start].items():
                        for after, piece in self._pieces(
                            depth, (start, end), across, before
                        ).items():
                            ways[end].setdefault(after, (*pieces, piece))
        return ways

    def _pieces(
        self, depth: int, along: _Span, across: _Span, taken: _Taken
    ) -> dict[_Taken, Piece]:
        key = depth, along, across, taken
        if key not in self._known:
            self._run.require_memory(_ENTRY_BYTES * len(self._known))
            self._known[key] = dict(self._find_pieces(*key))
        return self._known[key]

    def _find_pieces(
        self, depth: int, along: _Span, across: _Span, taken: _Taken
    ) -> Iterator[tuple[_Taken, Piece]]:
        limits, size, other = self._limits, along[1] - along[0], across[1] - across[0]
        if depth == 1 and size > limits.max_first_cut:
            return
        if size >= {1: limits.min_first_cut, 2: limits.min_second_cut}.get(depth, 0):
            if depth < 3:
                for after, parts in self.prefixes(depth + 1, across, along, taken)[
                    across[1]
                ].items():
                    yield after, Piece(*along, BRANCH, parts)
            if depth == 3:
                yield from self._cut_in_two(along, across, taken)
            if self._is_clear(depth, along, across):
                for number, (stack, count) in enumerate(zip(self._stacks, taken, strict=True)):
                    for item in stack[count : count + 1]:
                        if ((size, other) if depth % 2 else (other, size)) in item.ways():
                            yield (
                                (*taken[:number], count + 1, *taken[number + 1 :]),
                                Piece(*along, item.id),
                            )
        if min(size, other) >= limits.min_waste:
            yield taken, Piece(*along, WASTE)

    def _cut_in_two(
        self, along: _Span, across: _Span, taken: _Taken
    ) -> Iterator[tuple[_Taken, Piece]]:
        for y in range(across[0] + 1, across[1]):
            if self._is_clear(4, (y, y), along):
                for between, lower in self._pieces(4, (across[0], y), along, taken).items():
                    for after, upper in self._pieces(4, (y, across[1]), along, between).items():
                        if after != taken:
                            yield after, Piece(*along, BRANCH, (lower, upper))

    def _is_clear(self, depth: int, along: _Span, across: _Span) -> bool:
        (left, right), (bottom, top) = (along, across) if depth % 2 else (across, along)
        if left == self._limits.width or bottom == self._limits.height:
            return True  # the plate's edge is no cut, even where a defect sticks out
        return all(
            right <= d.x or left >= d.x + d.width or top <= d.y or bottom >= d.y + d.height
            for d in self._defects
        )
