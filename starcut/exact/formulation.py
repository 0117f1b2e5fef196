"""A model that others may add to."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from starcut.instances.numbers import Rational

Reader = Callable[[Any], Any]
"""Gives the value of a variable or an expression."""

Values = Mapping[str, Mapping[Any, Any]]
"""By the name of a family of variables, and then by their keys."""


@dataclass
class Formulation:
    """`raw` is a `CpModel` or an `LpProblem`. The objective is `offset` plus `unit` times its own.

    `values` gives those of the `variables` in a solution. A model that is not `is_whole` leaves out
    solutions that are worse than any which it has, so it cannot prove that there is none.
    """

    raw: Any
    decode: Callable[[Reader], Any]
    variables: Values = field(default_factory=dict)
    values: Callable[[Any], Values] = lambda _: {}
    unit: Rational = 1
    offset: Rational = 0
    is_whole: bool = True

    def settings(self, solution: Any) -> Iterator[tuple[Any, int]]:
        """The variables that a solution fixes, as far as its numbers are whole."""
        for name, values in self.values(solution).items():
            own = self.variables.get(name, {})
            yield from ((own[k], int(v)) for k, v in values.items() if k in own and v == int(v))
