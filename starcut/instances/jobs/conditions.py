"""The conditions under which the algorithms of Chapter I apply."""

from itertools import accumulate

from starcut.instances.condition import Condition
from starcut.instances.jobs.model import JobsInstance
from starcut.instances.jobs.traits import is_within, traits_of


def model(name: str) -> Condition:
    return Condition(
        f"{name} profits", lambda i: is_within(traits_of(i).model, name), ("model", name)
    )


def equal(parameter: str) -> Condition:
    return Condition(
        f"one {parameter} for all jobs",
        lambda i: traits_of(i).shares(parameter),
        ("equal", parameter),
    )


def _preemption_is_idle(instance: JobsInstance) -> bool:
    """Proposition I.9.1.1."""
    return instance.machines == 1 and not traits_of(instance).has_releases


def _has_one_rate_each(instance: JobsInstance) -> bool:
    traits = traits_of(instance)
    return traits.model != "PLP" or all(
        len({rate for _, _, rate in c} - {0}) <= 1 for c in traits.curves
    )


def _all_fit(instance: JobsInstance) -> bool:
    rows = sorted((job.deadline, job.p_min) for job in traits_of(instance).jobs)
    ends = accumulate(p_min for _, p_min in rows)
    return all(end <= deadline for end, (deadline, _) in zip(ends, rows, strict=True))


ONE_MACHINE = Condition("one machine", lambda i: i.machines == 1, ("machines", 1))
NO_RELEASES = Condition(
    "no release dates", lambda i: not traits_of(i).has_releases, ("releases", False)
)
RELEASES = Condition("release dates", lambda i: traits_of(i).has_releases, ("releases", True))
PREEMPTION = Condition(
    "preemption (or one machine and no release dates)",
    lambda i: i.preemptive or _preemption_is_idle(i),
    ("preemptive", True),
)
NO_PREEMPTION = Condition(
    "no preemption (or one machine and no release dates)",
    lambda i: not i.preemptive or _preemption_is_idle(i),
    ("preemptive", False),
)
CONCAVE = Condition("concave profits", lambda i: traits_of(i).is_concave, ("model", "concave"))
ONE_RATE = Condition("one rate besides 0", lambda i: traits_of(i).has_one_rate, ("equal", "rate"))
ONE_RATE_EACH = Condition("one rate besides 0 in each job", _has_one_rate_each)
NO_SPLITTING = Condition("no splitting job", lambda i: traits_of(i).splitting_jobs == 0)
ALL_FIT = Condition("room for every job at its p_min", _all_fit)
