"""A heuristic for glass that reuses work on equal panes and plates, and two slips in it."""

from functools import partial
from itertools import pairwise

from starcut.instances import GlassSolution, Node

WASTE, BRANCH, RESIDUAL = -1, -2, -3


def size(item):
    return max(item.length, item.width), min(item.length, item.width)


def padded(side, least, limits):
    """The smallest column or row, of at least `least`, that holds the side."""
    return side if side >= least else max(least, side + limits.min_waste)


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


def next_row(sides, x, width, floor, defects, limits):
    """The lowest flawless row for a pane, as (y, height, item width, item height), or None."""
    least, rows = limits.min_waste, []
    inside = [d for d in defects if d.x < x + width and x < d.x + d.width]
    for w, h in (sides, sides[::-1]):
        height = padded(h, limits.min_second_cut, limits)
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


def next_column(queue, left, defects, limits, known):
    """The leftmost column for the head of the queue, as (edges up to it, width, rows), or None."""
    widths = [padded(side, limits.min_first_cut, limits) for side in size(queue[0])]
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
                key = size(item), x, width, floor
                if key not in known:
                    known[key] = next_row(*key, defects, limits)
                if (row := known[key]) is None:
                    break
                rows.append((item, *row))
                floor = row[0] + row[1]
            if rows:
                return edges, width, rows
    return None


def cutting_order(instance, slip):
    """Merge the stacks, taking the largest first item, and on a tie that of the tallest stack."""
    stacks, order = instance.stacks(), []
    while stacks := [stack for stack in stacks if stack]:
        order.append(max(stacks, key=lambda stack: (size(stack[0]), len(stack))).pop(0))
    if slip != "labels":
        return order
    panes = {}
    for stack in instance.stacks():
        for item in stack:
            panes.setdefault(size(item), []).append(item)
    return [panes[size(item)].pop(0) for item in order]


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


def shared_rows(instance, slip=None):
    """Fill columns from left to right with one item a row. Equal plates share their rows."""
    limits, by_plate = instance.parameters, instance.defects_by_plate()
    queue, nodes, rows_by_kind = cutting_order(instance, slip), [], {}
    for plate in range(limits.plates):
        if not queue:
            break
        defects = by_plate.get(plate, [])
        kind = frozenset(
            (d.x, d.y) if slip == "corners" else (d.x, d.y, d.width, d.height) for d in defects
        )
        known = rows_by_kind.setdefault(kind, {})
        root = Node(plate, len(nodes), 0, 0, limits.width, limits.height, BRANCH, 0)
        nodes.append(root)
        left = 0
        while queue and (found := next_column(queue, left, defects, limits, known)):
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
    return GlassSolution(tuple(nodes))


# The order is planned in sizes, and equal panes get their ids afterwards, stack by stack.
equal_panes_labelled_afterwards = partial(shared_rows, slip="labels")
# Plates count as equal if their defects have the same corners, whatever the defects' sizes.
plates_equal_by_defect_corners = partial(shared_rows, slip="corners")

SLIPS = {
    "equal_panes_labelled_afterwards": ("shared_rows", "--expect feasible"),
    "plates_equal_by_defect_corners": ("shared_rows", "--expect feasible"),
}
