"""The algorithms of the thesis with the defects that they have in print.

Each returns what the printed form would: a value, a schedule, or both.
"""

from fractions import Fraction
from itertools import combinations

import networkx as nx
import numpy as np

import starcut
from starcut.engine.run import Budget, Run
from starcut.exact.jobs.b_matching import Role, best_matching
from starcut.exact.jobs.completion_dp import best_slots
from starcut.exact.jobs.linear import first_at_each_instant
from starcut.exact.jobs.scaled import Scaled
from starcut.exact.jobs.shortening import best_lengths
from starcut.instances import Observation, StarsSolution


def valued(function):
    """A form that returns only its optimum, handed in beside a schedule that is truly optimal."""

    def solver(instance):
        scaled = Scaled(instance)
        scaled.all_machines = instance.machines
        value = Fraction(function(scaled.by_deadline(), scaled), scaled.scale) if scaled.jobs else 0
        return starcut.solve(instance, "enumeration").solution, value

    return solver


def regular(job, from_piece):
    """Length and profit at the start of each piece. Counting from 1 drops the empty piece."""
    pieces = [(0, 0), (job.p_min, job.w_min), (job.p_max, job.profit(job.p_max))]
    return pieces[from_piece:]


def earliest_ends(jobs, from_piece):
    ends = {0: 0}
    for job in jobs:
        after = {0: 0}
        for total, end in ends.items():
            for length, profit in regular(job, from_piece):
                if end + length <= job.deadline:
                    after[total + profit] = min(
                        after.get(total + profit, end + length), end + length
                    )
        ends = after
    return ends


def algorithm_3(*, overruns=False, discards=False, from_piece=0):
    def latest_starts(jobs, horizon):
        starts = {0: horizon}
        for job in reversed(jobs):
            after = {0: horizon}
            for total, start in starts.items():
                for length, profit in regular(job, from_piece):
                    if (
                        not (discards and start > job.deadline)
                        and min(start, job.deadline) >= length
                    ):
                        after[total + profit] = max(
                            after.get(total + profit, 0), min(start, job.deadline) - length
                        )
            starts = after
        return starts

    def optimum(jobs, scaled):
        values = list(earliest_ends(jobs, from_piece))
        for k, job in enumerate(jobs):
            for before, start in earliest_ends(jobs[:k], from_piece).items():
                for after, end in latest_starts(jobs[k + 1 :], scaled.horizon).items():
                    length = (end if overruns else min(end, job.deadline)) - start
                    values += [before + after + job.profit(length)] if length >= 0 else []
        return max(values)

    return valued(optimum)


@valued
def algorithm_4(jobs, scaled):
    return max(
        total + job.profit(scaled.horizon - end)
        for k, job in enumerate(jobs)
        for total, end in earliest_ends(jobs[:k] + jobs[k + 1 :], from_piece=1).items()
    )


@valued
def algorithm_5(jobs, scaled):
    best, jobs = 0, sorted(jobs, key=lambda job: job.p_min)
    for job in jobs:
        total, end = job.w_min, job.p_min
        best = max(best, total + job.rate * (scaled.horizon - end))
        for other in (other for other in jobs if other is not job):
            total, end = total + job.w_min, end + other.p_min
            if end <= scaled.horizon:
                best = max(best, total + job.rate * (scaled.horizon - end))
    return best


def fits(jobs):
    return all(
        sum(job.p_min for job in jobs[: k + 1]) <= jobs[k].deadline for k in range(len(jobs))
    )


def subsets(jobs):
    return [list(chosen) for size in range(len(jobs) + 1) for chosen in combinations(jobs, size)]


@valued
def algorithm_10_value(jobs, scaled):
    """Returns the sum of b p."""
    return max(
        sum(j.rate * p for j, p in zip(v, best_lengths(v), strict=True))
        for v in subsets(jobs)
        if fits(v)
    )


@valued
def algorithm_10_feasibility(jobs, scaled):
    """Line 5 overwrites C, so the queue runs empty."""
    passing = (v for v in subsets(jobs) if all(job.p_min <= job.deadline for job in v))
    return max(sum(j.profit(p) for j, p in zip(v, best_lengths(v), strict=True)) for v in passing)


def algorithm_11(*, backwards, ties):
    def dominates(one, other):
        if (one.deadline > other.deadline) if backwards else (one.deadline < other.deadline):
            return False
        is_as_long = one.p_min <= other.p_min and one.p_max <= other.p_max
        return (
            is_as_long
            and one.w_min >= other.w_min
            and one.profit(one.p_max) >= other.profit(other.p_max)
        )

    def outranks(one, other):
        return dominates(one, other) and (
            ties or one.index < other.index or not dominates(other, one)
        )

    def optimum(jobs, scaled):
        closed = (
            v for v in subsets(jobs) if all(o in v for job in v for o in jobs if outranks(o, job))
        )
        return max(
            sum(j.profit(p) for j, p in zip(v, best_lengths(v), strict=True))
            for v in closed
            if fits(v)
        )

    return valued(optimum)


@valued
def theta_0_without_zero(jobs, scaled):
    instants = {0}
    for k, deadline in enumerate([0, *(job.deadline for job in jobs)]):
        for part, sign in ((jobs[k:], 1), (jobs[:k], -1)):
            sums = {0}
            for job in part:
                sums = {
                    total + length for total in sums for length, profit in regular(job, 1) if profit
                }
            instants |= {deadline + sign * total for total in sums} if part else set()
    grid = np.array(sorted(time for time in instants if 0 <= time <= scaled.horizon))
    slots = best_slots(jobs, grid, 1, Run(Budget()))
    return sum(scaled.jobs[index].profit(end - start) for index, start, end in slots)


def matching_1(*, phantom=False, overfills=False, from_alone=0, needs_all=False):
    def optimum(jobs, scaled):
        deadline, p_min, machines = scaled.horizon, jobs[0].p_min, scaled.all_machines
        if not 0 < p_min <= deadline:
            return sum(sorted(job.profit(deadline) for job in jobs)[-scaled.machines :])
        fitting, rest = divmod(deadline, p_min)
        values = [0]
        for alone in range(from_alone, machines + 1):
            for beside in range(len(jobs) if overfills else fitting):
                special = int(beside > phantom)
                full = machines - alone - special
                counts = [alone, special, full, (fitting - 1) * full + beside]
                lengths = [deadline, max(0, deadline - beside * p_min), p_min + rest, p_min]
                if full >= 0 and not (needs_all and sum(counts) > len(jobs)):
                    offers = [{job.index: job.profit(length) for job in jobs} for length in lengths]
                    values.append(best_matching(list(map(Role, counts, offers)))[0])
        return max(values)

    return valued(optimum)


@valued
def matching_2(jobs, scaled):
    """The two counts of machines are exchanged."""
    values, p_min = [0], jobs[0].p_min
    for total in range(1, len(jobs) + 1):
        depth, deeper = divmod(total, scaled.machines)
        roles = []
        for last, machines in ((depth, deeper), (depth + 1, scaled.machines - deeper)):
            for place in range(1, last + 1):
                able = [job for job in jobs if job.deadline >= place * p_min]
                lengths = {
                    j: j.deadline - (place - 1) * p_min if place == last else p_min for j in able
                }
                roles.append(
                    Role(machines, {job.index: job.profit(p) for job, p in lengths.items()})
                )
        matched, takers = best_matching(roles)
        values += [matched] if sum(map(len, takers)) == sum(role.places for role in roles) else []
    return max(values)


def theorem_9_2_2(*, reversed_rates):
    """Ties are not broken by window. With `reversed_rates`, the condition is the sentence's."""

    def solver(instance):
        scaled, sign = Scaled(instance), -1 if reversed_rates else 1
        pairs = (
            (j, k)
            for j in scaled.jobs
            for k in scaled.jobs
            if j.release > k.release and j.deadline < k.deadline
        )
        if any(sign * j.rate > sign * k.rate for j, k in pairs):
            return starcut.solve(instance, "enumeration")
        order = sorted(scaled.jobs, key=lambda job: (-job.rate, -job.window * reversed_rates))
        return scaled.solution(first_at_each_instant(order))[1]

    return solver


def algorithm_13(instance):
    """A job may use several machines at once."""
    graph, scaled = nx.DiGraph(), Scaled(instance)
    graph.add_nodes_from(["source", "sink"])
    for job in scaled.jobs:
        graph.add_edge("source", job, capacity=job.p_max, weight=-job.rate)
        for time in range(job.release, job.deadline):
            graph.add_edge(job, time, capacity=instance.machines)
            graph.add_edge(time, "sink", capacity=instance.machines)
    value = -nx.cost_of_flow(graph, nx.max_flow_min_cost(graph, "source", "sink"))
    return starcut.solve(instance, "enumeration").solution, Fraction(value, scaled.scale)


def algorithm_16(*, dearest=False, first_anchor=False, overcuts=False, picks_shortest=False):
    """Times again, in their order, the observations of an optimal schedule for one night."""

    def solver(instance):
        seen = starcut.solve(instance, "enumeration").solution.observations
        windows = [instance.targets[o.target].windows[0] for o in seen]
        rates = [
            Fraction(instance.targets[o.target].profit, w.duration)
            for o, w in zip(seen, windows, strict=True)
        ]
        starts, lengths = [], []
        for k, window in enumerate(windows):
            starts.append(max(window.release, starts[-1] + lengths[-1] if starts else 0))
            lengths.append(window.duration)
            while (overrun := starts[k] + lengths[k] - window.deadline) > 0:
                anchors = [i for i in range(k + 1) if starts[i] == windows[i].release]
                spare = {
                    i: lengths[i] - instance.flex.factor * windows[i].duration
                    for i in range(anchors[0 if first_anchor else -1], k + 1)
                }
                chosen = (max if dearest else min)(
                    (i for i in spare if picks_shortest or spare[i]), key=rates.__getitem__
                )
                slack = [starts[i] - windows[i].release for i in range(chosen + 1, k + 1)]
                cut = min([spare[chosen], *slack, *[overrun] * (not overcuts)])
                if cut == 0:
                    raise TimeoutError("the printed loop would never end")
                lengths[chosen] -= cut
                starts[chosen + 1 :] = [start - cut for start in starts[chosen + 1 :]]
        return StarsSolution(
            [
                Observation(o.target, 0, s, s + p)
                for o, s, p in zip(seen, starts, lengths, strict=True)
            ]
        )

    return solver


def order_by_random_key(instance):
    """II.3.2: a key between earliest end and latest start is taken to respect any forced order."""
    seen = starcut.solve(instance, "enumeration").solution.observations
    windows = {o.target: instance.targets[o.target].windows[0] for o in seen}
    now, timed = 0, []
    for target, w in sorted(
        windows.items(),
        key=lambda pair: min(
            pair[1].release + pair[1].duration, pair[1].deadline - pair[1].duration
        ),
    ):
        now = max(now, w.release) + w.duration
        timed.append(Observation(target, 0, now - w.duration, now))
    return StarsSolution(timed)


SINGLE = {"machines": 1, "releases": False, "preemptive": False, "model": "LBPSTIP"}
UNBOUNDED = {"releases": False, "preemptive": False, "model": "LPSTIP"}
ONE_DEADLINE = UNBOUNDED | {"equal": ["p_min", "deadline"]}
LINEAR = {"machines": 1, "releases": True, "preemptive": False, "model": "LP"}
TIMING = {"variant": "continuous", "nights": 1}

AS_PRINTED = {
    "theta 0": (theta_0_without_zero, "jobs", SINGLE),
    "3: singular job overruns": (algorithm_3(overruns=True), "jobs", SINGLE | {"equal": ["rate"]}),
    "3: s* discards": (algorithm_3(discards=True), "jobs", SINGLE | {"equal": ["rate"]}),
    "3: no empty piece": (algorithm_3(from_piece=1), "jobs", SINGLE | {"equal": ["rate"]}),
    "4": (algorithm_4, "jobs", SINGLE | {"equal": ["deadline"]}),
    "5": (algorithm_5, "jobs", UNBOUNDED | {"machines": 1, "equal": ["w_min", "deadline"]}),
    "10: value": (algorithm_10_value, "jobs", SINGLE),
    "10: line 5": (algorithm_10_feasibility, "jobs", SINGLE),
    "11: deadlines": (algorithm_11(backwards=True, ties=False), "jobs", SINGLE),
    "11: ties": (algorithm_11(backwards=False, ties=True), "jobs", SINGLE),
    "I.7.1: phantom slot": (matching_1(phantom=True), "jobs", ONE_DEADLINE),
    "I.7.1: overfull": (matching_1(overfills=True), "jobs", ONE_DEADLINE),
    "I.7.1: from 1": (matching_1(from_alone=1), "jobs", ONE_DEADLINE),
    "I.7.1: few jobs": (matching_1(needs_all=True), "jobs", ONE_DEADLINE),
    "I.7.2": (matching_2, "jobs", UNBOUNDED | {"equal": ["p_min", "rate"]}),
    "I.9.2.2: ties": (theorem_9_2_2(reversed_rates=False), "jobs", LINEAR),
    "I.9.2.2: sentence": (theorem_9_2_2(reversed_rates=True), "jobs", LINEAR),
    "13": (algorithm_13, "jobs", {"model": "LBP", "preemptive": True}),
    "16: dearest": (algorithm_16(dearest=True), "stars", TIMING),
    "16: first anchor": (algorithm_16(first_anchor=True), "stars", TIMING),
    "16: overcuts": (algorithm_16(overcuts=True), "stars", TIMING),
    "16: already shortest": (algorithm_16(picks_shortest=True), "stars", TIMING),
    "II.3.2: key": (order_by_random_key, "stars", {"variant": "pure", "nights": 1}),
}
