"""Pure star scheduling on the published instances, through the command line."""

import csv
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

DATA = Path(os.environ.get("STARCUT_DATA", "../shared/data")) / "stars"


def starcut(*words):
    started = time.monotonic()
    command = [sys.executable, "-m", "starcut", *map(str, words), "--json"]
    child = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
    answer = json.load(child.stdout)
    usage = os.wait4(child.pid, 0)[2]
    return answer | {"wall": time.monotonic() - started, "mib": usage.ru_maxrss // 1024}


with tempfile.TemporaryDirectory() as folder, (DATA / "reference.csv").open() as file:
    solution, certificate = Path(folder, "solution.json"), Path(folder, "certificate.json")
    for row in csv.DictReader(file):
        path = DATA / row["instance"]
        full = starcut(
            "solve", path, "--time-limit", 120, "-o", solution, "--certificate", certificate
        )
        checked = starcut("check", path, solution, "--certificate", certificate)
        quick = full if full["wall"] < 10 else starcut("solve", path, "--time-limit", 10)
        print(
            row["instance"], row["thesis_lns_7200s"], quick["objective"], full["objective"],
            checked["bound"], f"{full['wall']:.1f} s", f"{full['mib']} MiB",
            f"check {checked['wall']:.1f} s", flush=True,
        )  # fmt: skip
        if row["instance"].endswith("_1"):
            lns = starcut("solve", path, "--method", "lns", "--time-limit", 120)
            print("  lns", row["thesis_lns_120s"], lns["objective"], flush=True)
