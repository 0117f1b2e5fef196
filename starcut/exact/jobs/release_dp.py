"""Algorithm 14: setup times, one rate and release dates. Jobs that run start at their release."""

import math

from starcut.engine.run import Run
from starcut.exact.jobs.scaled import Scaled
from starcut.exact.jobs.slots import Slot
from starcut.instances.jobs.model import JobsInstance

_STATE_BYTES = 500


def solve(instance: JobsInstance, run: Run) -> None:
    scaled = Scaled(instance)
    jobs = scaled.useful()
    machines = min(scaled.machines, len(jobs))
    run.require_memory(
        _STATE_BYTES * math.comb(len({job.release for job in jobs}) + machines, machines)
    )
    # A state says by when each machine must be free for the later jobs.
    states: dict[tuple[int, ...], tuple[int, tuple[Slot, ...]]] = {
        (scaled.horizon,) * machines: (0, ())
    }
    for job in reversed(jobs):
        following: dict[tuple[int, ...], tuple[int, tuple[Slot, ...]]] = {}
        for limits, (profit, slots) in states.items():
            run.check()
            ends = tuple(min(limit, job.deadline) for limit in limits)
            moves = [(ends, profit, slots)]
            for machine, end in enumerate(ends):
                if gain := job.profit(max(0, end - job.release)):
                    after = tuple(sorted((*ends[:machine], job.release, *ends[machine + 1 :])))
                    moves.append((after, profit + gain, (*slots, (job.index, job.release, end))))
            for after, total, chosen in moves:
                if after not in following or total > following[after][0]:
                    following[after] = total, chosen
        states = following
    scaled.conclude(max(states.values())[1], run)
