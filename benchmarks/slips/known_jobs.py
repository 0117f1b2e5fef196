"""A list algorithm and a dynamic program for one machine, each right or with one slip."""

import math
from fractions import Fraction
from functools import partial

from starcut.instances import Assignment, JobsSolution


def _back_to_back(order, lengths):
    now, assignments = 0, []
    for index in order:
        if lengths[index] > 0:
            assignments.append(Assignment(index, 0, now, now + lengths[index]))
            now += lengths[index]
    return JobsSolution(assignments)


def _push(heap, entry):
    heap.append(entry)
    place = len(heap) - 1
    while place and heap[place] < heap[(place - 1) // 2]:
        parent = (place - 1) // 2
        heap[place], heap[parent] = heap[parent], heap[place]
        place = parent


def _pop(heap, levels):
    heap[0] = heap[-1]
    heap.pop()
    place = 0
    while levels and 2 * place + 1 < len(heap):
        child = min(range(2 * place + 1, min(2 * place + 3, len(heap))), key=heap.__getitem__)
        if heap[place] <= heap[child]:
            break
        heap[place], heap[child] = heap[child], heap[place]
        place, levels = child, levels - 1


def shorten_cheapest(instance, slip=None):
    """Bounded linear profits: give each job all it wants, and take time back from the cheapest."""
    jobs = instance.jobs
    order = sorted(range(len(jobs)), key=lambda index: jobs[index].deadline)
    if slip == "sorted as text":
        order.sort(key=lambda index: str(jobs[index].deadline))
    lengths, heap, now = [0] * len(jobs), [], 0
    for index in order:
        job = jobs[index]
        lengths[index] = job.deadline if job.p_max is None else job.p_max
        now += lengths[index]
        rate = round(job.rate, 6) if slip == "six decimals" else job.rate
        _push(heap, (rate, index % 256 if slip == "byte" else index))
        while now > job.deadline and heap:
            cheapest = heap[0][1]
            cut = min(lengths[cheapest], now - job.deadline)
            lengths[cheapest] -= cut
            now -= cut
            if lengths[cheapest] == 0:
                _pop(heap, 1 if slip == "shallow" else math.inf)
    return _back_to_back(order, lengths)


def _profit(job, length):
    if length < max(job.p_min, 1):
        return 0
    paid = length if job.p_max is None else min(length, job.p_max)
    return job.w_min + job.rate * (paid - job.p_min)


def over_time(instance, slip=None):
    """Algorithm 1 on one machine: the best profit of the first jobs by each instant."""
    jobs = instance.jobs
    order = sorted(range(len(jobs)), key=lambda index: jobs[index].deadline)
    scale = math.lcm(*(Fraction(n).denominator for job in jobs for n in (job.w_min, job.rate)))
    best = {0: (0, ())}
    for index in order:
        job, after = jobs[index], dict(best)
        longest = job.deadline if job.p_max is None else max(job.p_max, 1)
        for start, (profit, runs) in best.items():
            if slip == "five" and len(runs) == 5:
                continue
            for length in range(max(job.p_min, 1), min(longest, job.deadline - start) + 1):
                total = profit + int(_profit(job, length) * scale)
                if slip == "int16":
                    total = (total + 2**15) % 2**16 - 2**15
                if start + length not in after or total > after[start + length][0]:
                    after[start + length] = total, (*runs, (index, length))
        best = after
    lengths = dict.fromkeys(order, 0) | dict(max(best.values())[1])
    return _back_to_back(order, lengths)


shallow_heap = partial(shorten_cheapest, slip="shallow")  # sifts down one level only
sorted_as_text = partial(shorten_cheapest, slip="sorted as text")  # 10 comes before 9
six_decimals = partial(shorten_cheapest, slip="six decimals")  # rates went through "%f"
byte_indices = partial(shorten_cheapest, slip="byte")  # the heap holds a job's index in a byte
buffer_of_five = partial(over_time, slip="five")  # a schedule has room for five jobs
int16_profits = partial(over_time, slip="int16")  # the table has 16 bits an entry

_SINGLE = "--expect optimal --machines 1 --no-releases --model"
SLIPS = {
    "shallow_heap": ("shorten_cheapest", f"{_SINGLE} LBP"),
    "sorted_as_text": ("shorten_cheapest", f"{_SINGLE} LBP"),
    "six_decimals": ("shorten_cheapest", f"{_SINGLE} LBP"),
    "byte_indices": ("shorten_cheapest", f"{_SINGLE} LBP"),
    "buffer_of_five": ("over_time", f"{_SINGLE} LBPSTIP"),
    "int16_profits": ("over_time", f"{_SINGLE} LBPSTIP"),
}
