"""Algorithm 11: try the sets of jobs that hold every job dominating one of their members.

These sets correspond to the antichains of the dominance order. The printed order is wrong;
docs/departures.md gives the repair, and test_counterexamples.py shows it. Where the thesis tries
every set, we decide one job at a time, and skip the sets that a bound shows to be no better.
"""

from collections.abc import Sequence
from itertools import accumulate

from starcut.engine.run import Run
from starcut.exact.jobs.scaled import Scaled, ScaledJob
from starcut.exact.jobs.shortening import best_lengths
from starcut.exact.jobs.slots import ListedJob, Slot, back_to_back
from starcut.instances.jobs.model import JobsInstance
from starcut.instances.numbers import ratio

_OPEN, _IN, _OUT = range(3)
_SECONDS_A_JOB = 3e-6  # at each node


def solve(instance: JobsInstance, run: Run) -> None:
    scaled = Scaled(instance)
    jobs = scaled.useful()
    relaxation = _Relaxation(jobs, scaled.horizon)
    best, slots = 0, list[Slot]()
    # A node is a limit on its profit, and each job's state. No setup time, no reason to stay out.
    nodes = [(relaxation.ceiling, bytes(_OPEN if job.p_min else _IN for job in jobs))]
    while nodes and not run.is_over:
        run.take_iterations(1)
        limit, states = nodes.pop()
        if limit <= best or not _members_fit(jobs, states):
            continue
        run.effort += _SECONDS_A_JOB * len(jobs)
        limit, chosen, doubtful = relaxation.solve(states)
        if limit > best:
            lengths = best_lengths(chosen)
            if (profit := sum(map(ScaledJob.profit, chosen, lengths))) > best:
                best, slots = profit, back_to_back(chosen, lengths)
        if limit > best:
            pivot = doubtful[len(doubtful) // 2]
            nodes += ((limit, _decided(jobs, states, pivot, state)) for state in (_OUT, _IN))
    run.offer(*scaled.solution(slots))
    run.prove(ratio(max([best, *(limit for limit, _ in nodes)]), scaled.scale))


def _members_fit(jobs: Sequence[ScaledJob], states: bytes) -> bool:
    members = [job for job, state in zip(jobs, states, strict=True) if state == _IN]
    ends = accumulate(job.p_min for job in members)
    return all(end <= job.deadline for end, job in zip(ends, members, strict=True))


def _decided(jobs: Sequence[ScaledJob], states: bytes, pivot: ScaledJob, state: int) -> bytes:
    """A job comes in with all that outrank it, and goes out with all that it outranks."""
    decided = bytearray(states)
    for position, job in enumerate(jobs):
        if states[position] == _OPEN and (
            job is pivot or (_outranks(job, pivot) if state == _IN else _outranks(pivot, job))
        ):
            decided[position] = state
    return bytes(decided)


def _outranks(one: ScaledJob, other: ScaledJob) -> bool:
    """Of twins the later one wins, because Algorithm 10 shortens the earlier one first."""
    return _dominates(one, other) and (one.index > other.index or not _dominates(other, one))


def _dominates(one: ScaledJob, other: ScaledJob) -> bool:
    """`one` can take any slot of `other`, and earns as much there."""
    return (
        one.deadline >= other.deadline
        and one.p_min <= other.p_min
        and one.profit(other.p_min) >= other.w_min
        and one.profit(other.p_max) >= other.profit(other.p_max)
    )


class _Relaxation:
    """Algorithm 10, with each open job cut into the segments of its concave envelope.

    Rates are rounded up to multiples of 1 / `_fine`, which adds less than 1 to any schedule. So
    where no open job stops inside its first segment, the limit is the profit of a real schedule.
    """

    def __init__(self, jobs: Sequence[ScaledJob], horizon: int) -> None:
        self._jobs, self._fine = jobs, horizon + 1
        self._segments = list(map(self._envelope, range(len(jobs)), jobs))
        self.ceiling = sum(job.profit(job.deadline) for job in jobs)

    def solve(self, states: bytes) -> tuple[int, list[ScaledJob], list[ScaledJob]]:
        """A limit on the profit, the jobs that run, and the open jobs that are paid too much."""
        jobs, parts, limit = self._jobs, [], 0
        for position, state in enumerate(states):
            if state == _OPEN:
                parts += self._segments[position]
            elif state == _IN:
                job = jobs[position]
                rate = job.rate * self._fine
                parts.append(ListedJob(position, 0, job.deadline, job.p_min, job.p_max, rate))
                limit += job.w_min * self._fine - rate * job.p_min
        lengths: dict[int, int] = {}
        for part, length in zip(parts, best_lengths(parts), strict=True):
            if length:
                limit += part.rate * length
                lengths[part.index] = lengths.get(part.index, 0) + length
        chosen = [jobs[k] for k, length in lengths.items() if length >= jobs[k].p_min]
        doubtful = [
            jobs[k]
            for k, length in lengths.items()
            if states[k] == _OPEN and length < self._segments[k][0].p_max
        ]
        return limit // self._fine, chosen, doubtful

    def _envelope(self, position: int, job: ScaledJob) -> list[ListedJob]:
        longest = min(job.p_max, job.deadline)
        corner = job.p_min if job.w_min > job.rate * job.p_min else longest
        slope = -(-job.profit(corner) * self._fine // corner)
        segments = [ListedJob(position, 0, job.deadline, 0, corner, slope)]
        if corner < longest and job.rate:
            rate = job.rate * self._fine
            segments.append(ListedJob(position, 0, job.deadline, 0, longest - corner, rate))
        return segments
