"""What `starcut fuzz` prints and saves for one solver."""

from collections.abc import Callable
from dataclasses import asdict, replace
from pathlib import Path
from textwrap import indent
from typing import Any

from starcut.cli.console import tell
from starcut.cli.options import read_solution
from starcut.harness.campaign import Entry, replay
from starcut.harness.contestants import OurMethod, Program
from starcut.harness.pool import Pool
from starcut.instances import Instance
from starcut.instances.errors import InputError
from starcut.instances.numbers import show
from starcut.problems.built_in import BuiltIn
from starcut.problems.description import Problem
from starcut.report.counterexample import save_failure, saved_with
from starcut.verify.fuzz.coverage import Coverage
from starcut.verify.fuzz.judge import OUR_FAULT, Failure
from starcut.verify.fuzz.trial import Trial

Report = dict[str, Any]
Write = Callable[[str], None]


def fuzz_entry(
    entry: Entry, pool: Pool, examples: int, seed: int, folder: Path, write: Write
) -> Report:
    label = entry.contestant.name if isinstance(entry.contestant, OurMethod) else "fuzz"
    trial = Trial(entry.scope, entry.spread_over(pool), entry.seconds, entry.within)
    trial.tell = lambda progress: tell(f"{label}: {progress}")
    failures = [_show(entry, failure, folder, write) for failure in trial.run(examples, seed)]
    report = _summary(entry, trial.coverage, failures, write)
    if (worst := trial.worst) and worst.shortfall and worst.ratio is not None:
        report["worst_ratio"] = float(worst.ratio)
        if entry.within is not None and entry.within <= worst.ratio < 1:
            kept = replace(worst.shortfall, kind="worst ratio")
            report["worst"] = _show(entry, kept, folder, write)
        elif worst.ratio == 1:
            write("  worst ratio: 1")
    return report


def replay_entry(entry: Entry, pool: Pool, path: Path, instance: Instance, write: Write) -> Report:
    earlier, best = saved_with(path, problem := entry.problem)
    task = (
        instance,
        [*map(problem.read_instance, earlier)],
        best and read_solution(best, instance, problem),
    )
    (finding,) = entry.spread_over(pool)(replay, [task])
    failure = finding.failure
    if entry.within is not None and finding.ratio is not None and finding.ratio < entry.within:
        failure = finding.shortfall
    coverage = Coverage()
    coverage.add(entry.scope, finding)
    return _summary(entry, coverage, [_show(entry, failure, None, write)] if failure else [], write)


def exit_code(problem: Problem, reports: list[Report], is_exact: bool) -> int:
    if not any(report["examples"] for report in reports):
        if any(report["slow"] or report["refused"] for report in reports):
            raise InputError("the solver answered no example; try a longer --time-limit")
        raise InputError("no instance fits both these options and the solver's class")
    kinds = {failure["kind"] for report in reports for failure in report["failures"]}
    if (
        not kinds
        and not isinstance(problem, BuiltIn)
        and is_exact
        and not any(r["proven"] for r in reports)
    ):
        raise InputError(
            f"{problem.name} proved no optimum, so the solver is not cleared; "
            "`starcut solve` says why"
        )
    return 3 if OUR_FAULT in kinds and isinstance(problem, BuiltIn) else 1 if kinds else 0


def _show(entry: Entry, failure: Failure, folder: Path | None, write: Write) -> Report:
    if failure.kind == "no solution" and entry.within is None:
        entry = replace(entry, expect="optimal")  # else giving up on one instance would be allowed
    if failure.kind == OUR_FAULT:
        is_ours = isinstance(entry.problem, BuiltIn)
        blame = (
            "this is a bug in starcut"
            if is_ours
            else f"the definition of {entry.problem.name} is at fault, not the solver"
        )
        failure = replace(failure, message=f"{failure.message}; {blame}")
    saved = folder and str(
        save_failure(folder, entry.contestant.name, failure, _command(entry), entry.problem)
    )
    text = f"{failure.kind}: {failure.message}" + (f"\nsaved in {saved}" if saved else "")
    write(indent(text, "  "))
    size = entry.scope.domain.size_of(failure.instance)
    return {"kind": failure.kind, "message": failure.message, "folder": saved, "size": size}


def _summary(entry: Entry, coverage: Coverage, failures: list[Report], write: Write) -> Report:
    name = entry.contestant.name
    write(f"{name}: {coverage.examples} example(s), {len(failures) or 'no'} failure(s)")
    if entry.scope.is_usual:
        coverage.limits.append("kept to usual instances; --full-range gives the program all kinds")
    write(indent("\n".join(coverage.lines(entry.scope.domain.elements)), "  "))
    return {"solver": name, **asdict(coverage), "failures": failures}


def _command(entry: Entry) -> list[str]:
    """The command that replays an instance, whose file is to follow."""
    where = entry.problem.address[1] if entry.problem.address else entry.problem.name
    words = ["starcut", "fuzz", getattr(where, "name", where), *entry.contestant.flags]
    words += _class_flags(entry.scope.options)
    if isinstance(entry.contestant, Program) and not entry.scope.domain.is_drawn:
        # Changed instances are tried in a replay too, and must stay within the same range.
        words += ["--full-range"] * (not entry.scope.is_usual)
        words += ["--magnitude", str(entry.scope.magnitude)]
    words += ["--within", show(entry.within)] if entry.within else ["--expect", entry.expect]
    return [*words, "--time-limit", f"{entry.seconds:g}", "--replay"]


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
