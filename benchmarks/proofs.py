"""What is proven, and how soon: proofs.py heads [ITEMS...] | batches [NAME...] | sizes"""

import sys
from functools import partial
from itertools import chain, zip_longest

from common import DATA, print_table, reference
from glass import solve

import starcut
from starcut.instances import GlassInstance, generate_glass, generate_jobs, generate_stars

SECONDS, SEEDS = 20, 5
GROUND_TRUTHS = "enumeration", "cpsat", "pulp"
GLASS_SIZES = 3, 4, 5, 6, 7, 8, 10, 12, 14, 17, 20, 25, 30, 35, 40, 50
OTHER_SIZES = 4, 6, 8, 10, 12, 15, 20, 25, 30, 40, 50, 60, 80, 100, 150, 200, 300, 400, 600


def head(name, count):
    """The first items of five stacks in turn, with the defects. If they run out, the next five."""
    batch = starcut.read(DATA / "glass" / "instances" / name)
    stacks = batch.stacks()
    turns = (zip_longest(*stacks[first : first + 5]) for first in range(0, len(stacks), 5))
    items = [item for turn in chain(*turns) for item in turn if item]
    return GlassInstance(items[:count], batch.defects, batch.parameters)


def attempt(instance, method):
    """The seconds of a proof, if there is one in time."""
    try:
        result = starcut.solve(instance, method, time_limit=SECONDS, workers=2)
    except starcut.NotApplicableError:
        return None
    return result.seconds if result.status in ("optimal", "infeasible") else None


def heads(*counts):
    def row(name):
        yield name
        for count in map(int, counts):
            seconds = attempt(batch := head(name, count), "auto")
            yield f"{len(batch.items)} in {len(batch.stacks())}"
            yield "open" if seconds is None else f"{seconds:.1f}"

    counts = counts or (14, 20, 30)
    titles = (title for count in counts for title in (f"{count}: items in stacks", "Proof, s"))
    print_table(["Batch", *titles], (list(row(name)) for name in reference("glass")))


def batches(*names):
    def row(name):
        result = solve(name, 3600, words=("--memory-limit", 16_384))
        published = int(reference("glass")[name]["best_published"])
        figures = f"{result['objective']:,}", f"{published:,}", f"{result['took']:.0f}"
        return name, result["status"], *figures, result["peak"]

    rows = map(row, names or ("A6", "A16", "A19", "A20", "B5"))
    print_table(["Batch", "Status", "Waste", "Best published", "Seconds", "MiB"], rows)


def sizes():
    """The last size before the first at which some seed is not proven."""

    def reach(generate, counts, method):
        proven = "none"
        for count in counts:
            if any(attempt(generate(count, seed=seed), method) is None for seed in range(SEEDS)):
                return proven
            proven = count
        return f"{proven} or more"

    def stars(count, seed):
        return generate_stars(count, 1 + count // 8, seed=seed)

    kinds = {
        "Glass, 5 stacks": (partial(generate_glass, stacks=5), GLASS_SIZES, "columns"),
        "Glass, tiny plates": (partial(generate_glass, stacks=5, tiny=True), GLASS_SIZES, None),
        "Jobs, 2 machines": (partial(generate_jobs, machines=2, releases=True), OTHER_SIZES, None),
        "Stars, 8 a night": (stars, OTHER_SIZES, None),
    }
    rows = (
        [title, *(reach(*kind, method) if method else "" for method in (*GROUND_TRUTHS, own))]
        for title, (*kind, own) in kinds.items()
    )
    print_table(["Instances", *(f"`{name}`" for name in (*GROUND_TRUTHS, "columns"))], rows)


if __name__ == "__main__":
    {part.__name__: part for part in (heads, batches, sizes)}[sys.argv[1]](*sys.argv[2:])
