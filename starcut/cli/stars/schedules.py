"""Reading and saving a schedule, for the commands that start from one."""

from collections.abc import Collection
from pathlib import Path
from typing import Any

from starcut.checking import require_valid
from starcut.cli.options import read_instance, read_solution
from starcut.cli.saving import save, save_with
from starcut.formats.output import write_file
from starcut.formats.stars.timetable import timetable_text
from starcut.instances.errors import InputError, located
from starcut.instances.stars.model import StarsInstance, StarsSolution


def read_valid_schedule(
    path: Path, solution_path: Path, flex: str | None
) -> tuple[StarsInstance, StarsSolution]:
    instance = read_instance(path, flex=flex)
    solution = read_solution(solution_path, instance)
    if not isinstance(instance, StarsInstance) or not isinstance(solution, StarsSolution):
        raise InputError(f"{path}: this command is for stars, not {instance.problem}")
    with located(solution_path):
        require_valid(instance, solution)
    return instance, solution


def save_schedule(
    path: Path, instance: StarsInstance, solution: Any, done: Collection[int]
) -> None:
    """In a timetable, the targets that are `done` are marked as observed."""
    if path.suffix.lower() not in (".csv", ".ecsv"):
        save(path, solution)
        return
    text = timetable_text(instance, solution, path.suffix.lower() == ".ecsv", done)
    save_with(lambda place: write_file(place, text), path)
