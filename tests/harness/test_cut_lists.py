"""Outside programs on a job that the challenge's files cannot hold."""

import json
import shlex
import sys
from pathlib import Path

import starcut
from starcut.problems import PROBLEMS
from starcut.report.counterexample import save_failure, saved_with
from starcut.verify.fuzz.judge import Failure
from tests.conftest import CASES

JOB = starcut.read_cut_list(CASES / "cutting" / "sheet_twice.csv", "96x48", kerf=1)


def test_a_program_gets_the_json(cli):
    result = starcut.solve(JOB, "beam")
    starcut.write("job.json", JOB)
    starcut.write("plan.json", result.solution)
    Path("program.py").write_text(
        "import shutil, sys\n"
        "shutil.copy(sys.argv[1], 'given.json')\n"
        "shutil.copy('plan.json', sys.argv[2])\n"
    )
    program = f"{shlex.quote(sys.executable)} program.py"
    commands = [f"--command={program} {{{name}}} {{solution}}" for name in ("instance", "prefix")]
    code, *_ = cli("bench job.json -o out --processes 1", *commands)
    _, plain, prefixed = map(json.loads, Path("out/runs.jsonl").read_text().splitlines())
    assert (code, plain["status"], plain["objective"]) == (0, "feasible", str(result.objective))
    assert starcut.read("given.json") == JOB
    assert (prefixed["status"], "no {prefix}" in prefixed["message"]) == ("not applicable", True)


def test_a_counterexample_keeps_its_saw(tmp_path):
    plan = starcut.solve(JOB, "beam").solution
    failure = Failure("no solution", "gave up", JOB, optimum=plan, earlier=(JOB,))
    instance = save_failure(tmp_path, "program", failure, ["starcut"]) / "instance.json"
    (earlier,), best = saved_with(instance, PROBLEMS["glass"])
    assert list(map(starcut.read, (instance, earlier, best))) == [JOB, JOB, plan]
