"""Maximum-weight b-matching between jobs and roles, each role having so many places."""

from collections.abc import Sequence
from typing import NamedTuple

import networkx as nx
import numpy as np


class Role(NamedTuple):
    """`weights` maps jobs to what they earn here.

    With `inherits`, a job offered this role may also take any earlier one in the same unbroken
    run of such roles, for the same weight. That spares one edge for each such pair.
    """

    places: int
    weights: dict[int, int]
    inherits: bool = False


def best_matching(roles: Sequence[Role]) -> tuple[int, list[list[int]]]:
    """The greatest weight, and for each role the jobs that accept its offer."""
    jobs = sorted(
        {job for role in roles if role.places for job, w in role.weights.items() if w > 0}
    )
    graph: nx.DiGraph[object] = nx.DiGraph()
    graph.add_node("sink", demand=len(jobs))
    graph.add_nodes_from(jobs, demand=-1)
    graph.add_edges_from(((job, "sink") for job in jobs), capacity=1)
    for number, role in enumerate(roles):
        graph.add_edge(("role", number), "sink", capacity=min(role.places, len(jobs)))
        if role.inherits:
            graph.add_edge(("role", number), ("role", number - 1), capacity=len(jobs))
        for job, weight in role.weights.items():
            if role.places and weight > 0:
                graph.add_edge(job, ("role", number), capacity=1, weight=-weight)
    cost, flow = nx.network_simplex(graph)
    return -cost, [[j for j in jobs if flow[j].get(("role", k))] for k in range(len(roles))]


def weight_limit(places: Sequence[int], weights: Sequence[Sequence[int]]) -> int:
    """A quick upper bound on a matching, given each role's weight for every job.

    Any rent for each role gives one: all the rents, plus each job's best weight net of rent.
    """
    table = np.array(weights, object if max(map(max, weights)) >> 40 else np.int64)
    rents = table.max(axis=1)
    for _ in range(3):
        for role, count in enumerate(places):
            elsewhere = np.delete(table - rents[:, None], role, axis=0).max(axis=0, initial=0)
            bids = np.sort(table[role] - elsewhere)[::-1]
            rents[role] = (
                max(0, (bids[max(count - 1, 0)] + bids[count]) // 2) if count < len(bids) else 0
            )
    net = (table - rents[:, None]).max(axis=0, initial=0)
    return int(net.sum()) + sum(
        count * int(rent) for count, rent in zip(places, rents, strict=True)
    )
