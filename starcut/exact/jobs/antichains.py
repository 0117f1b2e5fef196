"""Algorithm 11: try each set of jobs that holds every job dominating one of its members.

These sets correspond to the antichains of the dominance order. The printed order is wrong;
docs/departures.md gives the repair, and test_counterexamples.py shows it.
"""

from itertools import accumulate

from starcut.exact.jobs.scaled import Scaled, ScaledJob, back_to_back
from starcut.exact.jobs.shortening import best_lengths
from starcut.exact.run import Run
from starcut.instances.jobs.model import JobsInstance


def solve(instance: JobsInstance, run: Run) -> None:
    scaled = Scaled(instance)
    jobs = scaled.useful()
    betters = []  # for each job, a bit for each job that dominates it
    for job in jobs:
        run.check()
        betters.append(sum(1 << k for k, other in enumerate(jobs) if _outranks(other, job)))
    order = sorted(range(len(jobs)), key=lambda k: betters[k].bit_count())
    best, nodes = -1, [(0, 0)]
    while nodes:
        run.check()
        first, members = nodes.pop()
        chosen = [job for k, job in enumerate(jobs) if members >> k & 1]
        ends = accumulate(job.p_min for job in chosen)
        if any(end > job.deadline for end, job in zip(ends, chosen, strict=True)):
            continue
        lengths = best_lengths(chosen)
        if (profit := sum(map(ScaledJob.profit, chosen, lengths))) > best:
            best, slots = profit, back_to_back(chosen, lengths)
        for place in range(first, len(jobs)):
            if betters[order[place]] & ~members == 0:
                nodes.append((place + 1, members | 1 << order[place]))
    scaled.conclude(slots, run)


def _outranks(one: ScaledJob, other: ScaledJob) -> bool:
    return _dominates(one, other) and (one.index < other.index or not _dominates(other, one))


def _dominates(one: ScaledJob, other: ScaledJob) -> bool:
    """`one` can take any slot of `other`, and earns as much there."""
    return (
        one.deadline >= other.deadline
        and one.p_min <= other.p_min
        and one.profit(other.p_min) >= other.w_min
        and one.profit(other.p_max) >= other.profit(other.p_max)
    )
