"""`starcut plot`"""

import typer

import starcut
from starcut.cli import options
from starcut.cli.console import tell
from starcut.report.picture import draw, require_picture_name


def plot(
    path: options.InstancePath,
    solution_path: options.SolutionPath,
    output: options.Output,
    flex: options.FlexText = None,
    machines: options.Machines = None,
    preemptive: options.Preemptive = None,
    defects: options.Defects = None,
    parameters: options.Parameters = None,
    own: options.OwnProblem = None,
) -> None:
    """Draw a solution as .png, .svg or .pdf."""
    require_picture_name(output)
    options.prepare_outputs([output], [path, solution_path, defects, parameters])
    problem, instance = options.read_posed(
        path,
        own,
        flex=flex,
        machines=machines,
        preemptive=preemptive,
        defects=defects,
        parameters=parameters,
    )
    solution = options.read_solution(solution_path, instance, problem)
    solution, unmatched = problem.match(instance, solution)
    if unmatched:
        tell(f"not drawn, for {solution_path} was made for another instance: {unmatched[0]}")
        raise typer.Exit(1)
    verdict = starcut.check(instance, solution, problem=problem)
    draw(output, instance, solution, problem=problem)
    if not verdict.valid:
        tell(f"drawn, but {solution_path} is invalid: {verdict.violations[0]}")
        raise typer.Exit(1)
