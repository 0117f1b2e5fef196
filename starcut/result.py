"""What `solve` and `bound` return."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, cast

from starcut.engine.run import Progress
from starcut.instances import AnyCertificate
from starcut.instances.numbers import Rational

Status = Literal["optimal", "feasible", "infeasible", "unknown"]
Certifier = Callable[[], AnyCertificate | None]


class _OnDemand:
    """A field that may be given a function instead, which is called when it is first read."""

    def __get__(self, result: "Result | None", _owner: object = None) -> AnyCertificate | None:
        if result is None:
            return None  # the field's default
        if callable(value := vars(result)["certificate"]):
            value = vars(result)["certificate"] = value()
        return cast("AnyCertificate | None", value)

    def __set__(self, result: "Result", value: Certifier | AnyCertificate | None) -> None:
        vars(result)["certificate"] = value


@dataclass(frozen=True, repr=False)
class Result:
    """The outcome of a solve. The `solution` has passed the checker, and its `objective` is exact.

    A `status` of optimal or infeasible is proven. No solution beats `bound`, and `gap` is their
    difference over the larger of the two. `certificate` proves its own `bound`, which may be weaker
    than the result's. For jobs it is worked out when first read, if the method did not need one.
    `reason` says why there is no solution, where known.

    `method` did the work, in so many `seconds` and `iterations`; `interrupted` says that Ctrl-C
    ended it. `history` has (seconds, objective, bound) for each improvement.
    """

    status: Status
    objective: Rational | None
    bound: Rational | None
    gap: float | None
    solution: Any
    method: str
    seconds: float
    certificate: _OnDemand = _OnDemand()
    reason: str | None = None
    interrupted: bool = False
    iterations: int = 0
    history: tuple[Progress, ...] = ()

    def __repr__(self) -> str:
        names = (
            "status",
            "objective",
            "bound",
            "gap",
            "method",
            "seconds",
            "reason",
            "interrupted",
            "iterations",
        )
        return f"Result({', '.join(f'{name}={_shown(getattr(self, name))}' for name in names)})"


def known_certificate(result: Result) -> AnyCertificate | None:
    """The result's certificate, unless it is still to be worked out."""
    return None if callable(vars(result)["certificate"]) else result.certificate


def _shown(value: object) -> str:
    try:
        return repr(value)
    except ValueError:  # Python prints no whole number of over 4,300 digits
        return f"<about {float(cast(Rational, value))!r}>"
