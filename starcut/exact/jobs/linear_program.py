"""Algorithm 7: bounded linear profits on one machine, as a linear program."""

from starcut.engine.mip import Mip, whole
from starcut.engine.run import Run
from starcut.engine.stoppable import stoppable
from starcut.exact.jobs.scaled import Scaled
from starcut.exact.jobs.slots import back_to_back
from starcut.instances.jobs.model import JobsInstance
from starcut.instances.numbers import ratio


@stoppable
def solve(instance: JobsInstance, run: Run) -> None:
    """The matrix is totally unimodular, so the vertex that the solver returns is whole."""
    scaled, mip = Scaled(instance), Mip("lengths")
    jobs, lengths, now = scaled.useful(), [], 0
    for job in jobs:
        lengths.append(
            mip.variable(f"length_{job.index}", min(job.p_max, job.deadline), whole=False)
        )
        end = mip.variable(f"end_{job.index}", job.deadline, whole=False)
        mip.require(end == now + lengths[-1])
        mip.count(ratio(job.rate, scaled.scale), lengths[-1])
        now = end
    mip.optimise(lambda: scaled.solution(back_to_back(jobs, map(whole, lengths))), run)
