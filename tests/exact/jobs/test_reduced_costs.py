"""The sweeps of `reduced-costs`, which must be right at any prices, budget and width."""

from fractions import Fraction
from functools import cache
from random import Random

import numpy as np
import pytest

import starcut
from starcut.engine.run import Budget, Run
from starcut.exact.jobs import cpsat, reduced_costs
from starcut.exact.jobs.moments import moments_of
from starcut.exact.jobs.run_prices import best_prices, priced
from starcut.exact.jobs.runs import PARTS, Runs
from starcut.exact.jobs.scaled import Scaled
from starcut.exact.jobs.sweep import Sweep
from starcut.instances import Job, JobsInstance, generate_jobs
from starcut.instances.record import replace
from starcut.problems import PROBLEMS
from starcut.verify.jobs.examples import with_ties

WIDE = 10**6


def solve(instance, method="reduced-costs", **limits):
    return starcut.solve(instance, method, workers=1, time_limit=600, **limits)


@cache
def cases():
    """Instances at prices that are far from the best, with the least loss that they allow."""
    found = []
    for rng in map(Random, range(80)):
        instance = with_ties(rng, {"preemptive": False}, rng.randint(4, 8), 16)
        if (runs := Runs(Scaled(instance))).jobs:
            prices = best_prices(runs, Run(Budget())) // PARTS * PARTS
            at = priced(runs, prices + [rng.choice((0, 0, 1, PARTS)) for _ in prices])
            optimum = solve(instance, "cpsat").objective
            found.append((instance, runs, at, at.total - optimum // runs.unit * PARTS))
    return found


def swept(instance, runs, at, budget, width, is_backward):
    """What the sweep is certain of, and the loss of its schedule by the checker's objective."""
    sweep = Sweep(moments_of(runs, at, budget, is_backward), budget, width)
    list(sweep.through(lambda: budget))
    if sweep.best is None:
        return sweep.certain, None
    verdict = starcut.check(instance, runs.scaled.solution(runs.slots(sweep.best))[1])
    return sweep.certain, at.total - verdict.objective // runs.unit * PARTS


@pytest.mark.parametrize("is_backward", [False, True])
def test_a_wide_sweep_finds_the_optimum_exactly_if_the_budget_allows(is_backward):
    for *case, least in cases():
        for budget in (least, least + 3 * PARTS):
            assert swept(*case, budget, WIDE, is_backward) == (budget, least)
        if least:
            assert swept(*case, least - 1, WIDE, is_backward) == (least - 1, None)


@pytest.mark.parametrize("is_backward", [False, True])
@pytest.mark.parametrize("width", [1, 2, 5])
def test_a_narrow_sweep_is_not_certain_of_what_it_missed(width, is_backward):
    missed = 0
    for *case, least in cases():
        certain, loss = swept(*case, least + 3 * PARTS, width, is_backward)
        assert loss == least or certain < least
        missed += loss != least
    assert missed


@pytest.mark.parametrize("prices", ["best", "none"])
def test_the_method_proves_the_optimum_from_the_narrowest_sweep(prices, monkeypatch):
    monkeypatch.setattr(reduced_costs, "_FIRST_WIDTH", 1)
    if prices == "none":
        monkeypatch.setattr(reduced_costs, "best_prices", lambda r, _: np.zeros(r.horizon, int))
    for instance, runs, at, least in cases():
        result = solve(instance)
        assert result.objective == result.bound == (at.total - least) // PARTS * runs.unit


@pytest.mark.parametrize("method", ["reduced-costs", "auto"])
def test_forty_jobs_are_proven_beyond_their_certificate_and_without_cpsat(method, monkeypatch):
    monkeypatch.delattr(cpsat, "solve")
    instance = generate_jobs(40, machines=2, releases=True, seed=100)
    result = solve(instance, method, iterations=50_000)
    assert result.status == "optimal"
    certified = starcut.check(instance, None, result.certificate).bound
    assert result.objective < certified < result.objective * Fraction(101, 100)


def test_bits_are_handed_on_among_more_jobs_than_there_are_bits():
    block = generate_jobs(7, machines=2, horizon=12, releases=True, seed=100)
    jobs = [
        replace(job, release=job.release + shift, deadline=job.deadline + shift)
        for shift in range(10**9, 10**9 + 20 * 12, 12)
        for job in block.jobs
    ]
    result = solve(replace(block, jobs=jobs))
    assert result.objective == result.bound == 20 * solve(block, "cpsat").objective


@pytest.mark.parametrize("machines", [5, 6, 1000])
def test_it_ends_with_machines_to_spare(machines):
    instance = generate_jobs(6, machines=machines, horizon=9, releases=True, seed=100)
    result = solve(instance)
    assert result.objective == result.bound == solve(instance, "cpsat").objective
    assert starcut.check(instance, None, result.certificate).valid


def test_a_run_that_is_cut_short_has_a_valid_bound():
    instance = generate_jobs(40, machines=2, releases=True, seed=100)
    early, optimum = solve(instance, iterations=2), solve(instance).objective
    assert early.status == "feasible"
    assert early.objective <= optimum <= early.bound


CROWD = JobsInstance(jobs=[Job(deadline=3, p_min=2, w_min=5)] * 64)
MACHINES = JobsInstance(machines=33, jobs=[Job(deadline=3, p_min=2, w_min=5)] * 34)


@pytest.mark.parametrize(
    ("instance", "reason"),
    [
        (CROWD, "over 63 of its jobs compete"),
        (MACHINES, "33 machines are too many"),
        (generate_jobs(9, horizon=10**6), "horizon of .* is too long"),
        (generate_jobs(9, horizon=9000), "over 500,000 ways"),
        (
            JobsInstance(jobs=[Job(deadline=3, rate=r) for r in (1, 10**17)]),
            "profits are too large",
        ),
        (generate_jobs(9, machines=2, preemptive=True), "needs no preemption"),
    ],
)
def test_it_refuses_what_its_numbers_cannot_hold(instance, reason):
    with pytest.raises(starcut.NotApplicableError, match=reason):
        solve(instance)


def test_auto_goes_on_to_cpsat_after_a_refusal(monkeypatch):
    def refuse(*_):
        raise starcut.NotApplicableError("no")

    monkeypatch.setattr(reduced_costs, "moments_of", refuse)
    instance = generate_jobs(12, machines=2, releases=True, seed=100)
    monkeypatch.setattr(cpsat, "solve", lambda _, run: run.prove(run.objective))
    monkeypatch.setattr(reduced_costs, "best_prices", lambda r, _: np.zeros(r.horizon, int))
    assert solve(instance, "auto", iterations=50_000).status == "optimal"


def test_it_is_an_oracle_of_the_fuzzer_where_cpsat_is_slow():
    instance = generate_jobs(40, machines=2, releases=True)
    assert list(PROBLEMS["jobs"].quickest(instance)) == ["reduced-costs", "cpsat"]
