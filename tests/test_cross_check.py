"""Every row of the method table, against the ground truths, on instances of its own class."""

from functools import cache

import pytest
from hypothesis import given
from hypothesis import strategies as st

import starcut
from starcut.problems import METHODS, PROBLEMS


@cache
def instances_for(method):
    strategy = PROBLEMS[method.problem].load_domain().strategy
    return strategy(**method.narrowing()).filter(lambda drawn: not method.objection(drawn))


def solve(instance, method, **limits):
    return starcut.solve(instance, method, workers=1, **limits)


@pytest.mark.parametrize("method", METHODS, ids=lambda m: f"{m.problem}-{m.name}")
@given(draw=st.data())
def test_method_agrees_with_the_ground_truth(method, draw):
    instance = draw.draw(instances_for(method))
    # The quicker ground truth is asked more often.
    quick, slow = ("cpsat", "enumeration")[:: 1 if method.problem == "jobs" else -1]
    oracles = [name for name in (*[quick] * 5, slow) if name != method.name]
    truth = solve(instance, draw.draw(st.sampled_from(oracles)))
    assert truth.status in ("optimal", "infeasible")
    if method.guarantee == "optimal":
        result = solve(instance, method.name)
        assert (result.status, result.objective) == (truth.status, truth.objective)
        return
    result = solve(instance, method.name, iterations=30 if method.problem == "jobs" else 300)
    if truth.status == "infeasible":
        assert result.solution is None
    elif result.solution is not None:
        sign = -1 if method.problem == "glass" else 1
        assert sign * result.objective <= sign * truth.objective
        assert result.bound is None or sign * result.bound >= sign * truth.objective
    else:
        assert (method.problem, result.status) == ("glass", "unknown")


@pytest.mark.parametrize("problem", PROBLEMS)
@given(draw=st.data())
def test_bound_never_cuts_off_the_optimum(problem, draw):
    method = PROBLEMS[problem].method("cpsat")
    instance = draw.draw(instances_for(method))
    truth, result = solve(instance, "enumeration"), starcut.bound(instance)
    if truth.status == "optimal":
        sign = -1 if problem == "glass" else 1
        assert sign * result.bound >= sign * truth.objective
    else:
        assert result.status in ("infeasible", "unknown")
