"""What the fuzzer knows of a variant: what it knows of the base, as far as no rule spoils it."""

from collections.abc import Iterator
from random import Random
from typing import Any

from starcut.verify.fuzz.domain import Checker, Domain, Options, Relation


class Restricted(Domain):
    """A rule may tie parts together, or speak of times, so nothing is joined or stretched."""

    has_usual_reach = False

    def __init__(self, base: Domain, problem: Checker) -> None:
        self._base, self._problem = base, problem
        self.name, self.largest_size = problem.name, min(base.provable_size, self.largest_size)
        for name in (
            *("maximise", "options", "elements", "least_size", "tiny_size", "profit_fields"),
            *(
                "kept_fields",
                "size_of",
                "magnitude_of",
                "least_magnitude",
                "ratio",
                "tidy",
                "admits",
                "tied_size",
                "usual",
                "usual_class",
            ),
        ):
            setattr(self, name, getattr(base, name))
        self.provable_size = 10**9

    def check(self, instance: Any, solution: Any) -> Any:
        return self._problem.check(instance, solution)

    def strategy(self, **options: Any) -> Any:
        return self._base.strategy(**options)

    def draw(self, rng: Random, options: Options, size: int, most: int, profits: int = 0) -> Any:
        return self._base.draw(rng, options, size, most, profits)

    def draw_tied(self, rng: Random, options: Options, size: int, most: int) -> Any:
        return self._base.draw_tied(rng, options, size, most)

    def can_stretch(self, options: Options) -> bool:
        return False

    def relations(self, instance: Any) -> Iterator[Relation]:
        return self._base.relations(instance)
