"""Nothing that a method says reaches the user unchecked."""

import threading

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


def test_a_method_that_overruns_is_left_behind(monkeypatch):
    release = threading.Event()
    result = solve_with(
        monkeypatch, lambda run: (run.offer(4, FIRST), run.prove(6), release.wait()), time_limit=0.1
    )
    release.set()
    assert (result.status, result.objective, result.gap) == ("feasible", 4, pytest.approx(1 / 3))
