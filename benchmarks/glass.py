"""`auto` and PackingSolver one after the other on each batch: glass.py PEER_PYTHON"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import starcut

DATA = Path(os.environ.get("STARCUT_DATA", "../shared/data")) / "glass" / "instances"
ALL = [f"A{k}" for k in range(1, 21)] + [f"B{k}" for k in range(1, 16)]
TEN = ["A5", "A8", "A13", "A15", "B2", "B4", "B7", "B9", "B11", "B13"]


def measure(command, batch, plan):
    plan.unlink(missing_ok=True)
    started = time.monotonic()
    child = subprocess.Popen(
        list(map(str, command)), stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    )
    output = child.stdout.read()
    usage = os.wait4(child.pid, 0)[2]
    wall = time.monotonic() - started
    verdict = starcut.check(starcut.read(batch), starcut.read(plan))
    found = {"waste": verdict.objective, "wall": round(wall, 2), "mib": usage.ru_maxrss // 1024}
    return found | {"violations": verdict.violations[:1]} | (json.loads(output) if output else {})


with tempfile.TemporaryDirectory() as folder:
    plan = Path(folder, "plan.csv")
    starcut.solve(starcut.read(DATA / "A3"), time_limit=1)  # compiles
    for seconds, names in ((10, ALL), (60, TEN)):
        for name in names:
            batch = DATA / f"{name}_batch.csv"
            ours = [
                sys.executable,
                "-m",
                "starcut",
                "solve",
                batch,
                "--json",
                "--time-limit",
                seconds,
                "-o",
                plan,
            ]
            peer = [
                sys.argv[1],
                Path(__file__).with_name("packingsolver_peer.py"),
                batch,
                plan,
                seconds,
            ]
            row = {"ours": measure(ours, batch, plan), "peer": measure(peer, batch, plan)}
            print(json.dumps({"name": name, "limit": seconds, **row}), flush=True)
