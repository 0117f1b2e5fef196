"""A time-indexed model with a variable for each job, start and length. It allows no preemption.

Its relaxation is far tighter than that of the model by units of time, but it grows with the square
of the windows. As a ground truth, it shares no code with `reduced-costs`.
"""

from collections import defaultdict
from itertools import accumulate
from typing import Any

from pulp import lpSum

from starcut.engine.mip import Mip
from starcut.engine.run import Run
from starcut.exact.jobs.scaled import Scaled, ScaledJob
from starcut.exact.jobs.slots import Slot
from starcut.instances.numbers import ratio

_MOST_RUNS = 50_000
_MOST_UNITS = 50_000  # of all windows together


def is_small(scaled: Scaled) -> bool:
    jobs = scaled.useful()
    if sum(job.window for job in jobs) > _MOST_UNITS:
        return False
    counts = accumulate(job.window - length + 1 for job in jobs for length in _lengths(job))
    return all(count <= _MOST_RUNS for count in counts)


def formulate(scaled: Scaled, run: Run) -> tuple[Mip, dict[Slot, Any]]:
    mip, chosen, changes = Mip("jobs"), {}, defaultdict(list)
    for job in scaled.useful():
        run.check()
        options = []
        for length in _lengths(job):
            profit = ratio(job.profit(length), scaled.scale)
            for start in range(job.release, job.deadline - length + 1):
                variable = mip.variable(f"run_{job.index}_{start}_{length}", 1)
                chosen[job.index, start, start + length] = variable
                options.append((profit, variable))
                changes[start].append(variable)
                changes[start + length].append(-variable)
        mip.count_at_most_one(options)
    busy: Any = 0
    for time in sorted(changes):
        busy = mip.equal_to(f"busy_{time}", lpSum([busy, *changes[time]]), scaled.machines)
    return mip, chosen


def _lengths(job: ScaledJob) -> list[int]:
    """A run whose last unit earns nothing may as well be shorter."""
    return [k for k in range(1, job.window + 1) if job.profit(k) > job.profit(k - 1)]
