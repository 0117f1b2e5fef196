"""The fuzzer finds each fault from random examples alone, and shrinks it."""

import runpy
from fractions import Fraction
from functools import partial
from pathlib import Path

import pytest
from hypothesis import given

import starcut
from starcut import testing
from starcut.harness import oracles
from starcut.harness.in_process import in_process
from starcut.instances import Assignment, Job, JobsInstance, JobsSolution, generate_jobs
from starcut.instances.record import replace
from starcut.problems import PROBLEMS
from starcut.verify.fuzz import explain
from starcut.verify.fuzz.answer import Truth
from starcut.verify.fuzz.explain import counterexample, has_same_cause
from starcut.verify.fuzz.judge import OUR_FAULT, Judge
from starcut.verify.fuzz.ladder import Example, Rung, examples_on
from starcut.verify.fuzz.scope import Scope
from tests.verify.fuzz.as_printed import AS_PRINTED
from tests.verify.fuzz.planted import PLANTED, exact

FAULTS = AS_PRINTED | PLANTED
SINGLE = {"machines": 1, "releases": False}
QUICKEST = partial(oracles.oracle, None)


def slip(file, name):
    return runpy.run_path(str(Path(__file__).parents[3] / "benchmarks" / "slips" / file))[name]


def judge_of(solver, problem, options=None, oracle=QUICKEST):
    scope = Scope(PROBLEMS[problem].load_domain(), options or {})
    return Judge(scope, partial(in_process, solver), oracle, "optimal")


@pytest.mark.parametrize("name", FAULTS)
def test_the_fault_is_caught_and_shrunk(name):
    judge = judge_of(*FAULTS[name])
    tiny = Rung("tiny", 0, judge.scope.domain.tiny_size, 60)
    examples = (example for seed in range(200) for example in examples_on(judge.scope, tiny, seed))
    finding = next(found for e in examples if (found := judge.examine(e, False)).failure)
    failure = counterexample(judge, finding, finding.failure)
    assert failure.kind != OUR_FAULT
    assert failure.kind != "crash" or name in (
        "10: line 5",
        "16: first anchor",
        "16: already shortest",
    ), failure.message
    assert judge.scope.domain.size_of(failure.instance) <= 5
    assert has_same_cause(failure, judge.examine(Example(failure.instance, is_tiny=True)).failure)


@pytest.mark.parametrize(
    ("name", "model", "limits", "advice"),
    [
        ("shallow_heap", "LBP", {"size": 20, "magnitude": 100}, "--size"),
        ("buffer_of_five", "LBPSTIP", {"size": 12, "magnitude": 100}, "--size 5 would"),
        ("int16_profits", "LBPSTIP", {"size": 4, "magnitude": 10**5}, "--magnitude"),
        ("six_decimals", "LBP", {"size": 8}, "--magnitude"),
    ],
)
def test_a_fault_beyond_tiny_examples_is_shown_against_the_optimum(name, model, limits, advice):
    solver = slip("known_jobs.py", name)
    (failure,) = testing.fuzz(solver, "jobs", model=model, examples=300, **SINGLE, **limits)
    worths = [
        starcut.check(failure.instance, s).objective for s in (failure.solution, failure.optimum)
    ]
    assert worths[0] < worths[1] == starcut.solve(failure.instance, "cpsat").objective
    assert advice in failure.message
    assert len(failure.instance.jobs) <= 9


def test_the_flags_leave_out_what_a_solver_is_not_meant_for():
    options = {"model": "LBPSTIP", "examples": 60, **SINGLE}
    assert not testing.fuzz(
        slip("known_jobs.py", "buffer_of_five"), "jobs", size=5, magnitude=99, **options
    )
    assert not testing.fuzz(
        slip("known_jobs.py", "int16_profits"), "jobs", size=3, magnitude=30, **options
    )


def test_a_solver_that_is_only_slow_on_large_times_passes():
    def waits(instance):
        while any(job.deadline > 10**5 for job in instance.jobs):
            pass
        return slip("known_jobs.py", "shorten_cheapest")(instance)

    assert not testing.fuzz(waits, "jobs", model="LBP", size=8, examples=80, time_limit=1, **SINGLE)


def test_the_order_of_meridians_is_right_just_where_there_are_mandatory_instants():
    solver = slip("known_stars.py", "by_meridian")
    assert not testing.fuzz(
        solver, "stars", mandatory_instants=True, nights=1, size=12, examples=80
    )

    def by_middle(instance):
        return solver(PROBLEMS["stars"].load_domain().tidy(instance, {"mandatory_instants": True}))

    (failure,) = testing.fuzz(by_middle, "stars", variant="pure", nights=1, size=8, magnitude=60)
    windows = [window for target in failure.instance.targets for window in target.windows]
    assert any(2 * w.duration <= w.deadline - w.release for w in windows)


@pytest.mark.parametrize("limit", [3, 4])
def test_a_broken_relation_gives_the_instance_on_which_the_solver_is_wrong(limit):
    """With room for three jobs the reversed instance goes wrong, with four the doubled one."""

    def solver(instance):
        is_doubled = instance.jobs[0].deadline == 16
        jobs = instance.jobs[: 3 if limit == 3 or is_doubled else 4]
        # Several workers would race, and give any one of the optimal orders.
        return starcut.solve(replace(instance, jobs=jobs), "cpsat", workers=1).solution

    jobs = [Job(deadline=8, p_max=2, rate=rate) for rate in (4, 3, 2, 1)]
    judge = judge_of(solver, "jobs", oracle=lambda *_: Truth())
    failure = judge.examine(Example(JobsInstance(jobs=jobs))).failure
    given, better = (
        starcut.check(failure.instance, s) for s in (failure.solution, failure.optimum)
    )
    assert failure.kind == "broken relation"
    assert given.objective < better.objective
    assert failure.solution == solver(failure.instance)


def test_a_miss_that_only_a_reduction_shows_says_that_its_replay_may_pass():
    judge = judge_of(lambda _: JobsSolution(()), "jobs", oracle=lambda *_: Truth())
    finding = judge.examine(Example(generate_jobs(9), known=Truth(1, is_proven=True)))
    failure = counterexample(judge, finding, finding.failure)
    assert (failure.kind, "same --seed" in failure.message) == ("missed optimum", True)


def test_shrinking_keeps_the_cause_and_the_conventions_of_the_challenge():
    seen = []

    def solver(instance):
        seen.append(instance)
        if len(instance.items) < 2:
            raise ZeroDivisionError("another fault")
        raise KeyError(len(instance.items))

    judge = judge_of(solver, "glass")
    finding = judge.examine(next(examples_on(judge.scope, Rung("size", 7, 7, 1), 0)))
    failure = counterexample(judge, finding, finding.failure)
    assert (len(failure.instance.items), failure.message[-11:]) == (2, "KeyError: 2")
    for instance in seen:
        assert [item.id for item in instance.items] == list(range(len(instance.items)))
        assert [(item.stack, item.sequence) for item in instance.items] == [
            (number, k + 1)
            for number, stack in enumerate(instance.stacks())
            for k in range(len(stack))
        ]


def best_single_job(instance):
    """Earns at least 1/n of the optimum, and on n equal jobs no more."""
    runs = [Assignment(i, 0, job.release, job.deadline) for i, job in enumerate(instance.jobs)]
    alone = [JobsSolution(()), *(JobsSolution([run]) for run in runs)]
    return max(alone, key=lambda solution: starcut.check(instance, solution).objective)


def test_the_worst_ratio_is_found_and_held_against_the_promise():
    limits = {"size": 3, "magnitude": 60, "examples": 100}
    assert not testing.fuzz(best_single_job, "jobs", within=Fraction(1, 3), **limits)
    (failure,) = testing.fuzz(best_single_job, "jobs", within=0.34, **limits)
    assert (failure.kind, failure.message[:17]) == ("below the promise", "a ratio of 0.3333")


def test_a_solver_that_always_gives_up_does_not_pass():
    (failure,) = testing.fuzz(
        lambda _: {"status": "unknown"}, "glass", expect="feasible", examples=20
    )
    assert failure.kind == "no solution"


def test_a_heuristic_may_miss_the_optimum_unless_it_claims_it():
    def kinds(answer):
        return [
            f.kind
            for f in testing.fuzz(lambda _: answer, "jobs", expect="feasible", examples=20, size=8)
        ]

    assert kinds(JobsSolution(())) == []
    assert kinds({"assignments": [], "objective": 1e-9}) == []
    assert kinds({"assignments": [], "status": "Optimal"})[0] == "missed optimum"
    assert kinds({"assignments": [], "objective": float("nan")}) == ["wrong value"]
    assert kinds({"assignments": [], "bound": 0}) == ["false bound"]
    assert kinds(None) == ["no solution"]
    assert kinds("done") == ["invalid"]


@pytest.mark.parametrize("liar", ["enumeration", "cpsat", "pulp"])
def test_each_ground_truth_takes_its_turn_and_a_lie_is_our_fault(monkeypatch, liar):
    ask, lie = oracles._ask, Truth(0, JobsSolution(()), is_proven=True)
    monkeypatch.setattr(
        oracles, "_ask", lambda own, name, *rest: lie if name == liar else ask(own, name, *rest)
    )
    judge = judge_of(exact, "jobs", oracle=partial(oracles.ask_afresh, PROBLEMS["jobs"], None))
    findings = (judge.examine(Example(generate_jobs(2, seed=k), is_tiny=True)) for k in range(40))
    assert {finding.failure.kind for finding in findings if finding.failure} == {OUR_FAULT}


def test_the_same_seed_finds_the_same_failure(monkeypatch):
    monkeypatch.setattr(oracles, "_SECONDS", 60)  # so that the machine's speed decides nothing
    monkeypatch.setattr(explain, "SHRINKING_SECONDS", 120)
    solver, problem, options = PLANTED["deadline one late"]
    first, second = (
        testing.fuzz(solver, problem, examples=30, seed=5, size=8, time_limit=60, **options)
        for _ in range(2)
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
