"""Calling a user's function in this process."""

import inspect
import pickle
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from numbers import Number
from typing import Any

from starcut.engine.worker import Worker
from starcut.harness.answers import answer_of, report_of, with_reports
from starcut.instances import Instance
from starcut.instances.errors import NotApplicableError, SolverError, warn
from starcut.problems import problem_of
from starcut.problems.description import Problem
from starcut.problems.own.methods import by_value
from starcut.verify.fuzz.answer import Answer

STARTING = 2  # seconds more for a solver that is told the limit, since it may use all of it
LOADING = 120  # seconds for a solver's imports
_TIME_LIMIT = 3  # seconds that a solver is told where the caller has no limit


def in_process(
    function: Callable[..., Any],
    instance: Any,
    problem: Problem | None = None,
    time_limit: float = _TIME_LIMIT,
    seed: int = 0,
) -> Answer:
    """The function gets `seed`, `time_limit` and `report`, as far as its signature names them."""
    instance = (problem := problem_of(instance, problem)).instance_from(instance)  # its own copy
    reports = []

    def report(found: Any = None, /, objective: Any = None, *, solution: Any = None) -> None:
        if isinstance(found, Number) and objective is None:
            objective = found
        elif found is not None:
            solution = found
        reports.append(report_of(solution, objective, time.monotonic() - started, problem))

    keywords = _asked_for(function, seed=seed, time_limit=time_limit, report=report)
    started = time.monotonic()
    try:
        returned = function(instance, **keywords)
    except SolverError:
        raise
    except (Exception, SystemExit) as error:
        frames = error.__traceback__ and error.__traceback__.tb_next
        lines = traceback.format_exception(type(error), error, frames, limit=-4)
        kind = "refusal" if isinstance(error, NotApplicableError) else "crash"
        raise SolverError(kind, "".join(lines).strip()) from None
    seconds = time.monotonic() - started
    return with_reports(answer_of(returned, problem), seconds, reports)


def _asked_for(function: Callable[..., Any], **offered: Any) -> dict[str, Any]:
    """What a `functools.partial` has fixed stays so."""
    try:
        _instance, *others = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return {}
    names = {p.name for p in others if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)}
    fixed = set(function.keywords) if isinstance(function, partial) else set()
    return {name: offered[name] for name in offered.keys() & names - fixed}


class Rehearsed:
    """A function that is first tried in a worker, where it can be ended, and then called here.

    Only the second call counts, for the worker has none of the caller's state or patches.
    """

    def __init__(self, function: Callable[[Any], Any], seconds: float) -> None:
        self._function, self._seconds, self._worker = function, seconds, Worker()
        self._can_travel = True

    def __call__(self, instance: Any, problem: Problem | None = None) -> Answer:
        try:
            if self._is_ready():
                is_told = bool(_asked_for(self._function, time_limit=None))
                patience = self._seconds + STARTING * is_told
                self._worker.call(patience, _rehearse, instance, self._seconds)
        except SolverError as error:
            if error.kind == "hang":
                raise
        return in_process(self._function, instance, problem, self._seconds)

    def close(self) -> None:
        self._worker.close()

    def _is_ready(self) -> bool:
        if self._can_travel and self._worker.process is None:
            try:
                self._worker.call(LOADING, _take, by_value(self._function))
            except Exception as error:
                self._can_travel = False
                cause = str(error).strip().rpartition("\n")[2]
                warn(f"the solver cannot be sent to another process, so has no time limit: {cause}")
        return self._can_travel


_taken: list[Callable[..., Any]] = []  # in the worker


def _take(pickled: bytes) -> None:
    _taken[:] = [pickle.loads(pickled)]


def _rehearse(instance: Instance, seconds: float) -> None:
    keywords = _asked_for(_taken[0], seed=0, time_limit=seconds, report=lambda *_, **__: None)
    with suppress(Exception, SystemExit):
        _taken[0](instance, **keywords)
