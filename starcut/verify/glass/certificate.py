"""Recomputing the bound of a certificate, in whole numbers and with no solver.

Let V(L) be the most that the items on the first L of one plate can cost, if stacks and defects are
ignored and different rows may hold the same item. A plan with K full plates and L of the next must
have K V(width) + V(L) at least the sum of the prices. docs/bounds.md has the argument.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import combinations_with_replacement
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from starcut.instances.glass.model import GlassCertificate, GlassInstance, Saw
from starcut.instances.numbers import Rational, ratio, show
from starcut.verify.verdict import Verdict

_Table = NDArray[Any]
_Cells = dict[int, list[tuple[int, int, int]]]  # by the row's height: width, price and copies

_MOST_STEPS, _MOST_LENGTH, _MOST_PAIRS = 10**11, 20_000, 10**7
_STRIP = 128  # columns at a time, which keeps the table in the processor's cache
_NO_SAW = Saw(first_cut="cross")


class _Room(NamedTuple):
    """What a plate offers and what each item takes of it, with the first cuts upright.

    With a saw, each piece is charged the kerf that follows it, both ways. The last piece needs no
    cut after it, so the trimmed sheet offers one kerf more than it measures.
    """

    width: int
    height: int
    narrowest: int  # column
    widest: int
    lowest: int  # row
    gap: int  # the least room that can stay empty
    last_gap: int  # the same, after the last column of the last plate
    sizes: list[frozenset[tuple[int, int]]]  # by item: each width and height that it may take


class _Pieces(NamedTuple):
    """What may be laid end to end. One that stretches may also be any amount longer."""

    lengths: list[int]
    values: _Table  # by piece and then by case; negative where there is no such piece
    stretching: int  # so many of the first pieces


def check_certificate(instance: GlassInstance, certificate: GlassCertificate) -> Verdict:
    saw = instance.saw or _NO_SAW
    directions = [way for way in ("cross", "rip") if saw.first_cut in (way, "any")]
    cases = certificate.cases if instance.saw else (certificate,)
    if len(cases) != len(directions):
        return _rejected(f"it needs {len(directions)} case(s), one for each first cut")
    bounds = []
    for direction, case in zip(directions, cases, strict=True):
        room = _room(instance, saw, direction == "rip")
        if faults := list(_faults(instance, room, case)):
            return _rejected(*faults)
        length = _least_length(room, case) or instance.parameters.plates * room.width + 1
        bounds.append(_least_waste(instance, saw, direction == "rip", room, length))
    if (bound := min(bounds)) < certificate.bound:
        claim = show(certificate.bound)
        return _rejected(f"it claims {claim}, but its prices prove only {show(bound)}")
    return Verdict((), bound=bound)


def _rejected(*faults: str) -> Verdict:
    return Verdict(tuple(f"certificate: {fault}" for fault in faults))


def _room(instance: GlassInstance, saw: Saw, rips: bool) -> _Room:
    """Slivers that the blade takes add up to a gap of any size, whatever the minimum waste."""
    plates, kerf = instance.parameters, saw.kerf
    along, across = (plates.height, plates.width) if rips else (plates.width, plates.height)
    width = along - 2 * saw.trim + kerf
    least_waste = 0 if kerf else plates.min_waste
    ways = []
    for item in instance.items:
        size = item.length + kerf, item.width + kerf
        fixed = size[::-1] if rips else size
        ways.append(frozenset([fixed] if item.oriented else [size, size[::-1]]))
    return _Room(
        width,
        height=across - 2 * saw.trim + kerf,
        narrowest=plates.min_first_cut and plates.min_first_cut + kerf,
        widest=min(plates.max_first_cut + kerf, width),
        lowest=plates.min_second_cut and plates.min_second_cut + kerf,
        gap=max(1, least_waste),
        last_gap=max(1, least_waste - saw.trim),
        sizes=ways,
    )


def _least_waste(
    instance: GlassInstance, saw: Saw, rips: bool, room: _Room, length: int
) -> Rational:
    """Of a plan whose columns take so much of the plates' room, laid end to end."""
    if not instance.items:
        return 0
    plates = instance.parameters
    along, across = (plates.height, plates.width) if rips else (plates.width, plates.height)
    full, last = divmod(length - 1, room.width)
    offcut_from = saw.trim + last + 1
    used = full * along + (offcut_from if offcut_from < along - saw.trim else along)
    cut = sum(item.length * item.width for item in instance.items)
    return ratio(max(0, used * across - cut), saw.scale**2)


def _faults(instance: GlassInstance, room: _Room, certificate: GlassCertificate) -> Iterator[str]:
    prices, unit = certificate.prices, certificate.unit
    if len(prices) != len(instance.items):
        yield f"it has {len(prices)} prices for {len(instance.items)} items"
    for item, ways, price in zip(instance.items, room.sizes, prices, strict=False):
        if not 0 <= price < 2**30:
            yield f"the price of item {item.id} is not from 0 to 2**30"
        elif price and min(min(ways)) < unit:
            yield f"item {item.id} is thinner than the unit, so its price must be 0"
    sizes = {frozenset(min(ways)) for ways in room.sizes if min(min(ways)) >= unit}
    if sum(n * n for n in Counter(side for size in sizes for side in size).values()) > _MOST_PAIRS:
        yield "too many sizes share a side to be checked in pairs; it needs a larger unit"
    width, height = room.width // unit, room.height // unit
    if max(width, height) > _MOST_LENGTH or room.widest // unit * height**2 > _MOST_STEPS:
        yield f"a unit of {unit} is too fine to check on plates of this size"


def _least_length(room: _Room, certificate: GlassCertificate) -> int | None:
    """None if no plate can hold anything that has a price, so that there is no plan at all."""
    unit, total = certificate.unit, sum(certificate.prices)
    by_area = max(1, -(-sum(w * h for w, h in map(min, room.sizes)) // room.height))
    if not total:
        return by_area
    if unit > 1:  # rounding opens gaps of any size
        room = room._replace(gap=1, last_gap=1)
    width, height = room.width // unit, room.height // unit
    rows = _rows(room, certificate)
    widths = list(range(max(1, room.narrowest // unit), room.widest // unit + 1))
    columns = np.zeros((len(widths), 1), rows.values.dtype)
    for first in range(0, len(widths), _STRIP):
        strip = np.array(widths[first : first + _STRIP])
        waste = np.where(strip < room.gap, _nothing(columns), 0)
        own = rows._replace(values=rows.values[:, strip])
        columns[first : first + _STRIP, 0] = _filled(height, own, room.gap, waste, whole=True)[-1]
    earned = _filled(width, _Pieces(widths, columns, 0), room.gap, 0, whole=False)[:, 0].tolist()
    # The last plate's cuts end at its edge, or leave a residual that is wide enough.
    ends = [x for x in range(1, width + 1) if earned[x] >= 0 and not 0 < width - x < room.last_gap]
    lengths = [
        max(0, -((earned[x] - total) // max(earned[width], 1))) * room.width + x * unit
        for x in ends
        if earned[width] > 0 or earned[x] >= total
    ]
    return max(by_area, min(lengths)) if lengths else None


def _rows(room: _Room, certificate: GlassCertificate) -> _Pieces:
    """By width, the most that a row can earn, at each height where a new cell fits.

    A row stretches if all its items have waste above or below.
    """
    unit, gap = certificate.unit, room.gap
    loose, exact = _cells(room, certificate)
    rates = (-(-price // (h * w)) for h in exact for w, price, _ in exact[h])
    is_small = max(rates, default=0) * (room.width // unit) * (room.height // unit) < 2**30
    allowed = range(max(1, room.lowest // unit), room.height // unit + 1)
    stretching = sorted({max(h, allowed.start) for h in loose if h < allowed.stop})
    heights = stretching + sorted(h for h in exact if h in allowed)
    rows = np.zeros((len(heights), room.widest // unit + 1), np.int32 if is_small else np.int64)
    so_far = np.full(rows.shape[1], _nothing(rows), rows.dtype)  # by the loose cells' exact width
    so_far[0] = 0
    waiting = sorted(loose, reverse=True)
    for index in np.argsort(heights).tolist():
        height, row = heights[index], rows[index]
        while waiting and waiting[-1] <= height:
            _add_cells(so_far, loose[waiting.pop()])
        row[:] = so_far
        if index >= len(stretching):
            _add_cells(row, exact[height])
        if height >= gap:
            row[gap:] = np.maximum(row[gap:], np.maximum.accumulate(row)[: len(row[gap:])])
    return _Pieces(heights, rows, len(stretching))


def _cells(room: _Room, certificate: GlassCertificate) -> tuple[_Cells, _Cells]:
    """The cells that fit a row from some height on, and those that fill it exactly."""
    sizes: dict[frozenset[tuple[int, int]], list[int]] = defaultdict(list)
    for ways, price in zip(room.sizes, certificate.prices, strict=True):
        if min(min(ways)) >= certificate.unit:
            sizes[ways].append(price)
    by_width = defaultdict(list)
    for ways, prices in sizes.items():
        for width, height in ways:
            by_width[width].append((height // certificate.unit, max(prices), len(prices)))
    loose: _Cells = defaultdict(list)
    exact: _Cells = defaultdict(list)
    for full_width, alike in by_width.items():
        width = full_width // certificate.unit
        for height, price, copies in alike:
            exact[height].append((width, price, copies))
            loose[height + room.gap].append((width, price, copies))
        for lower, upper in combinations_with_replacement(alike, 2):
            copies = lower[2] // 2 if lower is upper else min(lower[2], upper[2])
            pair = width, lower[1] + upper[1], copies
            exact[lower[0] + upper[0]].append(pair)
            if certificate.unit > 1:
                loose[lower[0] + upper[0] + 1].append(pair)
    return loose, exact


def _add_cells(row: _Table, cells: list[tuple[int, int, int]]) -> None:
    for width, price, copies in cells:
        for _ in range(min(copies, (len(row) - 1) // width)):
            row[width:] = np.maximum(row[width:], row[:-width] + price)


def _filled(longest: int, pieces: _Pieces, gap: int, waste: _Table | int, whole: bool) -> _Table:
    """For each length and case, the most from any pieces and waste that fill the length exactly.

    A piece adds nothing if earlier ones earn as much on its length. Those that stretch come first,
    so that whatever lies beside one of them stretches too, and can take up the slack. The others
    rise in length: for the `whole` length alone, only what leaves room for one more matters.
    """
    values = np.ascontiguousarray(pieces.values)
    best = np.full((longest + 1, values.shape[1]), _nothing(values), values.dtype)
    best[0], best[gap:] = 0, waste
    for index, (length, value) in enumerate(zip(pieces.lengths, values, strict=True)):
        if (value > np.maximum(best[length], -1)).any():
            if stretches := index < pieces.stretching:
                np.maximum(best[length:], value, out=best[length:])
            needed = best[: longest + 1 - length] if whole and not stretches else best
            for start in range(length, len(needed), length):
                block = needed[start : start + length]
                np.maximum(block, best[start - length :][: len(block)] + value, out=block)
            np.maximum(best[longest], best[longest - length] + value, out=best[longest])
    return best


def _nothing(table: _Table) -> int:
    """Two of these add up without overflow, and one outweighs all that a plate can earn."""
    return int(np.iinfo(table.dtype).min // 2)
