"""A column-by-column heuristic for glass, and versions of it with one slip each."""

from functools import partial
from itertools import pairwise

import numpy as np

from starcut.instances import GlassSolution, Node

WASTE, BRANCH, RESIDUAL = -1, -2, -3

_PADDED = {}


def padded(size, least, limits, slip):
    """The smallest column or row, of at least `least`, that holds a side of `size`."""
    value = size if size >= least else max(least, size + limits.min_waste)
    return _PADDED.setdefault((size, least), value) if slip == "stale" else value


def can_cut(x, defects):
    return not any(d.x < x < d.x + d.width for d in defects)


def waste_columns(left, right, defects, limits):
    """The edges of legal waste columns from `left` to `right`, or None."""
    least, edges = max(limits.min_waste, 1), [left]
    while right - edges[-1] > limits.max_first_cut:
        x = min(edges[-1] + limits.max_first_cut, right - least)
        while not can_cut(x, defects):
            x = min(d.x for d in defects if d.x < x < d.x + d.width)
        if x - edges[-1] < least:
            return None
        edges.append(x)
    if left == right:
        return edges
    return [*edges, right] if right - edges[-1] >= least else None


def next_row(item, x, width, floor, defects, limits, slip):
    """The lowest flawless row for the item, as (y, height, item width, item height), or None."""
    least, rows = limits.min_waste, []
    inside = [d for d in defects if d.x < x + width and x < d.x + d.width]
    for w, h in ((item.length, item.width), (item.width, item.length)):
        height = padded(h, limits.min_second_cut, limits, slip)
        if (
            w > width
            or (w < width and min(width - w, height) < least)
            or (h < height and w < least)
        ):
            continue
        for y in {floor, *(max(d.y + d.height, floor + least) for d in inside)}:
            above = limits.height - y - height
            if above < 0 or any(gap > 0 and min(gap, width) < least for gap in (above, y - floor)):
                continue
            if not any(d.y < y + height and y < d.y + d.height for d in inside):
                rows.append((y, height, w, h))
    return min(rows, key=lambda row: row[0] + row[1], default=None)


def next_column(queue, left, defects, limits, slip):
    """The leftmost column for the head of the queue, as (edges up to it, width, rows), or None."""
    sides = sorted((queue[0].length, queue[0].width), reverse=True)
    widths = [padded(side, limits.min_first_cut, limits, slip) for side in sides]
    widths += [width + limits.min_waste for width in widths]
    ends = (max(d.x + d.width, left + limits.min_waste) for d in defects)
    for x in sorted({left, *(end for end in ends if left < end < limits.width)}):
        edges = waste_columns(left, x, defects, limits)
        if edges is None or not can_cut(x, defects):
            continue
        for width in widths:
            right = x + width
            if width > limits.max_first_cut or right > limits.width:
                continue
            if right < limits.width and not can_cut(right, defects):
                continue
            if waste_columns(right, limits.width, defects, limits) is None:
                continue
            rows, floor = [], 0
            for item in queue:
                row = next_row(item, x, width, floor, defects, limits, slip)
                if row is None:
                    break
                rows.append((item, *row))
                floor = row[0] + row[1]
            if rows:
                return edges, width, rows
    return None


def cutting_order(instance, slip):
    """Merge the stacks, always taking the longest of their first items."""
    stacks, order = instance.stacks(), []
    while stacks:
        stack = max(stacks, key=lambda stack: max(stack[0].length, stack[0].width))
        item = stack[0]
        if slip == "tie":
            twins = (i for i in stack if (i.length, i.width) == (item.length, item.width))
            item = min(twins, key=lambda twin: twin.id)
        stack.remove(item)
        order.append(item)
        stacks = [stack for stack in stacks if stack]
    return order


def add(nodes, parent, x, y, width, height, kind):
    """Append a child of `parent`, unless it is empty, and return it."""
    node = Node(parent.plate, len(nodes), x, y, width, height, kind, parent.depth + 1, parent.id)
    if width and height:
        nodes.append(node)
    return node


def add_column(nodes, root, x, width, rows):
    column, floor = add(nodes, root, x, 0, width, root.height, BRANCH), 0
    for item, y, height, w, h in rows:
        add(nodes, column, x, floor, width, y - floor, WASTE)
        floor = y + height
        if (w, h) == (width, height):
            add(nodes, column, x, y, w, h, item.id)
            continue
        row = add(nodes, column, x, y, width, height, BRANCH)
        piece = add(nodes, row, x, y, w, height, item.id if h == height else BRANCH)
        if h < height:
            add(nodes, piece, x, y, w, h, item.id)
            add(nodes, piece, x, y + h, w, height - h, WASTE)
        add(nodes, row, x + w, y, width - w, height, WASTE)
    add(nodes, column, x, floor, width, root.height - floor, WASTE)


def columns(instance, slip=None):
    """Fill columns from left to right with one item a row, and report the waste."""
    limits, by_plate = instance.parameters, instance.defects_by_plate()
    queue, nodes = cutting_order(instance, slip), []
    for plate in range(limits.plates):
        if not queue:
            break
        defects = by_plate.get(plate, [])
        if slip == "buffer":
            defects = defects[:8]
        root = Node(plate, len(nodes), 0, 0, limits.width, limits.height, BRANCH, 0)
        nodes.append(root)
        left = 0
        while queue and (found := next_column(queue, left, defects, limits, slip)):
            edges, width, rows = found
            for a, b in pairwise(edges):
                add(nodes, root, a, 0, b - a, limits.height, WASTE)
            add_column(nodes, root, edges[-1], width, rows)
            left, queue = edges[-1] + width, queue[len(rows) :]
        if not queue:
            add(nodes, root, left, 0, limits.width - left, limits.height, RESIDUAL)
            break
        edges = waste_columns(left, limits.width, defects, limits)
        if edges is None or not (left or defects):
            return {"status": "unknown"}
        for a, b in pairwise(edges):
            add(nodes, root, a, 0, b - a, limits.height, WASTE)
    if queue:
        return {"status": "unknown"}
    areas = [node.width * node.height for node in nodes if node.type == WASTE]
    kind = {"int32": np.int32, "float32": np.float32}.get(slip, object)
    return GlassSolution(tuple(nodes)), int(np.array(areas).astype(kind).sum(dtype=kind))


# Each plate has room for eight defects, the most in the challenge, and further ones are lost.
buffer_of_8_defects = partial(columns, slip="buffer")
# The waste is summed in signed 32-bit numbers.
int32_waste = partial(columns, slip="int32")
# The waste is summed in single precision, which is exact only up to 2**24.
float32_waste = partial(columns, slip="float32")
# Padded sizes are remembered between calls under a key that leaves out min_waste.
stale_padding = partial(columns, slip="stale")
# Among equal panes of a stack the lowest id goes first, instead of the lowest sequence.
equal_panes_by_id = partial(columns, slip="tie")

SLIPS = {
    "buffer_of_8_defects": ("columns", "--expect feasible --full-size"),
    "int32_waste": ("columns", "--expect feasible"),
    "float32_waste": ("columns", "--expect feasible --full-size"),
    "stale_padding": ("columns", "--expect feasible"),
    "equal_panes_by_id": ("columns", "--expect feasible --no-defects"),
}
