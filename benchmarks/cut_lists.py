"""Generated cut lists, by `auto` and by PackingSolver: cut_lists.py PEER_PYTHON [FIRST_SEED]"""

import json
import random
import subprocess
import sys
import time
from pathlib import Path

from common import RESULTS, print_table

import starcut

SHEET, KERF, TRIM, SECONDS = (2440, 1220), 3, 10, 5
SIZES = (
    20,
    30,
    40,
    50,
    60,
    80,
    100,
    120,
    150,
    180,
    200,
    250,
    300,
    350,
    400,
    500,
    600,
    700,
    850,
    1000,
)


def cut_list(seed, parts, kinds):
    """Cabinet sides, shelves, doors and rails. In every other list, many have grain."""
    rng, rows = random.Random(seed), []
    weights = [rng.expovariate(1) for _ in range(kinds)]
    extra = rng.choices(range(kinds), weights, k=parts - kinds)
    depths = [rng.randrange(250, 620, 10) for _ in range(3)]
    for kind in range(kinds):
        length = rng.randint(*rng.choice([(200, 900), (200, 900), (700, 2100)]))
        width = rng.choice([*depths, rng.randint(50, 150), rng.randint(150, 800)])
        rows.append((length, width, 1 + extra.count(kind), int(seed % 2 and rng.random() < 0.6)))
    path = RESULTS / "cut_list.csv"
    path.write_text(
        "\n".join(["length,width,quantity,grain", *(",".join(map(str, r)) for r in rows)])
    )
    return rows, starcut.read_cut_list(path, SHEET, kerf=KERF, trim=TRIM, first_cut="cross")


def ours(instance, seconds):
    result = starcut.solve(instance, time_limit=seconds, workers=2)
    return result.solution.nodes[-1].plate + 1, result.objective


def theirs(python, rows, instance):
    """The peer's waste by our measure: the sheets used, less the parts and the untrimmed offcut."""
    task = json.dumps(
        {"sheet": SHEET, "kerf": KERF, "trim": TRIM, "rows": rows, "seconds": SECONDS}
    )
    script = Path(__file__).with_name("packingsolver_cut_list.py")
    done = subprocess.run([python, script], input=task, text=True, capture_output=True, check=True)
    placed, sheets, reach = json.loads(done.stdout)
    if placed < len(instance.items):
        return None
    length = (sheets - 1) * SHEET[0] + (
        reach + KERF if reach + KERF < SHEET[0] - TRIM else SHEET[0]
    )
    return sheets, length * SHEET[1] - instance.item_area


if __name__ == "__main__":
    RESULTS.mkdir(exist_ok=True)
    table, first = [], int(sys.argv[2]) if sys.argv[2:] else 100
    for seed, parts in enumerate(SIZES, first):
        rows, instance = cut_list(seed, parts, max(6, int(parts**0.6)))
        mine, peer = ours(instance, SECONDS), theirs(sys.argv[1], rows, instance)
        table.append(
            [parts, len(rows), "some" if seed % 2 else "", mine[0], peer[0], mine[1], peer[1]]
        )
    table.append(["Total", "", "", *(sum(row[column] for row in table) for column in range(3, 7))])
    header = ["Parts", "Sizes", "Grain", "Sheets", "PackingSolver", "Waste, m²", "PackingSolver"]
    print_table(header, [[*row[:5], *(f"{waste / 1e6:.2f}" for waste in row[5:])] for row in table])
    instance, started = cut_list(first, 5000, 30)[1], time.monotonic()
    sheets, waste = ours(instance, 9)
    share, seconds = waste / (waste + instance.item_area), time.monotonic() - started
    print(f"5,000 parts: {sheets} sheets, {share:.1%} waste, {seconds:.1f} s")
