"""Star observation scheduling (thesis Chapter II)."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import msgspec

from starcut.engine.run import Run
from starcut.instances.numbers import Rational
from starcut.instances.stars.almanac import almanacs_of
from starcut.instances.stars.matching import listing, match
from starcut.instances.stars.model import Certificate, StarsInstance, StarsSolution
from starcut.instances.stars.usage import usage_lines
from starcut.problems.built_in import BuiltIn
from starcut.problems.description import Polisher
from starcut.problems.method import MethodFunction
from starcut.problems.stars.methods import METHODS
from starcut.verify.verdict import Verdict

if TYPE_CHECKING:
    from starcut.drawing.canvas import Drawing
    from starcut.engine.mip import Mip
    from starcut.verify.fuzz.domain import Domain

_MOST_ENUMERATED = 7  # targets


class Stars(BuiltIn):
    instance_type = StarsInstance
    solution_type = StarsSolution
    methods = METHODS
    objective_name = "profit"
    certificate_type = Certificate
    fuzz_iterations = 500

    def match(
        self, instance: StarsInstance, solution: StarsSolution
    ) -> tuple[StarsSolution, tuple[str, ...]]:
        found = match(instance, solution)
        return found.solution, found.faults(instance)

    def goes_by_number(self, instance: StarsInstance, solution: StarsSolution) -> bool:
        return solution.for_targets is None and any(target.name for target in instance.targets)

    def adapted(self, method: MethodFunction, instance: StarsInstance) -> MethodFunction:
        """Its schedules say which targets and nights they are for."""

        def listed(instance: StarsInstance, run: Run) -> None:
            fields = listing(instance)
            if any(fields.values()):
                run.translate = lambda found: (
                    msgspec.structs.replace(found, **fields)
                    if isinstance(found, StarsSolution)
                    else found
                )
            method(instance, run)

        return listed

    def compile(self) -> None:
        from starcut.problems.stars import warm_up

        warm_up.compile_all()

    def load_bound(self) -> MethodFunction:
        from starcut.exact.stars.bound import bound

        return bound

    def formulate(self, instance: StarsInstance, run: Run) -> "Mip":
        from starcut.exact.stars.mip import formulate

        return formulate(instance, run)[0]

    def times_in(self, solution: StarsSolution) -> list[Rational]:
        return [time for seen in solution.observations for time in (seen.start, seen.end)]

    def ticks(self, instance: StarsInstance) -> int:
        return instance.shortest_share.denominator

    def load_domain(self) -> "Domain":
        from starcut.verify.stars.domain import StarsDomain

        return StarsDomain()

    def load_drawing(self) -> "Drawing":
        from starcut.drawing.stars.overview import DRAWING

        return DRAWING

    def check_certificate(self, instance: StarsInstance, certificate: Certificate) -> Verdict:
        from starcut.verify.stars.certificate import check_certificate

        return check_certificate(instance, certificate)

    def polisher(self, instance: StarsInstance) -> Polisher | None:
        if almanacs_of(instance) is None:
            return None
        from starcut.heuristics.stars.polishing import polished

        return lambda solution, deadline: msgspec.structs.replace(
            solution, observations=polished(instance, solution, deadline).observations
        )

    def summary(
        self,
        instance: StarsInstance,
        solution: StarsSolution,
        objective: Rational,
        bound: Rational | None,
    ) -> Iterable[str]:
        return usage_lines(instance, solution, each_target=False) if instance.calendar else ()

    def quickest(self, instance: StarsInstance) -> Iterable[str]:
        if len(instance.targets) <= _MOST_ENUMERATED and not instance.is_continuous:
            yield "enumeration"
        yield from ("cpsat", "auto")
