"""`starcut replan`"""

import time
from typing import Annotated

import typer

from starcut.cli import options
from starcut.cli.console import progress_display, say_result, tell
from starcut.cli.saving import save
from starcut.instances import StarsInstance, StarsSolution
from starcut.instances.errors import InputError
from starcut.problems import problem_of
from starcut.report.picture import draw, require_picture_name


def replan(
    path: options.InstancePath,
    solution_path: options.SolutionPath,
    at: Annotated[str, typer.Option(help="Now: UTC as 2027-03-05T03:30, or NIGHT:TIME as 4:210.")],
    output: options.Output,
    failed: Annotated[
        list[str] | None,
        typer.Option(help="A target to observe again: its name, or #INDEX. Repeatable."),
    ] = None,
    lost: Annotated[
        list[str] | None, typer.Option(help="A night lost: its evening, or its index. Repeatable.")
    ] = None,
    missed: Annotated[
        bool,
        typer.Option(
            "--missed", help="All that was due by --at and is not marked observed failed."
        ),
    ] = False,
    time_limit: options.TimeLimit = 60,
    seed: options.Seed = 0,
    plot: options.Plot = None,
    flex: options.FlexText = None,
    as_json: options.AsJson = False,
) -> None:
    """Keep what a star schedule has done so far, and plan the rest again."""
    from starcut.sky.naming import moment_text
    from starcut.sky.replanning import Replanning

    started = time.monotonic()
    options.prepare_outputs([output, plot], [path, solution_path])
    instance = options.read_instance(path, flex=flex)
    plan = options.read_solution(solution_path, instance)
    if not isinstance(instance, StarsInstance) or not isinstance(plan, StarsSolution):
        raise InputError(f"{path}: this command is for stars, not {instance.problem}")
    if plot is not None:
        require_picture_name(plot, instance)
    replanning = Replanning(instance, plan, at, failed or (), lost or (), missed, solution_path)
    since = moment_text(instance, replanning.now)
    tell(f"keeping {len(replanning.kept)} observation(s), and planning from {since}")
    problem_of(instance).method("auto").load()  # now, so that importing counts towards the limit
    with progress_display() as on_progress:
        limit = options.time_left(time_limit, started)
        result = replanning.solve(limit, seed, on_progress)
    if result.solution is None:
        say_result(result, as_json)
        raise typer.Exit(1)
    with options.uninterrupted():
        save(output, result.solution, instance)
        say_result(result, as_json)
    if plot is not None:
        draw(plot, instance, result.solution)
