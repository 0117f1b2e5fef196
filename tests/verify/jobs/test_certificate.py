"""No prices, however chosen, prove less than the optimum, and the solver's pass the checker."""

import pickle
from fractions import Fraction
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

import starcut
from starcut.engine.run import Budget, Run
from starcut.exact.jobs import certifying
from starcut.exact.jobs.envelopes import FINE, envelopes_of
from starcut.exact.jobs.relaxations import by_flow, pooled
from starcut.exact.jobs.scaled import Scaled
from starcut.instances import Job, JobsCertificate, JobsInstance, generate_jobs
from starcut.instances.numbers import ratio
from starcut.instances.record import replace
from starcut.verify.jobs.certificate import check_certificate
from starcut.verify.jobs.checker import profit_of
from starcut.verify.jobs.strategies import jobs_instances


def by_definition(instance, times, prices):
    """The bound before it is rounded down, trying every whole run or set of units."""
    cost = {t: p for (a, b), p in zip(pairwise(times), prices, strict=True) for t in range(a, b)}
    total = instance.machines * sum(cost.values())
    for job in instance.jobs:
        units = [cost.get(time, 0) for time in range(job.release, job.deadline)]
        units = sorted(units) if instance.preemptive else units
        runs = ((a, b) for b in range(len(units) + 1) for a in range(b + 1))
        total += max(profit_of(job, b - a) - sum(units[a:b]) for a, b in runs)
    return total


@given(jobs_instances(), st.data())
def test_no_prices_cut_off_the_optimum(instance, draw):
    optimum = starcut.solve(instance, "cpsat", workers=1).objective
    found = starcut.bound(instance)
    assert check_certificate(instance, found.certificate).bound == found.bound >= optimum
    for _ in range(3):
        times = sorted(draw.draw(st.sets(st.integers(-1, 9))))
        prices = [draw.draw(st.fractions(0, 6, max_denominator=4)) for _ in times[1:]]
        bound = check_certificate(instance, JobsCertificate(10**6, times, prices)).bound
        assert optimum <= bound <= by_definition(instance, times, prices)
        # A job that earns a tiny amount, apart from the rest, leaves next to nothing to round.
        tiny = Job(release=20, deadline=21, rate=Fraction(1, 720))
        finer = replace(instance, jobs=(*instance.jobs, tiny))
        bound = check_certificate(finer, JobsCertificate(10**6, times, prices)).bound
        assert bound == by_definition(finer, times, prices)


@given(jobs_instances(size=12))
def test_each_relaxations_prices_prove_at_least_its_value(instance):
    scaled, run = Scaled(instance), Run(Budget())
    envelopes = envelopes_of(scaled, run)
    for relaxed in filter(
        None, (pooled(scaled, envelopes, run), by_flow(scaled, envelopes, run, 9))
    ):
        certificate = certifying.certificate_of(instance, scaled, relaxed, run)
        assert check_certificate(instance, certificate).valid
        assert certificate.bound <= ratio(relaxed.profit // FINE, scaled.scale)


def test_prices_are_merged_where_checking_would_be_slow(monkeypatch):
    instance = generate_jobs(300, "LBP", seed=1)
    fine = starcut.bound(instance).certificate
    monkeypatch.setattr(certifying, "_MOST_OVERLAPS", -1000)
    coarse = starcut.bound(instance).certificate
    assert len(coarse.times) < len(fine.times)
    assert fine.bound <= check_certificate(instance, coarse).bound == coarse.bound


@pytest.mark.parametrize("method", ["auto", "lbp-list", "cpsat", "lns"])
def test_every_method_has_a_certificate(method):
    instance = generate_jobs(12, "LBP")
    result = pickle.loads(pickle.dumps(starcut.solve(instance, method, workers=1, iterations=200)))
    assert starcut.check(instance, result.solution, result.certificate).gap == 0


def test_rates_with_no_bearable_denominator_get_a_certificate_that_reads_back(tmp_path):
    instance = JobsInstance(
        jobs=[Job(deadline=9, p_max=2, rate=Fraction(7, 10**9 + k)) for k in range(80)]
    )
    for method in ("lbp-list", "lns"):
        result = starcut.solve(instance, method, workers=1, iterations=50)
        starcut.write(tmp_path / "proof.json", result.certificate)
        assert (
            starcut.check(instance, result.solution, starcut.read(tmp_path / "proof.json")).gap
            < 1e-8
        )


def test_tampering_is_rejected():
    instance = JobsInstance(jobs=[Job(deadline=4, p_max=3, rate=2), Job(deadline=4, rate=1)])
    good = JobsCertificate(7, (0, 4), (1,))
    assert check_certificate(instance, good).bound == 7
    for change, words in (
        ({"bound": 6}, "prove only 7"),
        ({"prices": (0,)}, "prove only 10"),
        ({"times": (0, 4, 99), "prices": (1, -1)}, "negative"),
        ({"times": (0, 4, 0), "prices": (1, 1)}, "do not rise"),
        ({"times": (0,)}, "1 prices"),
    ):
        assert words in check_certificate(instance, replace(good, **change)).violations[0]


def test_profits_at_the_limit_are_bounded_and_a_certificate_is_checked_alone():
    instance = JobsInstance(jobs=[Job(deadline=5, rate=1, w_min=10**18)])
    assert starcut.check(instance, None, starcut.bound(instance).certificate).bound == 10**18 + 5


@given(jobs_instances(size=8, preemptive=False))
def test_prices_by_the_unit_prove_what_is_claimed(instance):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("starcut.exact.jobs.bound._LEAST_REFINED", 1)
        found = starcut.bound(instance)
    optimum = starcut.solve(instance, "cpsat", workers=1).objective
    assert check_certificate(instance, found.certificate).bound == found.bound >= optimum


def test_prices_by_the_unit_beat_the_flow_on_one_machine():
    instance = generate_jobs(200, "PLP", releases=True, seed=2)
    with_preemption = starcut.bound(replace(instance, preemptive=True)).bound
    proof = starcut.bound(instance).certificate
    assert check_certificate(instance, proof).bound == proof.bound < 0.997 * with_preemption


def test_a_mirrored_run_gives_prices_for_the_instance_as_it_was_given():
    instance = generate_jobs(40, "PLP", machines=3, releases=True, equal=["deadline"])
    result = starcut.solve(instance, "mirror", workers=1, iterations=500)
    assert check_certificate(instance, result.certificate).bound == result.certificate.bound
