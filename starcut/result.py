"""What `solve` and `bound` return."""

from dataclasses import dataclass, field
from typing import Literal

from starcut.exact.run import Progress
from starcut.instances.files import Solution
from starcut.instances.numbers import Rational
from starcut.instances.stars.model import Certificate

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


@dataclass(frozen=True)
class Result:
    """The outcome of a solve. The solution has passed the checker, and the objective is exact.

    `optimal` and `infeasible` are proven. `reason` says why there is no solution, where known.
    `certificate` proves its own `bound`, which may be weaker than the result's.
    """

    status: Status
    objective: Rational | None
    bound: Rational | None
    gap: float | None
    solution: Solution | None = field(repr=False)
    method: str
    seconds: float
    certificate: Certificate | None = field(default=None, repr=False)
    reason: str | None = None
    interrupted: bool = False
    iterations: int = 0
    history: tuple[Progress, ...] = field(default=(), repr=False)
