"""`starcut fuzz` on the solvers in slips/: fuzzer.py slips|correct [NAME...]

`slips` runs each faulty version once. `correct` runs each correct version on five seeds.
"""

import json
import runpy
import sys
import tempfile
from pathlib import Path

from common import print_table, starcut

SEEDS = range(5)


def solvers():
    for path in sorted(Path(__file__).with_name("slips").glob("*.py")):
        for slip, (correct, flags) in runpy.run_path(str(path))["SLIPS"].items():
            yield path, slip, correct, flags


def fuzz(path, name, flags, seed=0):
    problem = path.stem.partition("_")[2]
    with tempfile.TemporaryDirectory() as folder:
        words = [*flags.split(), "--seed", seed, "--json", "-o", folder]
        seconds, _, output = starcut("fuzz", problem, "--solver", f"{path}:{name}", *words)
    return seconds, json.loads(output)["solvers"][0]


def slips(names):
    for path, slip, _, flags in solvers():
        if slip in (names or [slip]):
            seconds, report = fuzz(path, slip, flags)
            first = report["failures"][0] if report["failures"] else {"kind": "missed", "size": ""}
            yield path.stem, f"`{slip}`", first["kind"], first["size"], f"{seconds:.0f}"


def correct(names):
    for path, name, flags in dict.fromkeys((p, c, f) for p, _, c, f in solvers()):
        if name in (names or [name]):
            seconds, reports = zip(*(fuzz(path, name, flags, seed) for seed in SEEDS), strict=True)
            failures = [failure["message"] for report in reports for failure in report["failures"]]
            counts = (sum(report[key] for report in reports) for key in ("examples", "proven"))
            yield path.stem, f"`{name}`", failures or "none", *counts, f"{max(seconds):.0f}"


if __name__ == "__main__":
    if sys.argv[1] == "slips":
        print_table(["File", "Slip", "Found as", "Shrunk to", "Seconds"], slips(sys.argv[2:]))
    else:
        header = ["File", "Solver", "Failures", "Examples", "Proven", "Most seconds"]
        print_table(header, correct(sys.argv[2:]))
