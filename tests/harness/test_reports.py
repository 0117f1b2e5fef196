"""What an outside solver is told, and what it may report on its way."""

import json
import os
import sys
from contextlib import closing
from functools import partial
from itertools import count
from pathlib import Path
from types import SimpleNamespace

import pytest

import starcut
from starcut import testing
from starcut.harness import execution
from starcut.harness.answers import report_of, with_reports
from starcut.harness.contestants import Allowance, Function, OurMethod, Program
from starcut.harness.improvements import improvements
from starcut.harness.in_process import Rehearsed, in_process
from starcut.harness.runs import Task, perform
from starcut.instances import JobsSolution, generate_jobs
from starcut.instances.errors import SolverError
from starcut.problems import PROBLEMS
from starcut.verify.fuzz.answer import Answer


def check(numbers, chosen):
    if len(set(chosen)) < len(chosen):
        raise starcut.Invalid("taken twice")
    return sum(numbers[k] for k in chosen)


LEAST = starcut.Problem("least sum", maximise=False, instances=list, check=check, exact=list)
NUMBERS = [-2, -3, 4]


def curve(*reports):
    """Of a run that ends with -5 after 9 s, with one report each second."""
    said = [report_of(*report, second, LEAST) for second, report in enumerate(reports, 1)]
    return improvements(LEAST, NUMBERS, with_reports(Answer([0, 1]), 9, said), -5)


def test_a_curve_has_only_improvements_and_ends_with_the_checked_value():
    assert curve() == ([(9, -5)], False)
    assert curve(([], None), ([2], 4), ([1], -3)) == ([(1, 0), (3, -3), (9, -5)], False)
    assert curve((None, float("inf")), (None, -5.0000001)) == ([(2, -5)], True)


@pytest.mark.parametrize(
    ("report", "kind"),
    [
        (([1, 1], None), "invalid"),
        (([0], -5), "wrong value"),
        ((None, -6), "wrong value"),
        ((None, float("nan")), "wrong value"),
    ],
)
def test_a_false_report_is_a_fault(report, kind):
    with pytest.raises(SolverError) as caught:
        curve(report)
    assert caught.value.kind == kind


def test_a_function_gets_what_it_names_and_its_reports_are_copies():
    def solver(numbers, seed, *, report, time_limit=99, **others):
        report(chosen := [0])
        chosen.append(1)
        report(-4)
        report(chosen, -5)
        return [seed, time_limit, others]

    answer = in_process(solver, NUMBERS, LEAST, 7, 3)
    assert answer.solution == [3, 7, {}]
    said = [(report.solution, report.objective) for report in answer.reports]
    assert said == [([0], None), (None, -4), ([0, 1], -5)]
    assert in_process(partial(solver, seed=8), NUMBERS, LEAST, 7, 3).solution == [8, 7, {}]


def test_the_same_function_works_in_tests_and_under_fuzz(cli):
    def solver(instance, seed, time_limit, report):
        told.append(time_limit)
        report(0)
        return JobsSolution(())

    told = []
    testing.assert_solves(solver, generate_jobs(2), expect="feasible")
    with closing(Rehearsed(solver, 600)) as rehearsed:
        rehearsed(generate_jobs(2))
    assert told == [3, 600]
    starcut.write("jobs.json", generate_jobs(2))
    Path("slow.py").write_text(
        "import time, starcut\n"
        "def solve(instance, seed, time_limit, report):\n"
        "    time.sleep(time_limit + 0.1)\n"
        "    return starcut.instances.JobsSolution(())\n"
    )
    assert cli("fuzz jobs --solver slow.py:solve --replay jobs.json --time-limit 0.1")[0] == 0


def run(contestant, instance, seed=0):
    allowance = Allowance(600, seed)
    return perform(Task("jobs", instance, "", contestant, allowance, PROBLEMS["jobs"])).row


def test_a_programs_lines_are_checked_and_other_output_is_its_log(cli):
    instance = generate_jobs(4)
    starcut.write("best.json", (best := starcut.solve(instance)).solution)
    empty = json.loads(Path("best.json").read_text()) | {"assignments": []}
    Path("program.py").write_text(
        "import shutil, sys\n"
        "print(open('log').read(), flush=True)\n"
        "shutil.copy('best.json', sys.argv[2])\n"
    )
    program = Program(f"{sys.executable} program.py {{instance}} {{solution}}")
    lines = [
        json.dumps({"report": True, **each})
        for each in ({"solution": empty}, {"objective": "n/a"}, {"objective": 1})
    ]
    lines = [
        *lines[:2],
        f"50%\r{lines[2]}",
        '{"objective": 1e9}',
        ".",
    ]  # the fourth is only its log
    Path("log").write_text("\n".join(lines))
    row = run(program, instance)
    assert ([value for _, value in row.history], row.on_trust) == ([0, 1, best.objective], True)
    Path("log").write_text('{"report": true, "objective": 1e9}\ndone')
    assert run(program, instance).status == "wrong value"


def test_a_line_gets_the_time_at_which_it_appears(tmp_path, monkeypatch):
    """The program is a script: it writes one piece at each look, and a look takes a second."""
    pieces = iter([b'{"rep', b'ort":true}\n', b"", b'{"report": true}\n', b""])

    def start(_words, stdout, stderr):
        def poll():
            piece = next(pieces, None)
            os.write(stdout.fileno(), piece or b"")
            return 0 if piece is None else None

        return SimpleNamespace(poll=poll, returncode=0)

    clock = SimpleNamespace(monotonic=count().__next__, sleep=lambda _: None)
    monkeypatch.setattr(execution, "time", clock)
    monkeypatch.setattr(execution, "subprocess", SimpleNamespace(Popen=start))
    done = execution.execute(["program"], tmp_path)
    assert (done.reports, done.seconds) == ([(2, b'{"report":true}'), (4, b'{"report": true}')], 6)


def test_a_run_passes_its_seed_and_counts_the_import(cli):
    Path("mine.py").write_text(
        "import time; time.sleep(0.05)\n"
        "def solve(instance, seed, time_limit): return {'bound': seed + time_limit}\n"
    )
    row = run(Function.parse("mine.py:solve"), generate_jobs(2), seed=5)
    assert (row.claimed_bound, row.loading >= 0.05) == ("605", True)


def test_the_key_by_which_a_journal_resumes_stays_the_same():
    task = Task("one", None, "abc", OurMethod("auto"), Allowance(60.0), PROBLEMS["jobs"])
    assert task.key == "1f2b8e0baf625bd3a5fb"
