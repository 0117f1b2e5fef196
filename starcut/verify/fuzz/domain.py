"""What the fuzzer must be told of a problem."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from random import Random
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

from starcut.instances import Instance
from starcut.instances.numbers import Rational
from starcut.verify.fuzz.answer import Truth
from starcut.verify.fuzz.records import largest_number
from starcut.verify.verdict import Verdict

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

Options = Mapping[str, Any]
"""Those of a problem's strategy that narrow the class of instances."""


def _same(solution: Any) -> Any:
    return solution


class Relation(NamedTuple):
    """An `other` instance, and how a solution may be carried `there` and `back`.

    What is carried is checked, so these two need not always give a valid solution.
    """

    change: str
    other: Instance
    there: Callable[[Any], Any] = _same
    back: Callable[[Any], Any] = _same


class Stretch(NamedTuple):
    """Times or lengths multiplied by `factor`, and then moved by `shift`. The best stays best."""

    factor: int = 1
    shift: int = 0


class Checker(Protocol):
    name: str

    def check(self, instance: Any, solution: Any) -> Verdict: ...


class Domain(ABC):
    name: str
    maximise = True
    options: frozenset[str]
    elements: str  # the field of an instance whose length is its size
    least_size = 0
    tiny_size: int  # of the strategy's instances
    tied_size = 9  # of the largest instances with repeats
    provable_size = 40
    stretched_name = "times"
    profit_fields: tuple[str, ...] = ()
    kept_fields: tuple[str, ...]  # that shrinking leaves alone
    is_drawn = False  # every example comes from the strategy, and can be changed only through it
    has_usual_reach = True  # or else the sizes end at `largest_size`, or where optima are unproven
    largest_size = 20

    @abstractmethod
    def check(self, instance: Any, solution: Any) -> Verdict: ...

    def size_of(self, instance: Any) -> int:
        return len(getattr(instance, self.elements))

    def magnitude_of(self, instance: Any) -> int:
        return largest_number(instance)

    def least_magnitude(self, options: Options) -> int:
        """That of the strategy's instances, about."""
        return 30

    def is_tiny(self, instance: Any, options: Options) -> bool:
        is_short = self.size_of(instance) <= self.tiny_size
        return is_short and self.magnitude_of(instance) <= self.least_magnitude(options)

    def ratio(self, instance: Any, objective: Rational, optimum: Rational) -> Fraction:
        """How good a solution is, from 0 to 1."""
        if objective * optimum <= 0:
            return Fraction(objective == optimum)
        return min(Fraction(objective, optimum), Fraction(optimum, objective))

    @abstractmethod
    def strategy(self, **options: Any) -> "SearchStrategy[Any]":
        """Tiny instances."""

    def draw(self, rng: Random, options: Options, size: int, most: int, profits: int = 0) -> Any:
        """A random instance with no number above `most`, and `profits` about so large if given."""
        raise NotImplementedError

    def draw_tied(self, rng: Random, options: Options, size: int, most: int) -> Any:
        """A random instance with repeats and symmetries, whose elements compete."""
        raise NotImplementedError

    def construct(
        self, rng: Random, options: Options, size: int, most: int
    ) -> tuple[Any, Truth | None]:
        """A large instance whose optimum is given, or follows from its `parts`, if there is one."""
        raise NotImplementedError

    def tidy(self, instance: Any, options: Options) -> Any:
        """The same instance, with whatever conventions real files follow."""
        return instance

    def usual_class(
        self, options: Options, magnitude: int | None, as_text: bool
    ) -> tuple[Options, int | None]:
        """The options and magnitude of published instances, as far as none have been asked for."""
        return options, magnitude

    def usual(self, instance: Any, options: Options) -> Any:
        """The nearest instance that does nothing which published ones never do."""
        return instance

    def admits(self, instance: Any, options: Options) -> bool:
        """Whether an instance is in the class."""
        return True

    def can_stretch(self, options: Options) -> bool:
        return not self.is_drawn

    def stretch_to(self, rng: Random, instance: Any, options: Options, top: int) -> Stretch:
        """A stretch that takes the instance's magnitude close to `top`, but not above it."""
        raise NotImplementedError

    def stretched(self, record: Any, stretch: Stretch) -> Any:
        """An instance or a solution."""
        raise NotImplementedError

    def parts(self, instance: Any) -> Sequence[tuple[Sequence[int], Any]]:
        """Instances that can be solved apart, each with the indices of its elements."""
        return [(range(self.size_of(instance)), instance)]

    def joined(self, solutions: Sequence[tuple[Sequence[int], Any]]) -> Any:
        """One solution, from those of the `parts`."""
        return solutions[0][1]

    @abstractmethod
    def relations(self, instance: Any) -> Iterator[Relation]:
        """Where there are `draw_tied` examples, the first relation only changes their order."""
