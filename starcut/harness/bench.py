"""A benchmark: instances times solvers times seeds, saved run by run so that it can resume."""

import json
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, BinaryIO

import msgspec

from starcut.files import write
from starcut.formats.output import make_folder
from starcut.formats.source import Source
from starcut.harness.claims import with_refutations
from starcut.harness.contestants import Allowance, Contestant, OurMethod
from starcut.harness.pool import Pool
from starcut.harness.runs import VERSION, Performance, Row, Task, digest, perform
from starcut.instances.errors import InputError, warn
from starcut.problems.built_in import BuiltIn
from starcut.problems.description import Problem

JOURNAL = "runs.jsonl"
_CLAIMS_SINCE, _LOADING_SINCE = 2, 3  # versions of the journal


def plan_tasks(
    instances: Mapping[str, tuple[Problem, Any]],
    contestants: Sequence[Contestant],
    seeds: int,
    allowance: Allowance,
) -> list[Task]:
    """One instance after another, so that solvers are compared under the same conditions.

    Unless `auto` is there to give one, each instance also gets a run for its bound.
    """
    tasks = []
    for name, (problem, instance) in instances.items():
        fingerprint = digest(
            msgspec.json.encode(instance, enc_hook=str).decode() + _definition(problem)
        )
        if OurMethod("auto") not in contestants:
            tasks.append(Task(name, instance, fingerprint, OurMethod("bound"), allowance, problem))
        for seed in range(seeds):
            seeded = replace(allowance, seed=seed)
            tasks += (
                Task(name, instance, fingerprint, one, seeded, problem) for one in contestants
            )
    return tasks


def _definition(problem: Problem) -> str:
    """A user's problem may change between runs. Empty for ours."""
    where = problem.address[1] if problem.address else None
    if isinstance(where, Source):
        return repr((problem.name, where.source, where.helpers))
    return "" if isinstance(problem, BuiltIn) else problem.name


def run_tasks(
    tasks: Sequence[Task], folder: Path, pool: Pool, on_row: Callable[[Row, int, int], None]
) -> list[Row]:
    """A row for each task. Those already in the folder's journal are not run again."""
    make_folder(folder / "solutions")
    with _locked(folder / JOURNAL) as journal:
        rows = _recover(folder / JOURNAL, journal)
        waiting = [task for task in tasks if task.key not in rows]
        if len(waiting) < len(tasks):
            warn(f"{folder / JOURNAL}: took {len(tasks) - len(waiting)} earlier run(s) from it")
        for done, (position, outcome) in enumerate(
            pool(perform, waiting), len(tasks) - len(waiting) + 1
        ):
            task = waiting[position]
            if isinstance(outcome, InputError):
                raise outcome
            if isinstance(outcome, Exception):
                outcome = Performance(task.row("crash", str(outcome)))
            row, solution, certificate = outcome
            if solution is not None:
                task.problem.write(folder / row.solution_file, solution)
            if certificate is not None:
                make_folder((folder / row.certificate_file).parent)
                write(folder / row.certificate_file, certificate)
            _append(folder / JOURNAL, journal, row)
            rows[row.key] = row
            on_row(row, done, len(tasks))
    outside = (rows[task.key] for task in tasks if not isinstance(task.contestant, OurMethod))
    if old := sum(row.version < _CLAIMS_SINCE for row in outside):
        warn(
            f"{folder / JOURNAL}: {old} run(s) of outside solvers were recorded without their "
            "claims, which therefore go unchecked; delete their lines to run them again"
        )
    if old := sum(rows[task.key].version < _LOADING_SINCE for task in tasks):
        warn(
            f"{folder / JOURNAL}: {old} older run(s) have no time for loading, and gave a function "
            "no seed or time limit; to compare times, use a new folder"
        )
    statuses = {rows[task.key].claimed_status or "" for task in tasks}
    if codes := sorted(status for status in statuses if status[-1:].isdigit()):
        warn(f"the status {', '.join(codes)} claims nothing; a word such as optimal would")
    return with_refutations([rows[task.key] for task in tasks], rows.values())


@contextmanager
def _locked(path: Path) -> Iterator[BinaryIO]:
    import fcntl

    try:
        journal = path.open("a+b", buffering=0)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None
    with journal:
        try:
            fcntl.flock(journal, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(f"{path}: another benchmark is writing to it") from None
        yield journal


def read_journal(path: Path, data: bytes) -> dict[str, Row]:
    rows = {}
    for number, line in enumerate(data.splitlines(), 1):
        try:
            if line.strip() and json.loads(line)["version"] > VERSION:
                raise InputError("written by a newer starcut; upgrade starcut")
            if line.strip():
                row = msgspec.json.decode(line, type=Row)
                rows[row.key] = row
        except (ValueError, KeyError, TypeError, RecursionError) as error:
            raise InputError(f"{path}, line {number}: not a benchmark run: {error}") from None
    return rows


def _recover(path: Path, journal: BinaryIO) -> dict[str, Row]:
    """A last line without its end was cut short by a kill, and its task is done again."""
    journal.seek(0)
    data = journal.read()
    whole = data[: data.rfind(b"\n") + 1]
    rows = read_journal(path, whole)
    journal.truncate(len(whole))
    return rows


def _append(path: Path, journal: BinaryIO, row: Row) -> None:
    line = msgspec.json.encode(row) + b"\n"
    try:
        while line:
            line = line[journal.write(line) :]
        os.fsync(journal.fileno())
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None
