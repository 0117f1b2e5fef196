"""The three kinds of solver: a method of ours, a Python function, and any program.

Each is plain data that can travel to another machine, and runs in a `Worker`.
"""

import functools
import hashlib
import json
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import time
import traceback
import types
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from dataclasses import astuple, dataclass, replace
from pathlib import Path
from typing import Any

from starcut.engine.worker import describe_exit
from starcut.files import read, write
from starcut.formats.document import is_json, parse_document
from starcut.formats.text import read_bytes, read_text
from starcut.harness.answers import answer_of
from starcut.harness.in_process import in_process
from starcut.instances import Instance
from starcut.instances.errors import (
    InputError,
    InternalError,
    NotApplicableError,
    SolverError,
    quoted,
)
from starcut.problems import problem_of
from starcut.result import Result
from starcut.solving import bound, solve
from starcut.verify.fuzz.answer import Answer

_COMPILING = 600  # seconds that our own methods may need on first use
_STARTING = 2  # seconds
_CLAIM = re.compile("status|objective|bound", re.IGNORECASE)
_IMPORT = re.compile(rb"(?m)^[ \t]*(?:from +(\w+)|import +([\w., ]+))")
_KEPT_OUTPUT = 2**24  # bytes, from the end
_MOST_OPENINGS = 100  # lines that are tried as the start of that output's last JSON object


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

    def prepare(self) -> None:
        pass

    def run(self, instance: Instance, allowance: Allowance) -> Result:
        if self.name == "bound":
            return bound(instance, time_limit=allowance.seconds)
        seconds, seed, workers, iterations = astuple(allowance)
        try:
            return solve(
                instance,
                self.name,
                time_limit=seconds,
                seed=seed,
                workers=workers,
                iterations=iterations,
            )
        except InternalError as error:
            raise SolverError("invalid", str(error)) from None
        except InputError:
            raise
        except Exception:
            raise SolverError("crash", traceback.format_exc(limit=-4)) from None


@dataclass(frozen=True)
class Function:
    """FILE.py:FUNCTION. The file's text travels with it; modules beside it do not."""

    name: str
    path: Path
    source: bytes
    patience = 0

    @classmethod
    def parse(cls, text: str) -> "Function":
        file, _, function = text.rpartition(":")
        if not file or not function.isidentifier():
            raise InputError(f"--solver: {quoted(text)} is not of the form FILE.py:FUNCTION")
        return cls(text, Path(file).resolve(), read_bytes(Path(file)))

    @functools.cached_property
    def helpers(self) -> list[bytes]:
        """The text of the modules and packages beside it that it imports, at any remove."""
        texts, seen, folder = [self.source], {self.path}, self.path.parent
        for text in texts:
            for name in re.findall(rb"\w+", b" ".join(map(b" ".join, _IMPORT.findall(text)))):
                stem = name.decode()
                for file in (folder / f"{stem}.py", *sorted(folder.glob(f"{stem}/**/*.py"))):
                    if file not in seen and stem != "starcut" and file.is_file():
                        seen.add(file)
                        texts.append(read_bytes(file))
        return texts[1:]

    @property
    def flags(self) -> list[str]:
        return ["--solver", self.name]

    def prepare(self) -> None:
        _load(self)

    def run(self, instance: Instance, allowance: Allowance) -> Answer:
        return in_process(_load(self), instance)


@functools.cache
def _load(solver: Function) -> Callable[[Any], Any]:
    module = types.ModuleType(f"_solver_{hashlib.sha256(solver.source).hexdigest()[:8]}")
    module.__file__, sys.modules[module.__name__] = str(solver.path), module
    sys.path.insert(0, str(solver.path.parent))
    try:
        exec(compile(solver.source, solver.path, "exec"), module.__dict__)
    except (Exception, SystemExit) as error:
        lines = [
            f.lineno
            for f in traceback.extract_tb(error.__traceback__)
            if f.filename == str(solver.path)
        ]
        place = f"{solver.path}, line {lines[-1]}" if lines else solver.path
        raise InputError(f"{place}: cannot be loaded: {type(error).__name__}: {error}") from None
    name = solver.name.rpartition(":")[-1]
    function: Callable[[Any], Any] | None = getattr(module, name, None)
    if not callable(function):
        raise InputError(f"{solver.path}: has no function {name}")
    return function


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
        return _STARTING * ("{time_limit}" in self.name)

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

    def prepare(self) -> None:
        program = shlex.split(self.name)[0]
        if shutil.which(program) is None:
            raise InputError(f"--command: there is no program {quoted(program)} that can be run")

    def run(self, instance: Instance, allowance: Allowance) -> Answer:
        with tempfile.TemporaryDirectory(prefix="starcut-") as name:
            places = self._write_files(instance, Path(name))
            places |= {"time_limit": f"{allowance.seconds:g}", "seed": str(allowance.seed)}
            words = [
                re.sub(r"\{(\w+)\}", lambda m: places.get(m[1], m[0]), word)
                for word in shlex.split(self.name)
            ]
            started = time.monotonic()
            code, output, errors = _execute(words)
            seconds = time.monotonic() - started
            claims, solution = _claims(output), Path(places["solution"])
            if code and not (code == 1 and claims.get("status") in ("infeasible", "unknown")):
                said = errors.replace(name, ".").strip()[-600:]
                raise SolverError(
                    "crash", f"the program {describe_exit(code)}" + f": {said}" * bool(said)
                )
            try:
                stored = _read_solution(solution) if solution.exists() else {"solution": None}
            except InputError as error:
                raise SolverError("invalid", str(error).replace(f"{name}/", "")) from None
            return replace(answer_of(claims | stored, instance.problem), seconds=seconds)

    def _write_files(self, instance: Instance, folder: Path) -> dict[str, str]:
        problem = problem_of(instance)
        names = problem.program_files(as_text=self.as_catusse)
        if ending := problem.required_ending(instance):
            usual, names = names, {name: f"{name}{ending}" for name in ("instance", "solution")}
            for name in usual:
                if name not in names and f"{{{name}}}" in self.name:
                    raise NotApplicableError(
                        f"only {ending} can hold this instance, so there is no {{{name}}}"
                    )
        write(folder / names["instance"], instance)
        return {placeholder: str(folder / name) for placeholder, name in names.items()}


def _execute(words: list[str]) -> tuple[int, str, str]:
    """Output goes to files, because a pipe would wait for children that the program left."""
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        try:
            code = subprocess.call(words, stdout=output, stderr=errors)
        except OSError as error:
            raise InputError(f"--command: {words[0]} cannot be run: {error.strerror}") from None
        for file in (output, errors):
            file.seek(max(0, file.seek(0, 2) - _KEPT_OUTPUT))
        return code, output.read().decode(errors="replace"), errors.read().decode(errors="replace")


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


def _read_solution(path: Path) -> dict[str, Any]:
    text = read_text(path, read_bytes(path))
    return parse_document(path, text).fields if is_json(text) else {"solution": read(path)}


Contestant = OurMethod | Function | Program
