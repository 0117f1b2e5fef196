"""Algorithm 13: concave profits with preemption, as a minimum-cost flow.

As printed, a job may use several machines at once. Here each interval is one node, and a job may
send it no more than its length. test_counterexamples.py shows the difference.
"""

from collections.abc import Mapping, Sequence
from itertools import pairwise

import networkx as nx

from starcut.engine.run import Run
from starcut.engine.stoppable import move_to_a_worker, stoppable
from starcut.exact.jobs.b_matching import MOST_ARCS
from starcut.exact.jobs.scaled import Scaled, ScaledJob
from starcut.exact.jobs.slots import (
    back_to_back,
    count_arcs,
    elementary_intervals,
    intervals_of,
    wrap_around,
)
from starcut.instances.jobs.model import JobsInstance

Segments = Sequence[tuple[int, int]]
"""A concave profit function as (length, rate) pairs."""

_ARC_BYTES = 900


@stoppable
def solve(instance: JobsInstance, run: Run) -> None:
    scaled = Scaled(instance)
    jobs = scaled.useful()
    edges = elementary_intervals(jobs)
    run.require_memory(_ARC_BYTES * (arcs := count_arcs(jobs, edges)))
    if arcs > MOST_ARCS:
        move_to_a_worker()
    segments = {
        job: [(min(last + 1, job.window) - first, rate) for first, last, _, rate in job.pieces]
        for job in jobs
    }
    _, amounts = best_flow(segments, edges, scaled.machines)
    if instance.preemptive:
        parts = (
            wrap_around(*interval, inside.items())
            for interval, inside in zip(pairwise(edges), amounts, strict=True)
        )
        scaled.conclude([slot for part in parts for slot in part], run)
    else:
        # One machine and no release dates: the order of deadlines needs no preemption.
        lengths = (sum(inside.get(job.index, 0) for inside in amounts) for job in jobs)
        scaled.conclude(back_to_back(jobs, lengths), run)


def best_flow(
    segments: Mapping[ScaledJob, Segments], edges: Sequence[int], machines: int
) -> tuple[int, list[dict[int, int]]]:
    """The greatest profit, and for each interval the time that each job gets in it."""
    graph: nx.MultiDiGraph[object] = nx.MultiDiGraph()
    supply = sum(job.window for job in segments)
    graph.add_node("source", demand=-supply)
    graph.add_node("sink", demand=supply)
    graph.add_edge("source", "sink", capacity=supply)
    for number, (start, end) in enumerate(pairwise(edges)):
        graph.add_edge(("interval", number), "sink", capacity=machines * (end - start))
    for job, parts in segments.items():
        for length, rate in parts:
            if rate:
                graph.add_edge("source", job.index, capacity=length, weight=-rate)
        for number in intervals_of(job, edges):
            overlap = min(job.deadline, edges[number + 1]) - max(job.release, edges[number])
            graph.add_edge(job.index, ("interval", number), capacity=overlap)
    cost, flow = nx.network_simplex(graph)
    amounts: list[dict[int, int]] = [{} for _ in edges[1:]]
    for job in segments:
        for (_, number), arcs in flow[job.index].items():
            if arcs[0]:
                amounts[number][job.index] = arcs[0]
    return -cost, amounts
