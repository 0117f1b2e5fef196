"""Saving a counterexample, with all that is needed to see it and to replay it."""

import re
import shlex
from collections.abc import Sequence
from itertools import count
from pathlib import Path

from starcut.formats.files import write
from starcut.formats.output import make_folder, write_file
from starcut.problems import problem_of
from starcut.report.picture import draw_together
from starcut.verify.fuzz.judge import Failure


def save_failure(root: Path, solver: str, failure: Failure, command: Sequence[str]) -> Path:
    """Fill a new folder below `root`. `command` replays the failure once the file is appended."""
    stem = re.sub(r"[^A-Za-z0-9]+", "-", f"{solver[-40:]} {failure.kind}").strip("-")
    names = (root / (stem if number == 1 else f"{stem}-{number}") for number in count(1))
    folder = next(name for name in names if not name.exists())
    make_folder(folder)
    problem = problem_of(failure.instance)
    instance = folder / f"instance{problem.instance_ending}"
    write(instance, failure.instance)
    both = {"answer": failure.solution, "optimum": failure.optimum}
    solutions = {name: solution for name, solution in both.items() if solution is not None}
    for name, solution in solutions.items():
        write(folder / f"{name}{problem.solution_ending}", solution)
    replay = shlex.join([*command, str(instance)])
    write_file(
        folder / "failure.txt", f"{failure.kind}: {failure.message}\n\nReplay with:\n{replay}\n"
    )
    if solutions:
        draw_together(folder / "picture.png", failure.instance, solutions)
    return folder
