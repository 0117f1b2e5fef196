"""What the fuzzer knows where a strategy of the user's gives all the instances."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any

from hypothesis.errors import HypothesisException
from hypothesis.strategies import SearchStrategy, composite

from starcut.instances.errors import DefinitionError, InputError, quoted
from starcut.instances.numbers import Rational
from starcut.problems.own.functions import call
from starcut.verify.fuzz.domain import Domain, Relation
from starcut.verify.fuzz.records import values_in
from starcut.verify.verdict import Verdict


class Drawn(Domain):
    """For a user's problem, or with the `base` domain for one of ours."""

    is_drawn, has_usual_reach = True, False
    options = frozenset()
    kept_fields = ()

    def __init__(
        self,
        problem: Any,
        instances: Callable[[int], Any] | None = None,
        base: Domain | None = None,
    ) -> None:
        self._problem, self._instances, self._base = problem, instances, base
        self.name, self.maximise = problem.name, problem.maximise
        self.elements, self.tiny_size = (base.elements, base.tiny_size) if base else ("elements", 5)

    def check(self, instance: Any, solution: Any) -> Verdict:
        verdict: Verdict = self._problem.check(instance, solution)
        return verdict

    def size_of(self, instance: Any) -> int:
        """Of JSON data, the length of its longest list."""
        if self._base:
            return self._base.size_of(instance)
        return max((len(v) for _, v in values_in(instance) if isinstance(v, list)), default=0)

    def is_tiny(self, instance: Any, options: Any) -> bool:
        return self.size_of(instance) <= self.tiny_size

    def ratio(self, instance: Any, objective: Rational, optimum: Rational) -> Fraction:
        return (self._base.ratio if self._base else super().ratio)(instance, objective, optimum)

    def strategy(self, **options: Any) -> SearchStrategy[Any]:
        given = self._instances or self._problem.instances
        own = call("instances", given, options.get("size", self.tiny_size))
        if not isinstance(own, SearchStrategy):
            raise DefinitionError(
                f"instances returned {quoted(own)}, but must return a Hypothesis strategy"
            )

        @composite
        def usable(draw: Any) -> Any:
            instance = call("the strategy of instances", _drawing, draw, own)
            if isinstance(instance, HypothesisException):
                raise instance
            try:
                return self._problem.instance_from(instance)
            except InputError as error:
                raise DefinitionError(
                    f"the strategy of instances gave a wrong one: {error}"
                ) from None

        return usable()

    def relations(self, instance: Any) -> Iterator[Relation]:
        found = self._problem.relations(instance)
        yield from self._base.relations(instance) if self._base else (Relation(*r) for r in found)


def _drawing(draw: Any, strategy: SearchStrategy[Any]) -> Any:
    """That an assumption has failed is Hypothesis's own business."""
    from hypothesis.errors import UnsatisfiedAssumption

    try:
        return draw(strategy)
    except UnsatisfiedAssumption as unmet:
        return unmet
