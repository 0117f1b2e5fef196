"""What a checker returns."""

from dataclasses import dataclass
from fractions import Fraction

from starcut.instances.numbers import Rational


@dataclass(frozen=True)
class Verdict:
    """What `check` found: `violations` has a sentence for each broken rule.

    `objective` is the worth of a solution that breaks none, and `bound` what a sound certificate
    proves. Each is None otherwise.
    """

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
