"""What the fuzzer knows of jobs."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial
from random import Random
from typing import Any

from hypothesis.strategies import SearchStrategy

from starcut.instances import limits
from starcut.instances.jobs.model import JobsInstance, JobsSolution
from starcut.instances.jobs.traits import Traits, is_within, normalised
from starcut.instances.record import replace
from starcut.verify.fuzz.answer import Truth
from starcut.verify.fuzz.domain import Domain, Options, Relation, Stretch
from starcut.verify.fuzz.records import largest_number, made_whole, mapped, scaled, shifted
from starcut.verify.fuzz.scope import MODEST_MAGNITUDE
from starcut.verify.jobs.checker import check
from starcut.verify.jobs.examples import JobMaker, blocks_in_a_row, from_a_reduction, with_ties
from starcut.verify.jobs.strategies import jobs_instances
from starcut.verify.verdict import Verdict

# Rates stay as they are, so whatever is earned grows with the times.
_STRETCHED = ("release", "deadline", "p_min", "p_max", "start", "end", "w_min", "profit")


class JobsDomain(Domain):
    name = elements = "jobs"
    options = frozenset({"model", "machines", "releases", "preemptive", "equal"})
    tiny_size, tied_size = 5, 8
    profit_fields = ("profit", "w_min", "rate")
    kept_fields = ("preemptive",)

    def check(self, instance: JobsInstance, solution: JobsSolution) -> Verdict:
        return check(instance, solution)

    def strategy(self, **options: Any) -> SearchStrategy[JobsInstance]:
        return jobs_instances(**options)

    def draw(
        self, rng: Random, options: Options, size: int, most: int, profits: int = 0
    ) -> JobsInstance:
        maker = JobMaker(rng, options, most, profits)
        return maker.instance(maker.jobs(size))

    def draw_tied(self, rng: Random, options: Options, size: int, most: int) -> JobsInstance:
        return with_ties(rng, options, size, most)

    def construct(
        self, rng: Random, options: Options, size: int, most: int
    ) -> tuple[JobsInstance, Truth | None]:
        """Outside the classes of both constructions, a random instance has to do."""
        if rng.random() < 1 / 3:
            instance, truth = from_a_reduction(rng, options, size)
            if self.admits(instance, options):
                return instance, truth
        if options.get("releases", True) and "deadline" not in options.get("equal", ()):
            return blocks_in_a_row(rng, options, size, most), None
        return self.draw(rng, options, size, most), None

    def usual_class(
        self, options: Options, magnitude: int | None, as_text: bool
    ) -> tuple[Options, int]:
        return options, magnitude or MODEST_MAGNITUDE

    def usual(self, instance: JobsInstance, options: Options) -> Any:
        """None are published. A fraction is a string in our JSON, which few programs expect."""
        return made_whole(instance, self.profit_fields)

    def admits(self, instance: JobsInstance, options: Options) -> bool:
        traits, model = Traits(instance), options.get("model", "PLP")
        return (
            (traits.is_concave if model == "concave" else is_within(traits.model, model))
            and instance.machines == options.get("machines", instance.machines)
            and instance.preemptive == options.get("preemptive", instance.preemptive)
            and (options.get("releases", True) or not traits.has_releases)
            and all(_shares(traits, name) for name in options.get("equal", ()))
        )

    def stretch_to(
        self, rng: Random, instance: JobsInstance, options: Options, top: int
    ) -> Stretch:
        top = min(top, limits.TIME)
        if options.get("releases", True) and rng.random() < 1 / 3:
            return Stretch(shift=max(0, top - Traits(instance).horizon))
        without_rates = scaled(_normalised(instance), ["rate"], 0)
        return Stretch(max(1, top // largest_number(without_rates)))

    def stretched(self, record: JobsInstance | JobsSolution, stretch: Stretch) -> Any:
        if isinstance(record, JobsSolution):
            return shifted(
                scaled(record, _STRETCHED, stretch.factor), ("start", "end"), stretch.shift
            )
        longer = scaled(_normalised(record), _STRETCHED, stretch.factor)
        return shifted(longer, ("release", "deadline"), stretch.shift)

    def parts(self, instance: JobsInstance) -> Sequence[tuple[Sequence[int], JobsInstance]]:
        """Sets of jobs whose windows meet no others."""
        groups: list[list[int]] = []
        end = 0
        for index, job in sorted(enumerate(instance.jobs), key=lambda pair: pair[1].release):
            if not groups or job.release >= end:
                groups.append([])
            groups[-1].append(index)
            end = max(end, job.deadline)
        return [(g, replace(instance, jobs=[instance.jobs[i] for i in g])) for g in groups]

    def joined(self, solutions: Sequence[tuple[Sequence[int], JobsSolution]]) -> JobsSolution:
        renamed = (mapped(own, {"job": indices.__getitem__}) for indices, own in solutions)
        return JobsSolution(tuple(run for own in renamed for run in own.assignments))

    def relations(self, instance: JobsInstance) -> Iterator[Relation]:
        jobs = instance.jobs
        flip = partial(mapped, changes={"job": lambda index: len(jobs) - 1 - index})
        yield Relation("reversing the jobs", replace(instance, jobs=jobs[::-1]), flip, flip)
        yield Relation("tripling all profits", scaled(instance, self.profit_fields, 3))
        yield Relation(
            "doubling all times",
            self.stretched(instance, Stretch(2)),
            partial(scaled, fields=_STRETCHED, factor=2),
            partial(scaled, fields=_STRETCHED, factor=Fraction(1, 2)),
        )
        yield Relation("adding a machine", replace(instance, machines=instance.machines + 1))
        yield Relation("removing the last job", replace(instance, jobs=jobs[:-1]))


def _normalised(instance: JobsInstance) -> Any:
    return replace(instance, jobs=map(normalised, instance.jobs))


def _shares(traits: Traits, name: str) -> bool:
    if name == "rate" and traits.model == "PLP":
        return traits.has_one_rate
    return traits.shares(name)
