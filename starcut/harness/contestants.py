"""The three kinds of solver: a method of ours, a Python function, and any program.

Each is plain data that can travel to another machine, and runs in a `Worker`.
"""

import functools
import hashlib
import json
import re
import shlex
import shutil
import tempfile
import traceback
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import astuple, dataclass
from pathlib import Path
from typing import Any

from starcut.engine.worker import describe_exit
from starcut.files import read
from starcut.formats.document import is_json, parse_document
from starcut.formats.source import Source
from starcut.formats.text import read_bytes, read_text
from starcut.harness.answers import answer_of, report_of, with_reports
from starcut.harness.execution import Line, execute
from starcut.harness.in_process import STARTING, in_process
from starcut.instances.errors import (
    DefinitionError,
    InputError,
    InternalError,
    NotApplicableError,
    SolverError,
    quoted,
)
from starcut.problems.description import Problem
from starcut.result import Result
from starcut.solving import bound, solve
from starcut.verify.fuzz.answer import Answer

_COMPILING = 600  # seconds that our own methods may need on first use
_CLAIM = re.compile("status|objective|bound", re.IGNORECASE)
_MOST_OPENINGS = 100  # lines that are tried as the start of an output's last JSON object


@dataclass(frozen=True)
class Allowance:
    seconds: float
    seed: int = 0
    workers: int = 1
    iterations: int | None = None


@dataclass(frozen=True)
class OurMethod:
    """A row of the method table, or "bound"."""

    name: str
    patience = _COMPILING

    @property
    def flags(self) -> list[str]:
        return ["--method", self.name]

    def prepare(self, problem: Problem) -> None:
        if self.name != "bound":
            problem.method(self.name).load()

    def run(self, problem: Problem, instance: Any, allowance: Allowance) -> Result:
        if self.name == "bound":
            return bound(instance, time_limit=allowance.seconds, problem=problem)
        seconds, seed, workers, iterations = astuple(allowance)
        try:
            return solve(
                instance,
                self.name,
                time_limit=seconds,
                seed=seed,
                workers=workers,
                iterations=iterations,
                problem=problem,
            )
        except (InternalError, DefinitionError) as error:
            raise SolverError("invalid", str(error)) from None
        except InputError:
            raise
        except Exception:
            raise SolverError("crash", traceback.format_exc(limit=-4)) from None


class Function(Source):
    """FILE.py:FUNCTION."""

    @property
    def patience(self) -> float:
        """Judged by the file's text, since only a worker may run it. In doubt, it has more."""
        is_here = f"def {self.name.rpartition(':')[2]}(".encode() in self.source
        return 0 if is_here and b"time_limit" not in self.source else STARTING

    @property
    def flags(self) -> list[str]:
        return ["--solver", self.name]

    def prepare(self, problem: Problem) -> None:
        self.load()

    def run(self, problem: Problem, instance: Any, allowance: Allowance) -> Answer:
        return in_process(self.load(), instance, problem, allowance.seconds, allowance.seed)


@dataclass(frozen=True)
class Program:
    """A command line with placeholders. It is split into arguments first, and gets no shell."""

    name: str
    as_catusse: bool = False

    def __post_init__(self) -> None:
        try:
            words = shlex.split(self.name)
        except ValueError as error:
            raise InputError(f"--command: {error}") from None
        if (
            not words
            or "{solution}" not in self.name
            or not re.search(r"\{(instance|prefix)\}", self.name)
        ):
            raise InputError("--command must hold {instance} and {solution}")

    @property
    def patience(self) -> float:
        """A program that is told the limit may use all of it, and must also start and end."""
        return STARTING * ("{time_limit}" in self.name)

    @functools.cached_property
    def source(self) -> str:
        """A digest of the program, and of the files that its command line names."""
        program, *arguments = shlex.split(self.name)
        digest = hashlib.sha256()
        for word in (shutil.which(program) or "", *arguments):
            with suppress(OSError, ValueError):
                if Path(word).is_file():
                    with open(word, "rb") as file:
                        digest.update(hashlib.file_digest(file, "sha256").digest())
        return digest.hexdigest()

    @property
    def flags(self) -> list[str]:
        return ["--command", self.name, *["--catusse"] * self.as_catusse]

    def prepare(self, problem: Problem) -> None:
        program = shlex.split(self.name)[0]
        if shutil.which(program) is None:
            raise InputError(f"--command: there is no program {quoted(program)} that can be run")

    def run(self, problem: Problem, instance: Any, allowance: Allowance) -> Answer:
        with tempfile.TemporaryDirectory(prefix="starcut-") as name:
            return self.run_in(name, problem, instance, allowance)

    def run_in(self, name: str, problem: Problem, instance: Any, allowance: Allowance) -> Answer:
        """The folder of this `name` is left with all that the program read and wrote."""
        places = self._write_files(problem, instance, Path(name))
        places |= {"time_limit": f"{allowance.seconds:g}", "seed": str(allowance.seed)}
        words = [
            re.sub(r"\{(\w+)\}", lambda m: places.get(m[1], m[0]), word)
            for word in shlex.split(self.name)
        ]
        code, seconds, output, errors, lines = execute(words, Path(name))
        claims, solution = _claims(output), Path(places["solution"])
        if code and not (code == 1 and claims.get("status") in ("infeasible", "unknown")):
            said = errors.replace(name, ".").strip()[-600:]
            raise SolverError(
                "crash", f"the program {describe_exit(code)}" + f": {said}" * bool(said)
            )
        try:
            stored = _read_solution(problem, solution) if solution.exists() else {"solution": None}
        except InputError as error:
            raise SolverError("invalid", str(error).replace(f"{name}/", "")) from None
        return with_reports(answer_of(claims | stored, problem), seconds, _reports(lines, problem))

    def _write_files(self, problem: Problem, instance: Any, folder: Path) -> dict[str, str]:
        names = problem.program_files(as_text=self.as_catusse)
        if ending := problem.required_ending(instance):
            usual, names = names, {name: f"{name}{ending}" for name in ("instance", "solution")}
            for name in usual:
                if name not in names and f"{{{name}}}" in self.name:
                    raise NotApplicableError(
                        f"only {ending} can hold this instance, so there is no {{{name}}}"
                    )
        problem.write(folder / names["instance"], instance)
        return {placeholder: str(folder / name) for placeholder, name in names.items()}


def _reports(lines: list[Line], problem: Problem) -> Iterator[Answer]:
    """A line that cannot be read as a report is just the program's log."""
    for seconds, text in lines:
        with suppress(ValueError, RecursionError, SolverError):
            fields = json.loads(text)
            yield report_of(fields.get("solution"), fields.get("objective"), seconds, problem)


def _claims(output: str) -> dict[str, Any]:
    """What the program says of its solution, if its output ends with a JSON object."""
    output = output.replace("\r", "\n").rstrip()
    if not output.endswith("}"):
        return {}
    # An indented object may hold any number of others, so those at the margin are sought apart.
    starts = {
        match.start()
        for opening in (r"(?m)^[ \t]*\{", r"(?m)^\{")
        for match in deque(re.finditer(opening, output), _MOST_OPENINGS)
    }
    for start in sorted(starts, reverse=True):
        with suppress(ValueError, RecursionError):
            fields = json.loads(output[start:])
            return {key: value for key, value in fields.items() if _CLAIM.search(key)}
    return {}


def _read_solution(problem: Problem, path: Path) -> dict[str, Any]:
    if problem.solution_type is object:
        return {"solution": problem.read_solution(path)}
    text = read_text(path, read_bytes(path))
    return parse_document(path, text).fields if is_json(text) else {"solution": read(path)}


Contestant = OurMethod | Function | Program
