"""Two relaxations that allow preemption and pay the envelopes, with their dual prices of time."""

import heapq
from collections.abc import Iterable, Sequence
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from starcut.engine.run import Run
from starcut.exact.jobs.envelopes import Envelopes, worth
from starcut.exact.jobs.scaled import Scaled, ScaledJob
from starcut.exact.jobs.slots import count_arcs, elementary_intervals, intervals_of

_ARCS_A_SECOND = 160_000
_LEAST_ARCS, _MOST_ARCS = 500, 250_000


class Relaxed(NamedTuple):
    """The optimum, the length of each job in it, and the price between each two of `times`."""

    profit: int
    lengths: dict[int, int]
    times: list[int]
    prices: list[int]


def pooled(scaled: Scaled, envelopes: Envelopes, run: Run) -> Relaxed:
    """Pool the machines into one, and ignore release dates; or the same with time reversed.

    It takes O(n log n), and gives the tighter of the two.
    """
    start, end = min((job.release for job in envelopes), default=0), scaled.horizon
    pool = partial(_pool, envelopes, scaled.machines, run)
    forwards = pool([(job, job.deadline - start) for job in envelopes])
    by_release = sorted(envelopes, key=lambda job: -job.release)
    backwards = pool([(job, end - job.release) for job in by_release])
    if forwards.profit <= backwards.profit:
        return forwards._replace(times=[start + time for time in forwards.times])
    times = [end - time for time in reversed(backwards.times)]
    return backwards._replace(times=times, prices=backwards.prices[::-1])


def _pool(
    envelopes: Envelopes, machines: int, run: Run, order: list[tuple[ScaledJob, int]]
) -> Relaxed:
    kept: list[tuple[int, int, int]] = []
    load = 0
    for job, due in run.checking(order):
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
    # Up to a deadline by which the pool is full, time is worth what any job due later would pay.
    times: list[int] = []
    prices, price = [], 0
    for job, due in run.checking(reversed(order)):
        if load == machines * due and (not times or due < times[-1]):
            prices += [price] * bool(times)
            times.append(due)
        load -= lengths.get(job.index, 0)
        price = max(price, worth(envelopes[job], lengths.get(job.index, 0))[1])
    profit = sum(rate * length for rate, _, length in kept)
    return Relaxed(profit, lengths, [0, *reversed(times)], [price, *reversed(prices)][: len(times)])


def by_flow(scaled: Scaled, envelopes: Envelopes, run: Run, seconds: float) -> Relaxed | None:
    """The flow of Algorithm 13. Intervals are merged until it should end within `seconds`."""
    jobs = list(envelopes)
    room = min(_MOST_ARCS, max(_LEAST_ARCS, _ARCS_A_SECOND * seconds)) - 2 * len(jobs)
    if not jobs or room < len(jobs):
        return None
    edges = elementary_intervals(jobs)
    while count_arcs(jobs, edges) > room:
        if len(edges) <= 3:
            return None
        edges = [*edges[:-1:2], edges[-1]]
    arcs = arcs_of(jobs, edges)
    run.check()
    if (amounts := best_amounts(envelopes, arcs, edges, scaled.machines)) is None:
        return None
    lengths = [0] * len(jobs)
    for arc, amount in zip(arcs, amounts, strict=True):
        lengths[arc.job] += amount
    profits, rates = zip(*map(worth, envelopes.values(), lengths), strict=True)
    prices = _dual_prices(zip(arcs, amounts, strict=True), rates, len(edges) - 1)
    by_index = {job.index: length for job, length in zip(jobs, lengths, strict=True)}
    return Relaxed(sum(profits), by_index, edges, prices)


class Arc(NamedTuple):
    job: int  # by place among the envelopes
    interval: int
    capacity: int


def arcs_of(jobs: Sequence[ScaledJob], edges: Sequence[int]) -> list[Arc]:
    return [
        Arc(place, k, min(job.deadline, edges[k + 1]) - max(job.release, edges[k]))
        for place, job in enumerate(jobs)
        for k in intervals_of(job, edges)
    ]


def best_amounts(
    envelopes: Envelopes, arcs: list[Arc], edges: list[int], machines: int
) -> list[int] | None:
    """The flow on each arc. Only the order of the rates matters, so their ranks are the costs."""
    import numpy as np
    from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

    rates = sorted({rate for segments in envelopes.values() for _, rate in segments})
    ranks = {rate: rank for rank, rate in enumerate(rates, 1)}
    first = len(envelopes)
    source, sink = first + len(edges), first + len(edges) + 1
    supply = sum(job.window for job in envelopes)
    rows = [(job, first + interval, capacity, 0) for job, interval, capacity in arcs]
    rows += (
        (source, place, length, -ranks[rate])
        for place, segments in enumerate(envelopes.values())
        for length, rate in segments
    )
    rows += ((first + k, sink, machines * (b - a), 0) for k, (a, b) in enumerate(pairwise(edges)))
    rows.append((source, sink, supply, 0))
    flow = SimpleMinCostFlow()
    flow.add_arcs_with_capacity_and_unit_cost(*np.array(rows, np.int64).T)
    flow.set_node_supply(source, supply)
    flow.set_node_supply(sink, -supply)
    if flow.solve() != flow.OPTIMAL:
        return None
    amounts: list[int] = flow.flows(np.arange(len(arcs))).tolist()
    return amounts


def _dual_prices(flow: Iterable[tuple[Arc, int]], rates: Sequence[int], count: int) -> list[int]:
    """An interval costs the highest rate of any job that could gain from more of its time.

    A job gains by taking that time itself, or by taking another job's, which then takes it.
    """
    could_take: list[list[int]] = [[] for _ in rates]
    users: list[list[int]] = [[] for _ in range(count)]
    for (job, interval, capacity), amount in flow:
        if amount < capacity:
            could_take[job].append(interval)
        if amount:
            users[interval].append(job)
    prices = [0] * count
    for bidder in sorted(range(len(rates)), key=rates.__getitem__, reverse=True):
        waiting = [bidder] if rates[bidder] else []
        while waiting:
            intervals = could_take[waiting.pop()]
            for interval in intervals:
                if not prices[interval]:
                    prices[interval] = rates[bidder]
                    waiting += users[interval]
            intervals.clear()
    return prices
