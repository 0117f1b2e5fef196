"""The three classes on parallel machines that b-matchings solve (I.7).

docs/departures.md lists the repairs to I.7.1 and I.7.2, and test_counterexamples.py shows them.
"""

import heapq
import math
from bisect import insort
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import accumulate
from typing import NamedTuple

from starcut.engine.run import Run
from starcut.engine.stoppable import stoppable
from starcut.exact.jobs.b_matching import Role, best_matching, weight_limit
from starcut.exact.jobs.scaled import Scaled, ScaledJob
from starcut.exact.jobs.slots import Slot
from starcut.instances.jobs.model import JobsInstance


class _Row(NamedTuple):
    """So many `slots` of one length, back to back from `start`, on each of `machines` machines."""

    start: int
    length: int
    slots: int
    machines: int


@stoppable
def solve_with_one_deadline(instance: JobsInstance, run: Run) -> None:
    """I.7.1: a machine runs one job, or is full of shortest jobs; one machine may be in between."""
    scaled = Scaled(instance)
    if not scaled.useful():
        scaled.conclude([], run)
        return
    deadline, machines, p_min = scaled.horizon, scaled.machines, scaled.jobs[0].p_min
    shortest = min(deadline // p_min if p_min else 1, len(scaled.jobs)) - 1  # beside a long job
    filled = shortest * p_min
    layouts = [
        [
            [_Row(0, deadline, 1, alone)],
            [_Row(beside * p_min, deadline - beside * p_min, 1, int(beside > 0))],
            [_Row(filled, deadline - filled, 1, full)],
            [_Row(0, p_min, shortest, full), _Row(0, p_min, beside, 1)],
        ]
        for alone in range(machines + 1)
        for beside in range(shortest + 1)
        if (full := machines - alone - (beside > 0)) >= 0
    ]
    scaled.conclude(_best_layout(scaled, layouts, run), run)


@stoppable
def solve_with_one_p_max(instance: JobsInstance, run: Run) -> None:
    """I.7.3: each machine is full of longest jobs, and one more job takes what is left."""
    scaled = Scaled(instance)
    if not scaled.useful():
        scaled.conclude([], run)
        return
    p_max, machines = min(scaled.jobs[0].p_max, scaled.horizon), scaled.machines
    count, rest = divmod(scaled.horizon, p_max)
    layout = [[_Row(0, p_max, count, machines)], [_Row(count * p_max, rest, 1, machines)]]
    scaled.conclude(_best_layout(scaled, [layout], run), run)


def _best_layout(scaled: Scaled, layouts: Sequence[list[list[_Row]]], run: Run) -> list[Slot]:
    """A layout has, for each role, rows of slots of one length."""

    @cache
    def weights(length: int) -> list[int]:
        return [job.profit(length) for job in scaled.jobs]

    def places(layout: list[list[_Row]]) -> list[int]:
        return [sum(row.slots * row.machines for row in rows) for rows in layout]

    def limit_of(layout: list[list[_Row]], tight: bool) -> int:
        run.check()
        return weight_limit(places(layout), [weights(rows[0].length) for rows in layout], tight)

    # The layout with the highest limit goes next: first to get a tight one, then its matching.
    waiting = sorted((limit_of(layout, False), False, layout) for layout in layouts)
    best, slots = 0, []
    while waiting and waiting[-1][0] > best:
        limit, is_tight, layout = waiting.pop()
        if not is_tight:
            insort(waiting, (min(limit, limit_of(layout, True)), True, layout))
            continue
        run.check()
        offers = (dict(enumerate(weights(rows[0].length))) for rows in layout)
        weight, takers = best_matching(list(map(Role, places(layout), offers)))
        if weight > best:
            best, slots = weight, [slot for part in map(_fill, layout, takers) for slot in part]
    return slots


def _fill(rows: list[_Row], jobs: list[int]) -> list[Slot]:
    starts = (
        r.start + k * r.length for r in rows for k in range(r.slots) for _ in range(r.machines)
    )
    return [(job, start, start + rows[0].length) for job, start in zip(jobs, starts, strict=False)]


@stoppable
def solve_with_one_rate(instance: JobsInstance, run: Run) -> None:
    """I.7.2: machines hold equally many jobs, give or take one, and only their last runs long."""
    scaled = Scaled(instance)
    jobs, machines = scaled.useful(), scaled.machines
    p_min = jobs[0].p_min if jobs else 0
    best, slots = 0, []
    for limit, total in sorted(_limits_by_count(jobs, machines), reverse=True):
        if limit <= best:
            break
        run.check()
        depth, deeper = divmod(total, machines)
        # The shortest jobs fill positions 0, 1, ... of the machines; a job that is not due before
        # one position ends may take any earlier one too.
        places = [machines] * (depth - 1) + [deeper] * (depth > 0 and deeper > 0)
        roles = [Role(count, {}, inherits=position > 0) for position, count in enumerate(places)]
        for job in jobs if roles else ():
            roles[min(job.deadline // p_min, len(roles)) - 1].weights[job.index] = job.w_min
        lasts = [(depth * p_min, deeper), ((depth - 1) * p_min, (machines - deeper) * (depth > 0))]
        for start, count in lasts:
            offers = {j.index: j.profit(j.deadline - start) for j in jobs if j.deadline > start}
            roles.append(Role(count, offers))
        weight, takers = best_matching(roles)
        if weight > best:
            short = sorted(
                (job for role in takers[:-2] for job in role), key=lambda j: scaled.jobs[j].deadline
            )
            best, slots = weight, _fill([_Row(0, p_min, len(places), machines)], short)
            for (start, _), role in zip(lasts, takers[-2:], strict=True):
                slots += [(job, start, scaled.jobs[job].deadline) for job in role]
    scaled.conclude(slots, run)


def _limits_by_count(jobs: list[ScaledJob], machines: int) -> Iterator[tuple[float, int]]:
    """For each number of jobs worth trying, a limit on the profit of running exactly so many."""
    if not jobs:
        return
    p_min, rate = jobs[0].p_min, jobs[0].rate
    # The sets that fit form a matroid, so the best set of each size is part of this one.
    fitting: list[int] = []
    for job in jobs:
        heapq.heappush(fitting, job.w_min)
        if len(fitting) > machines * (job.deadline // p_min if p_min else 1):
            heapq.heappop(fitting)
    fewest = min(len(fitting), machines)
    yield math.inf, fewest  # its matching also covers all smaller numbers
    time = sum(job.deadline for job in jobs[-machines:])
    for total, initial in enumerate(accumulate(sorted(fitting, reverse=True)), 1):
        if total > fewest:
            yield initial + rate * (time - total * p_min), total
