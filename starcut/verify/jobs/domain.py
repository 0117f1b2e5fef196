"""What the fuzzer knows of jobs."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any

from hypothesis import strategies as st

from starcut.instances.jobs.model import JobsInstance, JobsSolution
from starcut.instances.jobs.traits import Traits, is_within, normalised
from starcut.instances.record import replace
from starcut.verify.fuzz.domain import Domain
from starcut.verify.fuzz.relations import Relation, scaled
from starcut.verify.jobs.checker import check
from starcut.verify.jobs.strategies import jobs_instances
from starcut.verify.verdict import Verdict

_TIMES = ("release", "deadline", "start", "p_min", "p_max")
_PROFITS = ("profit", "w_min", "rate")


class JobsDomain(Domain):
    name = "jobs"
    options = frozenset({"model", "machines", "releases", "preemptive", "equal"})
    large_size = 12
    kept_fields = ("preemptive",)

    def check(self, instance: JobsInstance, solution: JobsSolution) -> Verdict:
        return check(instance, solution)

    def strategy(self, **options: Any) -> st.SearchStrategy[JobsInstance]:
        return jobs_instances(**options)

    def size_of(self, instance: JobsInstance) -> int:
        return len(instance.jobs)

    def admits(self, instance: JobsInstance, options: Mapping[str, Any]) -> bool:
        traits, model = Traits(instance), options.get("model", "PLP")
        return (
            (traits.is_concave if model == "concave" else is_within(traits.model, model))
            and instance.machines == options.get("machines", instance.machines)
            and instance.preemptive == options.get("preemptive", instance.preemptive)
            and all(_shares(traits, name) for name in options.get("equal", ()))
        )

    def relations(self, instance: JobsInstance) -> Iterator[Relation]:
        yield Relation("reversing the jobs", replace(instance, jobs=instance.jobs[::-1]))
        yield Relation("tripling all profits", scaled(instance, dict.fromkeys(_PROFITS, 3)), 3)
        plain = replace(instance, jobs=map(normalised, instance.jobs))
        yield Relation(
            "doubling all times",
            scaled(plain, {**dict.fromkeys(_TIMES, 2), "rate": Fraction(1, 2)}),
        )
        yield Relation(
            "adding a machine", replace(instance, machines=instance.machines + 1), direction=1
        )
        if instance.jobs:
            more = replace(instance, jobs=(*instance.jobs, instance.jobs[0]))
            yield Relation("adding a copy of the first job", more, direction=1)


def _shares(traits: Traits, name: str) -> bool:
    if name == "rate" and traits.model == "PLP":
        return traits.has_one_rate
    return traits.shares(name)
