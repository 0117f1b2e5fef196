"""What `solve` and `bound` return."""

from dataclasses import dataclass, field
from typing import Literal

from starcut.engine.run import Progress
from starcut.instances import AnyCertificate, Solution
from starcut.instances.numbers import Rational

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


@dataclass(frozen=True)
class Result:
    """The outcome of a solve. The `solution` has passed the checker, and its `objective` is exact.

    A `status` of optimal or infeasible is proven. No solution beats `bound`, and `gap` is their
    difference over the larger of the two. `certificate` proves its own `bound`, which may be weaker
    than the result's. `reason` says why there is no solution, where known.

    `method` did the work, in so many `seconds` and `iterations`; `interrupted` says that Ctrl-C
    ended it. `history` has (seconds, objective, bound) for each improvement.
    """

    status: Status
    objective: Rational | None
    bound: Rational | None
    gap: float | None
    solution: Solution | None = field(repr=False)
    method: str
    seconds: float
    certificate: AnyCertificate | None = field(default=None, repr=False)
    reason: str | None = None
    interrupted: bool = False
    iterations: int = 0
    history: tuple[Progress, ...] = field(default=(), repr=False)
