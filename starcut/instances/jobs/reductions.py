"""The thesis's NP-hardness reductions, as generators of hard instances whose answer is known."""

import random
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from starcut.instances.errors import InputError, quoted
from starcut.instances.jobs.model import Job, JobsInstance
from starcut.instances.seeds import seeded

REDUCTIONS = (
    *(f"I.4.1-{case}" for case in range(1, 5)),
    *(f"I.4.2-{case}" for case in range(1, 6)),
    *(f"I.9.3.1-{case}" for case in range(1, 3)),
)
_MOST_JOBS = 1000


class Reduction(NamedTuple):
    """The optimum is at least `threshold` if `answer` is true, and below it otherwise."""

    instance: JobsInstance
    threshold: int
    answer: bool


def generate_hard(
    reduction: str, jobs: int = 12, *, machines: int = 2, answer: bool = True, seed: int = 0
) -> Reduction:
    """An instance of about `jobs` jobs from a `reduction`: a theorem and case such as "I.4.1-2".

    Returns the `instance`, a `threshold`, and the `answer` asked for: whether the optimum reaches
    the threshold. Only I.4.2 uses `machines`. The same `seed` gives the same instance.
    """
    if reduction not in REDUCTIONS:
        raise InputError(f"reduction is {quoted(reduction)}, not one of {', '.join(REDUCTIONS)}")
    if not 1 <= jobs <= _MOST_JOBS or not 2 <= machines <= _MOST_JOBS:
        raise InputError(
            f"a reduction takes 1 to {_MOST_JOBS} jobs, and 2 to {_MOST_JOBS} machines"
        )
    theorem, _, number = reduction.partition("-")
    rng, case = seeded(seed), int(number)
    if theorem == "I.4.1":
        made, threshold = _from_knapsack(case, jobs, answer, rng)
    elif theorem == "I.4.2":
        made, threshold = _from_makespan(case, jobs, machines, answer, rng)
    else:
        made, threshold = _from_three_partition(case, max(2, (jobs + 1) // 4), answer, rng)
    rng.shuffle(made)
    instance = JobsInstance(machines=machines if theorem == "I.4.2" else 1, jobs=tuple(made))
    return Reduction(instance, threshold, answer)


def _from_knapsack(
    case: int, count: int, answer: bool, rng: random.Random
) -> tuple[list[Job], int]:
    # Values that follow the sizes make the hardest knapsacks.
    items = [
        (size, size + rng.randint(0, 3)) for size in (rng.randint(1, 20) for _ in range(count))
    ]
    room = max(20, sum(size for size, _ in items) // 2)
    best = [0] * (room + 1)
    for size, value in items:
        best[size:] = [max(old, rest + value) for old, rest in zip(best[size:], best, strict=False)]
    goal, top = best[room] + (not answer), max(value for _, value in items) + 1
    if case == 1:
        return [Job(deadline=room, p_min=size, w_min=value) for size, value in items], goal
    if case == 2:
        k = count * top
        return [
            Job(deadline=k * room, p_min=k * a - v, p_max=k * a, rate=1) for a, v in items
        ], goal
    if case == 3:
        k = room + 1
        return [
            Job(deadline=room, p_min=a, p_max=a + k * (top - v), w_min=k * v, rate=1)
            for a, v in items
        ], k * goal
    # The thesis multiplies all profits by a product of n numbers, only to make the rates whole.
    p_max = room * (top + 1)
    return [
        Job(deadline=room, p_min=a, p_max=p_max, w_min=v, rate=Fraction(top - v, p_max - a))
        for a, v in items
    ], goal


def _from_makespan(
    case: int, count: int, machines: int, answer: bool, rng: random.Random
) -> tuple[list[Job], int]:
    each = max(1, count // machines)
    half = 5 * each
    cuts = (sorted(rng.sample(range(1, half), each - 1)) for _ in range(machines))
    sizes = [2 * (end - start) for row in cuts for start, end in pairwise([0, *row, half])]
    deadline = 2 * half
    if not answer:
        # There is time enough in all, but even sizes cannot use the odd unit of each machine.
        sizes[0], deadline = sizes[0] + 2, deadline + 1
    top = max(sizes) + 1
    if case == 1:
        return [Job(deadline=deadline, p_min=size, w_min=1) for size in sizes], len(sizes)
    if case == 2:
        return [Job(deadline=deadline, p_max=s, rate=Fraction(1, s)) for s in sizes], len(sizes)
    if case == 3:
        return [Job(deadline=deadline, p_max=size, rate=1) for size in sizes], sum(sizes)
    if case == 4:
        return [Job(deadline=deadline, p_min=s - 1, p_max=s, rate=1) for s in sizes], len(sizes)
    return [
        Job(deadline=deadline, p_min=1, p_max=s, w_min=top + 1 - s, rate=1) for s in sizes
    ], top * len(sizes)


def _from_three_partition(
    case: int, triples: int, answer: bool, rng: random.Random
) -> tuple[list[Job], int]:
    room = 4 * 36
    sizes = []
    for _ in range(triples):
        first, second = 4 * rng.randint(11, 13), 4 * rng.randint(11, 13)
        sizes += [first, second, room - first - second]
    if not answer:
        # Four sizes become 1 modulo 4, and no triple with one of them adds up to `room`.
        sizes[:4] = [sizes[0] - 3, *(size + 1 for size in sizes[1:4])]
    end = triples * (room + 1) - 1
    walls = [(k * (room + 1) - 1, k * (room + 1), 1) for k in range(1, triples)]
    made = [
        Job(
            release=release,
            deadline=deadline,
            p_max=size,
            rate=1 if case == 1 else Fraction(1, size),
        )
        for release, deadline, size in [*((0, end, size) for size in sizes), *walls]
    ]
    return made, end if case == 1 else len(made)
