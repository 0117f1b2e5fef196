"""Our methods and users' functions, in the shape that the fuzzer takes."""

import traceback
from collections.abc import Callable
from functools import partial
from typing import Any

from starcut.harness.answers import answer_of
from starcut.instances import Instance
from starcut.instances.errors import NotApplicableError
from starcut.problems import problem_of
from starcut.solving import solve
from starcut.verify.fuzz.answer import Answer, Solver, SolverError

_ORACLE_SECONDS = 10


def ground_truths() -> dict[str, Solver]:
    return {name: partial(_ground_truth, name) for name in ("enumeration", "cpsat")}


def _ground_truth(name: str, instance: Instance) -> Answer:
    if name not in problem_of(instance).ground_truths(instance):
        return Answer(status="unknown")
    try:
        result = solve(instance, name, time_limit=_ORACLE_SECONDS, workers=1)
    except NotApplicableError:
        return Answer(status="unknown")
    if result.interrupted:
        raise KeyboardInterrupt
    return answer_of(result, instance.problem)


def in_process(function: Callable[[Any], Any], instance: Instance) -> Answer:
    try:
        returned = function(instance)
    except (Exception, SystemExit) as error:
        frames = error.__traceback__ and error.__traceback__.tb_next
        lines = traceback.format_exception(type(error), error, frames, limit=-4)
        raise SolverError("crash", "".join(lines).strip()) from None
    return answer_of(returned, instance.problem)
