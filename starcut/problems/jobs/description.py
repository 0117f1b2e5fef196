"""Jobs whose profit depends on the time given to them (thesis Chapter I)."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from starcut.engine.run import Run
from starcut.instances.jobs.matching import match
from starcut.instances.jobs.model import JobsCertificate, JobsInstance, JobsSolution
from starcut.instances.numbers import Rational
from starcut.problems.built_in import BuiltIn
from starcut.problems.jobs.methods import METHODS
from starcut.problems.method import MethodFunction
from starcut.verify.verdict import Verdict

if TYPE_CHECKING:
    from starcut.drawing.canvas import Drawing
    from starcut.engine.mip import Mip
    from starcut.verify.fuzz.domain import Domain

_QUICK = 1  # estimated seconds
_MOST_FOR_CPSAT = 80  # jobs
_FOR_SWEEPS = range(21, 81)  # jobs; with fewer, CP-SAT is as quick


class Jobs(BuiltIn):
    instance_type = JobsInstance
    solution_type = JobsSolution
    certificate_type = JobsCertificate
    methods = METHODS
    objective_name = "profit"
    fuzz_iterations = 40

    def match(
        self, instance: JobsInstance, solution: JobsSolution
    ) -> tuple[JobsSolution, tuple[str, ...]]:
        return match(instance, solution)

    def goes_by_number(self, instance: JobsInstance, solution: JobsSolution) -> bool:
        return solution.names is None and any(job.name for job in instance.jobs)

    def check_certificate(self, instance: JobsInstance, certificate: JobsCertificate) -> Verdict:
        from starcut.verify.jobs.certificate import check_certificate

        return check_certificate(instance, certificate)

    def certify(self, instance: JobsInstance) -> JobsCertificate:
        from starcut.exact.jobs.bound import certify

        return certify(instance)

    def compile(self) -> None:
        from starcut.problems.jobs import warm_up

        warm_up.compile_all()

    def load_bound(self) -> MethodFunction:
        from starcut.exact.jobs.bound import bound

        return bound

    def formulate(self, instance: JobsInstance, run: Run) -> "Mip":
        from starcut.exact.jobs.mip import formulate

        return formulate(instance, run)[0]

    def times_in(self, solution: JobsSolution) -> list[Rational]:
        return [time for each in solution.assignments for time in (each.start, each.end)]

    def ticks(self, instance: JobsInstance) -> int:
        return 1

    def load_domain(self) -> "Domain":
        from starcut.verify.jobs.domain import JobsDomain

        return JobsDomain()

    def load_drawing(self) -> "Drawing":
        from starcut.drawing.jobs import DRAWING

        return DRAWING

    def quickest(self, instance: JobsInstance) -> Iterable[str]:
        estimates = ((method.estimate(instance), method.name) for method in METHODS)
        quick = sorted((s, name) for s, name in estimates if s is not None and s < _QUICK)
        yield from (name for _, name in quick)
        if len(instance.jobs) in _FOR_SWEEPS:
            yield "reduced-costs"
        yield "cpsat" if len(instance.jobs) <= _MOST_FOR_CPSAT else "lns"
