"""Reading an instance with its schedule, for the commands that start from one."""

from pathlib import Path

from starcut.checking import check
from starcut.cli.options import read_instance, read_solution
from starcut.instances.errors import InputError
from starcut.instances.stars.model import StarsInstance, StarsSolution


def read_valid_schedule(
    path: Path, solution_path: Path, flex: str | None
) -> tuple[StarsInstance, StarsSolution]:
    instance = read_instance(path, flex=flex)
    solution = read_solution(solution_path, instance)
    if not isinstance(instance, StarsInstance) or not isinstance(solution, StarsSolution):
        raise InputError(f"{path}: this command is for stars, not {instance.problem}")
    for violation in check(instance, solution).violations:
        raise InputError(f"{solution_path}: not a valid schedule: {violation}")
    return instance, solution
