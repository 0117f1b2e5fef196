"""starcut in another's program: it breaks nothing there, and leaves nothing running."""

import errno
import os
import signal
import subprocess
import sys
import threading

import numba
import pulp
import pytest
from numba.core import caching
from numba.experimental import jitclass

import starcut
from starcut.engine import compiled
from starcut.engine.clock import off_the_clock
from starcut.engine.run import Budget, Run
from starcut.engine.worker import Worker
from starcut.instances import (
    Defect,
    GlassInstance,
    Item,
    Parameters,
    generate_glass,
    generate_jobs,
    generate_stars,
)
from tests.conftest import CASES

BOUND = "import starcut; print(starcut.bound(starcut.instances.generate_stars(12, 2)).bound)"


def python(program, **variables):
    done = subprocess.run(
        [sys.executable, "-c", program], env=os.environ | variables, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_the_callers_jitclass_works_after_a_solve():
    starcut.solve(generate_stars(12, 2), iterations=10)

    @jitclass([("count", numba.int64)])
    class Counter:
        def __init__(self, count):
            self.count = count

    assert Counter(3).count == 3


def test_one_runs_compilation_does_not_stop_anothers_clock():
    mine, theirs = Run(Budget()), Run(Budget())
    paused, released = threading.Event(), threading.Event()

    def compile_something():
        with off_the_clock():
            paused.set()
            released.wait()

    thread = theirs.start_thread(compile_something)
    paused.wait()
    before = mine.elapsed, theirs.elapsed
    released.wait(0.01)
    after = mine.elapsed, theirs.elapsed
    released.set()
    thread.join()
    assert (after[0] > before[0], after[1] == before[1]) == (True, True)


@pytest.mark.parametrize(
    ("method", "instance"),
    [
        ("pulp", generate_jobs(300, "plp", machines=2, releases=True)),
        ("algorithm-13", generate_jobs(1200, "lbp", machines=5, preemptive=True, releases=True)),
    ],
)
def test_ctrl_c_ends_the_worker_of_a_library_that_cannot_stop(method, instance, monkeypatch):
    workers, begin = [], Worker.begin

    def noted(worker, *task):
        begin(worker, *task)
        workers.append(worker.process)

    def interrupt_once_it_works(_):
        if workers:
            raise KeyboardInterrupt

    monkeypatch.setattr(Worker, "begin", noted)
    monkeypatch.setattr("starcut.solving.GRACE", 600)
    threads = threading.active_count()
    limits = {"time_limit": 600, "memory_limit": 4096, "on_progress": interrupt_once_it_works}
    assert starcut.solve(instance, method, **limits).interrupted
    assert [process.returncode for process in workers] == [-signal.SIGKILL]
    assert threading.active_count() <= threads


def test_a_large_model_is_solved_in_a_child_with_the_same_result(monkeypatch):
    instance = generate_jobs(6, "plp", releases=True)
    optimum = starcut.solve(instance, "cpsat").objective
    monkeypatch.setattr("starcut.engine.mip._MOST_IN_PROCESS", 2)
    monkeypatch.setattr(pulp.LpProblem, "solve", lambda *_: pytest.fail("solved in this process"))
    result = starcut.solve(instance, "pulp")
    assert (result.status, result.objective) == ("optimal", optimum)


def test_highs_gets_the_workers_and_its_solutions_count_before_it_returns(monkeypatch):
    solve, threads = pulp.LpProblem.solve, []

    def cut_off(problem, solver):
        solve(problem, solver)
        threads.append(problem.solverModel.getOptionValue("threads")[1])
        raise starcut.engine.run.RunIsOver

    instance = generate_jobs(8, "plp", releases=True)
    optimum = starcut.solve(instance, "cpsat").objective
    monkeypatch.setattr(pulp.LpProblem, "solve", cut_off)
    assert [starcut.solve(instance, "pulp", workers=n).objective for n in (1, 3)] == [optimum] * 2
    assert threads == [1, 3]


def test_damaged_cache_files_are_compiled_again_even_with_the_jit_switched_off(tmp_path):
    first = python(BOUND, STARCUT_CACHE=str(tmp_path))
    files = sorted(tmp_path.rglob("*.nb?"))
    for file in [*(f for f in files if f.suffix == ".nbc"), files[-1]]:
        file.write_bytes(b"")
    assert python(BOUND, STARCUT_CACHE=str(tmp_path), NUMBA_DISABLE_JIT="1") == first
    assert all(file.stat().st_size for file in files)


def test_a_full_disk_under_the_cache_costs_only_the_cache(tmp_path, monkeypatch):
    def fail(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(compiled, "cache_folder", lambda _: tmp_path)
    monkeypatch.setattr(caching.IndexDataCacheFile, "save", fail)
    assert compiled.kernel(lambda number: number + 1)(2) == 3


def test_times_late_in_a_long_night_keep_their_order():
    result = starcut.solve(starcut.read(CASES / "late_in_a_long_night.json"), iterations=300)
    assert (result.status, str(result.objective)) == ("optimal", "370/33")


@pytest.mark.parametrize("method", ["beam", "mba"])
def test_more_ruined_plates_than_sixteen_bits_can_count(method):
    ruined, plates = 33_000, Parameters(33_001, 8, 6, 1, 8, 1, 1)
    defects = [Defect(plate, 0, 0, 8, 6) for plate in range(ruined)]
    result = starcut.solve(GlassInstance([Item(0, 2, 6, 0, 1)], defects, plates), method)
    assert result.objective == ruined * 48


def test_cpsat_with_one_worker_does_not_creep():
    instance = starcut.read(CASES / "jobs" / "slow_for_one_worker.json")
    result = starcut.solve(instance, "cpsat", workers=1)
    assert (result.status, len(result.history) < 100) == ("optimal", True)


def test_what_is_cached_has_one_signature_and_its_folder_depends_on_how_it_is_compiled():
    """Two processes that cached different signatures at once could mix up their files."""
    for method in ("auto", "mba"):
        starcut.solve(generate_glass(12), method, workers=1, iterations=50)
    cached = [
        function
        for name, module in list(sys.modules.items())
        if name.startswith("starcut.")
        for function in vars(module).values()
        if numba.extending.is_jitted(function)
        if isinstance(function._cache, caching.FunctionCache)
    ]
    assert max(len(function.signatures) for function in cached) == 1
    assert "starcut.engine.routines" in compiled._sources("starcut.heuristics.glass.beam", {})
