"""Large instances and start-up: scale.py [PART...]"""

import json
import os
import random
import subprocess
import sys
import time
from tempfile import TemporaryDirectory
from unittest.mock import patch

from common import DATA, RESULTS, print_table, starcut

import starcut as library
from starcut.instances import generate_glass, generate_jobs, generate_stars
from starcut.instances.record import replace


def in_seconds(instance):
    """Times that share no divisor, as they would if they had been computed to the second."""

    def finer(index, w):
        return replace(
            w,
            release=60 * w.release + (index + w.night) % 59,
            deadline=60 * w.deadline + 59,
            duration=60 * w.duration - index % 53,
        )

    return replace(
        instance,
        targets=[
            replace(t, windows=[finer(k, w) for w in t.windows])
            for k, t in enumerate(instance.targets)
        ],
    )


def sizes():
    cases = {
        "1,000 targets, 142 nights": generate_stars(1000, 142),
        "the same in seconds": in_seconds(generate_stars(1000, 142)),
        "10,000 targets, 142 nights": generate_stars(10_000, 142),
        "400 items, 12 stacks": generate_glass(400),
        "4,000 items, 12 stacks": generate_glass(4000),
        "4,000 items, no precedence": generate_glass(4000, 4000),
    }
    for number, (name, instance) in enumerate(cases.items()):
        folder, is_stars = RESULTS / f"scale_{number}", instance.problem == "stars"
        folder.mkdir(exist_ok=True)
        path, solution = (
            (folder / "in.json", folder / "out.json")
            if is_stars
            else (folder / "in", folder / "out.csv")
        )
        library.write(path, instance)
        seconds, memory, output = starcut(
            "solve", path, "--time-limit", 10, "-o", solution, "--json"
        )
        answer = json.loads(output)
        quality = (
            f"gap {answer['gap']:.2%}"
            if is_stars
            else f"waste {answer['objective'] / instance.item_area:.1%}"
        )
        yield name, f"{seconds:.1f}", memory, quality, f"{starcut('check', path, solution)[0]:.1f}"


def time_limits():
    """Whole commands, where reading, a first solution and its check take most of the limit."""
    rng, jobs = random.Random(0), generate_jobs(200_000, machines=4, releases=True)
    cases = [(f"200,000 jobs as {name}", name, jobs, 10) for name in ("in.json", "in.csv")]
    for kinds in (30, 1000, 30_000):
        rows = (
            f"{rng.randint(100, 1200)},{rng.randint(80, 700)},{30_000 // kinds}\n"
            for _ in range(kinds)
        )
        (parts := RESULTS / "parts.csv").write_text("length,width,quantity\n" + "".join(rows))
        job = library.read_cut_list(parts, "2440x1220", kerf=3)
        cases.append((f"30,000 parts of {kinds:,} sizes", "in.json", job, 5))
    for title, name, instance, limit in cases:
        library.write(RESULTS / name, instance)
        words = "solve", RESULTS / name, "--time-limit", limit, "-o", RESULTS / "out.json", "--json"
        seconds, _, output = starcut(*words)
        yield title, limit, f"{seconds:.1f}", json.loads(output)["status"]


def refusals():
    """Files with 2,000,001 records."""
    numbers = range(2_000_001)
    objects = ",\n".join(f'{{"release": {k}, "deadline": {k + 50}, "rate": 3}}' for k in numbers)
    texts = {
        "jobs.csv": "name,deadline,rate\n" + "".join(f"job {k},{k + 50},3\n" for k in numbers),
        "jobs.json": f'{{"problem": "jobs", "version": 1, "jobs": [{objects}]}}',
        "batch.csv": "ITEM_ID;LENGTH_ITEM;WIDTH_ITEM;STACK;SEQUENCE\n"
        + "".join(f"{k};500;400;{k};1\n" for k in numbers),
    }
    for name, text in texts.items():
        (path := RESULTS / f"too_long_{name}").write_text(text)
        started = time.monotonic()
        done = subprocess.run([sys.executable, "-m", "starcut", "solve", path], capture_output=True)
        assert b"the limit" in done.stderr, done.stderr
        yield name, f"{time.monotonic() - started:.1f}"
        path.unlink()


def start_up():
    glass, stars = DATA / "glass", DATA / "stars" / "ins_1000_142_1"
    files = [RESULTS / "schedule.json", "--certificate", RESULTS / "certificate.json"]
    starcut("solve", stars, "-o", *files)
    for name, words in (
        ("`starcut --help`", ["--help"]),
        (
            "`check` of B13",
            ["check", glass / "instances" / "B13", glass / "best" / "B13_solution.csv"],
        ),
        ("`check` of ins_1000_142_1 with its certificate", ["check", stars, *files]),
    ):
        yield name, f"{min(starcut(*words)[0] for _ in range(3)):.2f}"


def first_solves():
    """Whole commands with an empty cache, three times each."""
    library.write(jobs := RESULTS / "plp.json", generate_jobs(2000, "plp", releases=True))
    for name, path in (
        ("A13", DATA / "glass" / "instances" / "A13"),
        ("A20", DATA / "glass" / "instances" / "A20"),
        ("ins_400_71_1", DATA / "stars" / "ins_400_71_1"),
        ("2,000 PLP jobs", jobs),
    ):
        seconds = []
        for _ in range(3):
            with TemporaryDirectory() as cache, patch.dict(os.environ, STARCUT_CACHE=cache):
                seconds.append(starcut("solve", path, "--time-limit", 2)[0])
        yield name, ", ".join(f"{each:.1f}" for each in sorted(seconds))


if __name__ == "__main__":
    RESULTS.mkdir(exist_ok=True)
    headers = {
        sizes: ["Instance", "`solve`, s", "MiB", "Result at a limit of 10 s", "`check`, s"],
        time_limits: ["Instance", "Limit, s", "`solve`, s", "Status"],
        refusals: ["2,000,001 records", "Refused after, s"],
        start_up: ["Command", "Seconds"],
        first_solves: ["First solve, at a limit of 2 s", "Seconds"],
    }
    for part, header in headers.items():
        if part.__name__ in (sys.argv[1:] or [part.__name__]):
            print_table(header, list(part()))
