"""A glass instance as flat arrays, and the records that the branching scheme works on."""

from hashlib import blake2b
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from starcut.engine.compiled import Array
from starcut.exact.glass.fitting import stacks_of
from starcut.instances.glass.model import GlassInstance, Item

NO_PANE = 2**16 - 1

PANE = np.dtype(
    [
        ("width", np.int32),
        ("height", np.int32),
        ("stack", np.uint16),
        ("side", np.uint16),  # the same number for all panes of the same width
        ("follower", np.uint16),  # the pane of the stack's next item that is as wide, or NO_PANE
        ("is_usable", np.uint16),  # a square or an oriented item goes one way only
        ("key", np.int64),
    ]
)
"""An item one way round. Panes 2i and 2i + 1 are the i-th item, counted stack by stack."""

DEFECT = np.dtype([(name, np.int32) for name in ("left", "right", "bottom", "top")])

# How far a cut may still move: the thesis's z1 and z2.
TOUCHING, FREE, FIXED = range(3)
# How an insertion gets past a defect.
CORNER, ON_TOP, AFTER_WASTE_CELL, AFTER_WASTE_ROW, AFTER_WASTE_COLUMN = range(5)

_MOVE = [
    ("lower", np.uint16),
    ("upper", np.uint16),  # or NO_PANE
    ("depth", np.int32),  # 3 to 0; below 0, so many plates are skipped
    ("variant", np.uint8),
]
STEP = np.dtype([("parent", np.int32), *_MOVE])
NODE = np.dtype(
    [
        ("key", np.int64),  # the same for all nodes with the same items left
        ("item_area", np.int64),
        ("bonus", np.float32),  # these three belong to the search
        ("parent", np.int32),
        ("link", np.int32),
        ("plate", np.int32),
        ("column_left", np.int32),  # x1 previous
        ("column_right", np.int32),  # x1 current
        ("column_limit", np.int32),  # x1 max
        ("row_bottom", np.int32),  # y2 previous
        ("row_top", np.int32),  # y2 current
        ("row_limit", np.int32),  # y2 max
        ("cell_right", np.int32),  # x3 current
        ("hanging_left", np.int32),  # an item that hangs from the row's top, above a defect
        ("hanging", np.uint16),  # its pane, or NO_PANE
        ("items", np.uint16),
        *_MOVE,
        ("column_state", np.uint8),
        ("row_state", np.uint8),
    ],
    align=True,
)
"""A partial plan: its front, and the insertion that led to it."""


class Batch(NamedTuple):
    width: int
    height: int
    plates: int
    min_column: int
    max_column: int
    min_row: int
    min_waste: int
    sliver: int  # a gap up to this wide is allowed too
    min_residual: int
    items: int
    item_area: int
    panes: Array
    stack_ends: Array  # stack s has the items from stack_ends[s] up to stack_ends[s + 1]
    defects: Array  # by plate, then from left to right
    defect_ends: Array


def _keys(stack: list[Item]) -> list[int]:
    """Numbers whose sum tells what is left of the stacks, but not which of two equal ones it is."""
    remainders = [0]
    for item in reversed(stack):
        text = repr((remainders[-1], item.ways()))
        remainders.append(int.from_bytes(blake2b(text.encode(), digest_size=7).digest()))
    return [after - before for before, after in pairwise(reversed(remainders))]


def batch_of(instance: GlassInstance) -> Batch:
    limits, stacks = instance.parameters, stacks_of(instance)
    rows = [
        (width, height, number, 0, NO_PANE, turned < len(item.ways()), key)
        for number, stack in enumerate(stacks)
        for item, key in zip(stack, _keys(stack), strict=True)
        for turned, (width, height) in enumerate(
            [(item.length, item.width), (item.width, item.length)]
        )
    ]
    panes = np.array(rows, PANE)
    panes["side"] = np.unique(panes["width"], return_inverse=True)[1]
    for way in (1, 0):
        ahead = np.minimum(np.arange(len(panes)) // 2 * 2 + 2 + way, len(panes) - 1)
        follows = (panes["stack"][ahead] == panes["stack"]) & (
            panes["side"][ahead] == panes["side"]
        )
        follows &= panes["is_usable"][ahead] > 0
        follows[-2:] = False
        panes["follower"][follows] = ahead[follows]
    flaws = sorted(instance.defects, key=lambda defect: (defect.plate, defect.x))
    edges = [
        (d.x, min(d.x + d.width, limits.width), d.y, min(d.y + d.height, limits.height))
        for d in flaws
    ]
    min_waste = max(1, limits.min_waste)
    return Batch(
        width=limits.width,
        height=limits.height,
        plates=limits.plates,
        # Waste beside a column or row is as long as it is, so these are at least min_waste.
        min_column=max(limits.min_first_cut, min_waste),
        max_column=limits.max_first_cut,
        min_row=max(limits.min_second_cut, min_waste),
        min_waste=min_waste,
        sliver=min(limits.sliver, min_waste - 1),
        min_residual=limits.min_residual,
        items=len(instance.items),
        item_area=instance.item_area,
        panes=panes,
        stack_ends=np.cumsum([0, *map(len, stacks)]),
        defects=np.array(edges, DEFECT),
        defect_ends=np.searchsorted([d.plate for d in flaws], np.arange(limits.plates + 1)),
    )


def root_node() -> Array:
    """The empty plan, which can only go on to a new plate."""
    root = np.zeros(1, NODE)
    root["plate"], root["parent"], root["lower"], root["upper"] = -1, -1, NO_PANE, NO_PANE
    return root
