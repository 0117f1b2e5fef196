"""Two exact solvers for jobs that break symmetry, and versions of them with one slip each."""

from functools import cache, partial
from itertools import accumulate, pairwise

from starcut.instances import Assignment, JobsSolution

LEFT_OUT = -1


def shortest(job):
    return max(job.p_min, 1)


def best_lengths(jobs):
    """The (profit, lengths) of one machine's jobs, given by deadline, or None if they overrun."""
    lengths = [shortest(job) for job in jobs]
    slack = [job.deadline - end for job, end in zip(jobs, accumulate(lengths), strict=True)]
    if min(slack, default=0) < 0:
        return None
    profit = 0
    for place, job in sorted(enumerate(jobs), key=lambda pair: -pair[1].rate):
        paid = min(lengths[place] + min(slack[place:]), job.deadline)
        if job.p_max is not None:
            paid = min(paid, job.p_max)
        extra = max(paid - lengths[place], 0)
        lengths[place] += extra
        slack[place:] = [room - extra for room in slack[place:]]
        profit += job.w_min + job.rate * (paid - job.p_min)
    return profit, lengths


def partitions(instance, slip=None):
    """LBPSTIP without releases: give each job, by deadline, to a machine or leave it out."""
    order = sorted(range(len(instance.jobs)), key=lambda index: instance.jobs[index].deadline)
    jobs = [instance.jobs[index] for index in order]
    kinds = [
        (job.deadline, job.p_min, job.w_min, job.rate, None if slip == "fields" else job.p_max)
        for job in jobs
    ]
    timed = cache(lambda machine: best_lengths([jobs[rank] for rank in machine]))

    def content(machine):
        if slip == "load":
            return sum(shortest(jobs[rank]) for rank in machine)
        return tuple(jobs[rank] for rank in machine)

    def search(machines, chosen):
        rank = len(chosen)
        if rank == len(jobs):
            yield machines
            return
        yield from search(machines, (*chosen, LEFT_OUT))
        twins = [place for other, place in enumerate(chosen) if kinds[other] == kinds[rank]]
        if LEFT_OUT in twins:  # of twins, the earlier ones are taken first
            return
        contents = [content(machine) for machine in machines]
        for place, machine in enumerate(machines):
            if contents[place] in contents[:place]:  # of equal machines, only the first is tried
                continue
            if slip == "both" and twins and place > twins[-1]:
                continue
            if timed(longer := (*machine, rank)):
                after = (*machines[:place], longer, *machines[place + 1 :])
                yield from search(after, (*chosen, place))

    leaves = search(((),) * min(instance.machines, len(jobs)), ())
    best = max(leaves, key=lambda machines: sum(timed(machine)[0] for machine in machines))
    assignments = []
    for place, machine in enumerate(best):
        times = pairwise(accumulate(timed(machine)[1], initial=0))
        for rank, (start, end) in zip(machine, times, strict=True):
            assignments.append(Assignment(order[rank], place, start, end))
    return JobsSolution(tuple(assignments))


def undominated(instance, slip=None):
    """LP with preemption: drop each job that is beaten on every machine, and run the best."""
    jobs = instance.jobs
    merits = [(job.rate, -job.release, job.deadline) for job in jobs]

    def dominates(one, other):
        if merits[one] == merits[other] and slip != "mutual":
            return one < other
        return one != other and all(a >= b for a, b in zip(merits[one], merits[other], strict=True))

    everyone = sorted(range(len(jobs)), key=lambda index: -jobs[index].rate)
    kept = [j for j in everyone if sum(dominates(i, j) for i in everyone) < instance.machines]
    events = sorted({time for j in kept for time in (jobs[j].release, jobs[j].deadline)})
    assignments = []
    for start, end in pairwise(events):
        available = [j for j in kept if jobs[j].release <= start < jobs[j].deadline]
        for machine, index in enumerate(available[: instance.machines]):
            assignments.append(Assignment(index, machine, start, end))
    return JobsSolution(tuple(assignments))


# Twins take falling machine numbers, and machines are opened in rising order. Each is valid alone.
twin_order_against_machine_order = partial(partitions, slip="both")
# Jobs count as twins even if their p_max differs.
twins_without_p_max = partial(partitions, slip="fields")
# Machines count as equal if their p_min add up to the same, whatever their jobs could still earn.
machines_equal_by_load = partial(partitions, slip="load")
# Dominance has no tie-break, so equal jobs eliminate each other.
twins_dominate_each_other = partial(undominated, slip="mutual")

_PARTITIONS = "--expect optimal --model LBPSTIP --no-releases --no-preemptive --size 7"

SLIPS = {
    "twin_order_against_machine_order": ("partitions", _PARTITIONS),
    "twins_without_p_max": ("partitions", _PARTITIONS),
    "machines_equal_by_load": ("partitions", _PARTITIONS),
    "twins_dominate_each_other": ("undominated", "--expect optimal --model LP --preemptive"),
}
