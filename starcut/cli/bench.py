"""`starcut bench`"""

from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from starcut.cli import options
from starcut.cli.console import say, say_json, standing, tell
from starcut.engine.worker import available_cores
from starcut.formats.reference import read_reference
from starcut.instances.errors import InputError, warn

if TYPE_CHECKING:
    from starcut.harness.runs import Row

_WRONG = ("invalid", "wrong value", "false bound", "false claim", "crash", "hang")


def bench(
    paths: Annotated[list[Path], typer.Argument(metavar="INSTANCE...", help="The instance files.")],
    output: Annotated[Path, typer.Option("--output", "-o", help="The folder to fill, or resume.")],
    method: Annotated[
        list[str] | None, typer.Option(help="One of ours. Repeatable. [default: auto]")
    ] = None,
    solver: Annotated[
        list[str] | None,
        typer.Option(metavar="FILE.py:FUNC", help="A Python function. Repeatable."),
    ] = None,
    command: Annotated[
        list[str] | None, typer.Option(help="A program: 'prog {instance} {solution}'. Repeatable.")
    ] = None,
    seeds: Annotated[
        int, typer.Option(min=1, max=10**4, help="Runs of each solver on each instance.")
    ] = 1,
    time_limit: options.TimeLimit = 60,
    workers: Annotated[int, typer.Option(min=1, max=256, help="Threads for each run of ours.")] = 1,
    reference: Annotated[
        Path | None, typer.Option(help="A table of instance names and values.")
    ] = None,
    reference_column: Annotated[str | None, typer.Option(help="Its column of values.")] = None,
    flex: options.FlexText = None,
    own: options.OwnProblem = None,
    catusse: options.Catusse = False,
    processes: options.Processes = None,
    scheduler: options.Scheduler = None,
    as_json: options.AsJson = False,
) -> None:
    """Run solvers on instances, check every result, and report the gaps."""
    from starcut.harness.bench import plan_tasks, run_tasks
    from starcut.harness.claims import doubts
    from starcut.harness.contestants import Allowance, Contestant, Function, OurMethod, Program
    from starcut.harness.pool import open_pool
    from starcut.report.bench_page import write_report
    from starcut.report.gaps import markdown

    options.require_time_limit(time_limit)
    instances = {
        name: options.read_posed(path, own, flex=flex) for name, path in _named(paths).items()
    }
    known = {row.name for problem, _ in instances.values() for row in problem.methods}
    if unknown := [name for name in method or () if name not in known]:
        raise InputError(
            f"--method: no method {unknown[0]} for these instances; see `starcut methods`"
        )
    contestants: list[Contestant] = [OurMethod(name) for name in method or ()]
    contestants += [
        *map(Function.parse, solver or ()),
        *(Program(c, catusse) for c in command or ()),
    ]
    references = {} if reference is None else read_reference(reference, reference_column)
    if reference is not None and (
        missing := [name for name in instances if name not in references]
    ):
        warn(f"{reference}: no value for {', '.join(missing)}")
    allowance = Allowance(time_limit, workers=workers)
    tasks = plan_tasks(
        instances, list(dict.fromkeys(contestants)) or [OurMethod("auto")], seeds, allowance
    )
    with open_pool(processes or max(1, available_cores() // workers), scheduler) as pool:
        rows = run_tasks(tasks, output, pool, _tell_progress)
    settings = (
        f"{len(instances)} instance(s), {seeds} seed(s), "
        f"{time_limit:g} s and {workers} thread(s) a run."
    )
    summary = write_report(output, rows, references, settings)
    for doubt in dict.fromkeys(doubts(rows, references)):
        warn(doubt)
    statuses = Counter(row.status for row in rows if row.method != "bound")
    wrong = [row for row in rows if row.status in _WRONG]
    for row in wrong:
        cause = row.message[-400:].replace(": solutions/", f": {output / 'solutions'}/")
        (tell if as_json else say)(
            f"{row.instance}, {row.method}, seed {row.seed}: {row.status}: {cause}"
        )
    if as_json:
        fields = ("instance", "method", "seed", "status", "message")
        faults = [{field: getattr(row, field) for field in fields} for row in wrong]
        report = str(output / "report.html")
        say_json(
            {"runs": statuses.total(), "statuses": statuses, "wrong": faults, "report": report}
        )
    else:
        say(f"{markdown(summary)}\nThe report is {output / 'report.html'}")
    raise typer.Exit(1 if wrong else 0)


def _named(paths: list[Path]) -> dict[str, Path]:
    """By the file's name without its endings, or by its path where that would not be unique."""
    suffixes = (".json", ".csv", ".txt", ".xlsx")
    names = {
        p: (p.stem if p.suffix.lower() in suffixes else p.name).removesuffix("_batch")
        for p in paths
    }
    counts = Counter(names.values())
    return {name if counts[name] == 1 else str(path): path for path, name in names.items()}


def _tell_progress(row: "Row", done: int, total: int) -> None:
    figures = standing(row.number("objective"), row.number("bound")) or row.message[-200:]
    status = "" if row.method == "bound" and row.bound else f"{row.status}: "
    tell(f"[{done}/{total}] {row.instance}, {row.method}, seed {row.seed}: {status}{figures}")
