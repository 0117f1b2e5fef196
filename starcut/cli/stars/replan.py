"""`starcut replan`"""

import time
from typing import Annotated

import typer

from starcut.cli import options
from starcut.cli.console import progress_display, say_result, tell
from starcut.cli.saving import save
from starcut.cli.stars.schedules import read_valid_schedule
from starcut.instances.errors import located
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
    time_limit: options.TimeLimit = 60,
    seed: options.Seed = 0,
    plot: options.Plot = None,
    flex: options.FlexText = None,
    as_json: options.AsJson = False,
) -> None:
    """Keep what a star schedule has done so far, and plan the rest again."""
    from starcut.sky.naming import find_moment, find_night, find_target
    from starcut.sky.replanning import Replanning

    started = time.monotonic()
    options.prepare_outputs([output, plot], [path, solution_path])
    if plot is not None:
        require_picture_name(plot)
    instance, plan = read_valid_schedule(path, solution_path, flex)
    with located("--at"):
        now = find_moment(instance, at)
    with located("--failed"):
        targets = {find_target(instance, plan, name) for name in failed or ()}
    with located("--lost"):
        nights = {find_night(instance, name) for name in lost or ()}
    replanning = Replanning(instance, plan, now, targets, nights)
    tell(f"keeping {len(replanning.kept)} observation(s)")
    problem_of(instance).method("auto").load()  # now, so that importing counts towards the limit
    with progress_display() as on_progress:
        limit = options.time_left(time_limit, started)
        result = replanning.solve(time_limit=limit, seed=seed, on_progress=on_progress)
    if result.solution is None:
        say_result(result, as_json)
        raise typer.Exit(1)
    with options.uninterrupted():
        save(output, result.solution, replanning.as_it_stands())
        say_result(result, as_json)
    if plot is not None:
        draw(plot, instance, result.solution)
