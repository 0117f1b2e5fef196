"""Large instances, start-up, and how far CP-SAT gets with glass: scale.py [PART...]"""

import json
import os
import sys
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
        ("ins_400_71_1", DATA / "stars" / "ins_400_71_1"),
        ("2,000 PLP jobs", jobs),
    ):
        seconds = []
        for _ in range(3):
            with TemporaryDirectory() as cache, patch.dict(os.environ, STARCUT_CACHE=cache):
                seconds.append(starcut("solve", path, "--time-limit", 2)[0])
        yield name, ", ".join(f"{each:.1f}" for each in sorted(seconds))


def reach_of_cpsat():
    """A1, and ever more of A3's first items, until one is not proven."""
    first, larger = (library.read(DATA / "glass" / "instances" / name) for name in ("A1", "A3"))
    batches = {
        f"A3, first {n} items": replace(larger, items=larger.items[:n]) for n in range(6, 30, 2)
    }
    for name, batch in ({"A1": first} | batches).items():
        result = library.solve(batch, "cpsat", time_limit=10)
        yield name, result.status, f"{result.seconds:.1f}"
        if result.status != "optimal":
            return


if __name__ == "__main__":
    RESULTS.mkdir(exist_ok=True)
    headers = {
        sizes: ["Instance", "`solve`, s", "MiB", "Result at a limit of 10 s", "`check`, s"],
        start_up: ["Command", "Seconds"],
        first_solves: ["First solve, at a limit of 2 s", "Seconds"],
        reach_of_cpsat: ["Batch", "`cpsat`, 10 s", "Seconds"],
    }
    for part, header in headers.items():
        if part.__name__ in (sys.argv[1:] or [part.__name__]):
            print_table(header, list(part()))
