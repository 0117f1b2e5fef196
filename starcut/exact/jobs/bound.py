"""Upper bounds for any jobs instance: allow preemption, and pay each job its concave envelope."""

import heapq
from collections.abc import Iterable, Mapping
from itertools import pairwise

from starcut.engine.run import Run
from starcut.exact.jobs.scaled import Scaled, ScaledJob
from starcut.exact.jobs.slots import elementary_intervals
from starcut.instances.jobs.model import JobsInstance
from starcut.instances.numbers import ratio

_FINE = 2**32  # an envelope's rates are rounded up to multiples of one over this
_ARCS_A_SECOND = 2500
_MOST_ARCS = 60_000

Envelopes = Mapping[ScaledJob, list[tuple[int, int]]]


def bound(instance: JobsInstance, run: Run) -> None:
    scaled = Scaled(instance)
    envelopes = envelopes_of(scaled)
    pooled_bound(scaled, envelopes, run)
    flow_bound(scaled, envelopes, run, run.remaining)


def envelopes_of(scaled: Scaled) -> Envelopes:
    """For each job that can earn anything, by deadline, segments (length, rate) of falling rate."""
    return {job: _envelope(job) for job in scaled.useful()}


def _envelope(job: ScaledJob) -> list[tuple[int, int]]:
    corners = {length for first, last, _, _ in job.pieces for length in (first, last)}
    hull: list[tuple[int, int]] = []
    for length in sorted(corners):
        profit = job.profit(length)
        while len(hull) > 1:
            (x0, y0), (x1, y1) = hull[-2:]
            if (y1 - y0) * (length - x1) > (profit - y1) * (x1 - x0):
                break
            hull.pop()
        hull.append((length, profit))
    return [
        (x1 - x0, -((y0 - y1) * _FINE // (x1 - x0)))
        for (x0, y0), (x1, y1) in pairwise(hull)
        if y1 > y0
    ]


def pooled_bound(scaled: Scaled, envelopes: Envelopes, run: Run) -> dict[int, int]:
    """Pool the machines into one, and ignore release dates; then the same with time reversed.

    It takes O(n log n). Returns the length that the tighter of the two gives each job.
    """
    start = min((job.release for job in envelopes), default=0)
    forwards = ((job, job.deadline - start) for job in envelopes)
    backwards = (
        (job, scaled.horizon - job.release) for job in sorted(envelopes, key=lambda j: -j.release)
    )
    answers = (_fill(order, envelopes, scaled.machines) for order in (forwards, backwards))
    profit, lengths = min(answers, key=lambda answer: answer[0])
    run.prove(ratio(profit // _FINE, scaled.scale))
    return lengths


def _fill(
    order: Iterable[tuple[ScaledJob, int]], envelopes: Envelopes, machines: int
) -> tuple[int, dict[int, int]]:
    kept: list[tuple[int, int, int]] = []
    load = 0
    for job, due in order:
        for length, rate in envelopes[job]:
            heapq.heappush(kept, (rate, job.index, length))
            load += length
        while load > machines * due:
            rate, index, length = heapq.heappop(kept)
            cut = min(length, load - machines * due)
            load -= cut
            if cut < length:
                heapq.heappush(kept, (rate, index, length - cut))
    lengths: dict[int, int] = {}
    for _, index, length in kept:
        lengths[index] = lengths.get(index, 0) + length
    return sum(rate * length for rate, _, length in kept), lengths


def flow_bound(scaled: Scaled, envelopes: Envelopes, run: Run, seconds: float) -> None:
    """Algorithm 13 on the envelopes. Intervals are merged until it should end within `seconds`."""
    jobs = list(envelopes)
    room = min(_MOST_ARCS, max(500, _ARCS_A_SECOND * seconds)) - 2 * len(jobs)
    if room < len(jobs):
        return
    from starcut.exact.jobs.flow import best_flow, count_arcs

    edges = elementary_intervals(jobs)
    while count_arcs(jobs, edges) > room:
        if len(edges) <= 3:
            return
        edges = [*edges[:-1:2], edges[-1]]
    run.check()
    run.prove(ratio(best_flow(envelopes, edges, scaled.machines)[0] // _FINE, scaled.scale))
