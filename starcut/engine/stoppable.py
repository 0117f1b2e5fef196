"""Moving a method to a worker process, where its library cannot stop when it is told to.

Starting a worker takes half a second, so a method begins in this process, and starts afresh there
only once its model has proved large.
"""

import sys
import threading
import time
from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import replace
from functools import wraps
from typing import Any, TypeVar

from starcut.engine.run import Budget, Run, RunIsOver
from starcut.engine.worker import Worker, report
from starcut.instances.errors import NotApplicableError, SolverError

_I = TypeVar("_I")
_MARGIN = 0.3  # seconds after the time limit in which the worker may still report

_here = threading.local()


class _Moving(Exception):
    pass


def stoppable(method: Callable[[_I, Run], None]) -> Callable[[_I, Run], None]:
    """Marks a method that may call `move_to_a_worker`."""

    @wraps(method)
    def wrapper(instance: _I, run: Run) -> None:
        _here.can_move = bool(sys.executable) and not isinstance(run, _Reporting)
        try:
            return method(instance, run)
        except _Moving:
            pass
        finally:
            _here.can_move = False
        return run_in_a_worker(wrapper, instance, run)

    return wrapper


def move_to_a_worker() -> None:
    if getattr(_here, "can_move", False):
        raise _Moving


def run_in_a_worker(method: Callable[[_I, Run], None], instance: _I, run: Run) -> None:
    def watch() -> None:
        if not run.budget.seconds <= run.elapsed < run.budget.seconds + _MARGIN:
            run.check()

    with closing(Worker()) as worker:
        worker.begin(_work, method, instance, run.budget, run.maximise, time.time() + run.remaining)
        try:
            worker.wait(watch, lambda name, *found: getattr(run, name)(*found))
        except SolverError as death:
            cause = ", perhaps for lack of memory" * ("killed" in death.message)
            raise NotApplicableError(death.message + cause) from None


def _work(method: Any, instance: Any, budget: Budget, maximise: bool, deadline: float) -> None:
    run = _Reporting(replace(budget, seconds=max(deadline - time.time(), 0.01)), maximise)
    with suppress(RunIsOver):
        method(instance, run)


class _Reporting(Run):
    """The worker's run, which passes on what it is told."""

    def offer(self, *found: Any) -> None:
        super().offer(*found)
        report("offer", *found)

    def prove(self, *found: Any) -> None:
        super().prove(*found)
        report("prove", *found)

    def refute(self, reason: str) -> None:
        super().refute(reason)
        report("refute", reason)
