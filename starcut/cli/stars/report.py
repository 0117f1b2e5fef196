"""`starcut report`"""

from pathlib import Path
from typing import Annotated

import typer

import starcut
from starcut.cli import options
from starcut.cli.console import say, say_json
from starcut.cli.stars.schedules import read_valid_schedule
from starcut.instances.numbers import json_number
from starcut.instances.stars.usage import left_out, night_use, usage_lines


def report(
    path: options.InstancePath,
    solution_path: options.SolutionPath,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Write the timetable: .csv or .ecsv.")
    ] = None,
    flex: options.FlexText = None,
    as_json: options.AsJson = False,
) -> None:
    """Give a star schedule's idle time by night, and why each target was left out."""
    options.prepare_outputs([output], [path, solution_path])
    instance, solution = read_valid_schedule(path, solution_path, flex)
    if output is not None:
        starcut.write(output, solution, instance=instance)
    if not as_json:
        for line in usage_lines(instance, solution, each_target=True):
            say(line)
        return
    nights = [
        use._asdict() | {"idle": json_number(use.idle)} for use in night_use(instance, solution)
    ]
    missing = [
        {"target": index, "name": instance.targets[index].name, "reason": reason}
        for index, reason in left_out(instance, solution).items()
    ]
    say_json({"nights": nights, "left_out": missing})
