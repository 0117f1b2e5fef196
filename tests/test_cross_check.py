"""Every row of the method table, against the ground truths, on instances of its own class."""

import statistics
from dataclasses import replace
from functools import cache, partial

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import starcut
from starcut.harness.answers import answer_of
from starcut.harness.campaign import narrowed_to
from starcut.harness.oracles import oracle
from starcut.instances.errors import SolverError
from starcut.problems import METHODS, PROBLEMS
from starcut.verify.fuzz.answer import Answer
from starcut.verify.fuzz.judge import Judge
from starcut.verify.fuzz.scope import Scope
from starcut.verify.fuzz.trial import Trial

OFTEN = 0.3
SECONDS = 0.5  # after which a method is passed over as too slow, not failed


@cache
def instances_for(method):
    strategy = PROBLEMS[method.problem].load_domain().strategy
    kinds = [{"oriented": True}, {"saw": True}] if method.problem == "glass" else [{}]
    drawn = st.one_of(strategy(**method.narrowing(), **more) for more in kinds)
    return drawn.filter(lambda instance: not method.objection(instance))


def solve(instance, method, **limits):
    return starcut.solve(instance, method, workers=1, **limits)


def shares(test):
    """Runs a property test that returns a verdict or None, and gives the share that are true."""
    verdicts = []
    given(draw=st.data())(lambda draw: verdicts.append(test(draw)))()
    return statistics.mean(verdict for verdict in verdicts if verdict is not None)


def meets_the_optimum(method, solver, draw):
    instance = draw.draw(instances_for(method))
    # The quicker ground truth is asked more often.
    quick, slow = ("cpsat", "enumeration")[:: 1 if method.problem == "jobs" else -1]
    oracles = [name for name in (*[quick] * 5, slow) if name != method.name]
    truth = solve(instance, draw.draw(st.sampled_from(oracles)))
    assert truth.status in ("optimal", "infeasible")
    if method.guarantee == "optimal":
        result = solver(instance, method.name)
        assert (result.status, result.objective) == (truth.status, truth.objective)
        return True
    result = solver(instance, method.name, iterations=30 if method.problem == "jobs" else 300)
    if truth.status == "infeasible":
        assert result.solution is None
        return None
    sign = 1 if instance.maximise else -1
    assert result.status != "infeasible"
    assert result.bound is None or sign * result.bound >= sign * truth.objective
    assert result.solution is None or sign * result.objective <= sign * truth.objective
    return result.objective == truth.objective if truth.objective else None


@pytest.mark.parametrize("method", METHODS, ids=lambda m: f"{m.problem}-{m.name}")
def test_method_agrees_with_the_ground_truth(method):
    """A checked solution cannot beat the optimum, so a heuristic must also meet it often."""
    assert shares(partial(meets_the_optimum, method, solve)) >= OFTEN


def test_a_heuristic_that_schedules_nothing_would_not_pass():
    def idle(instance, *_, **__):
        return replace(solve(instance, "lns", iterations=1), objective=0, status="feasible")

    assert shares(partial(meets_the_optimum, PROBLEMS["jobs"].method("lns"), idle)) < OFTEN


def judged(method, solver, count):
    """The failures and the coverage of a short campaign with the fuzzer's whole reach."""
    scope = narrowed_to(method.name, Scope(PROBLEMS[method.problem].load_domain()))
    judge = Judge(scope, solver, partial(oracle, method.name), method.guarantee, SECONDS)
    trial = Trial(scope, lambda work, tasks: map(partial(work, judge), tasks), SECONDS)
    return list(trial.run(count, seed=0)), trial.coverage


def answer(method, instance):
    iterations = (
        PROBLEMS[method.problem].fuzz_iterations if method.guarantee == "feasible" else None
    )
    try:
        result = solve(instance, method.name, time_limit=SECONDS, iterations=iterations)
    except starcut.NotApplicableError as error:
        raise SolverError("refusal", str(error)) from None
    return answer_of(result, method.problem)


def assert_sound(method, solver):
    failures, coverage = judged(method, solver, settings().max_examples)
    assert failures == []
    assert coverage.gave_up <= coverage.solved / 5


@pytest.mark.parametrize("method", METHODS, ids=lambda m: f"{m.problem}-{m.name}")
def test_method_is_sound_at_larger_sizes_and_magnitudes(method):
    assert_sound(method, partial(answer, method))


@pytest.mark.parametrize("most", [0, 1])
def test_a_search_that_always_or_mostly_gives_up_would_not_pass(most):
    method = PROBLEMS["glass"].method("beam")

    def idle(instance):
        return answer(method, instance) if len(instance.items) <= most else Answer(status="unknown")

    with pytest.raises(AssertionError):
        assert_sound(method, idle)


@pytest.mark.parametrize("problem", PROBLEMS)
def test_bound_never_cuts_off_the_optimum_and_often_meets_it(problem):
    def is_tight(draw):
        instance = draw.draw(instances_for(PROBLEMS[problem].method("cpsat")))
        truth, result = solve(instance, "enumeration"), starcut.bound(instance)
        if truth.status == "infeasible":
            return None
        sign = 1 if instance.maximise else -1
        certified = starcut.check(instance, None, result.certificate).bound
        assert sign * certified >= sign * result.bound >= sign * truth.objective
        return result.bound == truth.objective if truth.objective else None

    assert shares(is_tight) >= OFTEN
