"""Quick lower bounds on waste, from packing the items with no regard to cuts.

None of them sees stacks, defects or the limit on cut levels, so all are weak on large batches.
"""

import math
from collections import Counter
from collections.abc import Iterator

import highspy
import numpy as np
from numpy.typing import NDArray

from starcut.engine.run import Run
from starcut.exact.glass.fitting import orientations, prove_length, require_fit
from starcut.instances.glass.model import GlassInstance

_Kinds = list[tuple[tuple[tuple[int, int], ...], int]]  # orientations, and how many items have them
_Sizes = NDArray[np.int64]
_FINE = 2**30
_KNAPSACK_CELLS = 4000


def quick_bound(instance: GlassInstance, run: Run) -> None:
    """The widest item, and dual feasible functions. Ends the run if no plan can exist."""
    require_fit(instance, run)
    limits, kinds = instance.parameters, _kinds(instance)
    sizes = np.array([(ways[0], ways[-1]) for ways, _ in kinds])
    widths, heights, counts = sizes[..., 0], sizes[..., 1], np.array([count for _, count in kinds])
    narrowest = np.maximum(widths.min(axis=1), limits.min_first_cut)
    length = int(narrowest.max())
    across = list(_rescalings(widths, limits.width))
    for new_heights, new_height in _rescalings(heights, limits.height):
        length = max(length, -(-int((widths * new_heights).min(axis=1) @ counts) // new_height))
        for new_widths, new_width in across:
            area = int((new_widths * new_heights).min(axis=1) @ counts)
            full_plates = (area - 1) // (new_width * new_height)
            length = max(length, full_plates * limits.width + int(narrowest.min()))
    prove_length(length, instance, run)


def _rescalings(sizes: _Sizes, room: int) -> Iterator[tuple[_Sizes, int]]:
    """New sizes and a new room, such that sizes that fit side by side still do."""
    yield sizes, room
    for k in range(1, 7):
        # Fekete and Schepers' u(k), times k (k + 1).
        parts, rest = np.divmod(sizes * (k + 1), room)
        yield np.where(rest == 0, parts * k, parts * (k + 1)), k * (k + 1)
    small = np.unique(np.minimum(sizes, room - sizes + 1))
    small = small[2 * small <= room]
    for threshold in small[:: 1 + len(small) // 20]:
        yield np.where(sizes > room - threshold, room, np.where(sizes < threshold, 0, sizes)), room


def slice_bound(instance: GlassInstance, run: Run) -> Iterator[None]:
    """Cut the items into upright slices of width 1, and pack those into the plates' height.

    A linear program suggests a worth for each item. If no upright line can cross slices worth more
    than K, the length is at least the total worth over K. That step is in whole numbers.
    """
    kinds, height = _kinds(instance), instance.parameters.height
    counts = np.array([count for _, count in kinds], float)
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    for count in counts:
        highs.addRow(count, np.inf, 0, [], [])
    for row, (ways, _) in enumerate(kinds):
        highs.addCol(ways[0][0], 0, np.inf, 1, [row], [1.0])
    unit = 1 + (height - 1) // _KNAPSACK_CELLS
    while True:
        highs.setOptionValue("time_limit", highs.getRunTime() + run.remaining + 0.01)
        highs.run()
        worths = [max(0, int(dual * _FINE)) for dual in highs.getSolution().row_dual]
        most, line = _best_line(kinds, worths, height // unit, unit)
        total = sum(worth * count for worth, (_, count) in zip(worths, kinds, strict=True))
        prove_length(-(-total // max(most, 1)), instance, run)
        if most <= _FINE * (1 + 1e-5) or run.bound == _waste(
            highs.getInfo().objective_function_value, instance
        ):
            return
        highs.addCol(1, 0, np.inf, len(line), list(line), list(line.values()))
        yield


def _best_line(
    kinds: _Kinds, worths: list[int], room: int, unit: int
) -> tuple[int, dict[int, float]]:
    """The most that one line can cross, and the share of each kind of item that it then takes."""
    best = np.zeros(room + 1, np.int64)
    steps = []
    for row, (ways, count) in enumerate(kinds):
        lowest = max(1, min(height for _, height in ways))
        for _ in range(min(count, (room + 1) * unit // lowest) if worths[row] else 0):
            after, choice = best.copy(), np.zeros(room + 1, np.int8)
            for number, (width, height) in enumerate(ways, 1):
                size = height // unit
                taken = best[: room + 1 - size] - (-worths[row] // width)
                choice[size:][taken > after[size:]] = number
                np.maximum(after[size:], taken, out=after[size:])
            best = after
            steps.append((row, choice))
    line: dict[int, float] = {}
    for row, choice in reversed(steps):
        if choice[room]:
            width, height = kinds[row][0][choice[room] - 1]
            line[row] = line.get(row, 0) + 1 / width
            room -= height // unit
    return int(best[-1]), line


def _kinds(instance: GlassInstance) -> _Kinds:
    return list(Counter(map(tuple, orientations(instance).values())).items())


def _waste(length: float, instance: GlassInstance) -> int:
    return math.ceil(length - 1e-6) * instance.parameters.height - instance.item_area
