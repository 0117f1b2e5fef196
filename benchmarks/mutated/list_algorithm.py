"""Bounded linear profits on one machine: when late, take time back from the cheapest job."""

import heapq

from starcut.instances import Assignment, JobsSolution

PROBLEM, OPTIONS = "jobs", {"model": "LBP", "machines": 1, "releases": False}


def solve(instance):
    jobs = instance.jobs
    order = sorted(range(len(jobs)), key=lambda index: jobs[index].deadline)
    lengths, heap, now = [0] * len(jobs), [], 0
    for index in order:
        job = jobs[index]
        lengths[index] = job.deadline if job.p_max is None else min(job.p_max, job.deadline)
        now += lengths[index]
        heapq.heappush(heap, (job.rate, index))
        while now > job.deadline:
            cheapest = heap[0][1]
            cut = min(lengths[cheapest], now - job.deadline)
            lengths[cheapest] -= cut
            now -= cut
            if lengths[cheapest] == 0:
                heapq.heappop(heap)
    start, assignments, profit = 0, [], 0
    for index in order:
        if lengths[index] > 0:
            assignments.append(Assignment(index, 0, start, start + lengths[index]))
            profit += jobs[index].rate * lengths[index]
            start += lengths[index]
    return JobsSolution(assignments), profit
