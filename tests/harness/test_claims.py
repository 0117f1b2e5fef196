"""No claim slips through because of how, or when, it was made."""

import enum
import json
import sys
from fractions import Fraction
from pathlib import Path
from types import SimpleNamespace

import pytest

import starcut
from starcut import testing
from starcut.harness.answers import answer_of
from starcut.instances import JobsSolution, generate_jobs
from starcut.verify.fuzz.answer import audit

IDLE = "from starcut.instances import JobsSolution\n\n"
IDLE += "def quiet(_): return JobsSolution(())\n"
IDLE += "def liar(_): return {'solution': JobsSolution(()), 'status': 'optimal'}\n"
IDLE += "def quitter(_): return {'status': 'timeout'}\n"
PROGRAM = """import sys, time
time.sleep(float(sys.argv[3]))
open(sys.argv[2], "w").write('{"problem": "jobs", "version": 1, "assignments": []}')
"""


@pytest.fixture(autouse=True)
def files(cli):
    starcut.write("jobs.json", generate_jobs(4))
    Path("idle.py").write_text(IDLE)
    Path("program.py").write_text(PROGRAM)


@pytest.mark.parametrize(
    ("said", "meant"),
    [
        (enum.Enum("Status", "OPTIMAL").OPTIMAL, "optimal"),
        ("HighsModelStatus.kOptimal", "optimal"),
        ("proven_optimal", "optimal"),
        ("INFEASIBLE", "infeasible"),
        ("suboptimal", "feasible"),
        ("timeout", "feasible"),
    ],
)
def test_a_status_is_understood_however_it_is_spelled(said, meant):
    assert answer_of({"solution": JobsSolution(()), "status": said}, "jobs").status == meant


def test_a_status_that_is_a_number_claims_nothing_and_is_said_to(cli):
    Path("coded.py").write_text(f"{IDLE}def solve(i): return dict(solution=quiet(i), status=1)\n")
    code, _, error = cli("bench jobs.json --solver coded.py:solve -o out")
    assert (code, "the status 1 claims nothing" in error) == (0, True)
    code, output, _ = cli("fuzz jobs --solver coded.py:solve --replay jobs.json")
    assert (code, "only validity was checked" in output) == (0, True)


def test_a_replay_finds_a_broken_relation_from_the_side_on_which_the_solver_is_right(cli):
    Path("in_order.py").write_text(
        "from starcut.instances import *\n"
        "def solve(instance):\n"
        "    runs = []\n"
        "    for k, job in enumerate(instance.jobs):\n"
        "        start = runs[-1].end if runs else 0\n"
        "        if start + job.p_max <= job.deadline:\n"
        "            runs.append(Assignment(k, 0, start, start + job.p_max))\n"
        "    return JobsSolution(runs)\n"
    )
    Path("sorted.csv").write_text("deadline,p_max,rate\n1,1,3\n2,1,3\n")
    line = "fuzz jobs --solver in_order.py:solve --model LBP --machines 1 --no-releases"
    code, output, _ = cli(f"{line} --expect optimal --replay sorted.csv")
    assert (code, "broken relation" in output) == (1, True)


def test_a_status_that_lacks_its_solution_is_a_fault():
    answer = answer_of({"status": "feasible", "objective": 10**9}, "jobs")
    assert audit(starcut.check, generate_jobs(4), answer)[1][0] == "invalid"


def test_an_earlier_run_in_the_folder_refutes_a_later_claim(cli):
    assert cli("bench jobs.json --method auto -o out")[0] == 0
    code, output, _ = cli("bench jobs.json --solver idle.py:liar -o out")
    assert (code, "false claim" in output) == (1, True)


def test_a_changed_program_is_run_again(cli):
    command = f"{sys.executable} program.py {{instance}} {{solution}} 0"
    assert cli("bench jobs.json -o out --command", command)[0] == 0
    Path("program.py").write_text("raise SystemExit(7)")
    assert cli("bench jobs.json -o out --command", command)[0] == 1


def test_a_program_may_use_all_the_time_that_it_is_told(cli):
    command = f"{sys.executable} program.py {{instance}} {{solution}} {{time_limit}}"
    assert cli("fuzz jobs --replay jobs.json --time-limit 0.3 --command", command)[0] == 0


def test_the_summary_says_when_only_validity_was_checked(cli):
    code, output, _ = cli("fuzz jobs --solver idle.py:quiet --replay jobs.json")
    assert (code, "only validity was checked on 1 of them" in output) == (0, True)


def test_giving_up_on_everything_replays_as_a_failure(cli):
    report = cli("fuzz jobs --solver idle.py:quitter --examples 10 --size 3 --json")[1]
    (folder,) = Path("starcut-failures").iterdir()
    assert "gave up on all" in json.dumps(json.loads(report))
    assert (
        cli((folder / "failure.txt").read_text().splitlines()[-1].removeprefix("starcut "))[0] == 1
    )


@pytest.mark.parametrize(
    ("problem", "key", "bound"),
    [("jobs", "upper_bound", 3), ("glass", "Lower Bound", 3), ("jobs", "lower_bound", None)],
)
def test_a_claim_counts_under_its_other_names(problem, key, bound):
    answer = answer_of({"Status": "infeasible", key: 3}, problem)
    assert (answer.status, answer.bound) == ("infeasible", bound)


def test_the_tightest_of_several_bounds_is_held_to():
    claims = {"solution": None, "bound": None, "upper_bound": 3, "best_bound": 9}
    assert [answer_of(c, "jobs").bound for c in (claims, SimpleNamespace(**claims))] == [3, 3]
    claims = {"bound_exact": "1/3", "upper_bound": 1 / 3, "dual_bound": "n/a", "best_bound": len}
    assert answer_of(claims, "jobs").bound == Fraction(1, 3)


@pytest.mark.parametrize(
    "claim",
    [
        "print('{'); print(json.dumps({'log': [{}], 'status': 'optimal'}, indent=1))",
        "print(json.dumps({'status': 'optimal', 'log': [{'step': 1}] * 9000}, indent=1))",
        "print('50%' + chr(13) + json.dumps({'status': 'optimal'}))",
    ],
)
def test_a_programs_claims_may_be_long_or_follow_a_progress_bar(cli, claim):
    Path("program.py").write_text(f"{PROGRAM}import json; {claim}")
    command = f"{sys.executable} program.py {{instance}} {{solution}} 0"
    assert "missed optimum" in cli("fuzz jobs --replay jobs.json --command", command)[1]


def test_a_reference_casts_doubt_on_a_claim_and_the_table_shows_it(cli):
    Path("ref.csv").write_text("instance,optimum\njobs,300\n")
    code, _, error = cli("bench jobs.json --solver idle.py:liar --reference ref.csv -o out")
    assert (code, "claims that 0 is optimal, but the reference is 300" in error) == (0, True)
    assert "| feasible | optimal | 0 |" in Path("out/results.md").read_text()


def test_a_solver_is_run_again_when_a_module_that_it_imports_has_changed(cli):
    Path("outer.py").write_text("import os, middle\nsolve = middle.solve\n")
    Path("middle.py").write_text("from inner import solve\n")
    Path("inner.py").write_text(f"{IDLE}solve = quiet\n")
    line = "bench jobs.json --solver outer.py:solve -o out --json"
    assert [("earlier run" in cli(line)[2]) for _ in range(2)] == [False, True]
    Path("inner.py").write_text("def solve(_): raise KeyError\n")
    assert [fault["status"] for fault in json.loads(cli(line)[1])["wrong"]] == ["crash"]


def test_a_misspelt_expectation_is_refused():
    with pytest.raises(starcut.InputError, match="must be optimal or feasible"):
        testing.assert_solves(lambda _: JobsSolution(()), generate_jobs(2), expect="Optimal")
