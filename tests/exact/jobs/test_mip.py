"""The two models of `pulp`."""

import pytest
from hypothesis import given

import starcut
from starcut.engine.mip import Mip
from starcut.engine.run import Budget, Run
from starcut.exact.jobs import mip, mip_by_runs
from starcut.exact.jobs.scaled import Scaled
from starcut.instances import Job, JobsInstance, generate_jobs
from starcut.verify.jobs.strategies import jobs_instances


@pytest.mark.parametrize("by_runs", [True, False])
@given(jobs_instances(preemptive=False))
def test_both_models_agree_with_enumeration(by_runs, instance):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(mip_by_runs, "is_small", lambda _: by_runs)
        result = starcut.solve(instance, "pulp", workers=1)
    assert result.objective == result.bound == starcut.solve(instance, "enumeration").objective


def test_highs_is_trusted_with_the_runs_of_a_generated_instance(monkeypatch):
    """All runs together earn far more than it is trusted with, but each job takes only one."""
    monkeypatch.delattr(Mip, "_prove_exactly")
    instance, run = generate_jobs(16, machines=3, releases=True, seed=100), Run(Budget(600))
    mip.solve.__wrapped__(instance, run)
    assert run.objective == run.bound == starcut.solve(instance, "reduced-costs").objective


def test_long_windows_get_the_model_by_units():
    assert mip_by_runs.is_small(Scaled(generate_jobs(25, machines=2, releases=True)))
    for deadline in (400, 10**12):
        assert not mip_by_runs.is_small(Scaled(JobsInstance(jobs=[Job(deadline=deadline, rate=1)])))
