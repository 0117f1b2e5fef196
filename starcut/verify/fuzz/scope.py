"""The instances that a solver is meant for: their class, their size and their magnitude."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

from starcut.instances import Instance
from starcut.instances.errors import InputError
from starcut.verify.fuzz.domain import Domain, Relation

SIZE = 300  # past what a byte can count
MAGNITUDE = 2**33  # past what 32 bits can hold
MODEST_MAGNITUDE = 10**6  # so that sums fit in 32 bits
_MOST_SIZE, _MOST_MAGNITUDE = 10_000, 10**18


@dataclass(frozen=True)
class Scope:
    """No instance has more than `size` elements, or a number above `magnitude`.

    `objection` narrows the class more than any options: that of a method, or the user's filter.
    If it `is_usual`, instances also keep to what the published ones do.
    """

    domain: Domain
    options: dict[str, Any] = field(default_factory=dict)
    size: int = SIZE
    magnitude: int = MAGNITUDE
    objection: Callable[[Any], str | None] | None = None
    is_usual: bool = False

    def __post_init__(self) -> None:
        if foreign := sorted(set(self.options) - self.domain.options):
            raise InputError(f"the option {foreign[0]} does not apply to {self.domain.name}")
        least = self.domain.least_magnitude(self.options)
        for name, low, high in (("size", 1, _MOST_SIZE), ("magnitude", least, _MOST_MAGNITUDE)):
            value = getattr(self, name)
            if not isinstance(value, int) or not low <= value <= high:
                raise InputError(
                    f"{name} is {value}, but must be a whole number from {low:,} to {high:,}"
                )

    def tidy(self, instance: Any) -> Any:
        """Whatever is drawn or changed goes through here before the solver gets it."""
        if self.is_usual:
            instance = self.domain.usual(instance, self.options)
        return self.domain.tidy(instance, self.options)

    def relations(self, instance: Instance) -> Iterator[Relation]:
        """Those whose other instance is within the scope."""
        try:
            for relation in self.domain.relations(instance):
                if self.admits(other := self.tidy(relation.other)):
                    yield relation._replace(other=other)
        except InputError:  # in ours, a doubled number has passed one of the limits
            if self.domain.is_drawn:
                raise

    def is_in_class(self, instance: Instance) -> bool:
        if self.objection is not None and self.objection(instance) is not None:
            return False
        return self.domain.admits(instance, self.options)

    def admits(self, instance: Instance) -> bool:
        domain = self.domain
        if domain.is_drawn:  # its strategy has been told the size, and means by that what it likes
            return self.is_in_class(instance)
        return (
            max(domain.least_size, self.is_usual) <= domain.size_of(instance) <= self.size
            and self.is_in_class(instance)
            and domain.magnitude_of(instance) <= self.magnitude
        )
