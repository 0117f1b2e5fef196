"""Maximum-weight b-matching between jobs and roles, each role having so many places."""

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import networkx as nx
import numpy as np

from starcut.engine.stoppable import move_to_a_worker

MOST_ARCS = 8000  # in this process; with more, networkx is deaf for over half a second
_MOST_ROUNDS = 10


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
    if sum(len(role.weights) for role in roles) > MOST_ARCS:
        move_to_a_worker()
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


def weight_limit(places: Sequence[int], weights: Sequence[Sequence[int]], tight: bool) -> int:
    """An upper bound on a matching, given each role's weight for every job.

    Any rent for each role gives one: all the rents, plus each job's best weight net of rent.
    Rents move one at a time, which stalls where roles are alike; if `tight`, also together.
    """
    is_small = max(map(max, weights)) * (len(weights[0]) + 1) < 2**60
    table = np.array(weights, np.int64 if is_small else object)
    rents, roles = table.max(axis=1), range(len(places))
    sizes = range(1, len(places) + 1 if tight else 2)
    groups = [list(group) for size in sizes for group in combinations(roles, size)]
    limit = None
    for _ in range(_MOST_ROUNDS if tight else 2):
        for group in groups:
            net = table - rents[:, None]
            elsewhere = np.delete(net, group, axis=0).max(axis=0, initial=0)
            bids = np.sort(net[group].max(axis=0) - elsewhere)[::-1]
            count, lowest = sum(places[role] for role in group), -rents[group].min()
            rise = (bids[max(count - 1, 0)] + bids[count]) // 2 if count < len(bids) else lowest
            rents[group] += max(rise, lowest)
        earlier, limit = limit, int((table - rents[:, None]).max(axis=0, initial=0).sum())
        limit += sum(count * int(rent) for count, rent in zip(places, rents, strict=True))
        if limit == earlier:
            break
    return limit or 0
