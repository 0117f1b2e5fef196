"""Keep the plans of the runs in results/ that beat a published value, and list them."""

import shutil
from pathlib import Path

from common import DATA, RESULTS, reference

import starcut

RECORDS = Path(__file__).with_name("records")
PUBLISHED = {name: int(row["best_published"]) for name, row in reference("glass").items()}
HEAD = """# Records

Plans by starcut that waste less than the best published ones, for batches of the ROADEF/EURO 2018
challenge. `python benchmarks/records.py` gathers them from the benchmark runs and writes this page.

| Batch | Waste | Best published | Ratio |
| --- | --- | --- | --- |
"""


def waste(name):
    """Of the plan on record, or else of the best published one."""
    plan = RECORDS / f"{name}_solution.csv"
    return waste_of(name, plan) if plan.exists() else PUBLISHED[name]


def waste_of(name, plan):
    batch = starcut.read(DATA / "glass" / "instances" / name)
    return starcut.check(batch, starcut.read(plan)).objective


if __name__ == "__main__":
    RECORDS.mkdir(exist_ok=True)
    for name in PUBLISHED:
        for plan in RESULTS.glob(f"glass_*/{name}_auto.csv"):
            if waste_of(name, plan) < waste(name):
                shutil.copy(plan, RECORDS / f"{name}_solution.csv")
    lines = (
        f"| {name} | {ours:,} | {best:,} | {ours / best:.3f} |\n"
        for name, best in PUBLISHED.items()
        if (ours := waste(name)) < best
    )
    (RECORDS / "README.md").write_text(HEAD + "".join(lines))
