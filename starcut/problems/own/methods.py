"""The ground truths that a user gives, each made a method."""

import pickle
import sys
import threading
from collections.abc import Callable
from contextlib import ExitStack
from functools import lru_cache, partial
from typing import Any

from starcut.engine.clock import off_the_clock
from starcut.engine.run import Run
from starcut.engine.worker import Worker
from starcut.exact.formulation import Formulation
from starcut.formats.data import as_data
from starcut.instances.errors import DefinitionError, InputError, InternalError, SolverError, quoted
from starcut.problems.own.functions import call
from starcut.problems.own.optimising import optimise
from starcut.verify.verdict import Verdict

Check = Callable[[Any, Any], Verdict]


def by_model(role: str, fill: Callable[..., Any], check: Check, instance: Any, run: Run) -> None:
    if role == "cpsat":
        from ortools.sat.python.cp_model import CpModel

        raw: Any = CpModel()
    else:
        import pulp

        raw = pulp.LpProblem("model", pulp.LpMaximize if run.maximise else pulp.LpMinimize)
    read = call(role, fill, as_data(instance), raw)
    if not callable(read):
        raise DefinitionError(
            f"{role} returned {quoted(read)}, but must return a function from `value` to a solution"
        )

    def decode(value: Any) -> Any:
        return _solution(role, call(f"the function that {role} returns", read, value))

    optimise(role, Formulation(raw, decode), partial(check, instance), run)


def _solution(role: str, found: Any) -> Any:
    try:
        return as_data(found)
    except InputError as error:
        raise DefinitionError(f"{role} gave a solution in which {error}") from None


def by_function(exact: Callable[[Any], Any], check: Check, instance: Any, run: Run) -> None:
    """It cannot be told to stop, so it runs in a worker, if it can be sent there."""
    try:
        pickled = by_value(exact)  # each time, for its globals may have changed
    except Exception:
        found = call("exact", exact, as_data(instance))
    else:
        found = _in_a_worker(pickled, instance, run)
    if found is None:
        run.refute("exact found no solution")
    elif (verdict := check(instance, found := _solution("exact", found))).objective is None:
        raise DefinitionError(
            f"exact gave {quoted(found)}, but check refuses that: {verdict.violations[0]}"
        )
    else:
        run.conclude(verdict.objective, found)


_idle: list[Worker] = []  # kept from call to call, since starting one is slow
_lock = threading.Lock()


def _in_a_worker(pickled: bytes, instance: Any, run: Run) -> Any:
    with _lock:
        worker = _idle.pop() if _idle else Worker()
    try:
        with off_the_clock(is_compiling=False):
            worker.begin(_load, pickled)
            worker.wait(run.check)
        worker.begin(_call_exact, pickled, instance)
        return worker.wait(run.check)
    except SolverError as error:
        raise DefinitionError(f"exact crashed: {error.message}") from None
    except InternalError as error:
        raise DefinitionError(f"exact: {str(error).strip().splitlines()[-1]}") from None
    finally:
        _idle.append(worker)


def by_value(function: Callable[..., Any]) -> bytes:
    """Pickled with the code of its module, which often cannot be imported by name."""
    import cloudpickle

    name = getattr(getattr(function, "func", function), "__module__", "")
    with ExitStack() as stack:
        if name in sys.modules and not name.startswith("starcut."):
            cloudpickle.register_pickle_by_value(sys.modules[name])
            stack.callback(cloudpickle.unregister_pickle_by_value, sys.modules[name])
        return bytes(cloudpickle.dumps(function))


_unpickled = lru_cache(maxsize=1)(pickle.loads)


def _load(pickled: bytes) -> None:
    _unpickled(pickled)


def _call_exact(pickled: bytes, instance: Any) -> Any:
    found = call("exact", _unpickled(pickled), instance)
    return found if found is None else _solution("exact", found)
