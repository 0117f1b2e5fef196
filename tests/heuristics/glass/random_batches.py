"""Random batches at full plate size, with the coincidences that break a branching scheme."""

import random

from starcut.instances import Defect, GlassInstance, Item, Parameters


def random_batch(seed):
    rng = random.Random(seed)
    grid = rng.choice([1, 1, 10, 107, 535])

    def size(most):
        near = rng.choice([0, 0, 0, -19, -10, -1, 1, 20])
        return max(1, rng.randint(1, most // grid) * grid + near)

    sides = [size(rng.choice([600, 1500, 3190])) for _ in range(rng.randint(2, 12))]
    stacks = rng.choice([1, 2, 4, 100])
    items = [
        Item(k, rng.choice(sides), rng.choice([*sides, size(1600)]), rng.randrange(stacks), k)
        for k in range(rng.randint(1, 14))
    ]
    defects = []
    for _ in range(rng.choice([0, 4, 12, 40])):
        width, height = (rng.randint(1, rng.choice([3, 30, 300])) for _ in range(2))
        x, y = (
            rng.choice([0, most - 1, rng.choice(sides) - 1, size(most), size(most)]) % most
            for most in (6000, 3210)
        )
        if defects and rng.random() < 0.25:
            x, y = (defects[-1].x + defects[-1].width) % 6000, defects[-1].y
        defects.append(Defect(rng.randint(0, 2), x, y, width, height))
    other = Parameters(
        100,
        6000,
        3210,
        rng.choice([0, 400]),
        rng.choice([2000, 3210, 6000]),
        rng.choice([0, 400]),
        rng.choice([0, 1, 150]),
    )
    return GlassInstance(items, defects, other if rng.random() < 0.25 else Parameters())
