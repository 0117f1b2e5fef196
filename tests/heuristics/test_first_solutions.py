"""On a large instance, a solution comes before anything that takes long."""

import pytest
from hypothesis import given

import starcut
from starcut.engine.run import Budget, Run, RunIsOver
from starcut.exact.jobs.scaled import Scaled
from starcut.heuristics.glass import passes
from starcut.heuristics.jobs import lns
from starcut.heuristics.jobs.greedy import backwards
from starcut.instances import Job, JobsInstance, generate_glass, generate_jobs
from starcut.problems.glass import auto
from starcut.testing import jobs_instances


def backwards_profit(instance):
    scaled = Scaled(instance)
    profit, schedule = scaled.solution(slot for line in backwards(scaled) for slot in line)
    assert starcut.check(instance, schedule).objective == profit
    return profit


@given(jobs_instances(size=12))
def test_the_backward_schedule_is_valid(instance):
    backwards_profit(instance)


def test_the_backward_schedule_is_optimal_for_unit_jobs():
    jobs = [Job(deadline=1 + 7 * k % 5, p_min=1, p_max=1, w_min=1 + 5 * k % 13) for k in range(16)]
    instance = JobsInstance(jobs=jobs, machines=2)
    assert backwards_profit(instance) == starcut.solve(instance, "cpsat").objective


def test_many_jobs_have_a_schedule_when_there_is_no_time_for_a_bound(monkeypatch):
    instance = generate_jobs(20_000, machines=4, releases=True)
    monkeypatch.setattr(lns, "Bounding", lambda *_: pytest.fail("the bound was begun"))
    run = Run(Budget(seconds=1e-9))
    with pytest.raises(RunIsOver):
        lns.Search(instance, run)
    assert starcut.check(instance, run.solution).objective == run.objective > 1_600_000


@pytest.mark.parametrize("stacks", [1, 7, 90, 300])
def test_a_plan_for_chained_stacks_is_one_for_the_real_ones(stacks):
    instance, run = generate_glass(300, stacks), Run(Budget(), maximise=False)
    passes.Passes(instance, run).quick_plan()
    assert starcut.check(instance, run.solution).objective == run.objective


def test_with_a_quick_plan_and_no_time_the_slow_one_is_given_up(monkeypatch):
    instance, run = generate_glass(600, 600), Run(Budget(seconds=1e-9), maximise=False)
    monkeypatch.setattr(auto, "_MANY_ITEMS", 600)
    with pytest.raises(RunIsOver):
        auto.solve(instance, run)
    assert starcut.check(instance, run.solution).objective == run.objective
    assert run.iterations < 300
