"""`starcut fuzz`"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from starcut.cli import options
from starcut.cli.console import say, say_json, tell
from starcut.instances.errors import InputError
from starcut.problems import PROBLEMS
from starcut.solving import available_cores

if TYPE_CHECKING:
    from starcut.harness.campaign import Outcome


def fuzz(
    problem: Annotated[options.Problem, typer.Argument(help="The problem.")],
    method: Annotated[str | None, typer.Option(help="One of ours. [default: each of them]")] = None,
    solver: Annotated[
        str | None, typer.Option(metavar="FILE.py:FUNC", help="A Python function.")
    ] = None,
    command: Annotated[
        str | None, typer.Option(help="A program: 'prog {instance} {solution}'.")
    ] = None,
    expect: Annotated[
        Literal["optimal", "feasible"] | None,
        typer.Option(help="[default: feasible; for ours, its guarantee]"),
    ] = None,
    examples: Annotated[int, typer.Option(min=1, max=10**6, help="For each solver.")] = 200,
    seed: options.Seed = 0,
    output: Annotated[Path, typer.Option("--output", "-o", help="The folder for failures.")] = Path(
        "starcut-failures"
    ),
    time_limit: Annotated[
        float, typer.Option(help="Seconds a call, after which it counts as hung.")
    ] = 3,
    model: Annotated[str | None, typer.Option(help="Jobs: this profit model, or concave.")] = None,
    machines: Annotated[int | None, typer.Option(min=1, help="Jobs: so many machines.")] = None,
    releases: Annotated[
        bool | None, typer.Option(help="Jobs: with release dates, or without.")
    ] = None,
    preemptive: options.Preemptive = None,
    equal: options.Equal = None,
    variant: Annotated[
        str | None, typer.Option(help="Stars: pure, discrete, continuous, ipag or ipag-df.")
    ] = None,
    nights: Annotated[int | None, typer.Option(min=1, help="Stars: so many nights.")] = None,
    catusse: options.Catusse = False,
    defects: Annotated[bool | None, typer.Option(help="Glass: with defects, or without.")] = None,
    full_size: Annotated[
        bool, typer.Option("--full-size", help="Glass: the challenge's plates.")
    ] = False,
    replay: Annotated[Path | None, typer.Option(help="Try only this saved instance.")] = None,
    processes: options.Processes = None,
    scheduler: options.Scheduler = None,
    as_json: options.AsJson = False,
) -> None:
    """Search for small instances on which a solver is wrong."""
    from starcut.harness import campaign
    from starcut.harness.contestants import Function, Program
    from starcut.harness.pool import open_pool
    from starcut.verify.fuzz.scope import Scope

    if sum(choice is not None for choice in (method, solver, command)) > 1:
        raise InputError("give at most one of --method, --solver and --command")
    options.require_time_limit(time_limit)
    model = model if model in (None, "concave") else model.upper()
    narrowing = {
        **{
            "model": model,
            "machines": machines,
            "releases": releases,
            "preemptive": preemptive,
            "equal": equal or None,
        },
        **{"variant": variant or ("pure" if catusse else None), "nights": nights},
        **{"defects": defects, "full_size": full_size or None},
    }
    scope = Scope(
        PROBLEMS[problem].load_domain(),
        {name: value for name, value in narrowing.items() if value is not None},
    )
    if solver or command:
        contestant = Function.parse(solver) if solver else Program(command or "", catusse)
        entries = [campaign.Entry(contestant, scope, expect or "feasible", time_limit)]
    else:
        names = [method] if method else [row.name for row in PROBLEMS[problem].methods]
        entries = [campaign.entry_for_method(name, scope, expect, time_limit) for name in names]
    options.prepare_folder(output)
    with open_pool(processes or available_cores(), scheduler) as pool:
        if replay is None:
            outcomes = campaign.run_campaign(entries, examples, seed, pool)
        else:
            instance = options.read_instance(replay)
            if instance.problem != problem:
                raise InputError(f"{replay}: this is a {instance.problem} instance, not {problem}")
            outcomes = (
                campaign.replay(e, instance, pool)
                for e in entries
                if len(entries) == 1 or e.admits(instance)
            )
        reports = [_report(outcome, None if replay else output, as_json) for outcome in outcomes]
    _finish(reports, as_json)


def _report(outcome: "Outcome", folder: Path | None, as_json: bool) -> dict[str, Any]:
    from starcut.report.counterexample import save_failure

    entry, name = outcome.entry, outcome.entry.contestant.name
    command = [
        "starcut",
        "fuzz",
        entry.scope.problem,
        *entry.contestant.flags,
        *_class_flags(entry.scope.options),
    ]
    command += ["--expect", entry.expect, "--time-limit", f"{entry.seconds:g}", "--replay"]
    write = tell if as_json else say
    write(f"{name}: {outcome.tried} example(s), {len(outcome.failures) or 'no'} failure(s)")
    failures = []
    for failure in outcome.failures:
        saved = folder and str(save_failure(folder, name, failure, command))
        write(f"  {failure.kind}: {failure.message}" + (f"\n  saved in {saved}" if saved else ""))
        failures.append({"kind": failure.kind, "message": failure.message, "folder": saved})
    return {"solver": name, "examples": outcome.tried, "failures": failures}


def _class_flags(narrowing: dict[str, Any]) -> list[str]:
    flags = []
    for name, value in narrowing.items():
        flag = name.replace("_", "-")
        if isinstance(value, bool):
            flags.append(f"--{flag}" if value else f"--no-{flag}")
        else:
            flags += (
                word
                for each in (value if isinstance(value, list) else [value])
                for word in (f"--{flag}", str(each))
            )
    return flags


def _finish(reports: list[dict[str, Any]], as_json: bool) -> None:
    from starcut.verify.fuzz.judge import OUR_FAULT

    if not any(report["examples"] for report in reports):
        raise InputError("no instance fits both these options and the solver's class")
    if as_json:
        say_json({"solvers": reports})
    kinds = {failure["kind"] for report in reports for failure in report["failures"]}
    raise typer.Exit(3 if OUR_FAULT in kinds else 1 if kinds else 0)
