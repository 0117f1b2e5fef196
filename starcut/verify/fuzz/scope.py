"""The class of instances that a solver is meant for, and drawing examples from it."""

from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from hypothesis import HealthCheck, Phase, Verbosity, given, settings
from hypothesis import seed as seeded
from hypothesis import strategies as st
from hypothesis.errors import Unsatisfiable

from starcut.instances.errors import InputError, quoted
from starcut.instances.files import Instance
from starcut.instances.jobs.model import JobsInstance
from starcut.instances.jobs.traits import Traits, is_within
from starcut.verify.glass.strategies import glass_instances
from starcut.verify.jobs.strategies import jobs_instances
from starcut.verify.stars.strategies import stars_instances

_STRATEGIES: dict[str, Any] = {
    "jobs": jobs_instances,
    "stars": stars_instances,
    "glass": glass_instances,
}
_OPTIONS = {
    "jobs": {"model", "machines", "releases", "preemptive", "equal"},
    "stars": {"variant", "nights"},
    "glass": {"defects", "full_size"},
}
_LARGE = {"jobs": 12, "stars": 16, "glass": 6}


@dataclass(frozen=True)
class Scope:
    """`options` are those of the problem's strategy."""

    problem: str
    options: dict[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if self.problem not in _OPTIONS:
            raise InputError(f"problem is {quoted(self.problem)}, not one of {', '.join(_OPTIONS)}")
        if foreign := sorted(set(self.options) - _OPTIONS[self.problem]):
            raise InputError(f"the option {foreign[0]} does not apply to {self.problem}")

    def strategy(self, is_large: bool = False) -> st.SearchStrategy[Instance]:
        size = {"size": _LARGE[self.problem]} if is_large else {}
        strategy: st.SearchStrategy[Instance] = _STRATEGIES[self.problem](**self.options, **size)
        return strategy

    def admits(self, instance: Instance) -> bool:
        """Whether a drawn instance is still in the class after it was shrunk or changed."""
        options = self.options
        if not isinstance(instance, JobsInstance):
            return "nights" not in options or getattr(instance, "nights", 0) == options["nights"]
        traits, model = Traits(instance), options.get("model", "PLP")
        return (
            (traits.is_concave if model == "concave" else is_within(traits.model, model))
            and instance.machines == options.get("machines", instance.machines)
            and instance.preemptive == options.get("preemptive", instance.preemptive)
            and all(_shares(traits, name) for name in options.get("equal", ()))
        )


def _shares(traits: Traits, name: str) -> bool:
    if name == "rate" and traits.model == "PLP":
        return traits.has_one_rate
    return traits.shares(name)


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
