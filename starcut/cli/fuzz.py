"""`starcut fuzz`"""

import re
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from starcut.cli import options
from starcut.cli.console import say, say_json, tell
from starcut.engine.worker import available_cores
from starcut.formats.source import Source
from starcut.instances.errors import DefinitionError, InputError, located
from starcut.instances.numbers import rational
from starcut.problems import problem_named


def fuzz(
    named: Annotated[
        str,
        typer.Argument(metavar="PROBLEM", help="jobs, stars, glass, or FILE.py:NAME for your own."),
    ],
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
    examples: Annotated[int, typer.Option(min=1, max=10**6, help="For each solver.")] = 400,
    seed: options.Seed = 0,
    output: Annotated[Path, typer.Option("--output", "-o", help="The folder for failures.")] = Path(
        "starcut-failures"
    ),
    time_limit: Annotated[
        float, typer.Option(help="Seconds a call. On a tiny example, more is a hang.")
    ] = 3,
    size: Annotated[int, typer.Option(help="The most jobs, targets or items.")] = 300,
    magnitude: Annotated[
        str | None,
        typer.Option(
            metavar="NUMBER",
            help="The largest number; for glass, plate area. [default: 2^33; less for a program]",
        ),
    ] = None,
    full_range: Annotated[
        bool,
        typer.Option("--full-range", help="Also give a program what no published instance does."),
    ] = False,
    within: Annotated[
        str | None, typer.Option(metavar="RATIO", help="A heuristic's promise, such as 0.9.")
    ] = None,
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
    mandatory_instants: Annotated[
        bool, typer.Option("--mandatory-instants", help="Stars: the thesis's own Pure SOSP.")
    ] = False,
    catusse: options.Catusse = False,
    defects: Annotated[bool | None, typer.Option(help="Glass: with defects, or without.")] = None,
    full_size: Annotated[
        bool, typer.Option("--full-size", help="Glass: the challenge's plates.")
    ] = False,
    oriented: Annotated[
        bool, typer.Option("--oriented", help="Glass: some items may not be turned.")
    ] = False,
    saw: Annotated[
        bool, typer.Option("--saw", help="Glass: cut lists, with kerf, trim and grain.")
    ] = False,
    instances: Annotated[
        str | None, typer.Option(metavar="FILE.py:FUNC", help="Your own strategy, from a size.")
    ] = None,
    accepts: Annotated[
        str | None,
        typer.Option("--filter", metavar="FILE.py:FUNC", help="Only instances that it accepts."),
    ] = None,
    replay: Annotated[Path | None, typer.Option(help="Try only this saved instance.")] = None,
    processes: options.Processes = None,
    scheduler: options.Scheduler = None,
    as_json: options.AsJson = False,
) -> None:
    """Search for instances on which a solver is wrong."""
    from starcut.cli.fuzzing import exit_code, fuzz_entry, replay_entry
    from starcut.harness.campaign import Entry, as_published, narrowed_to, scope_for
    from starcut.harness.contestants import Function, OurMethod, Program
    from starcut.harness.pool import open_pool
    from starcut.verify.fuzz.judge import promised_ratio
    from starcut.verify.fuzz.scope import MAGNITUDE

    if sum(choice is not None for choice in (method, solver, command)) > 1:
        raise InputError("give at most one of --method, --solver and --command")
    options.require_time_limit(time_limit)
    problem = problem_named(named)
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
        "mandatory_instants": mandatory_instants or None,
        **{"defects": defects, "full_size": full_size or None, "oriented": oriented or None},
        "saw": saw or None,
    }
    chosen = {name: value for name, value in narrowing.items() if value is not None}
    own = {"--instances": instances, "--filter": accepts}
    sources = [None if text is None else Source.parse(text, flag) for flag, text in own.items()]
    most = None if magnitude is None else _whole_number(magnitude)
    scope = scope_for(problem, chosen, size, MAGNITUDE if most is None else most, *sources)
    if replay is not None and replay.is_dir():
        replay = next(replay.glob(f"instance{problem.instance_ending}"), replay / "instance.json")
    instance: Any = replay and problem.read_instance(replay)
    if command and not full_range:
        usual = as_published(scope, most, catusse)
        # An instance that is given is tried as it is.
        scope = usual if replay is None or usual.is_in_class(instance) else scope
    ratio = promised_ratio(within, expect)
    expect = expect if ratio is None else "feasible"
    if solver or command:
        contestant = Function.parse(solver) if solver else Program(command or "", catusse)
        entries = [Entry(problem, contestant, scope, expect or "feasible", time_limit, ratio)]
    else:
        # The `auto` of a user's problem is one of its other methods.
        every = problem.methods[problem.fault is DefinitionError :]
        rows = [problem.method(method)] if method else every
        entries = [
            Entry(
                problem,
                OurMethod(name),
                narrowed_to(name, scope, problem),
                expect or guarantee,
                time_limit,
                ratio,
            )
            for name, guarantee in ((row.name, row.guarantee) for row in rows)
        ]
    options.prepare_folder(output)
    write = tell if as_json else say
    with open_pool(processes or available_cores(), scheduler) as pool:
        if replay is None:
            reports = [fuzz_entry(e, pool, examples, seed, output, write) for e in entries]
        else:
            fitting = [entry for entry in entries if entry.scope.is_in_class(instance)]
            if not fitting:
                raise InputError(f"{replay}: is outside the class of {entries[0].contestant.name}")
            reports = [replay_entry(entry, pool, replay, instance, write) for entry in fitting]
    code = exit_code(problem, reports, expect == "optimal" and method is None)
    if as_json:
        say_json({"solvers": reports})
    raise typer.Exit(code)


def _whole_number(text: str) -> int:
    if power := re.fullmatch(r"(\d{1,3})(?:\^|\*\*)(\d{1,3})", text.strip()):
        return int(int(power[1]) ** int(power[2]))
    with located("--magnitude"):
        return int(rational(text.replace(",", "").replace("_", "")))
