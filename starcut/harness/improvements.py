"""An outside solver's progress over time, from what it reported."""

from typing import Any

from starcut.harness.answers import Reported
from starcut.instances.errors import SolverError
from starcut.instances.numbers import Rational
from starcut.verify.fuzz.answer import Claim, audit, claim_text, is_better


def improvements(
    problem: Any, instance: Any, answer: Reported, final: Rational
) -> tuple[list[tuple[float, float]], bool]:
    """The seconds and objective of each, and whether any came without a solution to check.

    `problem` has `check` and `maximise`. A false report raises `SolverError`.
    """
    steps: list[tuple[float, Claim]] = []
    on_trust = False
    for report in answer.reports:
        when = f"after {report.seconds:.3f} s"
        checked, fault = audit(problem, instance, report)
        if fault is not None:
            raise SolverError(fault[0], f"in the report {when}: {fault[1]}")
        value = report.objective if checked is None else checked
        if isinstance(value, float) and value.is_integer():
            value = int(value)  # so that it is compared exactly
        if is_better(problem.maximise, value, final):
            worth = f"but its final solution is worth {claim_text(final)}"
            raise SolverError(
                "wrong value", f"the solver reports {claim_text(value)} {when}, {worth}"
            )
        if value is None or abs(value) == float("inf"):
            continue
        if not steps or is_better(problem.maximise, value, steps[-1][1]):
            is_final = not is_better(problem.maximise, final, value)  # up to rounding
            steps.append((report.seconds, final if is_final else value))
            on_trust |= checked is None
    if not steps or steps[-1][1] != final:
        steps.append((answer.seconds, final))
    return [(round(seconds, 4), float(value)) for seconds, value in steps], on_trust
