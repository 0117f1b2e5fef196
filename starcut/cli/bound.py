"""`starcut bound`"""

import time

import typer

import starcut
from starcut.cli import options
from starcut.cli.console import progress_display, say_result, tell
from starcut.cli.saving import save_certificate
from starcut.files import require_format


def bound(
    path: options.InstancePath,
    time_limit: options.TimeLimit = 60,
    certificate: options.CertificateOutput = None,
    flex: options.FlexText = None,
    machines: options.Machines = None,
    preemptive: options.Preemptive = None,
    defects: options.Defects = None,
    parameters: options.Parameters = None,
    own: options.OwnProblem = None,
    as_json: options.AsJson = False,
) -> None:
    """Give a limit that no solution beats."""
    started = time.monotonic()
    options.prepare_outputs([certificate], [path, defects, parameters])
    problem, instance = options.read_posed(
        path,
        own,
        flex=flex,
        machines=machines,
        preemptive=preemptive,
        defects=defects,
        parameters=parameters,
    )
    require_format(certificate, problem.certificate_type)
    problem.load_bound()  # now, so that importing counts towards the limit
    with progress_display() as on_progress:
        limit = options.time_left(time_limit, started)
        result = starcut.bound(instance, time_limit=limit, on_progress=on_progress, problem=problem)
    if result.interrupted:
        tell("interrupted; keeping the best so far")
    if certificate is not None:
        save_certificate(certificate, result)
    with options.uninterrupted():
        say_result(result, as_json, problem.rule(instance))
    raise typer.Exit(1 if result.bound is None else 0)
