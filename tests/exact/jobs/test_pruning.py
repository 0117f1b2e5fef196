"""The methods that skip work by a bound, on instances large enough that they do."""

import random
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import starcut
from starcut.instances import Job, JobsInstance, generate_jobs

SEEDS = st.integers(0, 2**32)


def nested_windows(seed, count=12, horizon=40):
    """Short windows mostly have the high rates, so many jobs split another."""
    rng, jobs = random.Random(seed), []
    for _ in range(count):
        length = rng.choice((0, 1, 2, 3, 5, 8, 13, 21, 34))
        release = rng.randint(0, horizon - length)
        rate = max(0, 5 - length // 8 + rng.randint(-2, 1))
        jobs.append(Job(release=release, deadline=release + length, rate=rate))
    return JobsInstance(jobs=jobs)


def best_over_subsets(instance):
    """For each instant and set of jobs that have run, the best profit. It knows no dominance."""
    best = [{0: 0} for _ in range(max(job.deadline for job in instance.jobs) + 2)]
    for now, states in enumerate(best[:-1]):
        alive = sum(1 << k for k, job in enumerate(instance.jobs) if job.deadline > now)
        moves = [(0, now + 1, 0)] + [
            (1 << k, end, job.rate * (end - now))
            for k, job in enumerate(instance.jobs)
            if job.release <= now
            for end in range(now + 1, job.deadline + 1)
        ]
        for used, profit in states.items():
            for bit, end, gain in moves:
                if not used & bit and best[end].get(used & alive | bit, -1) < profit + gain:
                    best[end][used & alive | bit] = profit + gain
    return max(best[-1].values())


def close_to_a_knapsack(seed):
    rng, jobs = random.Random(seed), []
    for _ in range(18):
        p_min, deadline = rng.randint(0, 12), rng.choice((20, 35, rng.randint(0, 50)))
        p_max = rng.choice((p_min, p_min + 1, p_min + 4, None))
        w_min, rate = max(0, 3 * p_min + rng.randint(-4, 4)), Fraction(rng.randint(0, 11), 4)
        jobs.append(Job(deadline=deadline, p_min=p_min, p_max=p_max, w_min=w_min, rate=rate))
    return JobsInstance(jobs=jobs)


def assert_right_whenever_it_stops(instance, method, optimum):
    whole = starcut.solve(instance, method)
    assert (whole.status, whole.objective) == ("optimal", optimum)
    cut_short = starcut.solve(instance, method, iterations=1 + whole.iterations // 2)
    assert cut_short.objective <= optimum <= cut_short.bound


@given(SEEDS)
def test_splitting_agrees_with_a_search_over_subsets(seed):
    instance = nested_windows(seed)
    assert_right_whenever_it_stops(instance, "splitting", best_over_subsets(instance))


@given(SEEDS)
def test_algorithm_11_agrees_with_algorithm_1(seed):
    instance = close_to_a_knapsack(seed)
    optimum = starcut.solve(instance, "algorithm-1").objective
    assert_right_whenever_it_stops(instance, "algorithm-11", optimum)


@pytest.mark.parametrize(
    ("method", "make"), [("splitting", nested_windows), ("algorithm-11", close_to_a_knapsack)]
)
def test_these_instances_do_need_branching(method, make):
    assert sum(starcut.solve(make(seed), method).iterations > 4 for seed in range(40)) > 20


@pytest.mark.parametrize(
    ("method", "instance"),
    [
        ("splitting", generate_jobs(2000, "LP", releases=True)),
        ("algorithm-11", generate_jobs(200, horizon=10**8)),
    ],
)
def test_auto_proves_optima_that_the_worst_case_puts_out_of_reach(method, instance):
    result = starcut.solve(instance)
    assert (result.status, result.method) == ("optimal", method)


@pytest.mark.parametrize(("method", "shared"), [("matching-1", "deadline"), ("matching-2", "rate")])
@given(seed=SEEDS, machines=st.integers(1, 2), horizon=st.integers(4, 60))
def test_the_matchings_that_are_skipped_hold_no_optimum(method, shared, seed, machines, horizon):
    instance = generate_jobs(
        14, "LPSTIP", machines=machines, horizon=horizon, equal=["p_min", shared], seed=seed
    )
    result, truth = (starcut.solve(instance, name) for name in (method, "algorithm-1"))
    assert (result.status, result.objective) == ("optimal", truth.objective)
