"""Price the time, and then sweep it for the schedules that lose little at those prices.

Only a schedule whose loss is within a budget beats the best one known. Narrow sweeps find good
schedules and so lower the budget. A sweep that is wide enough for all labels within the budget is
a proof. docs/jobs.md has the argument.
"""

from starcut.engine.run import Run, Task
from starcut.exact.jobs.moments import moments_of
from starcut.exact.jobs.run_prices import best_prices, certificate_of, priced
from starcut.exact.jobs.runs import PARTS, Runs
from starcut.exact.jobs.scaled import Scaled
from starcut.exact.jobs.sweep import Sweep
from starcut.instances.jobs.model import JobsInstance
from starcut.instances.numbers import ratio, simplest

_DIRECTIONS = (False, True)  # whether backward
_FIRST_WIDTH, _WIDENING = 64, 4
_BYTES_A_WIDTH = 1000  # of both sweeps together
_WIDEST = 2**24  # so that links have 32 bits


def solve(instance: JobsInstance, run: Run) -> None:
    scaled = Scaled(instance)
    if scaled.machines >= len(jobs := scaled.useful()):
        scaled.conclude(((job.index, job.release, job.deadline) for job in jobs), run)
    else:
        Sweeps(instance, Runs(scaled), run).widen()


class Sweeps:
    """Construction solves the linear program and proves its bound."""

    def __init__(self, instance: JobsInstance, runs: Runs, run: Run) -> None:
        self._runs, self._run = runs, run
        run.offer(*runs.scaled.solution(()))
        run.prove(ratio(sum(job.profit(job.window) for job in runs.jobs), runs.scaled.scale))
        self._at = priced(runs, best_prices(runs, run))
        # On one machine without release dates preemption gains nothing, but prices cannot show it.
        if runs.scaled.is_short and not instance.preemptive:
            certificate = certificate_of(runs, self._at)
            run.prove(certificate.bound, certificate)
        self._prove(least_loss=0)

    def widen(self, until: float = 1) -> None:
        """Until so much of the run is spent, or memory allows no wider sweep.

        Sweeps go in both directions of time, since one is often far easier than the other.
        """
        self._run.check()
        for is_backward in _DIRECTIONS:  # a refusal within `share` would stop the whole run
            moments_of(self._runs, self._at, self._budget(), is_backward)
        self._run.share(self._ever_wider(is_backward, until) for is_backward in _DIRECTIONS)

    def _ever_wider(self, is_backward: bool, until: float) -> Task:
        runs, run, width = self._runs, self._run, _FIRST_WIDTH
        widest = min(run.budget.memory // _BYTES_A_WIDTH, _WIDEST)
        while width <= widest and (budget := self._budget()) >= 0:
            sweep = Sweep(moments_of(runs, self._at, budget, is_backward), budget, width)
            for _ in sweep.through(self._budget):
                run.take_iterations(1)
                if run.spent >= until:
                    return
                yield
            if sweep.best is not None:
                run.offer(*runs.scaled.solution(runs.slots(sweep.best)))
            self._prove(sweep.certain + 1)
            width *= _WIDENING

    def _budget(self) -> int:
        """The most that a schedule can lose if it is better than the best one known."""
        return self._at.total - ((self._run.objective or 0) // self._runs.unit + 1) * PARTS

    def _prove(self, least_loss: int) -> None:
        """Given that a schedule must lose so much, unless it is no better than the best known."""
        bound = simplest((self._at.total - least_loss) // PARTS * self._runs.unit)
        self._run.prove(max(bound, self._run.objective or 0))
