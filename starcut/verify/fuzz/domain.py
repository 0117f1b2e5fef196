"""What the fuzzer must be told of a problem."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from typing import Any, ClassVar

from hypothesis import strategies as st

from starcut.verify.fuzz.relations import Relation
from starcut.verify.verdict import Verdict


class Domain(ABC):
    name: ClassVar[str]
    options: ClassVar[frozenset[str]]  # of the strategy, that narrow the class
    large_size: ClassVar[int]  # of the examples that are beyond ground truth
    least_size: ClassVar[int] = 0
    kept_fields: ClassVar[tuple[str, ...]]  # that shrinking leaves alone

    @abstractmethod
    def check(self, instance: Any, solution: Any) -> Verdict: ...

    @abstractmethod
    def strategy(self, **options: Any) -> st.SearchStrategy[Any]: ...

    @abstractmethod
    def size_of(self, instance: Any) -> int: ...

    def admits(self, instance: Any, options: Mapping[str, Any]) -> bool:
        """Whether a drawn instance is still in the class after it was shrunk or changed."""
        return True

    @abstractmethod
    def relations(self, instance: Any) -> Iterator[Relation]: ...
