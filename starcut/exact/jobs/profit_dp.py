"""The dynamic programs over profits, on one machine: Algorithms 3, 4 and 5.

In some optimal schedule all jobs but one, the *singular* job, run for exactly the start of one of
their pieces. docs/departures.md lists the repairs, and test_counterexamples.py shows them.
"""

import math
from collections.abc import Sequence
from operator import attrgetter, itemgetter

from starcut.engine.run import Run
from starcut.exact.jobs.scaled import Scaled, ScaledJob
from starcut.exact.jobs.slots import Slot, back_to_back
from starcut.instances.jobs.model import JobsInstance

_Trail = tuple[Slot, "_Trail"] | None
_Front = list[tuple[int, int, _Trail]]  # (time, profit, slots), none beaten in both by another
_STATE_BYTES = 250


def solve_with_one_rate(instance: JobsInstance, run: Run) -> None:
    """Algorithm 3."""
    scaled = Scaled(instance)
    jobs = scaled.useful()
    _require_room(jobs, 2 * len(jobs), run)
    heads: list[_Front] = [[(0, 0, None)]]
    tails: list[_Front] = [[(scaled.horizon, 0, None)]]
    for first, last in zip(jobs, reversed(jobs), strict=True):
        run.check()
        heads.append(_append(heads[-1], first))
        tails.append(_prepend(tails[-1], last))
    best: tuple[int, _Trail, _Trail] = 0, None, None
    for position, job in enumerate(jobs):
        for start, before, head in heads[position]:
            run.check()
            for latest, after, tail in tails[len(jobs) - position - 1]:
                end = min(latest, job.deadline)
                if end < start:
                    break
                if (profit := before + job.profit(end - start) + after) > best[0]:
                    best = profit, ((job.index, start, end), head), tail
    scaled.conclude(_slots(best[1]) + _slots(best[2]), run)


def solve_with_one_deadline(instance: JobsInstance, run: Run) -> None:
    """Algorithm 4."""
    scaled = Scaled(instance)
    jobs = scaled.useful()
    _require_room(jobs, len(jobs), run)
    best: tuple[int, _Trail] = 0, None
    head: _Front = [(0, 0, None)]
    for position, singular in enumerate(jobs):
        front = head
        for job in jobs[position + 1 :]:
            run.check()
            front = _append(front, job)
        for start, others, trail in front:
            if (profit := others + singular.profit(singular.deadline - start)) > best[0]:
                best = profit, ((singular.index, start, singular.deadline), trail)
        head = _append(head, singular)
    scaled.conclude(_slots(best[1]), run)


def solve_with_one_initial_profit(instance: JobsInstance, run: Run) -> None:
    """Algorithm 5: the singular job is joined by the shortest of the others."""
    scaled = Scaled(instance)
    jobs = sorted(
        (job for job in scaled.jobs if job.p_min <= job.deadline), key=attrgetter("p_min")
    )
    best = 0, 0, 0  # profit, the singular job, and how many others join it
    for position, singular in enumerate(jobs):
        run.check()
        spare = singular.deadline - singular.p_min
        for count in range(len(jobs)):
            best = max(
                best, ((count + 1) * singular.w_min + singular.rate * spare, position, count)
            )
            joining = count + (count >= position)
            if joining == len(jobs) or (spare := spare - jobs[joining].p_min) < 0:
                break
    _, position, count = best
    others = (jobs[:position] + jobs[position + 1 :])[:count]
    lengths = [job.p_min for job in others]
    last = [(job.index, sum(lengths), job.deadline) for job in jobs[position : position + 1]]
    scaled.conclude(back_to_back(others, lengths) + last, run)


def most_states(jobs: Sequence[ScaledJob]) -> int:
    """A front has at most one state for each time, and for each sum of the pieces' profits."""
    profits = {profit for job in jobs for _, _, profit, _ in job.pieces} - {0}
    times = max((job.deadline for job in jobs), default=0) + 1
    sums = math.comb(len(jobs) + min(len(profits), 64), min(len(profits), 64))
    totals = sum(job.pieces[-1][2] for job in jobs) // (math.gcd(*profits) or 1) + 1
    return min(
        times,
        sums,
        totals,
        math.prod(len(job.pieces) for job in jobs[:64]) if len(jobs) < 64 else times,
    )


def _require_room(jobs: Sequence[ScaledJob], fronts: int, run: Run) -> None:
    run.require_memory(most_states(jobs) * fronts * _STATE_BYTES // 2)


def _append(front: _Front, job: ScaledJob) -> _Front:
    """C* of the thesis: the earliest end for each profit."""
    longer: _Front = [
        (end + length, total + profit, ((job.index, end, end + length), trail))
        for length, _, profit, _ in job.pieces
        if profit
        for end, total, trail in front
        if end + length <= job.deadline
    ]
    return _unbeaten(sorted(front + longer, key=itemgetter(0)))


def _prepend(front: _Front, job: ScaledJob) -> _Front:
    """s* of the thesis: the latest start for each profit."""
    longer: _Front = [
        (end - length, total + profit, ((job.index, end - length, end), trail))
        for length, _, profit, _ in job.pieces
        if profit
        for start, total, trail in front
        if (end := min(start, job.deadline)) >= length
    ]
    return _unbeaten(sorted(front + longer, key=itemgetter(0), reverse=True))


def _unbeaten(states: _Front) -> _Front:
    front = states[:1]
    for state in states:
        if state[1] > front[-1][1]:
            if state[0] == front[-1][0]:
                front.pop()
            front.append(state)
    return front


def _slots(trail: _Trail) -> list[Slot]:
    slots = []
    while trail is not None:
        slot, trail = trail
        slots.append(slot)
    return slots
