"""Calling a user's function in this process."""

import pickle
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from starcut.engine.worker import Worker
from starcut.harness.answers import answer_of
from starcut.instances import Instance
from starcut.instances.errors import NotApplicableError, SolverError, warn
from starcut.problems import problem_of
from starcut.problems.description import Problem
from starcut.problems.own.methods import by_value
from starcut.verify.fuzz.answer import Answer

LOADING = 120  # seconds for a solver's imports


def in_process(
    function: Callable[[Any], Any], instance: Any, problem: Problem | None = None
) -> Answer:
    instance = (problem := problem_of(instance, problem)).instance_from(instance)  # its own copy
    started = time.monotonic()
    try:
        returned = function(instance)
    except (Exception, SystemExit) as error:
        frames = error.__traceback__ and error.__traceback__.tb_next
        lines = traceback.format_exception(type(error), error, frames, limit=-4)
        kind = "refusal" if isinstance(error, NotApplicableError) else "crash"
        raise SolverError(kind, "".join(lines).strip()) from None
    seconds = time.monotonic() - started
    return replace(answer_of(returned, problem), seconds=seconds)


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
                self._worker.call(self._seconds, _rehearse, instance)
        except SolverError as error:
            if error.kind == "hang":
                raise
        return in_process(self._function, instance, problem)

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


_taken: list[Callable[[Any], Any]] = []  # in the worker


def _take(pickled: bytes) -> None:
    _taken[:] = [pickle.loads(pickled)]


def _rehearse(instance: Instance) -> None:
    with suppress(Exception, SystemExit):
        _taken[0](instance)
