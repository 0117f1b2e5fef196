"""`starcut bench`"""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from starcut.cli import options
from starcut.cli.console import say, say_json, standing, tell
from starcut.engine.worker import available_cores
from starcut.formats.reference import read_reference
from starcut.instances.errors import InputError, quoted, warn
from starcut.instances.numbers import Rational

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
    trust_reference: Annotated[
        bool, typer.Option("--trust-reference", help="Even if it seems to be in another unit.")
    ] = False,
    label: Annotated[
        list[str] | None,
        typer.Option(metavar="SOLVER=LABEL", help="A solver's name in tables. Repeatable."),
    ] = None,
    group: Annotated[
        str | None, typer.Option(metavar="REGEX", help="Group instances by this part of the name.")
    ] = None,
    compare: Annotated[
        tuple[str, str] | None,
        typer.Option(metavar="A B", help="Two solvers for a paired test, if there are more."),
    ] = None,
    target: Annotated[
        float, typer.Option(metavar="PERCENT", help="The gap to the best known value to reach.")
    ] = 1,
    at: Annotated[
        list[float] | None,
        typer.Option(metavar="SECONDS", help="Also give the values at this time. Repeatable."),
    ] = None,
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
    from starcut.harness.units import probe
    from starcut.report.bench_page import TABLES, write_report
    from starcut.report.comparison import Comparison, Options
    from starcut.report.gaps import markdown, score
    from starcut.report.tables import paired_sentence

    options.require_time_limit(time_limit)
    if not 0 <= target < 100:
        raise InputError(f"--target is {target:g}, but must be a percentage from 0 to below 100")
    if not all(moment > 0 for moment in at or ()):
        raise InputError("--at must be a number of seconds above 0")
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
    contestants = list(dict.fromkeys(contestants)) or [OurMethod("auto")]
    labels = _labels(label or (), [contestant.name for contestant in contestants])
    presentation = Options(
        time_limit,
        target / 100,
        labels,
        _pattern(group, list(instances)),
        _pair(compare, labels),
        sorted(set(at or ())),
        {name: problem.load_domain().size_of(one) for name, (problem, one) in instances.items()},
    )
    references = {} if reference is None else read_reference(reference, reference_column)
    if reference is not None and (
        missing := [name for name in instances if name not in references]
    ):
        warn(f"{reference}: no value for {', '.join(missing)}")
    tasks = plan_tasks(instances, contestants, seeds, Allowance(time_limit, workers=workers))
    suspect = {} if trust_reference else references
    with open_pool(processes or max(1, available_cores() // workers), scheduler) as pool:
        if refusal := _wrong_unit(reference, probe(tasks, suspect, pool), suspect, is_sample=True):
            raise InputError(refusal)
        rows = run_tasks(tasks, output, pool, _tell_progress)
    if refusal := _wrong_unit(reference, rows, suspect):
        references = {}
    settings = (
        f"{len(instances)} instance(s), {seeds} seed(s), "
        f"{time_limit:g} s and {workers} thread(s) a run."
    )
    comparison = Comparison(score(rows, references), presentation)
    summary, test = write_report(output, rows, comparison, settings), comparison.paired_test()
    for doubt in dict.fromkeys(doubts(rows, references)):
        warn(doubt)
    statuses = Counter(row.status for row in rows if row.method != "bound")
    wrong = [row for row in rows if row.status in _WRONG]
    for row in wrong:
        cause = row.message[-400:].replace(": solutions/", f": {output / 'solutions'}/")
        (tell if as_json else say)(
            f"{row.instance}, {row.method}, seed {row.seed}: {row.status}: {cause}"
        )
    if refusal:
        raise InputError(f"{refusal}. The runs are kept in {output}, and reported without it")
    report, tables = output / "report.html", output / TABLES
    if as_json:
        fields = ("instance", "method", "seed", "status", "message")
        faults = [{field: getattr(row, field) for field in fields} for row in wrong]
        say_json(
            {"runs": statuses.total(), "statuses": statuses, "wrong": faults, "report": str(report)}
            | {"tables": str(tables), "paired_test": test and test._asdict()}
        )
    else:
        say(markdown(summary) + (f"\n{paired_sentence(test)}" if test else ""))
        say(f"The tables for LaTeX are {tables}\nThe report is {report}")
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


def _meant(words: str, labels: Mapping[str, str]) -> list[str]:
    """The solvers that have this name or label, or else those with it in their name."""
    exact = [name for name, label in labels.items() if words in (name, label)]
    return exact or [name for name in labels if words and words in name]


def _labels(texts: Sequence[str], names: Sequence[str]) -> dict[str, str]:
    """For every solver. Both a command and a label may hold an equals sign."""
    plain = {name: name for name in names}
    labels = dict(plain)
    for text in texts:
        splits = [(text[: m.start()], text[m.end() :]) for m in re.finditer("=(?=.*\\S)", text)]
        fits = [(own[0], label) for part, label in splits if len(own := _meant(part, plain)) == 1]
        if not fits:
            raise InputError(
                f"--label: {quoted(text)} is not SOLVER=LABEL for just one of {', '.join(names)}"
            )
        labels.update(fits[-1:])
    for label, count in Counter(labels.values()).items():
        if count > 1:
            raise InputError(f"--label: {count} solvers would be called {quoted(label)}")
    return labels


def _pair(asked: tuple[str, str] | None, labels: Mapping[str, str]) -> tuple[str, str] | None:
    names = list(labels)
    if asked is not None:
        found = [_meant(words, labels) for words in asked]
        if any(len(own) != 1 for own in found) or found[0] == found[1]:
            raise InputError(f"--compare needs two of {', '.join(labels.values())}")
        names = [own[0] for own in found]
    return (names[0], names[1]) if len(names) == 2 else None


def _pattern(text: str | None, names: Sequence[str]) -> re.Pattern[str] | None:
    if text is None:
        return None
    try:
        pattern = re.compile(text)
    except re.error as error:
        raise InputError(f"--group: {quoted(text)} is no regular expression: {error}") from None
    if not any(map(pattern.search, names)):
        raise InputError(f"--group: {quoted(text)} is in no name, such as {quoted(names[0])}")
    return pattern


def _wrong_unit(
    path: Path | None,
    rows: Sequence["Row"],
    references: Mapping[str, Rational],
    is_sample: bool = False,
) -> str | None:
    """Why the references are refused, if most are far off. A few such only get a warning."""
    from starcut.harness.units import misfits

    found, are_most = misfits(rows, references)
    if are_most:
        return f"{path}: {found[0]}. Convert its unit or sign, or give --trust-reference"
    for misfit in () if is_sample else found:
        warn(f"{path}: {misfit}")
    return None


def _tell_progress(row: "Row", done: int, total: int) -> None:
    figures = standing(row.number("objective"), row.number("bound")) or row.message[-200:]
    status = "" if row.method == "bound" and row.bound else f"{row.status}: "
    tell(f"[{done}/{total}] {row.instance}, {row.method}, seed {row.seed}: {status}{figures}")
