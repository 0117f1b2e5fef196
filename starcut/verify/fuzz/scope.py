"""The class of instances that a solver is meant for, and drawing examples from it."""

from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from hypothesis import HealthCheck, Phase, Verbosity, given, settings
from hypothesis import seed as seeded
from hypothesis import strategies as st
from hypothesis.errors import Unsatisfiable

from starcut.instances import Instance
from starcut.instances.errors import InputError
from starcut.verify.fuzz.domain import Domain


@dataclass(frozen=True)
class Scope:
    """`options` are those of the domain's strategy."""

    domain: Domain
    options: dict[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if foreign := sorted(set(self.options) - self.domain.options):
            raise InputError(f"the option {foreign[0]} does not apply to {self.problem}")

    @property
    def problem(self) -> str:
        return self.domain.name

    def strategy(self, is_large: bool = False) -> st.SearchStrategy[Instance]:
        size = {"size": self.domain.large_size} if is_large else {}
        return self.domain.strategy(**self.options, **size)

    def admits(self, instance: Instance) -> bool:
        return self.domain.admits(instance, self.options)


def draw_examples(strategy: st.SearchStrategy[Instance], count: int, seed: int) -> list[Instance]:
    """Up to `count` different instances; the same ones for the same seed."""
    examples: dict[Instance, None] = {}

    @seeded(seed)
    @settings(
        max_examples=count + count // 3,  # some come twice
        phases=[Phase.generate],
        database=None,
        deadline=None,
        derandomize=False,
        verbosity=Verbosity.quiet,
        suppress_health_check=list(HealthCheck),
    )
    @given(strategy)
    def collect(instance: Instance) -> None:
        examples[instance] = None

    with suppress(Unsatisfiable):
        collect()
    return list(examples)[:count]
