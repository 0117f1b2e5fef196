"""Three exact solvers for jobs, and versions of them with one slip each."""

import heapq
from functools import partial

import numpy as np

from starcut.instances import Assignment, JobsSolution

_TABLES = {}


def longest(job):
    """The most time that the job can put to use."""
    room = job.deadline - job.release
    return room if job.p_max is None else min(room, job.p_max)


def back_to_back(lengths):
    """Run the (job, length) pairs one after the other from time 0."""
    assignments, now = [], 0
    for index, length in lengths:
        if length:
            assignments.append(Assignment(index, 0, now, now + length))
            now += length
    return JobsSolution(tuple(assignments))


def trim_cheapest(instance, slip=None):
    """LBP on one machine: add jobs by deadline, and take any excess from the lowest rates."""
    jobs = instance.jobs
    order = sorted(range(len(jobs)), key=lambda index: jobs[index].deadline)
    lengths, heap, load = {}, [], 0
    for index in order:
        job = jobs[index]
        lengths[index] = longest(job)
        load += lengths[index]
        if slip == "int32":
            load = (load + 2**31) % 2**32 - 2**31
        heapq.heappush(heap, (np.float32(job.rate) if slip == "float32" else job.rate, index))
        while load > job.deadline:
            cheapest = heap[0][1]
            cut = min(lengths[cheapest], load - job.deadline)
            lengths[cheapest] -= cut
            load -= cut
            if not lengths[cheapest]:
                heapq.heappop(heap)
    return back_to_back(lengths.items())


def sweep(instance, slip=None):
    """LP with preemption: between two events, run the available jobs with the highest rates."""
    jobs = instance.jobs
    opens, closes = (1, 0) if slip == "tie" else (0, 1)
    events = [(job.release, opens, index) for index, job in enumerate(jobs)]
    events += [(job.deadline, closes, index) for index, job in enumerate(jobs)]
    available, assignments, profit, before = set(), [], 0, 0
    for now, kind, index in sorted(events):
        if now > before:
            best = heapq.nlargest(instance.machines, available, key=lambda j: jobs[j].rate)
            for machine, running in enumerate(best):
                assignments.append(Assignment(running, machine, before, now))
                profit += jobs[running].rate * (now - before)
        before = now
        if kind == opens:
            available.add(index)
        else:
            available.discard(index)
    return JobsSolution(tuple(assignments)), profit


def profit_table(job, slip):
    """The (length, profit) pairs open to the job."""
    key = (job.deadline, job.p_min, job.p_max, job.rate)
    if slip == "stale" and key in _TABLES:
        return _TABLES[key]
    if job.p_max == 0:  # w_min still takes one whole unit to earn
        return [(1, job.w_min)]
    lengths = range(max(job.p_min, 1), longest(job) + 1)
    return [(length, job.w_min + job.rate * (length - job.p_min)) for length in lengths]


def knapsack(instance, slip=None):
    """LBPSTIP on one machine: the best profit for each load, with the jobs in deadline order."""
    jobs = instance.jobs
    order = sorted(range(len(jobs)), key=lambda index: jobs[index].deadline)
    tables = [profit_table(job, slip) for job in jobs]
    if slip == "stale":
        for job, table in zip(jobs, tables, strict=True):
            _TABLES[job.deadline, job.p_min, job.p_max, job.rate] = table
    front = [(0, 0, 0, {})]  # load, profit, mask of the jobs taken, their lengths
    for rank, index in enumerate(order):
        best = {state[0]: state for state in front}
        bit = 1 << (rank % 32 if slip == "mask" else rank)
        for load, profit, mask, lengths in front:
            if mask & bit:
                continue
            for length, gain in tables[index]:
                end, total = load + length, profit + gain
                if end > jobs[index].deadline:
                    break
                if end not in best or total > best[end][1]:
                    best[end] = (end, total, mask | bit, {**lengths, index: length})
        front = []
        for load in sorted(best):
            if not front or best[load][1] > front[-1][1]:
                front.append(best[load])
    return back_to_back(front[-1][3].items())


# The heap holds rates in single precision, so that close rates look equal.
float32_rates = partial(trim_cheapest, slip="float32")
# The load is a signed 32-bit number, and wraps before the excess is taken off.
int32_load = partial(trim_cheapest, slip="int32")
# At equal times deadlines come before releases, so a job with an empty window never leaves.
deadlines_before_releases = partial(sweep, slip="tie")
# The jobs taken are bits of a 32-bit word, so the 33rd job shares the bit of the first.
mask_of_32_jobs = partial(knapsack, slip="mask")
# Profit tables of earlier calls are reused under a key that leaves out w_min.
stale_profit_tables = partial(knapsack, slip="stale")

_ONE_MACHINE = "--expect optimal --machines 1 --no-releases --no-preemptive"

SLIPS = {
    "float32_rates": ("trim_cheapest", f"{_ONE_MACHINE} --model LBP"),
    "int32_load": ("trim_cheapest", f"{_ONE_MACHINE} --model LBP"),
    "deadlines_before_releases": ("sweep", "--expect optimal --model LP --preemptive"),
    "mask_of_32_jobs": ("knapsack", f"{_ONE_MACHINE} --model LBPSTIP"),
    "stale_profit_tables": ("knapsack", f"{_ONE_MACHINE} --model LBPSTIP"),
}
