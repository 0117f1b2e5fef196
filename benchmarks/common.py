"""What the benchmark scripts share. docs/benchmarks.md gives the method and the results."""

import csv
import os
import signal
import subprocess
import sys
import time
from itertools import chain
from pathlib import Path
from threading import Timer

from starcut.harness.bench import JOURNAL, read_journal

DATA = Path(os.environ.get("STARCUT_DATA", Path(__file__).parents[2] / "shared" / "data"))
RESULTS = Path(__file__).parent / "results"


def starcut(*words, stop_after=None):
    """Run a command. Returns its wall-clock seconds, its peak MiB and its output."""
    started = time.monotonic()
    command = [sys.executable, "-m", "starcut", *map(str, words)]
    child = subprocess.Popen(command, stdout=subprocess.PIPE, text=True)
    # starcut takes SIGTERM for Ctrl-C. A shell's background job would ignore SIGINT.
    ctrl_c = Timer(stop_after, os.kill, [child.pid, signal.SIGTERM])
    if stop_after:
        ctrl_c.start()
    output = child.stdout.read()
    ctrl_c.cancel()
    peak = os.wait4(child.pid, 0)[2].ru_maxrss // 1024
    assert not stop_after or time.monotonic() - started < 1.5 * stop_after, "it was not stopped"
    return time.monotonic() - started, peak, output.strip()


def bench(name, instances, *words):
    """Run `starcut bench` into results/NAME, or resume it. Returns rows by instance and method."""
    starcut("bench", *instances, *words, "-o", RESULTS / name)
    journal = RESULTS / name / JOURNAL
    rows = read_journal(journal, journal.read_bytes()).values()
    return {(row.instance, row.method): row for row in rows}


def reference(problem):
    with (DATA / problem / "reference.csv").open() as file:
        return {row["instance"]: row for row in csv.DictReader(file)}


def value(row, field="objective"):
    return float(row.number(field))


def print_table(header, rows):
    for cells in chain([header, ["---"] * len(header)], rows):
        print("|", " | ".join(map(str, cells)), "|", flush=True)
    print()
