"""`starcut check`"""

from pathlib import Path
from typing import Annotated

import typer

import starcut
from starcut.cli import options
from starcut.cli.console import exact_fields, say, say_json, standing


def check(
    path: options.InstancePath,
    solution_path: options.SolutionPath,
    certificate: Annotated[Path | None, typer.Option(help="Verify this certificate too.")] = None,
    flex: options.FlexText = None,
    machines: options.Machines = None,
    preemptive: options.Preemptive = None,
    defects: options.Defects = None,
    parameters: options.Parameters = None,
    as_json: options.AsJson = False,
) -> None:
    """List every rule that a solution breaks, or give its objective."""
    instance = options.read_instance(
        path,
        flex=flex,
        machines=machines,
        preemptive=preemptive,
        defects=defects,
        parameters=parameters,
    )
    solution = options.read_solution(solution_path, instance)
    proof = None if certificate is None else options.read_certificate(certificate, instance)
    verdict = starcut.check(instance, solution, proof)
    if as_json:
        fields = {"valid": verdict.valid, "violations": verdict.violations}
        bound = {} if proof is None else exact_fields("bound", verdict.bound) | {"gap": verdict.gap}
        say_json(fields | exact_fields("objective", verdict.objective) | bound)
    elif verdict.valid:
        word = "valid and proven optimal" if verdict.objective == verdict.bound else "valid"
        say(f"{word}: {standing(verdict.objective, verdict.bound)}")
    else:
        say("\n  ".join([f"invalid, in {len(verdict.violations)} place(s):", *verdict.violations]))
    raise typer.Exit(0 if verdict.valid else 1)
