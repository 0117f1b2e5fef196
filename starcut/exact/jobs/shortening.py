"""List algorithms that start each job at its longest, and shorten the least deserving when late."""

import heapq
from collections.abc import Sequence

from starcut.engine.run import Run
from starcut.exact.jobs.ranked import Ranked
from starcut.exact.jobs.slots import ListedJob, back_to_back
from starcut.instances.jobs.model import JobsInstance


def solve_by_rate(instance: JobsInstance, run: Run) -> None:
    """The O(n log n) form of I.6.2. With no setup times, every job may as well be chosen."""
    ranked = Ranked(instance)
    jobs = ranked.by_deadline()
    ranked.conclude(back_to_back(jobs, best_lengths(jobs)), run)


def schedule_all(instance: JobsInstance, run: Run) -> None:
    """Algorithm 10 on all the jobs. Leaving some out might earn more, so it proves nothing."""
    ranked = Ranked(instance)
    jobs = ranked.by_deadline()
    run.offer(*ranked.solution(back_to_back(jobs, best_lengths(jobs))))


def best_lengths(jobs: Sequence[ListedJob]) -> list[int]:
    """Algorithm 10, for jobs in order of deadline that all fit at their `p_min`."""
    count, now = len(jobs), 0
    lengths = [job.p_max for job in jobs]
    shortest = [job.p_min for job in jobs]
    shrinkable: list[int] = []  # rate and position in one number, which compares faster than two
    for position, job in enumerate(jobs):
        now += job.p_max
        heapq.heappush(shrinkable, job.rate * count + position)
        while (overrun := now - job.deadline) > 0:
            cheapest = shrinkable[0] % count
            cut = lengths[cheapest] - shortest[cheapest]
            if cut > overrun:
                cut = overrun
            else:
                heapq.heappop(shrinkable)
            lengths[cheapest] -= cut
            now -= cut
    return lengths


def solve_by_length(instance: JobsInstance, run: Run) -> None:
    """Algorithm 8: with one setup time and one rate, shorten the shortest job."""
    ranked = Ranked(instance)
    jobs = ranked.by_deadline()
    count, now = len(jobs), 0
    running: list[int] = []  # length and position in one number
    for position, job in enumerate(jobs):
        now += job.p_max
        heapq.heappush(running, job.p_max * count + position)
        while (overrun := now - job.deadline) > 0:
            if running[0] // count > overrun:
                running[0] -= overrun * count
                now -= overrun
            else:
                now -= heapq.heappop(running) // count
    lengths = [0] * count
    for entry in running:
        lengths[entry % count] = entry // count
    ranked.conclude(back_to_back(jobs, lengths), run)
