"""List algorithms that start each job at its longest, and shorten the least deserving when late."""

import heapq
from collections.abc import Sequence

from starcut.exact.jobs.ranked import Ranked
from starcut.exact.jobs.slots import ListedJob, back_to_back
from starcut.exact.run import Run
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
    lengths = [job.p_max for job in jobs]
    shrinkable: list[tuple[int, int]] = []
    now = 0
    for position, job in enumerate(jobs):
        now += job.p_max
        heapq.heappush(shrinkable, (job.rate, position))
        while now > job.deadline:
            cheapest = shrinkable[0][1]
            cut = min(now - job.deadline, lengths[cheapest] - jobs[cheapest].p_min)
            lengths[cheapest] -= cut
            now -= cut
            if lengths[cheapest] == jobs[cheapest].p_min:
                heapq.heappop(shrinkable)
    return lengths


def solve_by_length(instance: JobsInstance, run: Run) -> None:
    """Algorithm 8: with one setup time and one rate, shorten the shortest job."""
    ranked = Ranked(instance)
    jobs = ranked.by_deadline()
    running: list[tuple[int, int]] = []
    now = 0
    for position, job in enumerate(jobs):
        now += job.p_max
        heapq.heappush(running, (job.p_max, position))
        while now > job.deadline:
            length, shortest = heapq.heappop(running)
            cut = min(length, now - job.deadline)
            now -= cut
            if cut < length:
                heapq.heappush(running, (length - cut, shortest))
    lengths = [0] * len(jobs)
    for length, position in running:
        lengths[position] = length
    ranked.conclude(back_to_back(jobs, lengths), run)
