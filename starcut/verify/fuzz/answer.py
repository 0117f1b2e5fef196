"""What a solver said, in one shape whatever way it said it."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from starcut.instances import Instance, Solution
from starcut.instances.numbers import Rational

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


def exceeds(one: Claim, other: Claim) -> bool:
    """Whether `one` is larger: exactly, or by more than rounding if either is a float."""
    if isinstance(one, float) or isinstance(other, float):
        return not (
            one <= other or math.isclose(one, other, rel_tol=_TOLERANCE, abs_tol=_TOLERANCE)
        )
    return one > other
