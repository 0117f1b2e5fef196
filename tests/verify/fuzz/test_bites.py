"""The fuzzer finds each fault from random examples alone, and shrinks it."""

from functools import partial

import pytest
from hypothesis import given

import starcut
from starcut import testing
from starcut.harness.judging import ground_truths, in_process
from starcut.instances import JobsSolution, generate_jobs
from starcut.instances.record import replace
from starcut.problems import PROBLEMS
from starcut.verify.fuzz.answer import Answer
from starcut.verify.fuzz.judge import OUR_FAULT, Judge
from starcut.verify.fuzz.scope import Scope
from starcut.verify.fuzz.trial import examples_for, shrunk, try_examples
from tests.verify.fuzz.as_printed import AS_PRINTED
from tests.verify.fuzz.planted import PLANTED, exact

FAULTS = AS_PRINTED | PLANTED


@pytest.mark.parametrize("name", FAULTS)
def test_the_fault_is_caught_and_shrunk(name):
    solver, problem, options = FAULTS[name]
    scope = Scope(PROBLEMS[problem].load_domain(), options)
    judge = Judge(
        scope.domain, partial(in_process, solver), ground_truths(), "optimal", scope.admits
    )
    examples = (
        e
        for seed in range(200)
        for e in examples_for(scope, scope.admits, 60, seed, with_large=False)
    )
    finding = next(found for example in examples for found in try_examples(judge, [example])[1])
    failure = shrunk(judge, finding)
    assert failure.kind != OUR_FAULT
    assert failure.kind != "crash" or name in (
        "10: line 5",
        "16: first anchor",
        "16: already shortest",
    ), failure.message
    assert scope.domain.size_of(failure.instance) <= 5
    assert judge.against_ground_truth(failure.instance).kind == failure.kind


@pytest.mark.parametrize("problem", ["jobs", "stars", "glass"])
def test_a_correct_solver_passes_ground_truth_and_relations(problem):
    assert testing.fuzz(lambda i: starcut.solve(i, "cpsat", workers=1), problem, examples=30) == []


def test_a_fault_beyond_ground_truth_breaks_a_relation():
    def forgets_the_eighth_job(instance):
        return starcut.solve(replace(instance, jobs=instance.jobs[:7]), "cpsat", workers=1).solution

    (failure,) = testing.fuzz(
        forgets_the_eighth_job, "jobs", examples=120, machines=1, releases=False
    )
    assert failure.kind == "broken relation"


def test_a_heuristic_may_miss_the_optimum_unless_it_claims_it():
    def kinds(answer):
        return [
            f.kind for f in testing.fuzz(lambda _: answer, "jobs", expect="feasible", examples=20)
        ]

    assert kinds(JobsSolution(())) == []
    assert kinds({"assignments": [], "objective": 1e-9}) == []
    assert kinds({"assignments": [], "status": "optimal"})[0] == "missed optimum"
    assert kinds({"assignments": [], "objective": float("nan")}) == ["wrong value"]
    assert kinds({"assignments": [], "bound": 0}) == ["false bound"]
    assert kinds(None) == ["no solution"]
    assert kinds("done") == ["invalid"]


def test_ground_truths_that_disagree_are_our_fault():
    oracles = ground_truths() | {"liar": lambda _: Answer(status="optimal", objective=-1)}
    failure = Judge(
        PROBLEMS["jobs"].load_domain(), partial(in_process, exact), oracles, "optimal"
    ).against_ground_truth(generate_jobs(2))
    assert failure.kind == OUR_FAULT


def test_the_same_seed_finds_the_same_failure():
    solver, problem, options = PLANTED["deadline one late"]
    first, second = (
        testing.fuzz(solver, problem, examples=30, seed=5, **options) for _ in range(2)
    )
    assert first == second != []


@given(testing.stars_instances())
def test_the_assertion_helper_accepts_a_correct_solver(instance):
    assert testing.assert_solves(exact, instance) is None


def test_the_assertion_helper_says_what_is_wrong():
    with pytest.raises(
        AssertionError, match="missed optimum: the solver gives 0, but the optimum is"
    ):
        testing.assert_solves(lambda _: JobsSolution(()), generate_jobs(2))
