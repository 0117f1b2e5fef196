"""Random glass instances: like the challenge's, or on tiny plates that ground truth can handle."""

import random

from msgspec.structs import astuple

from starcut.instances import limits
from starcut.instances.errors import InputError
from starcut.instances.glass.model import Defect, GlassInstance, Item, Parameters
from starcut.instances.seeds import seeded


def generate(
    items: int = 100,
    stacks: int | None = None,
    *,
    defects: int = 3,
    tiny: bool = False,
    seed: int = 0,
) -> GlassInstance:
    """A random batch of so many `items`, on the challenge's plates or `tiny` ones of 12 by 8.

    As many `stacks` as items means no precedence. `defects` is the mean number on a plate. The same
    `seed` gives the same batch.
    """
    stacks = max(1, min(12, items // 3)) if stacks is None else stacks
    if not 1 <= items <= limits.ITEMS or stacks < 1 or not 0 <= defects <= 100:
        raise InputError(
            f"cannot generate {items:,} items in {stacks} stacks, with {defects} defects a plate"
        )
    rng = seeded(seed)
    plates = Parameters(items + 2, 12, 8, 2, 8, 2, 2) if tiny else Parameters(max(100, items // 3))
    sizes: list[tuple[int, int]] = []
    for _ in range(items):
        # Orders often repeat a size, or one side of it.
        length, width = (rng.randint(2, 6), rng.randint(1, 5)) if tiny else _pane(rng)
        if sizes and (chance := rng.random()) < 0.6:
            earlier = rng.choice(sizes[-4:])
            length, width = earlier if chance < 0.45 else (length, earlier[1])
        sizes.append((length, width))
    starts = sorted(rng.sample(range(1, items), min(stacks, items) - 1))
    made = [
        Item(index, *sizes[index], stack, index - first + 1)
        for stack, (first, end) in enumerate(zip([0, *starts], [*starts, items], strict=True))
        for index in range(first, end)
    ]
    flaws = [
        _defect(plate, plates, 1 if tiny else 8, rng)
        for plate in range(plates.plates)
        for _ in range(rng.randint(0, defects if tiny else 2 * defects))
    ]
    return GlassInstance(tuple(made), tuple(sorted(flaws, key=astuple)), plates)


def _pane(rng: random.Random) -> tuple[int, int]:
    return round(rng.triangular(300, 2600, 1000)), round(rng.triangular(150, 1400, 550))


def _defect(plate: int, plates: Parameters, largest: int, rng: random.Random) -> Defect:
    width, height = rng.randint(1, largest), rng.randint(1, largest)
    return Defect(
        plate,
        rng.randint(0, plates.width - width),
        rng.randint(0, plates.height - height),
        width,
        height,
    )
