import json
import re
import shlex
import shutil
import sys
from pathlib import Path

import pytest

import starcut
from tests.harness.helpers import is_gone, wait_until

SOLVERS = """
import os, subprocess, sys, time
from starcut.instances import JobsSolution

def lazy(instance):
    print("chatter")
    return JobsSolution(())

def remembers(instance, cache={}):
    import starcut
    return cache.setdefault(len(instance.jobs), starcut.solve(instance, "lbp-list").solution)

def hungry(instance):
    if any(job.deadline > 10**5 for job in instance.jobs):
        raise MemoryError
    return JobsSolution(())

def moody(instance):
    if len(instance.jobs) == 2:
        child = subprocess.Popen(["sleep", "600"], start_new_session=True)
        with open("children", "a") as file:
            print(child.pid, file=file)
        time.sleep(600)
    if len(instance.jobs) == 4:
        os.abort()
    if len(instance.jobs) == 5:
        raise KeyError("five")
    return JobsSolution(())
"""


@pytest.fixture(autouse=True)
def solvers(cli):
    Path("my solvers.py").write_text(SOLVERS)


def test_a_failure_is_saved_and_its_command_replays_it(cli):
    code, output, _ = cli(
        "fuzz jobs --expect optimal --examples 20 --machines 2 --json --solver",
        "my solvers.py:lazy",
    )
    (failure,) = json.loads(output)["solvers"][0]["failures"]
    folder = Path(failure["folder"])
    assert (code, failure["kind"]) == (1, "missed optimum")
    assert {p.name for p in folder.iterdir()} == {
        "instance.json",
        "answer.json",
        "optimum.json",
        "picture.png",
        "failure.txt",
    }
    instance = starcut.read(folder / "instance.json")
    assert (len(instance.jobs), instance.machines) == (1, 2)
    code, output, _ = cli(
        "", *shlex.split((folder / "failure.txt").read_text().splitlines()[-1])[1:]
    )
    assert code == 1
    assert failure["message"] in output


def test_hangs_and_deaths_are_reported_and_leave_no_process_behind(cli):
    code, output, _ = cli(
        "fuzz jobs --examples 50 --size 5 --magnitude 30 --time-limit 1 --json --solver",
        "my solvers.py:moody",
    )
    assert code == 1
    assert {f["kind"] for f in json.loads(output)["solvers"][0]["failures"]} == {"hang", "crash"}
    pids = Path("children").read_text().split()
    assert pids
    wait_until(lambda: all(is_gone(int(pid)) for pid in pids))


def replayed(cli, failure):
    line = Path(failure["folder"], "failure.txt").read_text().splitlines()[-1]
    return cli("", *shlex.split(line)[1:])


def test_stale_state_is_saved_with_the_calls_that_lead_to_it(cli):
    flags = "--model LBP --machines 1 --no-releases --size 2 --examples 30 --json --solver"
    code, output, _ = cli(f"fuzz jobs {flags}", "my solvers.py:remembers")
    (failure,) = json.loads(output)["solvers"][0]["failures"]
    assert (code, "keeps state" in failure["message"]) == (1, True)
    assert replayed(cli, failure)[0] == 1
    shutil.rmtree(Path(failure["folder"], "earlier-001"))
    assert replayed(cli, failure)[0] == 0


def test_progress_and_coverage_are_told_and_want_of_memory_is_no_fault(cli):
    code, output, progress = cli(
        "fuzz jobs --size 8 --examples 100 --solver", "my solvers.py:hungry"
    )
    assert code == 0
    assert "6 to 8 jobs" in progress
    assert re.search(r"\d+ with a proven optimum; up to 8 jobs, and numbers up to \d", output)
    assert "too slow for times of" in output


def test_a_broken_promise_is_saved_and_replayed(cli):
    code, output, _ = cli(
        "fuzz jobs --within 0.9 --size 3 --examples 20 --json --solver", "my solvers.py:lazy"
    )
    (report,) = json.loads(output)["solvers"]
    assert (code, report["worst_ratio"]) == (1, 0)
    assert "below the promise" in replayed(cli, report["failures"][0])[1]


def test_a_program_gets_files_and_no_shell(cli):
    script = 'import sys; open(sys.argv[2], "w").write("1 0"); print(\'{"objective": 0}\')'
    command = (
        f"{shlex.quote(sys.executable)} -c {shlex.quote(script)} "
        f"{{instance}} {{solution}} ; touch {{seed}}"
    )
    assert cli("fuzz stars --catusse --examples 10 --time-limit 60 --command", command)[0] == 0
    assert not Path("0").exists()
    code, output, _ = cli("fuzz glass --examples 3 --time-limit 60 --command", command)
    assert code == 1
    assert "invalid: " in output


def test_a_program_meets_fractions_only_on_request_and_its_files_are_saved(cli):
    Path("whole.sh").write_text('if grep "priority.*[./]" "$1" >&2; then exit 3; fi; echo 0 > "$2"')
    flags = "fuzz stars --catusse --examples 30 --size 4 --time-limit 60 --json"
    command = "sh whole.sh {instance} {solution}"
    assert cli(f"{flags} --command", command)[0] == 0
    code, output, _ = cli(f"{flags} --full-range --command", command)
    (failure,) = json.loads(output)["solvers"][0]["failures"]
    assert (code, failure["kind"]) == (1, "crash")
    assert "priority" in Path(failure["folder"], "program", "stderr.txt").read_text()
    assert "--full-range" in Path(failure["folder"], "failure.txt").read_text()
    assert replayed(cli, failure)[0] == 1


def test_our_own_methods_pass(cli):
    code, output, _ = cli("fuzz jobs --method algorithm-8 --examples 30 --json")
    (report,) = json.loads(output)["solvers"]
    assert (code, report["failures"]) == (0, [])
    assert report["examples"] > 20


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--solver", "missing.py:f"], "missing.py: cannot be read"),
        (["--solver", "my solvers.py:other"], "has no function other"),
        (["--command", "no-such-program {instance} {solution}"], "there is no program"),
        (["--command", "prog"], "must hold {instance} and {solution}"),
        (["--magnitude", "2^3"], "magnitude is 8, but"),
        (["--within", "90"], "not a ratio"),
        (["--within", "0.9", "--expect", "optimal"], "is for heuristics"),
        (["--no-defects"], "defects does not apply to jobs"),
        (["--method", "algorithm-8", "--machines", "2"], "no instance fits"),
    ],
)
def test_usage_errors_are_not_counterexamples(cli, words, message):
    code, _, error = cli("fuzz jobs --examples 5", *words)
    assert (code, message in error) == (2, True)
