"""Recomputing the bound of a certificate, in whole numbers and with no solver.

Let V(L) be the most that the items on the first L of one plate can cost, if stacks and defects are
ignored and different rows may hold the same item. A plan with K full plates and L of the next must
have K V(width) + V(L) at least the sum of the prices. docs/bounds.md has the argument.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import combinations_with_replacement
from typing import Any

import numpy as np
from numpy.typing import NDArray

from starcut.instances.glass.kerf import translations
from starcut.instances.glass.model import GlassCertificate, GlassInstance, Saw
from starcut.instances.numbers import show
from starcut.verify.verdict import Verdict

_Table = NDArray[Any]
_Cells = dict[int, list[tuple[int, int, int]]]  # by the row's height: width, price and copies
_MOST_STEPS, _MOST_LENGTH, _MOST_PAIRS = 10**11, 20_000, 10**7
_STRIP = 64  # columns at a time, which keeps the table in the processor's cache


def check_certificate(instance: GlassInstance, certificate: GlassCertificate) -> Verdict:
    if instance.saw is not None:
        return _check_each_direction(instance, instance.saw, certificate)
    if violations := tuple(f"certificate: {fault}" for fault in _faults(instance, certificate)):
        return Verdict(violations)
    length = _least_length(instance, certificate)
    bound = max(0, length * instance.parameters.height - instance.item_area)
    if bound < certificate.bound:
        fault = f"certificate: it claims {certificate.bound}, but its prices prove only {bound}"
        return Verdict((fault,))
    return Verdict((), bound=bound)


def _check_each_direction(
    instance: GlassInstance, saw: Saw, certificate: GlassCertificate
) -> Verdict:
    ways, bounds = translations(instance, saw), []
    if len(certificate.cases) != len(ways):
        return Verdict((f"certificate: it needs {len(ways)} case(s), one for each first cut",))
    for way, case in zip(ways, certificate.cases, strict=True):
        if (verdict := check_certificate(way.plain, case)).bound is None:
            return verdict
        bounds.append(way.waste(verdict.bound))
    if min(bounds) < certificate.bound:
        fault = (
            f"it claims {show(certificate.bound)}, but its prices prove only {show(min(bounds))}"
        )
        return Verdict((f"certificate: {fault}",))
    return Verdict((), bound=min(bounds))


def _faults(instance: GlassInstance, certificate: GlassCertificate) -> Iterator[str]:
    plates, prices, unit = instance.parameters, certificate.prices, certificate.unit
    if len(prices) != len(instance.items):
        yield f"it has {len(prices)} prices for {len(instance.items)} items"
    for item, price in zip(instance.items, prices, strict=False):
        if not 0 <= price < 2**30:
            yield f"the price of item {item.id} is not from 0 to 2**30"
        elif price and min(item.length, item.width) < unit:
            yield f"item {item.id} is thinner than the unit, so its price must be 0"
    sizes = {
        frozenset((i.length, i.width)) for i in instance.items if min(i.length, i.width) >= unit
    }
    if sum(n * n for n in Counter(side for size in sizes for side in size).values()) > _MOST_PAIRS:
        yield "too many sizes share a side to be checked in pairs; it needs a larger unit"
    width, height = plates.width // unit, plates.height // unit
    widest = min(plates.max_first_cut // unit, width)
    if max(width, height) > _MOST_LENGTH or widest * height**2 > _MOST_STEPS:
        yield f"a unit of {unit} is too fine to check on plates of this size"


def _least_length(instance: GlassInstance, certificate: GlassCertificate) -> int:
    plates, unit, total = instance.parameters, certificate.unit, sum(certificate.prices)
    by_area = -(-instance.item_area // plates.height)
    if not total:
        return by_area
    # Rounding opens gaps of any size, so a coarse unit does without the minimum waste.
    gap = max(1, plates.min_waste) if unit == 1 else 1
    width, widest = plates.width // unit, min(plates.max_first_cut, plates.width) // unit
    rows = _rows(instance, certificate, gap, widest)
    column = np.concatenate(
        [_filled(rows[:, x : x + _STRIP])[-1] for x in range(0, widest + 1, _STRIP)]
    )
    pieces = np.full(width + 1, _nothing(rows), rows.dtype)
    pieces[gap:] = 0
    usable = slice(max(1, plates.min_first_cut // unit), widest + 1)
    pieces[usable] = np.maximum(pieces[usable], column[usable])
    earned = _filled(pieces[:, None])[:, 0].tolist()
    if earned[width] <= 0:
        return plates.plates * plates.width + 1  # there is no plan at all
    # The last plate's cuts end at its edge, or leave a residual that is wide enough.
    ends = [x for x in range(1, width + 1) if earned[x] >= 0 and not 0 < width - x < gap]
    lengths = (
        max(0, -((earned[x] - total) // max(earned[width], 1))) * plates.width + x * unit
        for x in ends
    )
    return max(by_area, min(lengths, default=0))


def _rows(instance: GlassInstance, certificate: GlassCertificate, gap: int, widest: int) -> _Table:
    """By height and width, the most that a row or a waste can earn; negative if there is none."""
    plates, unit = instance.parameters, certificate.unit
    loose, exact = _cells(instance, certificate, gap)
    rates = (-(-price // (h * w)) for h in exact for w, price, _ in exact[h])
    is_small = max(rates, default=0) * (plates.width // unit) * (plates.height // unit) < 2**30
    rows = np.zeros((plates.height // unit + 1, widest + 1), np.int32 if is_small else np.int64)
    rows[:] = _nothing(rows)
    so_far = rows[0].copy()  # by the exact width of cells that leave waste above or below
    so_far[0] = 0
    for height, row in enumerate(rows):
        _add_cells(so_far, loose[height])
        if height >= max(1, plates.min_second_cut // unit):
            row[:] = so_far
            _add_cells(row, exact[height])
        else:
            row[0] = 0
        if height >= gap:
            row[gap:] = np.maximum(row[gap:], np.maximum.accumulate(row)[: len(row[gap:])])
    rows[rows < 0] = _nothing(rows)
    return rows


def _cells(
    instance: GlassInstance, certificate: GlassCertificate, gap: int
) -> tuple[_Cells, _Cells]:
    """The cells that fit a row from some height on, and those that fill it exactly."""
    sizes: dict[frozenset[tuple[int, int]], list[int]] = defaultdict(list)
    for item, price in zip(instance.items, certificate.prices, strict=True):
        if min(item.length, item.width) >= certificate.unit:
            size = item.length, item.width
            sizes[frozenset([size] if item.oriented else [size, size[::-1]])].append(price)
    by_width = defaultdict(list)
    for ways, prices in sizes.items():
        for width, height in ways:
            pane = height // certificate.unit, max(prices), len(prices)
            by_width[width].append(pane)
    loose: _Cells = defaultdict(list)
    exact: _Cells = defaultdict(list)
    for full_width, panes in by_width.items():
        width = full_width // certificate.unit
        for height, price, copies in panes:
            exact[height].append((width, price, copies))
            loose[height + gap].append((width, price, copies))
        for lower, upper in combinations_with_replacement(panes, 2):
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


def _filled(pieces: _Table) -> _Table:
    """For each length, down the first axis, the most from any pieces that fill it exactly."""
    best, nothing = pieces.copy(), _nothing(pieces)
    for length in range(2, len(best)):
        half = length // 2
        split = (best[1 : half + 1] + best[length - 1 : length - half - 1 : -1]).max(axis=0)
        best[length] = np.maximum(best[length], np.where(split < 0, nothing, split))
    return best


def _nothing(table: _Table) -> int:
    """Two of these add up without overflow, and one outweighs all that a plate can earn."""
    return int(np.iinfo(table.dtype).min // 2)
