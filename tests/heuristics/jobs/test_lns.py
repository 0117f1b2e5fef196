"""The search keeps schedules valid, with any number of workers, and gets close to the bound."""

from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

import starcut
from starcut.instances import Job, JobsInstance, generate_jobs


@given(
    st.integers(1, 400),
    st.sampled_from(["LBPSTIP", "PLP", "LBPST", "LP"]),
    st.integers(1, 6),
    st.sampled_from([None, 30, 10**9]),
    st.tuples(st.booleans(), st.booleans()),
    st.integers(1, 4),
)
def test_any_number_of_workers_keep_the_schedule_valid(
    count, model, machines, horizon, kind, workers
):
    instance = generate_jobs(
        count, model, machines=machines, horizon=horizon, releases=kind[0], preemptive=kind[1]
    )
    result = starcut.solve(instance, "lns", workers=workers, iterations=3000)
    assert starcut.check(instance, result.solution).objective == result.objective <= result.bound


@pytest.mark.parametrize("model", ["LBPSTIP", "PLP"])
def test_a_hard_instance_ends_close_to_its_bound_and_the_same_each_time(model):
    instance = generate_jobs(200, model, machines=5, releases=True, seed=3)
    first, second = (starcut.solve(instance, "lns", workers=1, iterations=40_000) for _ in range(2))
    assert first.solution == second.solution
    assert first.gap < 0.01


def test_it_preempts_where_that_pays():
    jobs = [Job(deadline=9, p_min=8, w_min=20), Job(release=4, deadline=5, p_min=1, w_min=9)]
    result = starcut.solve(
        JobsInstance(preemptive=True, jobs=jobs), "lns", workers=1, iterations=2000
    )
    assert result.objective == 29
    assert Counter(run.job for run in result.solution.assignments) == {0: 2, 1: 1}
