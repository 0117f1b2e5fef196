"""One checked run of a benchmark."""

import hashlib
import math
import platform
import re
import sys
import time
from contextlib import suppress
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path
from typing import Any, NamedTuple

import msgspec
import psutil

from starcut.checking import check
from starcut.engine.worker import Worker, available_cores
from starcut.harness.answers import Reported, answer_of
from starcut.harness.contestants import Allowance, Contestant
from starcut.harness.improvements import improvements
from starcut.harness.in_process import LOADING
from starcut.instances import AnyCertificate, Instance, Solution
from starcut.instances.errors import NotApplicableError, SolverError
from starcut.instances.numbers import Approximate, Rational, exact_text, from_exact_text
from starcut.problems import problem_named
from starcut.problems.description import Problem
from starcut.result import Result
from starcut.verify.fuzz.answer import Answer, audit
from starcut.verify.verdict import Verdict

VERSION = 3  # 1 did not record what outside solvers claim, nor 2 the time for loading
_PACKAGES = ("starcut", "numba", "numpy", "ortools", "pulp", "highspy", "networkx")


class Row(msgspec.Struct, kw_only=True):
    """Exact numbers are text. Only our own methods fill in `bound` and `certified`.

    What an outside solver says of itself is in `claimed_status` and `claimed_bound`.
    `seconds` and the times in `history` count from the end of `loading`.
    """

    version: int = VERSION
    key: str
    instance: str
    problem: str
    method: str
    seed: int
    status: str
    objective: str | None = None
    bound: str | None = None
    certified: str | None = None
    claimed_status: str | None = None
    claimed_bound: str | float | None = None
    loading: float = 0  # seconds for importing the solver
    seconds: float = 0
    memory_mib: int = 0
    iterations: int = 0
    history: list[tuple[float, float]] = []
    on_trust: bool = False  # an outside solver reported part of `history` without solutions
    message: str = ""
    machine: str = ""
    fingerprint: str = ""  # of the instance
    ending: str = ""  # of the solution's file, where it is not the problem's usual one

    @property
    def solution_file(self) -> str:
        """Within the benchmark's folder."""
        return f"solutions/{self.key}{self.ending or problem_named(self.problem).solution_ending}"

    @property
    def certificate_file(self) -> str:
        return f"certificates/{self.key}.json"

    def number(self, field: str) -> Rational | None:
        text = getattr(self, field)
        if text is not None and ("." in text or "e" in text):  # a float of a user's problem
            return Approximate(text)
        return None if text is None else from_exact_text(text)


@dataclass(frozen=True)
class Task:
    name: str
    instance: Instance
    fingerprint: str  # of the instance
    contestant: Contestant
    allowance: Allowance
    problem: Problem

    @property
    def key(self) -> str:
        """Changes with anything that could change the result, a solver's source included."""
        source, helpers = (getattr(self.contestant, part, None) for part in ("source", "helpers"))
        solver = self.contestant.flags, source, *(helpers or ())
        return digest(repr((self.name, self.fingerprint, solver, self.allowance)))

    def row(self, status: str, message: str = "") -> Row:
        return Row(
            key=self.key,
            instance=self.name,
            problem=self.problem.name,
            method=self.contestant.name,
            seed=self.allowance.seed,
            status=status,
            message=message,
            machine=describe_machine(),
            fingerprint=self.fingerprint,
            ending=self.problem.required_ending(self.instance),
        )


def digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:20]


class Performance(NamedTuple):
    row: Row
    solution: Solution | None = None
    certificate: AnyCertificate | None = None


class _Matching(NamedTuple):
    """As `starcut.check`, which first matches a solution to the instance."""

    problem: Problem

    @property
    def maximise(self) -> bool:
        return self.problem.maximise

    def check(self, instance: Any, solution: Any) -> Verdict:
        return check(instance, solution, problem=self.problem)


def perform(task: Task) -> Performance:
    """Each run gets a fresh process, so that its peak memory is its own."""
    process, seconds = Worker(), task.allowance.seconds
    try:
        loading = process.call(LOADING, _loaded, task.contestant, task.problem)
        patience = max(task.contestant.patience, 2 + seconds / 10)
        returned, elapsed, memory = process.call(seconds + patience, _measured, task)
        answer = answer_of(returned, task.problem)
    except SolverError as error:
        return Performance(task.row(error.kind.replace("refusal", "crash"), error.message))
    except NotApplicableError as error:
        return Performance(task.row("not applicable", str(error)))
    finally:
        process.close()
    objective, fault = audit(checker := _Matching(task.problem), task.instance, answer)
    if fault is not None:
        return Performance(task.row(*fault))
    # Only our own proofs count: another solver's "optimal" is just its word.
    row = task.row("unknown" if objective is None else "feasible")
    row.objective, row.seconds, row.memory_mib = _text(objective), round(elapsed, 3), memory
    row.loading = round(loading, 4)
    if isinstance(returned, Result):
        _add_our_details(row, returned, task)
        return Performance(row, answer.solution, returned.certificate if row.certified else None)
    if objective is not None and isinstance(returned, Reported):
        try:
            row.history, row.on_trust = improvements(checker, task.instance, returned, objective)
        except SolverError as error:
            return Performance(task.row(error.kind, error.message))
    row.claimed_status = answer.status
    if isinstance(answer.bound, float):
        row.claimed_bound = answer.bound if math.isfinite(answer.bound) else str(answer.bound)
    else:
        row.claimed_bound = _text(answer.bound)
    return Performance(row, answer.solution)


def _loaded(contestant: Contestant, problem: Problem) -> float:
    started = time.monotonic()
    contestant.prepare(problem)
    return time.monotonic() - started


def _measured(task: Task) -> tuple[Result | Answer, float, int]:
    started = time.monotonic()
    returned = task.contestant.run(task.problem, task.instance, task.allowance)
    elapsed = time.monotonic() - started
    return returned, elapsed, _peak_mib()


def _peak_mib() -> int:
    """Of this process or any child. On Linux our own `ru_maxrss` starts at our parent's."""
    import resource

    shift = 20 if sys.platform == "darwin" else 10
    own, children = (
        resource.getrusage(who).ru_maxrss
        for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)
    )
    with suppress(OSError):
        if found := re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text()):
            own = int(found[1])
    return max(own, children) >> shift


def _add_our_details(row: Row, result: Result, task: Task) -> None:
    row.status, row.bound, row.message = result.status, _text(result.bound), result.reason or ""
    row.seconds, row.iterations = round(result.seconds, 3), result.iterations
    firsts: dict[float, float] = {}
    for seconds, objective, _ in result.history:
        if objective is not None:
            firsts.setdefault(float(objective), round(seconds, 4))
    row.history = [(seconds, objective) for objective, seconds in firsts.items()]
    if result.certificate is not None:
        proof = task.problem.check_certificate(task.instance, result.certificate)
        row.certified = _text(proof.bound)


def _text(value: Rational | None) -> str | None:
    if isinstance(value, Approximate):
        return repr(float(value))
    return None if value is None else exact_text(value)


def describe_machine() -> str:
    info = Path("/proc/cpuinfo")
    models = (
        [line for line in info.read_text().splitlines() if "model name" in line]
        if info.exists()
        else []
    )
    processor = models[0].partition(":")[2].strip() if models else platform.machine()
    versions = ", ".join(f"{name} {metadata.version(name)}" for name in _PACKAGES)
    return (
        f"{processor}, {available_cores()} cores, {psutil.virtual_memory().total / 2**30:.0f} GiB; "
        f"{platform.system()}, Python {platform.python_version()}, {versions}"
    )
