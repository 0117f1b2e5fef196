"""From the insertions that a search made to a cutting plan."""

import numpy as np

from starcut.engine.compiled import Array, kernel
from starcut.exact.glass.fitting import stacks_of
from starcut.exact.glass.tree import Placed, plan_of_layout
from starcut.heuristics.glass.batch import NO_PANE, NODE, ON_TOP, Batch, root_node
from starcut.heuristics.glass.cuts import add_load, defects_ahead, insert, open_frame
from starcut.instances.glass.model import GlassInstance, GlassSolution


def replay(batch: Batch, steps: Array) -> Array:
    """The root, and the node after each step."""
    nodes = np.zeros(len(steps) + 1, NODE)
    nodes[0] = root_node()[0]
    _replay(batch, np.ascontiguousarray(steps), nodes)
    return nodes


@kernel
def _replay(batch: Batch, steps: Array, nodes: Array) -> None:
    for index in range(len(steps)):
        nodes[index + 1] = nodes[index]
        node, step = nodes[index + 1], steps[index]
        open_frame(batch, node, step.depth)
        node.variant = step.variant
        width, height = add_load(batch, node, step.lower, step.upper)
        insert(batch, batch.defects[defects_ahead(batch, node)], node, width, height)


def plan_of_steps(instance: GlassInstance, batch: Batch, steps: Array) -> tuple[int, GlassSolution]:
    ids = [item.id for stack in stacks_of(instance) for item in stack]
    fields = ["plate", "column_left", "column_right", "row_bottom", "row_top", "cell_right"]
    nodes = replay(batch, steps)[1:][[*fields, "lower", "upper", "variant"]].tolist()
    sizes = batch.panes[["width", "height"]].tolist()
    # A cut is final only after the last insertion into its column or row.
    rights = {(plate, left): right for plate, left, right, *_ in nodes}
    tops = {(plate, left, bottom): top for plate, left, _, bottom, top, *_ in nodes}
    layout = []
    for plate, left, _, bottom, _, end, lower, upper, variant in nodes:
        column, row = (left, rights[plate, left]), (bottom, tops[plate, left, bottom])
        y = row[1] - sizes[lower][1] if variant == ON_TOP else bottom
        for pane in (lower, upper) if upper != NO_PANE else (lower,):
            width, height = sizes[pane]
            layout.append(
                Placed(plate, column, row, (end - width, end), (y, y + height), ids[pane // 2])
            )
            y += height
    return plan_of_layout(instance, layout)
