"""Saving a counterexample, with all that is needed to see it and to replay it."""

import re
import shlex
from collections.abc import Sequence
from itertools import count
from pathlib import Path

from starcut.formats.output import make_folder, write_file
from starcut.instances.errors import DefinitionError, warn
from starcut.problems import problem_of
from starcut.problems.description import Problem
from starcut.report.picture import draw_together
from starcut.verify.fuzz.judge import Failure


def save_failure(
    root: Path,
    solver: str,
    failure: Failure,
    command: Sequence[str],
    problem: Problem | None = None,
) -> Path:
    """Fill a new folder below `root`. `command` replays the failure once the file is appended."""
    short = solver.partition("{")[0].rpartition("/")[-1][-40:]
    stem = re.sub(r"[^A-Za-z0-9]+", "-", f"{short} {failure.kind}").strip("-")
    names = (root / (stem if number == 1 else f"{stem}-{number}") for number in count(1))
    folder = next(name for name in names if not name.exists())
    make_folder(folder)
    write = (problem := problem_of(failure.instance, problem)).write
    ending = problem.required_ending(failure.instance)
    instance = folder / f"instance{ending or problem.instance_ending}"
    write(instance, failure.instance)
    for number, earlier in enumerate(failure.earlier, 1):
        make_folder(own := folder / f"earlier-{number:03}")
        write(
            own / f"instance{problem.required_ending(earlier) or problem.instance_ending}", earlier
        )
    both = {"answer": failure.solution, "optimum": failure.optimum}
    solutions = {name: solution for name, solution in both.items() if solution is not None}
    for name, solution in solutions.items():
        write(folder / f"{name}{ending or problem.solution_ending}", solution)
    for name, content in failure.files.items():
        make_folder(folder / "program")
        write_file(folder / "program" / name, content)
    replay = shlex.join([*command, str(instance)])
    write_file(
        folder / "failure.txt", f"{failure.kind}: {failure.message}\n\nReplay with:\n{replay}\n"
    )
    if solutions and problem.load_drawing():
        try:
            draw_together(folder / "picture.png", problem, failure.instance, solutions)
        except DefinitionError as error:  # an invalid solution may well trip a user's drawing
            warn(f"{folder}: no picture: {error}")
    return folder


def saved_with(instance: Path, problem: Problem) -> tuple[list[Path], Path | None]:
    """The earlier instances and the best solution that were saved beside a counterexample."""
    names = {"instance.json", f"instance{problem.instance_ending}"}
    if instance.name not in names:
        return [], None
    earlier = sorted(path for path in instance.parent.glob("earlier-*/*") if path.name in names)
    bests = (instance.with_name(f"optimum{end}") for end in (problem.solution_ending, ".json"))
    return earlier, next(filter(Path.exists, bests), None)
