"""A plan as a list of parts: on which sheet each lies, and where."""

from starcut.formats.output import csv_text
from starcut.instances.glass.model import GlassInstance, GlassSolution
from starcut.instances.numbers import ratio, show


def placements_text(instance: GlassInstance, plan: GlassSolution) -> str:
    """Sheets count from 1, and lengths are in the cut list's unit, from the untrimmed corner."""
    scale = instance.saw.scale if instance.saw else 1
    names = {item.id: item.name or item.id for item in instance.items}
    rows = (
        (
            n.plate + 1,
            names[n.type],
            *(show(ratio(v, scale)) for v in (n.x, n.y, n.width, n.height)),
        )
        for n in plan.nodes
        if n.type in names
    )
    return csv_text([("sheet", "name", "x", "y", "width", "height"), *rows])
