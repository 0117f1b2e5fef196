import csv
import json
import socket
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest

import starcut
from starcut.harness.answers import answer_of
from starcut.harness.contestants import Allowance, OurMethod
from starcut.harness.runs import Task, perform
from starcut.instances import generate_jobs, generate_stars
from starcut.problems import PROBLEMS
from tests.harness.helpers import is_gone, starcut_process, wait_until

SOLVERS = '''
import os, time
from pathlib import Path
from starcut.harness.contestants import Allowance, OurMethod
from starcut.harness.runs import Task, perform
from starcut.instances import Assignment, JobsSolution

def counted(instance):
    """Notes each call, and waits from the third on until it is let through."""
    log = Path(FOLDER, "calls")
    with log.open("a") as file:
        print(os.getpid(), file=file)
    while len(log.read_text().split()) > 2 and not Path(FOLDER, "go").exists():
        time.sleep(0.05)
    return JobsSolution(())

def cheats(instance):
    return JobsSolution([Assignment(0, 0, 0, 10**6)])

def boasts(instance):
    return {"solution": JobsSolution(()), "status": "OPTIMAL"}

def bounds(instance):
    return {"solution": JobsSolution(()), "bound": 0.5}

def denies(instance):
    return {"status": "infeasible"}

def modest(instance):
    return {"solution": JobsSolution(()), "status": "feasible", "bound": float("inf")}

def dies(instance):
    os.abort()
'''


@pytest.fixture(autouse=True)
def files(cli, tmp_path):
    Path("mine.py").write_text(f"FOLDER = {str(tmp_path)!r}\n{SOLVERS}")
    starcut.write("=1+1<b>.json", generate_jobs(8))
    starcut.write("plain.json", generate_jobs(8, "LBP"))


def results():
    with Path("out/results.csv").open() as file:
        return list(csv.DictReader(file))


def calls():
    return Path("calls").read_text().split() if Path("calls").exists() else []


def test_every_result_is_checked_and_failures_do_not_end_the_run(cli):
    optimum = starcut.solve(starcut.read("plain.json")).objective
    Path("reference.csv").write_text(f"Instance;Best known\nplain;{2 * optimum}\n")
    solvers = "--method lbp-list --solver mine.py:cheats --solver mine.py:dies"
    assert cli(f"bench plain.json =1+1<b>.json {solvers} --reference reference.csv -o out")[0] == 1
    rows = results()
    assert [row["status"] for row in rows] == [
        "optimal",
        "invalid",
        "crash",
        "not applicable",
        "invalid",
        "crash",
    ]
    assert (rows[0]["gap"], rows[0]["reference_gap"], rows[3]["instance"]) == (
        "0.0",
        "0.5",
        "'=1+1<b>",
    )
    assert (
        starcut.check(
            starcut.read("plain.json"), starcut.read(f"out/solutions/{rows[0]['key']}.json")
        ).objective
        == optimum
    )
    page = Path("out/report.html").read_text()
    assert "=1+1&lt;b&gt;" in page
    assert "<b>" not in page
    assert "<svg" in page
    assert "src=" not in page
    assert r"=1+1\<b\>" in Path("out/results.md").read_text()


def test_a_claim_that_another_run_refutes_is_flagged_also_after_resuming(cli):
    solvers = " ".join(
        f"--solver mine.py:{name}" for name in ("boasts", "bounds", "denies", "modest")
    )
    assert cli("bench plain.json --solver mine.py:boasts -o out")[0] == 0
    code, output, _ = cli(f"bench plain.json --method auto {solvers} -o out")
    best, *rows = results()
    assert (code, [row["status"] for row in rows]) == (1, [*["false claim"] * 3, "feasible"])
    assert output.count(f"out/solutions/{best['key']}.json") == 3
    assert f"<a href='solutions/{best['key']}.json'>" in Path("out/report.html").read_text()
    assert "Reference" not in Path("out/results.md").read_text()


def test_certificates_are_saved_and_their_bounds_marked(cli):
    starcut.write("stars.json", instance := generate_stars(20))
    assert cli("bench stars.json --method greedy -o out")[0] == 0
    (row,) = results()
    solution = starcut.read(f"out/solutions/{row['key']}.json")
    verdict = starcut.check(instance, solution, starcut.read(f"out/{row['certificate']}"))
    assert verdict.bound == int(row["bound"])
    assert "| Certified |" in Path("out/results.md").read_text()


def test_a_killed_run_resumes_and_repeats_nothing(cli):
    words = "bench plain.json --solver mine.py:counted --seeds 4 --processes 1 -o out"
    first = starcut_process(*words.split())
    wait_until(lambda: len(calls()) == 3 and Path("out/runs.jsonl").read_text().count("\n") == 3)
    first.kill()
    first.communicate()
    wait_until(lambda: is_gone(int(calls()[-1])))
    with Path("out/runs.jsonl").open("a") as journal:
        journal.write('{"version":1,"key":"cut sh')
    Path("go").touch()
    assert cli(words)[0] == 0
    assert [row["seed"] for row in results()] == ["0", "1", "2", "3"]
    assert len(calls()) == 5
    assert cli(words)[0] == 0
    assert len(calls()) == 5


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@pytest.fixture
def cluster(tmp_path):
    """A scheduler and two workers on loopback, in a folder that has none of our files."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    address, elsewhere = f"tcp://127.0.0.1:{port}", tmp_path / "elsewhere"
    elsewhere.mkdir()
    local = "--host 127.0.0.1 --no-dashboard --dashboard-address 127.0.0.1:0"
    commands = [
        f"scheduler {local} --port {port}",
        *[f"worker {address} {local} --nthreads 1 --no-nanny"] * 2,
    ]
    processes = [
        subprocess.Popen(
            [sys.executable, "-m", "dask", *command.split()],
            cwd=elsewhere,
            stderr=subprocess.DEVNULL,
        )
        for command in commands
    ]
    wait_until(lambda: is_listening(port))
    yield address, processes[1:]
    for process in processes:
        process.kill()
        process.wait()


def test_a_cluster_loses_and_doubles_nothing_when_a_worker_is_killed(cli, cluster):
    address, workers = cluster
    run = starcut_process(
        *f"bench plain.json --solver mine.py:counted --seeds 6 --scheduler {address} -o out".split()
    )
    wait_until(lambda: len(calls()) >= 2)
    Path("mine.py").rename("moved.py")
    Path("plain.json").unlink()
    wait_until(lambda: len(calls()) >= 3 and sum(not is_gone(int(pid)) for pid in calls()) == 2)
    workers[0].kill()
    Path("go").touch()
    _, errors = run.communicate()
    assert run.returncode == 0, errors
    assert [(row["seed"], row["status"]) for row in results()] == [
        (str(k), "feasible") for k in range(6)
    ]
    keys = [json.loads(line)["key"] for line in Path("out/runs.jsonl").read_text().splitlines()]
    assert len(keys) == len(set(keys)) == 7
    code, output, _ = cli(f"fuzz jobs --solver moved.py:cheats --examples 10 --scheduler {address}")
    assert code == 1
    assert "invalid" in output


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_a_runs_memory_is_its_own_however_large_its_parent():
    ballast = bytearray(b"x") * 2**28
    task = Task(
        "plain",
        starcut.read("plain.json"),
        "",
        OurMethod("lbp-list"),
        Allowance(60),
        PROBLEMS["jobs"],
    )
    assert 0 < perform(task).row.memory_mib < len(ballast) >> 20


def test_a_cluster_with_no_workers_is_refused(cli, cluster, monkeypatch):
    address, workers = cluster
    for worker in workers:
        worker.kill()
    monkeypatch.setattr("starcut.harness.cluster._PATIENCE", 4)
    code, _, error = cli(f"bench plain.json --scheduler {address} -o out")
    assert (code, "the cluster has no workers" in error) == (2, True)


@pytest.mark.parametrize(
    ("setup", "message"),
    [
        ("sys.modules['starcut'] = None", "has no starcut"),
        ("sys.path.insert(0, 'other')", "has starcut with the source digest"),
    ],
)
def test_a_worker_without_this_very_starcut_is_refused(cli, cluster, monkeypatch, setup, message):
    monkeypatch.setattr("starcut.harness.cluster._PATIENCE", 180)
    address, workers = cluster
    for worker in workers:
        worker.kill()
    Path("other/starcut").mkdir(parents=True)
    Path("other/starcut/__init__.py").write_text("__version__ = '0.1.0'")
    program = f"import sys; {setup}; from dask.__main__ import main; main()"
    words = f"worker {address} --host 127.0.0.1 --no-dashboard --dashboard-address 127.0.0.1:0"
    command = [sys.executable, "-c", program, *words.split(), "--no-nanny"]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as worker:
        code, _, error = cli(f"bench plain.json --scheduler {address} -o out")
        worker.kill()
    assert (code, message in error, Path("out/runs.jsonl").exists()) == (2, True, False)


def test_on_windows_bench_says_what_it_needs():
    program = (
        "import sys; sys.modules['fcntl'] = None; from starcut.harness import pool; "
        "from types import SimpleNamespace; pool.os = SimpleNamespace(name='nt'); "
        "from starcut.cli.main import run; print(run('bench plain.json -o out'.split()))"
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (done.stdout, "need Linux, macOS or WSL" in done.stderr) == ("2\n", True)


def test_an_outside_solvers_exact_objective_may_be_long():
    long = Fraction(7**400 + 1, 7**400)
    assert answer_of({"status": "feasible", "objective_exact": str(long)}, "jobs").objective == long


def test_fuzz_leaves_no_folder_behind():
    before = set(Path().iterdir())
    starcut_process("fuzz", "jobs", "--method", "lbp-list", "--examples", 5).communicate()
    assert set(Path().iterdir()) == before
