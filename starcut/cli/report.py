"""`starcut report`"""

from pathlib import Path
from typing import Annotated

import typer

from starcut.checking import require_valid
from starcut.cli import options
from starcut.instances import GlassInstance, GlassSolution, StarsInstance, StarsSolution
from starcut.instances.errors import InputError, located
from starcut.instances.stars.matching import matched


def report(
    path: options.InstancePath,
    solution_path: options.SolutionPath,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", help="A table (.csv, .ecsv), or sheets (.pdf; stars: .html)."
        ),
    ] = None,
    starlists: Annotated[
        Path | None, typer.Option(metavar="FOLDER", help="Stars: a Keck starlist for each night.")
    ] = None,
    flex: options.FlexText = None,
    as_json: options.AsJson = False,
) -> None:
    """Give a schedule's idle time and targets left out, or where a plan puts each part."""
    from starcut.cli.glass.report import report_plan
    from starcut.cli.stars.report import report_schedule

    options.prepare_outputs([output], [path, solution_path])
    instance = options.read_instance(path, flex=flex)
    solution = options.read_solution(solution_path, instance)
    with located(solution_path):
        if isinstance(instance, StarsInstance) and isinstance(solution, StarsSolution):
            solution = matched(instance, solution)
        objective = require_valid(instance, solution)
    if isinstance(instance, StarsInstance) and isinstance(solution, StarsSolution):
        report_schedule(instance, solution, [path, solution_path], output, starlists, as_json)
    elif (
        isinstance(instance, GlassInstance)
        and isinstance(solution, GlassSolution)
        and not starlists
    ):
        report_plan(instance, solution, objective, output, as_json)
    else:
        raise InputError(f"{path}: this report is for stars, not {instance.problem}")
