"""Algorithm 1 on one machine: a table of the best profit by job and instant."""

from starcut.instances import Assignment, JobsSolution

PROBLEM, OPTIONS = "jobs", {"model": "LBPSTIP", "machines": 1, "releases": False}


def earned(job, length):
    if length < job.p_min or length == 0:
        return 0
    paid = length if job.p_max is None else min(length, job.p_max)
    return job.w_min + job.rate * (paid - job.p_min)


def solve(instance):
    jobs = instance.jobs
    order = sorted(range(len(jobs)), key=lambda index: jobs[index].deadline)
    horizon = max((job.deadline for job in jobs), default=0)
    best, choices = [0] * (horizon + 1), []
    for index in order:
        job, after, choice = jobs[index], best.copy(), [None] * (horizon + 1)
        longest = job.deadline if job.p_max is None else max(job.p_max, 1)
        profits = [earned(job, length) for length in range(longest + 1)]
        for time in range(1, horizon + 1):
            end = min(time, job.deadline)
            for length in range(1, min(end, longest) + 1):
                if best[end - length] + profits[length] > after[time]:
                    after[time], choice[time] = best[end - length] + profits[length], length
        best = after
        choices.append(choice)
    time, assignments = horizon, []
    for position in range(len(order) - 1, -1, -1):
        length = choices[position][time]
        if length is not None:
            end = min(time, jobs[order[position]].deadline)
            assignments.append(Assignment(order[position], 0, end - length, end))
            time = end - length
    return JobsSolution(assignments), best[horizon]
