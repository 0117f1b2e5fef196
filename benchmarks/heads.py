"""Proofs for the heads of real batches: the first items of five stacks in turn, with the defects.

python benchmarks/heads.py ITEMS [SECONDS [METHOD [NAME...]]]
"""

import sys
from itertools import chain, zip_longest

from common import DATA, reference

import starcut
from starcut.instances import GlassInstance


def head(name, count):
    """Where five stacks hold too few items, the next five follow."""
    batch = starcut.read(DATA / "glass" / "instances" / name)
    stacks = batch.stacks()
    turns = (zip_longest(*stacks[first : first + 5]) for first in range(0, len(stacks), 5))
    items = [item for turn in chain(*turns) for item in turn if item]
    return GlassInstance(items[:count], batch.defects, batch.parameters)


def main(count, seconds=20, method="auto", *names):
    times = []
    for name in names or reference("glass"):
        batch = head(name, int(count))
        result = starcut.solve(batch, method, time_limit=float(seconds), workers=2)
        times += [result.seconds] * (result.status == "optimal")
        shape = f"{len(batch.items)} items in {len(batch.stacks())} stacks"
        found = f"{result.status} {result.objective} {result.bound}"
        print(f"{name}, {shape}: {found}, {result.seconds:.1f} s", flush=True)
    print(f"{len(times)} proven, the slowest in {max(times, default=0):.1f} s")


if __name__ == "__main__":
    main(*sys.argv[1:])
