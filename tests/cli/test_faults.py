import errno
import os
import resource
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import starcut
from starcut.instances import generate_glass, generate_jobs
from starcut.problems.method import Method
from tests.harness.helpers import starcut_process


@pytest.mark.parametrize("kind", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_leaves_the_best_checked_solution(cli, kind):
    starcut.write("g", generate_glass(200))
    process = starcut_process("solve", "g", "--time-limit", 3000, "-o", "plan.csv")
    next(line for line in process.stderr if "objective" in line)
    process.send_signal(kind)
    output, _ = process.communicate(timeout=180)
    verdict = starcut.check(starcut.read("g"), starcut.read("plan.csv"))
    assert process.returncode == 0
    assert f"feasible: objective {verdict.objective}," in output


def test_an_unwritable_output_is_reported_before_the_solve(cli, monkeypatch):
    starcut.write("j.json", generate_jobs(5))
    monkeypatch.setattr(Method, "load", lambda _: pytest.fail("the solve started"))
    code, _, error = cli("solve j.json -o nowhere/plan.json")
    assert (code, "nowhere/plan.json: cannot be written" in error) == (2, True)


def test_a_full_disk_keeps_the_earlier_file_and_saves_the_work_elsewhere(cli, monkeypatch):
    starcut.write("j.json", generate_jobs(5))
    Path("plan.json").write_text("earlier")
    failures = [OSError(errno.ENOSPC, "No space left on device")]

    def sync(_):
        if failures:
            raise failures.pop()

    monkeypatch.setattr(os, "fsync", sync)
    code, _, error = cli("solve j.json -o plan.json")
    assert (code, Path("plan.json").read_text()) == (2, "earlier")
    assert sorted(os.listdir()) == ["j.json", "plan.json"]
    assert starcut.check(starcut.read("j.json"), starcut.read(error.split()[-2])).valid


def test_two_first_runs_at_once_leave_a_sound_cache(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("STARCUT_CACHE", str(tmp_path / "cache"))
    cli("generate stars --targets 30 -o s.json")
    firsts = [starcut_process("bound", "s.json") for _ in range(2)]
    outputs = [process.communicate() for process in firsts]
    outputs.append(starcut_process("bound", "s.json").communicate())
    assert len({output.split("(")[0] for output, _ in outputs}) == 1
    assert outputs[0][0].startswith("bound ")
    assert "compiling, once" in outputs[0][1] + outputs[1][1]
    assert "compiling" not in outputs[2][1]


@pytest.mark.parametrize(
    "text",
    [
        "Nb nights 1000000000\nNb obs 1000000000\n",
        '{"problem": "stars", "version": 1, "nights": 1000000000, "targets": []}',
        '{"problem": "jobs", "version": 1, "jobs": [{"deadline": 1000000000000000000}]}',
        '{"problem": "jobs", "version": 1, "jobs": [{"deadline": 1, "rate": "1e999999999"}]}',
        pytest.param("[" * 10**6, id="deep"),
    ],
)
def test_what_is_past_the_limits_is_refused_under_a_memory_cap(cli, text):
    Path("big").write_text(text)
    process = starcut_process(
        "solve", "big", preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (2**28, 2**28))
    )
    _, error = process.communicate()
    assert (process.returncode, "limit" in error, "memory" in error) == (2, True, False)


def test_help_and_check_import_nothing_heavy(cli):
    cli("generate glass --items 4 --tiny -o g")
    cli("solve g -o plan.csv")
    heavy = "{'numpy', 'numba', 'ortools', 'matplotlib', 'hypothesis', 'networkx', 'rich'}"
    code = f"run(['--help']); run(['check', 'g', 'plan.csv']); print({heavy} & set(sys.modules))"
    output = subprocess.check_output(
        [sys.executable, "-c", f"import sys; from starcut.cli.main import run; {code}"], text=True
    )
    assert output.splitlines()[-1] == "set()"
    assert output.splitlines()[-2].startswith("valid")


@pytest.mark.parametrize("order", [("pulp", "cpsat"), ("cpsat", "pulp")])
def test_highs_and_cpsat_share_a_process_in_either_order(order):
    code = (
        "import starcut as s; print(*(s.solve(s.instances.generate_jobs(4), "
        f"m).status for m in {order}))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "optimal optimal\n"


def test_after_compile_no_method_waits_for_the_compiler(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("STARCUT_CACHE", str(tmp_path / "cache"))
    assert starcut_process("compile", "stars").communicate()[0].startswith("stars: ready")
    cli("generate stars --targets 60 -o s.json")
    for method in ("auto", "lns", "annealing"):
        words = "solve", "s.json", "--iterations", 200, "--method", method
        output, progress = starcut_process(*words).communicate()
        assert ("objective" in output, "compiling" in progress) == (True, False)
