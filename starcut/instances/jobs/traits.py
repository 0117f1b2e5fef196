"""What class an instance belongs to: its profit model, and which parameters its jobs share."""

from bisect import bisect_left, bisect_right
from copy import copy
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, pairwise
from operator import attrgetter, itemgetter

from msgspec.structs import force_setattr

from starcut.instances.jobs.model import Job, JobsInstance
from starcut.instances.numbers import Rational, simplest

MODELS = ("LP", "LPST", "LBP", "LPSTIP", "LBPST", "LBPSTIP", "PLP")
PARAMETERS = ("p_min", "p_max", "w_min", "w_max", "rate", "deadline")

Curve = tuple[tuple[int, Rational, Rational], ...]
"""Pieces (start, profit, rate), the first of which starts at 0."""


def normalised(job: Job) -> Job:
    """The same job, with an initial profit at `p_min` 0 moved to where it is first earned."""
    if job.p_min or not job.w_min:
        return job
    p_max = None if job.p_max is None else max(job.p_max, 1)
    w_min = simplest(job.w_min + job.rate * (job.p_max != 0))
    moved = copy(job)  # not validated again: the sum may pass the limit on what users write
    for field, value in (("p_min", 1), ("p_max", p_max), ("w_min", w_min)):
        force_setattr(moved, field, value)
    return moved


def curve(job: Job) -> Curve:
    """The profit function of a normalised job."""
    if job.pieces is not None:
        pieces = [(piece.start, piece.profit, piece.rate) for piece in job.pieces]
    else:
        pieces = [] if job.p_max == job.p_min else [(job.p_min, job.w_min, job.rate)]
        if job.p_max is not None:
            pieces.append((job.p_max, job.w_min + job.rate * (job.p_max - job.p_min), 0))
    return tuple(pieces if pieces and pieces[0][0] == 0 else [(0, 0, 0), *pieces])


@dataclass(frozen=True)
class Traits:
    """Each trait is worked out when first asked for. Get these from `traits_of`."""

    instance: JobsInstance

    @cached_property
    def jobs(self) -> list[Job]:
        return [normalised(job) for job in self.instance.jobs]

    @cached_property
    def curves(self) -> list[Curve]:
        return [curve(job) for job in self.jobs]

    @cached_property
    def rate_ranks(self) -> list[int]:
        """For each job, how many different rates lie below its own."""
        pairs = [job.rate.as_integer_ratio() for job in self.jobs]
        rates = dict(zip(pairs, map(attrgetter("rate"), self.jobs), strict=True))
        # Rounding to a float keeps the order, and is far quicker to compare; ties go by the rate.
        rising = sorted(rates, key=lambda pair: (pair[0] / pair[1], rates[pair]))
        ranks = {pair: rank for rank, pair in enumerate(rising)}
        return [ranks[pair] for pair in pairs]

    @cached_property
    def horizon(self) -> int:
        return max((job.deadline for job in self.jobs), default=0)

    @cached_property
    def has_releases(self) -> bool:
        return any(job.release for job in self.jobs)

    @cached_property
    def model(self) -> str:
        """The smallest of the thesis's profit models that holds every job."""
        if any(job.pieces is not None for job in self.jobs):
            return "PLP"
        bounded = "B" if any(job.p_max is not None for job in self.jobs) else ""
        if any(job.w_min for job in self.jobs):
            return f"L{bounded}PSTIP"
        return f"L{bounded}P{'ST' if any(job.p_min for job in self.jobs) else ''}"

    def shares(self, parameter: str) -> bool:
        """Whether all jobs have the same value of it. Unbounded jobs share no `w_max`."""
        if parameter != "deadline" and self.model == "PLP":
            return False
        if parameter == "w_max":
            return (
                all(job.p_max is not None for job in self.jobs)
                and len({c[-1][1] for c in self.curves}) <= 1
            )
        values = list(map(attrgetter(parameter), self.jobs))
        return values == values[:1] * len(values)

    @cached_property
    def has_one_rate(self) -> bool:
        """Besides 0, over all pieces of all jobs."""
        return len({rate for pieces in self.curves for _, _, rate in pieces} - {0}) <= 1

    @cached_property
    def is_concave(self) -> bool:
        if self.model != "PLP":
            return is_within(self.model, "LBP")
        return all(
            next_rate <= rate and next_profit == profit + rate * (next_start - start)
            for pieces in self.curves
            for (start, profit, rate), (next_start, next_profit, next_rate) in pairwise(pieces)
        )

    @cached_property
    def splitting_jobs(self) -> int:
        """How many jobs lie strictly inside the window of a job with a lower rate (I.9.2)."""
        # Of the jobs released earlier, those that no other beats in both: both lists rise.
        deadlines: list[int] = []
        rates: list[int] = []
        rows = sorted(
            (job.release, job.deadline, rank)
            for job, rank in zip(self.jobs, self.rate_ranks, strict=True)
        )
        count = 0
        for _, group in groupby(rows, key=itemgetter(0)):
            together = list(group)
            for _, deadline, rate in together:
                place = bisect_right(deadlines, deadline)
                count += place < len(rates) and rates[place] < rate
            for _, deadline, rate in together:
                place = bisect_left(deadlines, deadline)
                if place == len(rates) or rates[place] > rate:
                    beaten = slice(bisect_left(rates, rate), bisect_right(deadlines, deadline))
                    deadlines[beaten], rates[beaten] = [deadline], [rate]
        return count


def is_within(model: str, other: str) -> bool:
    """The hierarchy of Figure I.5: whether `model` is a special case of `other`."""
    if "PLP" in (model, other):
        return other == "PLP"
    return all(part in other for part in ("B", "ST", "IP") if part in model)


_latest = Traits(JobsInstance(jobs=()))


def traits_of(instance: JobsInstance) -> Traits:
    """Remembers the latest instance, because the method table asks about one many times over."""
    global _latest
    traits = _latest
    if traits.instance is not instance:
        traits = _latest = Traits(instance)
    return traits
