"""Which ways round an item fits a plate at all."""

from starcut.engine.run import OutOfTimeError, Run
from starcut.instances.glass.model import GlassInstance, GlassSolution

NO_PLAN = "no plan cuts every item from these plates within the rules"


def orientations(instance: GlassInstance) -> dict[int, list[tuple[int, int]]]:
    """For each item's id, the (width, height) pairs that a plan could use."""
    limits = instance.parameters
    # A strip beside an item is waste or holds other items, so it cannot be thinner than both.
    thinnest = min([limits.min_waste, *(min(item.length, item.width) for item in instance.items)])
    return {
        item.id: [
            (width, height)
            for width, height in sorted({(item.length, item.width), (item.width, item.length)})
            if width <= limits.max_first_cut
            and all(
                rest == 0 or rest >= thinnest
                for rest in (limits.width - width, limits.height - height)
            )
        ]
        for item in instance.items
    }


def require_fit(instance: GlassInstance, run: Run) -> None:
    """End the run if an item fits no plate, or if there is nothing to cut."""
    ways = orientations(instance)
    if misfits := [item for item in instance.items if not ways[item.id]]:
        names = ", ".join(f"item {i.id} ({i.length} x {i.width})" for i in misfits)
        run.refute(f"no plate can yield {names}")
        raise OutOfTimeError
    if not instance.items:
        run.conclude(0, GlassSolution(()))
        raise OutOfTimeError
