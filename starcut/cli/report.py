"""`starcut report`"""

from collections import Counter
from operator import itemgetter
from pathlib import Path
from typing import Annotated

import typer

import starcut
from starcut.cli import options
from starcut.cli.console import number, say, say_json
from starcut.instances import StarsInstance, StarsSolution
from starcut.instances.numbers import json_number
from starcut.instances.stars.timetable import left_out, night_use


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
    instance, solution = options.read_valid_schedule(path, solution_path, flex)
    if output is not None:
        starcut.write(output, solution, instance=instance)
    if not as_json:
        describe_run(instance, solution, each_target=True)
        return
    nights = [
        use._asdict() | {"idle": json_number(use.idle)} for use in night_use(instance, solution)
    ]
    missing = [
        {"target": index, "name": instance.targets[index].name, "reason": reason}
        for index, reason in left_out(instance, solution).items()
    ]
    say_json({"nights": nights, "left_out": missing})


def describe_run(instance: StarsInstance, solution: StarsSolution, each_target: bool) -> None:
    for night, observations, idle in night_use(instance, solution):
        name, unit = (
            (instance.calendar[night].evening, " min")
            if instance.calendar
            else (f"night {night}", "")
        )
        say(f"{name}: {observations} observation(s), {number(idle)}{unit} idle")
    reasons = left_out(instance, solution)
    labels = ((reason, instance.label(index)) for index, reason in reasons.items())
    for reason, what in (
        sorted(labels, key=itemgetter(0)) if each_target else Counter(reasons.values()).items()
    ):
        say(f"left out, {reason}: {what}")
