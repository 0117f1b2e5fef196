"""What the fuzzer must be told of a problem."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from random import Random
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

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


class Domain(ABC):
    name: ClassVar[str]
    options: ClassVar[frozenset[str]]
    elements: ClassVar[str]  # the field of an instance whose length is its size
    least_size: ClassVar[int] = 0
    tiny_size: ClassVar[int]  # of the strategy's instances
    provable_size: ClassVar[int] = 40
    stretched_name: ClassVar[str] = "times"
    profit_fields: ClassVar[tuple[str, ...]] = ()
    kept_fields: ClassVar[tuple[str, ...]]  # that shrinking leaves alone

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
        return Fraction(objective, optimum) if optimum else Fraction(1)

    @abstractmethod
    def strategy(self, **options: Any) -> "SearchStrategy[Any]":
        """Tiny instances."""

    @abstractmethod
    def draw(self, rng: Random, options: Options, size: int, most: int, profits: int = 0) -> Any:
        """A random instance with no number above `most`, and `profits` about so large if given."""

    @abstractmethod
    def construct(
        self, rng: Random, options: Options, size: int, most: int
    ) -> tuple[Any, Truth | None]:
        """A large instance whose optimum is given, or follows from its `parts`, if there is one."""

    def tidy(self, instance: Any, options: Options) -> Any:
        """The same instance, with whatever conventions real files follow."""
        return instance

    def admits(self, instance: Any, options: Options) -> bool:
        """Whether an instance is in the class."""
        return True

    def can_stretch(self, options: Options) -> bool:
        return True

    @abstractmethod
    def stretch_to(self, rng: Random, instance: Any, options: Options, top: int) -> Stretch:
        """A stretch that takes the instance's magnitude close to `top`, but not above it."""

    @abstractmethod
    def stretched(self, record: Any, stretch: Stretch) -> Any:
        """An instance or a solution."""

    def parts(self, instance: Any) -> Sequence[tuple[Sequence[int], Any]]:
        """Instances that can be solved apart, each with the indices of its elements."""
        return [(range(self.size_of(instance)), instance)]

    def joined(self, solutions: Sequence[tuple[Sequence[int], Any]]) -> Any:
        """One solution, from those of the `parts`."""
        return solutions[0][1]

    @abstractmethod
    def relations(self, instance: Any) -> Iterator[Relation]: ...
