"""A cut list's lengths and rules, in words."""

from collections.abc import Iterator

from starcut.instances.glass.model import GlassInstance, Saw
from starcut.instances.numbers import ratio, show


def rule_text(saw: Saw) -> str:
    """The plans that a claim such as "the fewest possible" is about."""
    starts = {"cross": "crosscuts first", "rip": "rips first", "any": "all sheets starting alike"}
    return f"in three stages ({starts[saw.first_cut]})"


def refusal_text(instance: GlassInstance, saw: Saw) -> str:
    """Why a cut list that is proven to have no plan has none."""
    if too_large := list(misfits(instance, saw)):
        return f"no sheet can yield {'; '.join(too_large)}"
    return f"the parts cannot be cut from these sheets {rule_text(saw)}"


def size_text(saw: Saw, *lengths: int) -> str:
    return " x ".join(show(ratio(length, saw.scale)) for length in lengths)


def misfits(instance: GlassInstance, saw: Saw) -> Iterator[str]:
    """A line for each kind of part that is too large for the trimmed sheet."""
    sheet = instance.parameters
    width, height = sheet.width - 2 * saw.trim, sheet.height - 2 * saw.trim
    room = f"the {'trimmed ' * bool(saw.trim)}sheet is {size_text(saw, width, height)}"
    kinds = {(item.name, item.length, item.width, item.oriented): item for item in instance.items}
    for item in kinds.values():
        if not any(w <= width and h <= height for w, h in item.ways()):
            would_fit = item.width <= width and item.length <= height
            cause = f"{room}, and the part may not be turned" if would_fit else room
            name = item.name or f"item {item.id}"
            yield f"{name} ({size_text(saw, item.length, item.width)}): {cause}"
