"""A run's limits reach every part of its work."""

import sys
from pathlib import Path

import pytest

import starcut
from starcut.engine.run import Budget, OutOfTimeError, Run
from starcut.exact.jobs import splitting
from starcut.harness.isolated import Isolated
from starcut.instances import generate_jobs
from starcut.problems.jobs import auto
from tests.conftest import CASES


def test_a_trial_of_splitting_keeps_the_memory_limit(monkeypatch):
    run, visit, sizes = Run(Budget(1e6, memory=2**16)), splitting._Search._visit, []

    def watched(search, *arguments):
        sizes.append(search._remembered)
        run.stopped = len(sizes) >= 300
        return visit(search, *arguments)

    monkeypatch.setattr(splitting._Search, "_visit", watched)
    with pytest.raises(OutOfTimeError):
        auto.solve(starcut.read(CASES / "jobs" / "splitting_memory.json"), run)
    assert 2**15 < max(sizes) <= 2**16


def test_the_longest_reserve_comes_off_the_whole_run():
    whole = Run(Budget(seconds=100))
    side = whole.side_run()
    for seconds in (2, 5, 3):
        side.reserve(seconds)
    assert whole.budget.seconds == 95


def test_only_a_long_loop_is_ended():
    (run := Run(Budget())).stopped = True
    assert list(run.checking(range(4), every=5)) == [0, 1, 2, 3]
    with pytest.raises(OutOfTimeError):
        list(run.checking(range(5), every=5))


class Text(str):
    def __repr__(self):
        return "Text()"


def test_children_start_whatever_is_on_the_path(monkeypatch):
    instance, process = generate_jobs(6, "plp", releases=True), Isolated()
    optimum = starcut.solve(instance, "cpsat").objective
    monkeypatch.setattr(sys, "path", [*sys.path, Path.cwd(), None, Text("it's é")])
    monkeypatch.setattr("starcut.engine.mip._MOST_IN_PROCESS", 2)
    assert starcut.solve(instance, "pulp").objective == optimum
    try:
        assert process.call(None, eval, "__import__('sys').path[-1]") == "it's é"
    finally:
        process.close()


def test_a_child_that_exits_is_not_said_to_be_killed(monkeypatch):
    monkeypatch.setattr("starcut.engine.mip._MOST_IN_PROCESS", 2)
    exiting = [sys.executable, "-c", "raise SystemExit(7)"]
    monkeypatch.setattr("starcut.engine.ahead.python_command", lambda _: exiting)
    with pytest.raises(starcut.NotApplicableError, match="exited early, with code 7"):
        starcut.solve(generate_jobs(6), "pulp")
