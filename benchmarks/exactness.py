"""The glass method `columns` against enumeration and CP-SAT, on batches where every rule bites.

python benchmarks/exactness.py [COUNT [FIRST_SEED]]
"""

import sys
from collections import Counter
from random import Random

import starcut
from starcut.instances import Defect, GlassInstance, Item, Parameters, Saw
from starcut.verify.glass.examples import random_cut_list


def random_batch(rng):
    """One in five is a cut list with slivers, and one in ten too large to enumerate."""
    if (chance := rng.random()) < 0.2:
        return random_cut_list(rng, rng.randint(1, 4), 128) if chance < 0.1 else with_slivers(rng)
    scale = rng.choice((2, 3, 5)) if rng.random() < 0.125 else 1
    width, height = rng.randint(5, 9 * scale), rng.randint(4, 6 * scale)
    least = [rng.choice((0, 1, 2, 2, 3)) * rng.randint(1, scale) for _ in range(3)]
    column, row, waste = (
        min(size, 4) if scale == 1 else min(size, height, width) for size in least
    )
    widest = rng.choice((width, width, rng.randint(max(column, width // 3), width)))
    count = rng.randint(2, 5)
    plates = Parameters(rng.choice((2, 4, 4, 4)), width, height, column, widest, row, waste)
    sides = [rng.randint(1, max(1, min(widest, height) * 3 // 4)) for _ in range(4)] + [height]
    stacks = rng.choice((1, 2, 3, 20))
    items = [
        Item(k, rng.choice(sides[:4]), rng.choice(sides), rng.randrange(stacks), k, oriented)
        for k in range(count)
        for oriented in [rng.random() < 0.15]
    ]
    defects = [
        Defect(rng.choice((0, 0, 1, 2)), rng.randrange(width), rng.randrange(height), *size)
        for _ in range(rng.choice((0, 1, 2, 3, 5, 8)))
        for size in [(rng.randint(1, 3 * scale), rng.randint(1, 3))]
    ]
    return GlassInstance(items, defects, plates)


def with_slivers(rng):
    """Parts that all but fill a sheet, and leave gaps that are too narrow for a waste."""
    width, height, trim = rng.randint(6, 9), rng.randint(4, 6), rng.choice((0, 0, 1))
    sheet = width + 2 * trim, height + 2 * trim
    lengths, widths = (1, 2, 3, width - 3, width - 2), (1, 2, height - 1, height, height)
    items = [
        Item(k, rng.choice(lengths), rng.choice(widths), rng.choice((0, 0, 1)), k, True)
        for k in range(rng.randint(2, 4))
    ]
    plates = Parameters(4, *sheet, 0, max(sheet), 0, rng.choice((3, 4)))
    return GlassInstance(items, (), plates, Saw(1, trim, "cross"))


def answers(batch):
    is_tiny = batch.saw or batch.parameters.width * batch.parameters.height <= 54
    for method in ("columns", "cpsat", *["enumeration"] * bool(is_tiny)):
        result = starcut.solve(batch, method, time_limit=60, workers=1)
        yield method, (result.status, result.objective)


def main(count=20_000, first=0):
    tally = Counter(disagreements=0)
    for seed in range(int(first), int(first) + int(count)):
        found = dict(answers(batch := random_batch(Random(seed))))
        tally.update(f"{method} {status}" for method, (status, _) in found.items())
        if len(set(found.values())) > 1:
            tally["disagreements"] += 1
            print(f"seed {seed}: {found}\n  {batch}", flush=True)
    print(count, dict(sorted(tally.items())))


if __name__ == "__main__":
    main(*sys.argv[1:])
