"""Saving a counterexample, with all that is needed to see it and to replay it."""

import re
import shlex
from collections.abc import Sequence
from itertools import count
from pathlib import Path

from starcut.formats.files import write
from starcut.formats.output import make_folder, write_file
from starcut.problems import problem_of
from starcut.problems.description import Problem
from starcut.report.picture import draw_together
from starcut.verify.fuzz.judge import Failure


def save_failure(root: Path, solver: str, failure: Failure, command: Sequence[str]) -> Path:
    """Fill a new folder below `root`. `command` replays the failure once the file is appended."""
    short = solver.partition("{")[0].rpartition("/")[-1][-40:]
    stem = re.sub(r"[^A-Za-z0-9]+", "-", f"{short} {failure.kind}").strip("-")
    names = (root / (stem if number == 1 else f"{stem}-{number}") for number in count(1))
    folder = next(name for name in names if not name.exists())
    make_folder(folder)
    problem = problem_of(failure.instance)
    instance = folder / f"instance{problem.instance_ending}"
    write(instance, failure.instance)
    for number, earlier in enumerate(failure.earlier, 1):
        make_folder(folder / f"earlier-{number:03}")
        write(folder / f"earlier-{number:03}" / instance.name, earlier)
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


def saved_with(instance: Path, problem: Problem) -> tuple[list[Path], Path | None]:
    """The earlier instances and the best solution that were saved beside a counterexample."""
    if instance.name.removesuffix(problem.instance_ending) != "instance":
        return [], None
    best = instance.with_name(f"optimum{problem.solution_ending}")
    earlier = sorted(instance.parent.glob(f"earlier-*/instance{problem.instance_ending}"))
    return earlier, best if best.exists() else None
