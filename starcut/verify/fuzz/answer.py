"""What a solver said, in one shape whatever way it said it."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from numbers import Real
from pathlib import Path
from typing import Any

from starcut.instances.document import Document
from starcut.instances.errors import InputError, quoted
from starcut.instances.files import Instance, Solution, record_of
from starcut.instances.numbers import Rational, rational

_CLAIMS = ("status", "objective", "bound")
_TOLERANCE = 1e-6  # relative, for values that were reported as floats

Claim = Rational | float


@dataclass(frozen=True)
class Answer:
    """All of it is the solver's own word. With no `solution` and no `status`, it found none."""

    solution: Solution | None = None
    status: str | None = None
    objective: Claim | None = None
    bound: Claim | None = None


Solver = Callable[[Instance], Answer]


class SolverError(Exception):
    """The solver gave no usable answer. `kind` is "crash", "hang" or "invalid"."""

    def __init__(self, kind: str, message: str) -> None:
        super().__init__(kind, message)
        self.kind, self.message = kind, message


def answer_of(returned: Any, problem: str) -> Answer:
    """Takes a solution, None, a (solution, objective) pair, a `Result`, or a dictionary."""
    if isinstance(returned, tuple) and len(returned) == 2:
        returned = {"solution": returned[0], "objective": returned[1]}
    elif hasattr(returned, "solution"):
        returned = {name: getattr(returned, name, None) for name in ("solution", *_CLAIMS)}
    elif not isinstance(returned, Mapping):
        returned = {"solution": returned}
    try:
        solution = _solution(returned.get("solution", returned), problem)
        objective, bound = (_claim(returned, name) for name in ("objective", "bound"))
    except InputError as error:
        raise SolverError("invalid", str(error)) from None
    return Answer(solution, returned.get("status"), objective, bound)


def _solution(value: Any, problem: str) -> Solution | None:
    if isinstance(value, Mapping):
        fields = {key: value[key] for key in ("assignments", "observations") if key in value}
        if not fields and not set(value) & set(_CLAIMS):
            raise InputError("the solver's answer holds neither a solution nor a status")
        value = (
            record_of(Document(Path("the solver's answer"), "", problem, fields))
            if fields
            else None
        )
    if value is not None and (not isinstance(value, Solution) or value.problem != problem):
        raise InputError(f"the solver gave {quoted(value)}, which is no {problem} solution")
    return value


def _claim(fields: Mapping[str, Any], name: str) -> Claim | None:
    value = fields.get(f"{name}_exact") or fields.get(name)
    if value is None:
        return None
    is_inexact = isinstance(value, Decimal | Real) and not hasattr(value, "denominator")
    return float(value) if is_inexact else rational(value)


def exceeds(one: Claim, other: Claim) -> bool:
    """Whether `one` is larger: exactly, or by more than rounding if either is a float."""
    if isinstance(one, float) or isinstance(other, float):
        return not (
            one <= other or math.isclose(one, other, rel_tol=_TOLERANCE, abs_tol=_TOLERANCE)
        )
    return one > other
