"""Ground truth with PuLP: a time-indexed model, with one variable for each job and unit of time.

Without preemption, `solve` prefers the model by runs as long as that is small.
"""

from collections import defaultdict
from typing import Any

from pulp import lpSum

from starcut.engine.mip import Mip, whole
from starcut.engine.run import Run
from starcut.engine.stoppable import stoppable
from starcut.exact.jobs import mip_by_runs
from starcut.exact.jobs.scaled import Scaled, ScaledJob
from starcut.instances.errors import NotApplicableError
from starcut.instances.jobs.model import JobsInstance
from starcut.instances.numbers import ratio

_MOST_UNITS = 500_000


def formulate(
    instance: JobsInstance, run: Run, with_every_job: bool = False
) -> tuple[Mip, dict[tuple[int, int], Any]]:
    scaled, mip = Scaled(instance), Mip("jobs")
    jobs = scaled.jobs if with_every_job else scaled.useful()
    if sum(job.window for job in jobs) > _MOST_UNITS:
        raise NotApplicableError(f"the windows add up to over {_MOST_UNITS:,} units of time")
    running, by_time = {}, defaultdict(list)
    for job in jobs:
        run.check()
        own = {
            t: mip.variable(f"runs_{job.index}_{t}", 1) for t in range(job.release, job.deadline)
        }
        _earn(mip, job, lpSum(list(own.values())), scaled.scale)
        if not instance.preemptive:
            _start_once(mip, job, own)
        for time, variable in own.items():
            running[job.index, time] = variable
            by_time[time].append(variable)
    for variables in by_time.values():
        mip.require(lpSum(variables) <= instance.machines)
    return mip, running


def _earn(mip: Mip, job: ScaledJob, length: Any, scale: int) -> None:
    """Profit comes a unit of length at a time, and each unit needs the one before."""
    paid: list[Any] = []
    for unit in range(1, job.window + 1):
        paid.append(mip.variable(f"paid_{job.index}_{unit}", 1))
        mip.count(ratio(job.profit(unit) - job.profit(unit - 1), scale), paid[-1])
        if unit > 1:
            mip.require(paid[-1] <= paid[-2])
    mip.require(lpSum(paid) == length)


def _start_once(mip: Mip, job: ScaledJob, running: dict[int, Any]) -> None:
    starts = []
    for time, variable in running.items():
        starts.append(mip.variable(f"starts_{job.index}_{time}", 1))
        mip.require(variable <= running.get(time - 1, 0) + starts[-1])
    mip.require(lpSum(starts) <= 1)


@stoppable
def solve(instance: JobsInstance, run: Run) -> None:
    scaled = Scaled(instance)
    if not instance.preemptive and mip_by_runs.is_small(scaled):
        mip, slots = mip_by_runs.formulate(scaled, run)
    else:
        mip, running = formulate(instance, run)
        slots = {(job, time, time + 1): variable for (job, time), variable in running.items()}
    mip.optimise(lambda: scaled.solution(slot for slot, v in slots.items() if whole(v)), run)
