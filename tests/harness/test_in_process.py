import threading
from contextlib import closing

import pytest

from starcut.harness.in_process import Rehearsed
from starcut.instances import JobsSolution, generate_jobs
from starcut.instances.errors import InputWarning, SolverError


def test_a_solver_that_never_returns_is_ended_and_not_called_here():
    calls = []

    def stubborn(instance):
        calls.append(instance)
        threading.Event().wait()

    with closing(Rehearsed(stubborn, 0.05)) as solver, pytest.raises(SolverError, match="within"):
        solver(generate_jobs(1))
    assert calls == []


def test_the_call_that_counts_is_made_in_this_process():
    calls = []
    with closing(Rehearsed(lambda _: calls.append(1) or JobsSolution([]), 600)) as solver:
        assert solver(generate_jobs(1)).solution == JobsSolution([])
    assert calls == [1]


def test_a_solver_that_cannot_travel_still_runs():
    lock = threading.Lock()
    solver = Rehearsed(lambda _: lock and JobsSolution([]), 600)
    with closing(solver), pytest.warns(InputWarning, match="has no time limit"):
        assert solver(generate_jobs(1)).solution == JobsSolution([])
