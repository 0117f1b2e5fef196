"""What a checker returns."""

from dataclasses import dataclass
from fractions import Fraction

from starcut.instances.numbers import Rational


@dataclass(frozen=True)
class Verdict:
    """Every broken rule; or else the objective and, given a certificate, the bound it proves."""

    violations: tuple[str, ...]
    objective: Rational | None = None
    bound: Rational | None = None

    @property
    def valid(self) -> bool:
        return not self.violations

    @property
    def gap(self) -> float | None:
        return relative_gap(self.objective, self.bound)


def relative_gap(objective: Rational | None, bound: Rational | None) -> float | None:
    if objective is None or bound is None:
        return None
    return float(
        abs(Fraction(bound - objective)) / (max(bound, -bound, objective, -objective) or 1)
    )
