"""Jobs as the list algorithms see them, and the way back to a solution."""

from operator import attrgetter

from starcut.engine.run import Run
from starcut.exact.jobs.slots import ListedJob, Slot, lengths_in, on_machines
from starcut.instances.jobs.model import JobsInstance, JobsSolution
from starcut.instances.jobs.traits import traits_of
from starcut.instances.numbers import Rational, exact_sum


class Ranked:
    """An LBPSTIP instance with each rate replaced by its rank.

    List algorithms only compare rates. Scaling them instead would make every number as long as
    the common denominator, which grows with the number of jobs.
    """

    def __init__(self, instance: JobsInstance) -> None:
        traits = traits_of(instance)
        self._originals, horizon = traits.jobs, traits.horizon
        self.machines = min(instance.machines, len(instance.jobs))
        self.jobs = [
            ListedJob(
                index,
                job.release,
                job.deadline,
                job.p_min,
                max(horizon, job.p_min) if job.p_max is None else job.p_max,
                rank,
            )
            for index, (job, rank) in enumerate(zip(traits.jobs, traits.rate_ranks, strict=True))
        ]

    def by_deadline(self) -> list[ListedJob]:
        return sorted(self.jobs, key=attrgetter("deadline"))

    def solution(self, slots: list[Slot]) -> tuple[Rational, JobsSolution]:
        """Jobs that earn nothing go."""
        profits: dict[int, tuple[int, int]] = {}
        for index, length in lengths_in(slots).items():
            job = self._originals[index]
            paid = (length if job.p_max is None or length < job.p_max else job.p_max) - job.p_min
            rate, per = job.rate.as_integer_ratio()
            initial, parts = job.w_min.as_integer_ratio()
            if paid >= 0 and (numerator := initial * per + rate * paid * parts):
                profits[index] = numerator, per * parts
        earning = [slot for slot in slots if slot[0] in profits]
        return exact_sum(profits.values()), on_machines(earning, self.machines)

    def conclude(self, slots: list[Slot], run: Run) -> None:
        run.conclude(*self.solution(slots))
