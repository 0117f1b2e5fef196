"""An upper bound for any jobs instance, with prices of machine time as its certificate."""

from starcut.engine.run import Budget, Run
from starcut.exact.jobs.certifying import at_prices, certificate_of
from starcut.exact.jobs.envelopes import FINE, Envelopes, envelopes_of
from starcut.exact.jobs.relaxations import Relaxed, by_flow, pooled
from starcut.exact.jobs.scaled import Scaled
from starcut.instances.jobs.model import JobsCertificate, JobsInstance
from starcut.instances.jobs.traits import traits_of
from starcut.instances.numbers import ratio

_JOBS_A_SECOND = 5000  # that can be certified
_USUAL_SECONDS = 10
_LEAST_REFINED = 30  # jobs; fewer are not worth the compiler
_UNITS_A_SECOND = 5 * 10**7  # of windows, in subgradient steps
_LEAST_STEPS, _MOST_STEPS, _MOST_UNITS = 30, 600, 2 * 10**6


class Bounding:
    """Construction proves a first bound, in O(n log n)."""

    def __init__(self, instance: JobsInstance, scaled: Scaled, run: Run) -> None:
        self._instance, self._scaled, self._run = instance, scaled, run
        self.envelopes: Envelopes = envelopes_of(scaled, run)
        self._adopt(pooled(scaled, self.envelopes, run))

    def tighten(self, seconds: float) -> None:
        """Spend about so long on the flow, and on a certificate if there is time for one."""
        flow = by_flow(self._scaled, self.envelopes, self._run, seconds)
        if flow is not None and flow.profit <= self.relaxed.profit:
            self._adopt(flow)
        if len(self.envelopes) <= _JOBS_A_SECOND * seconds and self._scaled.is_short:
            self.certify()

    def refine(self, seconds: float) -> None:
        """Spend about so long on a price for each unit of time, where that can help."""
        scaled, jobs = self._scaled, list(self.envelopes)
        units = scaled.horizon + sum(job.window for job in jobs)
        steps = min(_MOST_STEPS, int(_UNITS_A_SECOND * seconds / max(units, 1)))
        is_worthwhile = (
            len(jobs) >= _LEAST_REFINED and steps >= _LEAST_STEPS and units <= _MOST_UNITS
        )
        if self._instance.preemptive or not is_worthwhile or traits_of(self._instance).is_concave:
            return
        from starcut.exact.jobs.subgradient import unit_prices

        if found := unit_prices(scaled, jobs, self.relaxed, steps, self._run):
            certificate = at_prices(scaled, found[0], list(range(scaled.horizon + 1)), found[1])
            self._run.prove(certificate.bound, certificate)

    def certify(self) -> JobsCertificate:
        certificate = certificate_of(self._instance, self._scaled, self.relaxed, self._run)
        self._run.prove(certificate.bound, certificate)
        return certificate

    def _adopt(self, relaxed: Relaxed) -> None:
        self.relaxed, scaled = relaxed, self._scaled
        self._run.prove(ratio(relaxed.profit // FINE, scaled.scale))


def bound(instance: JobsInstance, run: Run) -> None:
    bounding = Bounding(instance, Scaled(instance, may_round_up=True), run)
    bounding.tighten(run.remaining)
    bounding.refine(run.remaining / 2)


def certify(instance: JobsInstance) -> JobsCertificate:
    """A certificate, however long it takes. That is a few seconds for 20,000 jobs."""
    run = Run(Budget(seconds=1e9))
    bounding = Bounding(instance, Scaled(instance, may_round_up=True), run)
    bounding.tighten(_USUAL_SECONDS)
    return run.certificate if isinstance(run.certificate, JobsCertificate) else bounding.certify()
