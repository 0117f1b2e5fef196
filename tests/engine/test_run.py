"""A run's limits reach every part of its work."""

import shutil
import sys
import threading
from pathlib import Path

import pytest

import starcut
from starcut.engine.run import Budget, Run, RunIsOver
from starcut.engine.worker import Worker
from starcut.exact.jobs import splitting
from starcut.instances import generate_jobs
from starcut.problems.jobs import auto
from starcut.problems.method import Method
from tests.conftest import CASES


def test_a_trial_of_splitting_keeps_the_memory_limit(monkeypatch):
    run, visit, sizes = Run(Budget(1e6, memory=2**16)), splitting._Search._visit, []

    def watched(search, *arguments):
        sizes.append(search._remembered)
        run.stopped = len(sizes) >= 300
        return visit(search, *arguments)

    monkeypatch.setattr(splitting._Search, "_visit", watched)
    with pytest.raises(RunIsOver):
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
    with pytest.raises(RunIsOver):
        list(run.checking(range(5), every=5))


class Text(str):
    def __repr__(self):
        return "Text()"


def test_children_start_whatever_is_on_the_path(monkeypatch):
    instance, process = generate_jobs(6, "plp", releases=True), Worker()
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
    monkeypatch.setattr(sys, "executable", shutil.which("false"))
    with pytest.raises(starcut.NotApplicableError, match=r"exited with code 1$"):
        starcut.solve(generate_jobs(6), "pulp")


def test_solve_does_not_wait_for_a_method_that_never_looks_at_its_run(monkeypatch):
    released = threading.Event()
    monkeypatch.setattr(Method, "load", lambda _: lambda *_: released.wait())
    try:
        assert starcut.solve(generate_jobs(2), time_limit=0.01).status == "unknown"
    finally:
        released.set()
