"""Whether a solver's answer to one instance is at fault, and how."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal

from starcut.instances import Instance, Solution
from starcut.instances.numbers import Rational, show
from starcut.verify.fuzz.answer import Answer, Claim, Solver, SolverError, exceeds
from starcut.verify.fuzz.domain import Domain
from starcut.verify.verdict import Verdict

Expectation = Literal["optimal", "feasible"]
OUR_FAULT = "ground truths disagree"


@dataclass(frozen=True)
class Failure:
    """An `instance` on which a solver is wrong: the `kind` of fault, and a `message` on it.

    `solution` is the solver's, if it gave one, and `optimum` an optimal solution, if one is known.
    """

    kind: str
    message: str
    instance: Instance
    solution: Solution | None = None
    optimum: Solution | None = None


@dataclass(frozen=True)
class Judge:
    domain: Domain
    solver: Solver
    oracles: Mapping[str, Solver]
    expect: Expectation
    admits: Callable[[Instance], bool] = lambda _: True

    def against_ground_truth(self, instance: Instance) -> Failure | None:
        truths = {name: oracle(instance) for name, oracle in self.oracles.items()}
        proven = {name: t for name, t in truths.items() if t.status in ("optimal", "infeasible")}
        if len({truth.objective for truth in proven.values()}) > 1:
            values = ", ".join(f"{name} says {_text(t.objective)}" for name, t in proven.items())
            return Failure(OUR_FAULT, f"{values}; this is a bug in starcut", instance)
        truth = next(iter(proven.values()), None)
        failure, answer, objective = self._on_its_own(instance)
        if (
            failure is None
            and truth is not None
            and (fault := self._compare(instance, answer, objective, truth))
        ):
            failure = Failure(*fault, instance, answer.solution)
        return failure and replace(failure, optimum=truth.solution if truth else None)

    def against_relations(self, instance: Instance) -> Failure | None:
        """For instances beyond ground truth: compare the solver with itself."""
        failure, answer, objective = self._on_its_own(instance)
        if failure is not None or not self._is_exact(answer):
            return failure
        for change, other, factor, direction in self.domain.relations(instance):
            if not self.admits(other):
                continue
            failure, changed, value = self._on_its_own(other)
            if failure is not None:
                return failure
            expected = None if objective is None else objective * factor
            order = _is_better(instance, value, expected) - _is_better(instance, expected, value)
            if self._is_exact(changed) and order not in (0, direction):
                must = {0: "be", 1: "be no worse than", -1: "be no better than"}[direction]
                message = (
                    f"after {change} the optimum must {must} {_text(expected)}, "
                    f"but the solver gives {_text(value)}"
                )
                return Failure("broken relation", message, instance, answer.solution)
        return None

    def _is_exact(self, answer: Answer) -> bool:
        return answer.status in ("optimal", "infeasible") or (
            self.expect == "optimal" and answer.status is None
        )

    def _on_its_own(self, instance: Instance) -> tuple[Failure | None, Answer, Rational | None]:
        try:
            answer = self.solver(instance)
        except SolverError as error:
            return Failure(error.kind, error.message, instance), Answer(), None
        objective, fault = audit(self.domain.check, instance, answer)
        return fault and Failure(*fault, instance, answer.solution), answer, objective

    def _compare(
        self, instance: Instance, answer: Answer, objective: Rational | None, truth: Answer
    ) -> tuple[str, str] | None:
        optimum = _text(truth.objective)
        if _is_better(instance, objective, truth.objective):
            return (
                OUR_FAULT,
                f"a valid solution of {_text(objective)} beats {optimum}; this is a bug in starcut",
            )
        if answer.bound is not None and _is_better(instance, truth.objective, answer.bound):
            return (
                "false bound",
                f"the solver's bound is {_text(answer.bound)}, but the optimum is {optimum}",
            )
        if not _is_better(instance, truth.objective, objective):
            return None
        if objective is None and (answer.status != "unknown" or self.expect == "optimal"):
            return "no solution", f"the solver gives no solution, but the optimum is {optimum}"
        if self.expect == "optimal" or answer.status == "optimal":
            return (
                "missed optimum",
                f"the solver gives {_text(objective)}, but the optimum is {optimum}",
            )
        return None


def audit(
    check: Callable[[Any, Any], Verdict], instance: Instance, answer: Answer
) -> tuple[Rational | None, tuple[str, str] | None]:
    """The true objective of an answer, and the kind and words of any fault that needs no oracle."""
    if answer.solution is None:
        return None, None
    verdict = check(instance, answer.solution)
    objective, claimed = verdict.objective, answer.objective
    if objective is None:
        return None, ("invalid", "; ".join(verdict.violations[:3]))
    if claimed is not None and (exceeds(claimed, objective) or exceeds(objective, claimed)):
        return objective, (
            "wrong value",
            f"the solver reports {_text(claimed)}, but its solution is worth {_text(objective)}",
        )
    if answer.status == "infeasible" or (
        answer.bound is not None and _is_better(instance, objective, answer.bound)
    ):
        return objective, (
            "false bound",
            f"the solver's own solution, worth {_text(objective)}, beats its bound",
        )
    return objective, None


def _is_better(instance: Instance, one: Claim | None, other: Claim | None) -> bool:
    """None stands for no solution, which is worse than any."""
    if one is None or other is None:
        return one is not None
    return exceeds(one, other) if instance.maximise else exceeds(other, one)


def _text(value: Claim | None) -> str:
    return (
        "no solution" if value is None else str(value) if isinstance(value, float) else show(value)
    )
