from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import starcut
from starcut.instances import Job, JobsInstance, Piece, generate_jobs
from starcut.instances.jobs.traits import traits_of
from starcut.instances.record import replace
from starcut.problems.jobs.methods import METHODS
from starcut.verify.jobs.strategies import jobs_instances

SPECIALISED = [m for m in METHODS if m.conditions and m.guarantee == "optimal"]


@pytest.mark.parametrize("method", SPECIALISED, ids=lambda method: method.name)
@given(draw=st.data())
def test_methods_agree_with_cpsat_beyond_the_reach_of_enumeration(method, draw):
    strategy = jobs_instances(**method.narrowing(), size=8)
    instance = draw.draw(strategy.filter(lambda drawn: not method.objection(drawn)))
    result, truth = (starcut.solve(instance, name, workers=1) for name in (method.name, "cpsat"))
    assert result.status == truth.status == "optimal"
    assert result.objective == truth.objective


@given(jobs_instances(model="LP", size=9))
def test_splitting_jobs_are_counted_as_defined(instance):
    jobs = instance.jobs
    assert traits_of(instance).splitting_jobs == sum(
        any(j.release > k.release and j.deadline < k.deadline and j.rate > k.rate for k in jobs)
        for j in jobs
    )


def test_a_method_outside_its_class_names_the_condition():
    with pytest.raises(
        starcut.NotApplicableError, match="algorithm-8 does not apply: it needs one rate"
    ):
        starcut.solve(generate_jobs(9, "LBPST", equal=["p_min"]), "algorithm-8")


@pytest.mark.parametrize("method", ["algorithm-1", "algorithm-2", "algorithm-2-prime"])
def test_tables_that_would_not_fit_are_refused(method):
    with pytest.raises(starcut.NotApplicableError, match="the memory limit is 1,024 MiB"):
        starcut.solve(generate_jobs(40, machines=4, horizon=10**9), method)


@pytest.mark.parametrize("method", ["auto", "algorithm-1", "algorithm-2", "algorithm-11"])
def test_profits_beyond_64_bits_stay_exact(method):
    rates = [Fraction(10**17 + k, 10**15 + 37 * k + 1) for k in range(4)]
    jobs = [Job(deadline=7, p_max=2, rate=rate) for rate in rates]
    assert starcut.solve(JobsInstance(jobs=jobs), method).objective == 2 * sum(rates) - min(rates)


@pytest.mark.parametrize("method", ["cpsat", "pulp"])
def test_solvers_refuse_numbers_that_they_cannot_be_trusted_with(method):
    jobs = [Job(deadline=3, rate=10**17), Job(deadline=4, rate=Fraction(1, 7))]
    with pytest.raises(starcut.NotApplicableError, match="too large"):
        starcut.solve(JobsInstance(jobs=jobs), method)


@pytest.mark.parametrize(
    ("instance", "chosen"),
    [
        (generate_jobs(300, "LP", machines=4), "algorithm-6"),
        (generate_jobs(300, "LBP"), "lbp-list"),
        (generate_jobs(60, "PLP"), "algorithm-1"),
        (generate_jobs(30, "LBP", machines=3, releases=True, preemptive=True), "algorithm-13"),
        (generate_jobs(30, "PLP", releases=True, equal=["deadline"]), "mirror"),
    ],
)
def test_auto_picks_the_cheapest_exact_method(instance, chosen):
    result = starcut.solve(instance)
    assert (result.status, result.method) == ("optimal", chosen)


def test_a_large_hard_instance_gets_a_schedule_and_a_gap():
    instance = generate_jobs(300, machines=3, releases=True)
    first, later = (
        starcut.solve(instance, "lns", workers=1, iterations=count) for count in (1, 400)
    )
    assert first.objective < later.objective < later.bound
    assert later.gap < 0.2
    assert starcut.check(replace(instance, preemptive=True), later.solution).valid


def test_rates_that_round_to_one_float_keep_their_order():
    rates = [1 + Fraction(k, 10**30) for k in (1, 3, 2)]
    jobs = [Job(deadline=1, rate=rate) for rate in rates]
    assert starcut.solve(JobsInstance(jobs=jobs), "algorithm-6").objective == max(rates)


def test_a_vast_common_denominator_stops_only_the_methods_that_scale_by_it():
    jobs = [Job(deadline=2, p_max=1, rate=Fraction(1, 10**17 + k)) for k in range(6000)]
    result = starcut.solve(JobsInstance(jobs=jobs))
    assert (result.status, result.objective) == ("optimal", jobs[0].rate + jobs[1].rate)
    with pytest.raises(starcut.NotApplicableError, match="more than 256 MiB; round the rates"):
        starcut.solve(JobsInstance(jobs=jobs), "algorithm-1")


def test_the_first_schedule_copes_with_release_dates():
    """In order of deadline alone, these jobs would earn two thirds of the bound."""
    instance = generate_jobs(2000, "LP", machines=3, releases=True)
    assert starcut.solve(instance, "lns", iterations=1).gap < 0.1


@pytest.mark.parametrize("method", ["algorithm-2", "algorithm-2-prime"])
def test_tables_that_fit_one_by_one_but_not_together_are_refused(method):
    with pytest.raises(starcut.NotApplicableError, match="the memory limit is 1,024 MiB"):
        starcut.solve(generate_jobs(1000, horizon=10**7), method)


def with_profits_times(factor, job):
    pieces = job.pieces and [Piece(p.start, p.profit * factor, p.rate * factor) for p in job.pieces]
    return replace(job, w_min=job.w_min * factor, rate=job.rate * factor, pieces=pieces)


@pytest.mark.parametrize("method", METHODS, ids=lambda method: method.name)
@settings(max_examples=8)
@given(draw=st.data())
def test_every_method_stays_exact_beyond_the_range_of_floats(method, draw):
    strategy = jobs_instances(**method.narrowing())
    plain = draw.draw(strategy.filter(lambda drawn: not method.objection(drawn)))
    factor = Fraction(10**400 + 1, 10**400 + 3)
    vast = replace(plain, jobs=[with_profits_times(factor, job) for job in plain.jobs])
    limits = {"iterations": 30} if method.name == "lns" else {}
    small, large = (starcut.solve(each, method.name, workers=1, **limits) for each in (plain, vast))
    assert large.objective == factor * small.objective
