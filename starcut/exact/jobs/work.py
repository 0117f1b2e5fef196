"""Rough running times of the exact methods, in seconds, from which `auto` picks the cheapest."""

import math
from itertools import pairwise

from starcut.exact.jobs.profit_dp import most_states
from starcut.exact.jobs.scaled import Scaled
from starcut.instances.jobs.model import JobsInstance
from starcut.instances.jobs.traits import PARAMETERS, traits_of

_STEP = 1e-6  # one turn of a loop in Python
_CELL = 1e-7  # one entry of a numpy table, for one job
_ARC = 2e-5  # one arc of a small flow
_LIBRARY = 0.1  # importing numpy or networkx


def _power(base: float, exponent: float) -> float:
    return math.exp(min(exponent * math.log(max(base, 1)), 200))


def sorting(instance: JobsInstance) -> float:
    return 3 * _STEP * len(instance.jobs)


def _tables(instance: JobsInstance, instants: float) -> float:
    count = len(instance.jobs)
    side = min(instants, traits_of(instance).horizon + 1)
    return _LIBRARY + count * (300 * _STEP + _CELL * _power(side, min(instance.machines, count)))


def _durations(instance: JobsInstance) -> set[int]:
    """The interesting durations: where a piece starts after a jump or a rise."""
    return {
        start
        for pieces in traits_of(instance).curves
        for (_, before, _), (start, profit, _) in pairwise(pieces)
        if profit > before
    }


def all_instants(instance: JobsInstance) -> float:
    return _tables(instance, math.inf)


def sums_of_durations(instance: JobsInstance) -> float:
    count, kinds = len(instance.jobs), min(len(_durations(instance)), 50)
    anchors = len({job.deadline for job in instance.jobs}) + 1
    return 1.2 * _tables(instance, anchors * math.comb(count + kinds, kinds))


def multiples_of_durations(instance: JobsInstance) -> float:
    durations, horizon = _durations(instance), traits_of(instance).horizon
    step = math.gcd(*durations) or horizon + 1
    residues = len({0, *(job.deadline % step for job in instance.jobs)})
    return 1.1 * _tables(instance, residues * (horizon // step + 1))


def pairs_of_profits(instance: JobsInstance) -> float:
    states = most_states(Scaled(instance).jobs)
    return sorting(instance) + 0.1 * _STEP * len(instance.jobs) * states**2


def profits_without_each_job(instance: JobsInstance) -> float:
    states = most_states(Scaled(instance).jobs)
    return sorting(instance) + 0.3 * _STEP * len(instance.jobs) ** 2 * states


def pairs_of_jobs(instance: JobsInstance) -> float:
    return sorting(instance) + 0.2 * _STEP * len(instance.jobs) ** 2


def antichains(instance: JobsInstance) -> float:
    count, traits = len(instance.jobs), traits_of(instance)
    is_chain = sum(map(traits.shares, PARAMETERS)) >= 4 and any(job.rate for job in traits.jobs)
    return sorting(instance) * (count + 1 if is_chain else _power(2, count))


def splitting(instance: JobsInstance) -> float:
    branches = _power(2, traits_of(instance).splitting_jobs / 2)
    return 3 * sorting(instance) * branches


def releases_as_ends(instance: JobsInstance) -> float:
    releases = len({job.release for job in instance.jobs})
    machines = min(instance.machines, len(instance.jobs), 50)
    return sorting(instance) * min(math.comb(releases + machines, machines), 10**80)


def one_matching(instance: JobsInstance) -> float:
    return _LIBRARY + 3 * _ARC * _power(len(instance.jobs), 1.2)


def matchings_by_layout(instance: JobsInstance) -> float:
    return one_matching(instance) + 3 * _STEP * instance.machines * len(instance.jobs) ** 2


def matchings_by_count(instance: JobsInstance) -> float:
    return _LIBRARY + (one_matching(instance) - _LIBRARY) * len(instance.jobs)


def flow(instance: JobsInstance) -> float:
    horizon = traits_of(instance).horizon or 1
    intervals = len({time for job in instance.jobs for time in (job.release, job.deadline)})
    arcs = sum(1 + intervals * (job.deadline - job.release) / horizon for job in instance.jobs)
    return _LIBRARY + _ARC * _power(arcs, 1.15)
