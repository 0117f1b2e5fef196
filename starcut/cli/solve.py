"""`starcut solve`"""

import time
from pathlib import Path
from typing import Annotated

import typer

from starcut.cli import options
from starcut.cli.console import progress_display, say, say_result, tell
from starcut.cli.saving import save, save_certificate
from starcut.files import require_format
from starcut.instances import Solution
from starcut.instances.errors import InputError
from starcut.report.picture import draw, require_picture_name
from starcut.solving import budget_of, solve_within


def solve(
    path: options.InstancePath,
    method: Annotated[str, typer.Option(help="A name from `starcut methods`.")] = "auto",
    time_limit: options.TimeLimit = 60,
    workers: Annotated[
        int | None, typer.Option(help="Threads. [default: the cores, up to 8]")
    ] = None,
    seed: options.Seed = 0,
    iterations: Annotated[int | None, typer.Option(help="Stop after so many iterations.")] = None,
    memory_limit: Annotated[int, typer.Option(help="MiB for tables and search nodes.")] = 1024,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Write the solution here.")
    ] = None,
    certificate: options.CertificateOutput = None,
    plot: options.Plot = None,
    flex: options.FlexText = None,
    machines: options.Machines = None,
    preemptive: options.Preemptive = None,
    defects: options.Defects = None,
    parameters: options.Parameters = None,
    own: options.OwnProblem = None,
    start: Annotated[Path | None, typer.Option(help="A solution to start from.")] = None,
    as_json: options.AsJson = False,
) -> None:
    """Solve an instance and check the answer."""
    started = time.monotonic()
    options.prepare_outputs([output, certificate, plot], [path, defects, parameters])
    problem, instance = options.read_posed(
        path,
        own,
        flex=flex,
        machines=machines,
        preemptive=preemptive,
        defects=defects,
        parameters=parameters,
    )
    if plot is not None:
        require_picture_name(plot, instance, problem)
    ending = problem.required_ending(instance)
    if output is not None and ending and output.suffix.lower() != ending:
        raise InputError(f"{output}: this plan must be {ending}; `starcut report` gives a table")
    problem.require_format(output)
    first = None if start is None else options.read_solution(start, instance, problem)
    require_format(certificate, problem.certificate_type)
    problem.method(method).load()  # now, so that importing counts towards the limit

    def keep(solution: Solution) -> None:
        if output is not None:
            with options.uninterrupted():
                save(output, solution, instance, problem.write)

    budget = budget_of(
        options.time_left(time_limit, started), workers, seed, iterations, memory_limit
    )
    with progress_display() as on_progress:
        result = solve_within(problem, instance, method, budget, on_progress, first, keep)
    if result.interrupted:
        tell("interrupted; keeping the best so far")
    if certificate is not None:
        save_certificate(certificate, result)
    with options.uninterrupted():
        found = instance, result.solution, result.objective or 0, result.bound
        figures = problem.figures(*found) if result.solution is not None else None
        say_result(result, as_json, problem.rule(instance), figures)
    if result.solution is None:
        raise typer.Exit(1)
    for line in () if as_json else problem.summary(*found):
        say(line)
    if plot is not None:
        draw(plot, instance, result.solution, result.history, problem)
