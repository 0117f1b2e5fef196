"""What a search need try: which ways round of an item, which stacks, and how many plates."""

from collections.abc import Iterator

from starcut.engine.run import Run, RunIsOver
from starcut.instances.glass.model import (
    GlassCertificate,
    GlassInstance,
    GlassSolution,
    Item,
    Parameters,
)

NO_PLAN = "no plan cuts every item from these plates within the rules"


def orientations(instance: GlassInstance) -> dict[int, list[tuple[int, int]]]:
    """For each item's id, the (width, height) pairs that a plan could use."""
    limits = instance.parameters
    # A strip beside an item is waste or holds other items, so it cannot be thinner than both.
    thinnest = min([limits.min_residual, *(min(i.length, i.width) for i in instance.items)])
    if limits.sliver:
        thinnest = 0
    return {
        item.id: [
            (width, height)
            for width, height in item.ways()
            if width <= limits.max_first_cut
            and all(
                rest == 0 or rest >= thinnest
                for rest in (limits.width - width, limits.height - height)
            )
        ]
        for item in instance.items
    }


def stacks_of(instance: GlassInstance) -> list[list[Item]]:
    """Loose items of one size are put in one stack, so that only one of them is ever tried."""
    stacks: dict[object, list[Item]] = {}
    for number, stack in enumerate(instance.stacks()):
        size = tuple(stack[0].ways())
        stacks.setdefault(size if len(stack) == 1 else number, []).extend(stack)
    return list(stacks.values())


def require_fit(instance: GlassInstance, run: Run) -> None:
    """End the run if an item fits no plate, or if there is nothing to cut."""
    ways = orientations(instance)
    if misfits := [item for item in instance.items if not ways[item.id]]:
        names = "; ".join(
            f"item {i.id} ({i.length} x {i.width}): {_obstacle(i, instance.parameters)}"
            for i in misfits
        )
        run.refute(f"no plate can yield {names}")
        raise RunIsOver
    if not instance.items:
        run.conclude(0, GlassSolution(()))
        raise RunIsOver


def _obstacle(item: Item, plates: Parameters) -> str:
    """Why an item does not fit, the way round that comes nearest."""
    inside = [(w, h) for w, h in item.ways() if w <= plates.width and h <= plates.height]
    if not inside:
        return (
            f"a plate is only {plates.width} x {plates.height}"
            + ", and it may not be turned" * item.oriented
        )
    for width, height in inside:
        if width <= plates.max_first_cut:
            rest = min(filter(None, (plates.width - width, plates.height - height)))
            return f"the {rest} left beside it are below minWaste, {plates.min_waste}"
    return f"it needs a column wider than max1Cut, {plates.max_first_cut}"


def useful_plates(instance: GlassInstance) -> int:
    """Past the last defect, an optimal plan has an item on every plate."""
    flawed = max(instance.defects_by_plate(), default=-1) + 1
    return min(instance.parameters.plates, flawed + len(instance.items))


def plate_counts(instance: GlassInstance) -> Iterator[int]:
    """Rising numbers of plates to try, from one that is likely to do up to all that could help."""
    limits, most, plates = instance.parameters, useful_plates(instance), 0
    likely = 1 + 3 * instance.item_area // (2 * limits.width * limits.height)
    while plates < most:
        yield (plates := min(most, max(2 * plates, likely)))


def prove_length(
    length: int, instance: GlassInstance, run: Run, certificate: GlassCertificate | None = None
) -> None:
    """Record that every plan uses at least so much plate. Ends the run if there is less."""
    limits = instance.parameters
    if length > limits.plates * limits.width:
        run.refute(f"the items need more than the {limits.plates} plates that there are")
        raise RunIsOver
    run.prove(length * limits.height - instance.item_area, certificate)
