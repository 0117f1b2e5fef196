"""`starcut check`"""

from pathlib import Path
from typing import Annotated

import typer

import starcut
from starcut.cli import options
from starcut.cli.console import exact_fields, rule_field, say, say_json, standing
from starcut.instances.errors import InputError


def check(
    path: options.InstancePath,
    solution_path: Annotated[
        Path | None, typer.Argument(metavar="[SOLUTION]", help="The solution file.")
    ] = None,
    certificate: Annotated[Path | None, typer.Option(help="Verify this certificate too.")] = None,
    flex: options.FlexText = None,
    machines: options.Machines = None,
    preemptive: options.Preemptive = None,
    defects: options.Defects = None,
    parameters: options.Parameters = None,
    own: options.OwnProblem = None,
    as_json: options.AsJson = False,
) -> None:
    """List every rule that a solution breaks, or give its objective."""
    if solution_path is None and certificate is None:
        raise InputError("give a SOLUTION, a --certificate, or both")
    problem, instance = options.read_posed(
        path,
        own,
        flex=flex,
        machines=machines,
        preemptive=preemptive,
        defects=defects,
        parameters=parameters,
    )
    solution = (
        None if solution_path is None else options.read_solution(solution_path, instance, problem)
    )
    proof = None if certificate is None else options.read_certificate(certificate, instance)
    verdict = starcut.check(instance, solution, proof, problem=problem)
    rule = "" if proof is None else problem.rule(instance)
    if as_json:
        fields = {"valid": verdict.valid, "violations": verdict.violations}
        bound = {} if proof is None else exact_fields("bound", verdict.bound) | {"gap": verdict.gap}
        say_json(fields | exact_fields("objective", verdict.objective) | bound | rule_field(rule))
    elif verdict.valid:
        word = "valid and proven optimal" if verdict.objective == verdict.bound else "valid"
        figures = standing(verdict.objective, verdict.bound) + f", {rule}" * bool(rule)
        say(f"{word}: {figures}" + " (by the certificate)" * (proof is not None))
    else:
        say("\n  ".join([f"invalid, in {len(verdict.violations)} place(s):", *verdict.violations]))
    raise typer.Exit(0 if verdict.valid else 1)
