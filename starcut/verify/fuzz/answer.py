"""What a solver said, in one shape whatever way it said it, and what is true."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from starcut.instances import Instance, Solution
from starcut.instances.numbers import Rational, are_alike, show

_TOLERANCE = 1e-6  # relative, for values that were reported as floats

Claim = Rational | float


@dataclass(frozen=True)
class Answer:
    """All but `seconds` is the solver's own word. With no `solution` or `status`, it found none."""

    solution: Solution | None = None
    status: str | None = None
    objective: Claim | None = None
    bound: Claim | None = None
    seconds: float = 0
    files: Mapping[str, bytes] = field(default_factory=dict)  # that a program read and wrote


@dataclass(frozen=True)
class Truth:
    """The best that is known of an instance. With no `objective`, a proof is one of infeasibility.

    `dispute` says how two oracles contradict each other.
    """

    objective: Rational | None = None
    solution: Solution | None = None
    is_proven: bool = False
    dispute: str | None = None


Solver = Callable[[Instance], Answer]
Oracle = Callable[[Instance, bool], Truth]
"""Takes an instance, and whether to ask two ground truths instead of the quickest method."""


def exceeds(one: Claim, other: Claim) -> bool:
    """Whether `one` is larger: exactly, or by more than rounding if either is inexact."""
    if isinstance(one, float) or isinstance(other, float):
        return not (
            one <= other or math.isclose(one, other, rel_tol=_TOLERANCE, abs_tol=_TOLERANCE)
        )
    return one > other and not are_alike(one, other)


def is_better(maximise: bool, one: Claim | None, other: Claim | None) -> bool:
    """None stands for no solution, which is worse than any."""
    if one is None or other is None:
        return one is not None
    return exceeds(one, other) if maximise else exceeds(other, one)


def claim_text(value: Claim | None) -> str:
    if value is None:
        return "no solution"
    return str(value) if isinstance(value, float) else show(value)


def audit(
    problem: Any, instance: Instance, answer: Answer
) -> tuple[Rational | None, tuple[str, str] | None]:
    """The true objective of an answer, and the kind and words of any fault that needs no oracle.

    `problem` has `check` and `maximise`.
    """
    if answer.solution is None and answer.status in ("optimal", "feasible"):
        return None, ("invalid", f"the solver says {answer.status}, but gives no solution")
    if answer.solution is None:
        return None, None
    verdict = problem.check(instance, answer.solution)
    objective, claimed = verdict.objective, answer.objective
    if objective is None:
        return None, ("invalid", "; ".join(verdict.violations[:3]))
    worth = claim_text(objective)
    if claimed is not None and (exceeds(claimed, objective) or exceeds(objective, claimed)):
        message = f"the solver reports {claim_text(claimed)}, but its solution is worth {worth}"
        return objective, ("wrong value", message)
    if answer.status == "infeasible" or (
        answer.bound is not None and is_better(problem.maximise, objective, answer.bound)
    ):
        message = f"the solver's own solution, worth {worth}, beats its bound"
        return objective, ("false bound", message)
    return objective, None
