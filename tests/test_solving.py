"""Nothing that a method says reaches the user unchecked."""

import threading
from fractions import Fraction

import pytest

import starcut
from starcut.instances import Certificate, Observation, StarsInstance, StarsSolution, Target, Window
from starcut.problems.method import Method

INSTANCE = StarsInstance(1, [Target(4, [Window(0, 0, 3, 2)]), Target(6, [Window(0, 0, 3, 2)])])
FIRST = StarsSolution([Observation(0, 0, 0, 2)])


def solve_with(monkeypatch, method, **limits):
    monkeypatch.setattr(Method, "load", lambda _: lambda _, run: method(run))
    return starcut.solve(INSTANCE, **limits)


@pytest.mark.parametrize(
    ("method", "message"),
    [
        (lambda run: run.offer(4, StarsSolution([Observation(0, 0, 2, 4)])), "invalid solution"),
        (lambda run: run.offer(5, FIRST), "claimed 5, the checker says 4"),
        (lambda run: (run.offer(4, FIRST), run.prove(3)), "4 beats the bound 3"),
        (lambda run: (run.offer(4, FIRST), run.refute("no")), "claimed that there is none"),
        (lambda run: (run.offer(4, FIRST), run.prove(4, Certificate(4, [0, 0]))), "prove only 6"),
    ],
)
def test_a_wrong_claim_is_an_internal_error(monkeypatch, method, message):
    with pytest.raises(starcut.InternalError, match=message):
        solve_with(monkeypatch, method)


def test_an_internal_error_is_exit_code_3(cli, monkeypatch):
    starcut.write("s.json", INSTANCE)
    monkeypatch.setattr(Method, "load", lambda _: lambda _, run: run.offer(5, FIRST))
    assert cli("solve s.json")[0] == 3


def test_a_method_that_overruns_is_ended_and_its_results_stand(monkeypatch):
    def endless(run):
        run.offer(4, FIRST)
        run.prove(6)
        while True:
            run.check()

    before = threading.active_count()
    monkeypatch.setattr("starcut.solving.GRACE", 600)
    result = solve_with(monkeypatch, endless, time_limit=0.1)
    assert (result.status, result.objective, result.gap) == ("feasible", 4, pytest.approx(1 / 3))
    assert threading.active_count() <= before


def test_limits_may_be_written_as_floats_if_they_are_whole():
    limits = {"iterations": 1e4, "seed": 2.0, "workers": 1.0, "memory_limit": 1e2}
    assert starcut.solve(INSTANCE, "cpsat", **limits).objective == 6
    with pytest.raises(starcut.InputError, match=r"iterations is 2\.5, but must be a whole"):
        starcut.solve(INSTANCE, iterations=2.5)


def test_a_result_with_a_huge_objective_can_be_shown():
    huge = Fraction(7**6000 + 1, 7**6000)
    assert "objective=<about 1.0>" in repr(
        starcut.Result("feasible", huge, 2, 0.5, None, "auto", 1)
    )
