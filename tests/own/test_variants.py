"""Our models with a user's rules, starting solutions, and users' instances for the fuzzer."""

from functools import partial

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import starcut
from starcut import testing
from starcut.instances import (
    Assignment,
    GlassInstance,
    Item,
    Job,
    JobsInstance,
    JobsSolution,
    Parameters,
    generate_stars,
)
from starcut.instances.record import replace
from starcut.problems import METHODS, PROBLEMS
from starcut.verify.fuzz.records import mapped
from tests.test_cross_check import instances_for

FEW = settings(max_examples=settings().max_examples // 3)


def add(model, constraint):
    if hasattr(model.raw, "proto"):
        model.raw.add(constraint)
    else:
        model.raw += constraint


@pytest.mark.parametrize("solver", ["cpsat", "pulp"])
@pytest.mark.parametrize("name", ["jobs", "stars", "glass"])
@FEW
@given(draw=st.data())
def test_a_model_has_the_optimum_and_its_variables_mean_what_they_say(name, solver, draw):
    instance = draw.draw(PROBLEMS[name].instances(size=3 if name == "glass" else 4))
    truth = starcut.solve(instance, "cpsat", workers=1)
    if truth.status == "infeasible" and name == "glass":
        return
    model = starcut.model(instance, solver)
    if truth.solution is not None and draw.draw(st.booleans()):
        model.hint(truth.solution)
        for variable, value in model._model.settings(truth.solution):
            add(model, variable == value)
    result = model.solve(workers=1)
    assert (result.status, result.objective) == (truth.status, truth.objective)


@pytest.mark.parametrize("solver", ["cpsat", "pulp"])
@pytest.mark.parametrize("name", ["jobs", "stars"])
@FEW
@given(draw=st.data())
def test_a_model_leaves_out_no_solution_for_being_poor(name, solver, draw):
    """A rule may forbid all the better ones."""
    instance = draw.draw(PROBLEMS[name].instances(size=4))
    if name == "jobs":
        keen = replace(
            instance,
            jobs=[Job(release=j.release, deadline=j.deadline, rate=1) for j in instance.jobs],
        )
    else:
        keen = mapped(instance, {"profit": lambda profit: 20 - profit})
    if (poor := starcut.solve(keen, "cpsat", workers=1).solution) is not None:
        model = starcut.model(instance, solver)
        for variable, value in model._model.settings(poor):
            add(model, variable == value)
        assert model.solve(workers=1).objective >= starcut.check(instance, poor).objective


def first_job_runs(instance, schedule):
    if instance.jobs and not any(each.job == 0 for each in schedule.assignments):
        raise starcut.Invalid("job 0 does not run")


def require_first_job(instance, model):
    if instance.jobs:
        add(model, model.runs[0] == 1)


MANDATORY = starcut.variant(
    "jobs", "first", check=first_job_runs, cpsat=require_first_job, pulp=require_first_job
)


@pytest.mark.parametrize("method", ["auto", "cpsat", "pulp"])
def test_a_rule_may_need_a_job_that_earns_nothing(method):
    instance = JobsInstance(jobs=[Job(deadline=2), Job(deadline=3, rate=5)])
    result = starcut.solve(instance, method, problem=MANDATORY)
    assert (result.status, result.objective) == ("optimal", 10)
    assert starcut.bound(instance, problem=MANDATORY).bound == 15
    plain = starcut.solve(instance).solution
    assert starcut.check(instance, plain, problem=MANDATORY).violations == ("job 0 does not run",)


def test_the_two_models_of_a_variant_agree_and_the_plain_solver_fails_it():
    def solver(problem, instance):
        return starcut.solve(instance, "cpsat", problem=problem, workers=1)

    assert (
        testing.fuzz(partial(solver, MANDATORY), MANDATORY, examples=20, size=4, magnitude=30) == []
    )
    (failure,) = testing.fuzz(partial(solver, None), MANDATORY, examples=20, size=4, magnitude=30)
    assert (failure.message, len(failure.instance.jobs)) == ("job 0 does not run", 1)


def test_a_variant_says_that_its_times_are_whole_and_holds_solutions_to_that():
    instance = JobsInstance(jobs=[Job(deadline=1, rate=1)])
    half = JobsSolution([Assignment(0, 0, 0, "1/2")])
    (violation,) = starcut.check(instance, half, problem=MANDATORY).violations
    assert violation == "the time 0.5 is too fine: a variant is in whole units of time"


def test_a_job_that_does_not_run_is_not_held_to_its_window():
    model = starcut.model(
        JobsInstance(jobs=[Job(release=2, deadline=3, rate=1), Job(deadline=3, rate=5)])
    )
    model.raw.add(model.end[0] <= model.start[1])
    assert model.solve().objective == 15


def test_a_rule_that_the_model_lacks_is_said_to_be_the_models_fault():
    lax = starcut.variant("jobs", "lax", check=first_job_runs, cpsat=lambda *_: None)
    instance = JobsInstance(jobs=[Job(deadline=2), Job(deadline=3, rate=5)])
    with pytest.raises(starcut.InputError, match=r"model of cpsat allows .* job 0 does not run"):
        starcut.solve(instance, problem=lax)


@pytest.mark.parametrize(("plate", "status"), [(1, "optimal"), (2, "unknown")])
@pytest.mark.filterwarnings("ignore:the model has no solution")
def test_a_glass_model_with_too_few_plates_proves_no_infeasibility(plate, status):
    items = [Item(0, 4, 4, 0, 1), Item(1, 4, 4, 1, 1)]
    model = starcut.model(GlassInstance(items, (), Parameters(9, 12, 8, 1, 12, 1, 1)))
    model.raw.add(model.plate[1] == plate)
    assert model.solve().status == status


def test_a_changed_objective_and_a_wrong_name_are_refused():
    model = starcut.model(generate_stars(5, 1))
    with pytest.raises(AttributeError, match="has no seen; it has raw, observed, start"):
        _ = model.seen
    model.raw.maximize(sum(model.observed.values()))
    with pytest.raises(starcut.InputError, match="but check at"):
        model.solve()


@pytest.mark.parametrize(
    "method",
    [m for m in METHODS if m.name in ("auto", "cpsat") or m.guarantee == "feasible"],
    ids=lambda m: f"{m.problem}-{m.name}",
)
@settings(max_examples=settings().max_examples // 8)
@given(draw=st.data())
def test_no_method_returns_less_than_its_start(method, draw):
    instance = draw.draw(instances_for(method))
    best = starcut.solve(instance, "cpsat", workers=1)
    if best.solution is not None:
        result = starcut.solve(instance, method.name, start=best.solution, workers=1, iterations=30)
        assert result.objective == best.objective


def test_an_invalid_start_is_refused():
    instance = JobsInstance(jobs=[Job(deadline=2)])
    with pytest.raises(starcut.InputError, match="start: not a valid solution: job 0 does not"):
        starcut.solve(instance, problem=MANDATORY, start=JobsSolution(()))


def idle(_):
    return JobsSolution(())


def test_a_variant_may_narrow_its_class():
    def on_the_first_machine(instance, model):
        for job in range(len(instance.jobs)):
            model.raw.add(model.on[job, 0] == model.runs[job])

    own = starcut.variant(
        "jobs",
        "one",
        check=lambda *_: None,
        cpsat=on_the_first_machine,
        preemptive=False,
        machines=1,
    )
    assert testing.fuzz(partial(starcut.solve, method="cpsat"), own, examples=10, size=3) == []


def test_a_filter_holds_while_shrinking():
    (failure,) = testing.fuzz(idle, "jobs", examples=20, size=4, filter=lambda i: len(i.jobs) > 2)
    assert len(failure.instance.jobs) == 3


def test_a_users_strategy_gives_every_instance():
    def instances(size):
        job = st.builds(Job, deadline=st.integers(7, 9), rate=st.integers(2, 4))
        return st.builds(JobsInstance, jobs=st.lists(job, max_size=size))

    (failure,) = testing.fuzz(idle, "jobs", examples=20, size=4, instances=instances)
    assert failure.instance.jobs == (Job(deadline=7, rate=2),)
