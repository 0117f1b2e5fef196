"""Glass cutting: glass.py records | stopped | thesis | peer PEER_PYTHON | speed OTHER_CHECKOUT"""

import csv
import json
import subprocess
import sys
from pathlib import Path
from statistics import mean

from common import DATA, RESULTS, print_table, reference, starcut

PUBLISHED = {name: int(row["best_published"]) for name, row in reference("glass").items()}
BATCHES = DATA / "glass" / "instances"
TEN = ["A5", "A8", "A13", "A15", "B2", "B4", "B7", "B9", "B11", "B13"]


def solve(name, seconds, method="auto", folder="glass", words=(), stop_after=None):
    """One whole command, unless its result is stored. Its plan is kept beside that."""
    stored = RESULTS / f"{folder}_{seconds}" / f"{name}_{method}.json"
    if not stored.exists():
        stored.parent.mkdir(parents=True, exist_ok=True)
        words += "--method", method, "--time-limit", seconds, "-o", stored.with_suffix(".csv")
        words += "--workers", 2, "--json"
        took, peak, text = starcut("solve", BATCHES / name, *words, stop_after=stop_after)
        stored.write_text(json.dumps(json.loads(text) | {"took": took, "peak": peak}))
    return json.loads(stored.read_text())


def waste(result):
    return result["objective"]


def records():
    runs = {seconds: {name: solve(name, seconds) for name in PUBLISHED} for seconds in (10, 60)}
    rows = [[name, f"{best:,}"] for name, best in PUBLISHED.items()]
    for seconds, results in runs.items():
        ratios = {name: waste(result) / PUBLISHED[name] for name, result in results.items()}
        for row, (name, ratio) in zip(rows, ratios.items(), strict=True):
            row += [f"{waste(results[name]):,}", f"{ratio:.3f}"]
        odd = mean(ratio for name, ratio in ratios.items() if int(name[1:]) % 2)
        print(f"{seconds} s: mean {mean(ratios.values()):.4f}, odd batches {odd:.4f}")
        print({key: max(result[key] for result in results.values()) for key in ("took", "peak")})
    print_table(["Batch", "Best published", "10 s", "Ratio", "60 s", "Ratio"], rows)


def stopped():
    """A limit of 600 s and Ctrl-C after 60, beside a limit of 10 s."""
    ratios = {
        name: [
            waste(result) / best
            for result in (solve(name, 10), solve(name, 600, folder="glass_stop", stop_after=60))
        ]
        for name, best in PUBLISHED.items()
    }
    ratios["Mean"] = list(map(mean, zip(*ratios.values(), strict=True)))
    rows = ([name, *(f"{ratio:.3f}" for ratio in row)] for name, row in ratios.items())
    print_table(["Batch", "Limit of 10 s", "Limit of 600 s, stopped at 60"], rows)


def thesis():
    with (DATA / "glass" / "peers.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["seconds"] == "60"]
    winner = {row["instance"]: int(row["challenge_winner"]) for row in rows}
    wastes = {
        name: [winner[name], waste(solve(name, 60, "complete")), waste(solve(name, 10, "mba"))]
        for name in TEN
    }
    print_wastes(["Challenge winner, 60 s", "`complete`, 60 s", "`mba`, 10 s"], wastes)
    for name in ("A17", "B5"):
        result = solve(name, 60, "dpa")
        print(f"dpa on {name}: {waste(result):,} in {result['seconds']:.1f} s")


def peer(python):
    wastes, plan = {}, RESULTS / "peer_solution.csv"
    for name in TEN:
        ours = waste(solve(name, 10, folder="glass_peer"))
        script = Path(__file__).with_name("packingsolver_peer.py")
        subprocess.run([python, script, BATCHES / f"{name}_batch.csv", plan, "10"], check=True)
        wastes[name] = [
            ours,
            waste(json.loads(starcut("check", BATCHES / name, plan, "--json")[2])),
        ]
    print_wastes(["`auto`, 10 s", "PackingSolver, 10 s"], wastes)


def speed(other):
    """Thousands of nodes a second on one worker, here and in another checkout, turn by turn."""
    rows = []
    for name in ("A8", "A15", "A20", "B2", "B7", "B13"):
        rows.append([name])
        for folder in (Path(__file__).parents[1], other):
            program = (
                f"import starcut; batch = starcut.read({str(BATCHES / name)!r}); "
                "result = starcut.solve(batch, time_limit=5, workers=1); "
                "print(round(result.iterations / result.seconds / 1000))"
            )
            done = subprocess.run([sys.executable, "-c", program], cwd=folder, capture_output=True)
            rows[-1].append(int(done.stdout))
    print_table(["Batch", "This checkout", "The other"], rows)


def print_wastes(titles, wastes):
    wastes["Total"] = [None if None in c else sum(c) for c in zip(*wastes.values(), strict=True)]
    rows = [
        [name, *("none" if each is None else f"{each:,}" for each in row)]
        for name, row in wastes.items()
    ]
    print_table(["Batch", *titles], rows)


if __name__ == "__main__":
    parts = records, stopped, thesis, peer, speed
    {part.__name__: part for part in parts}[sys.argv[1]](*sys.argv[2:])
