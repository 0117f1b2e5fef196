"""Ctrl-C loses no solution, and leaves no claim that was not checked."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import starcut
from starcut.instances import (
    Certificate,
    GlassCertificate,
    Observation,
    StarsInstance,
    StarsSolution,
    Target,
    Window,
    generate_jobs,
)
from starcut.problems import PROBLEMS
from starcut.problems.method import Method
from tests.conftest import CASES


def interrupt(*_):
    raise KeyboardInterrupt


def test_the_plan_is_written_before_its_certificate_is_checked(cli, monkeypatch):
    flags = "--sheet 2440x1220 --kerf 3 --trim 10 --min-waste 20"
    cli(f"cutlist {flags} -o job.json", CASES / "cutting" / "minwaste_two.csv")
    best, written = starcut.solve(starcut.read("job.json"), "cpsat"), []

    def method(_, run):
        run.offer(best.objective, best.solution)
        run.prove(best.objective, GlassCertificate(best.objective, ()))

    def check_certificate(*_):
        written.append(starcut.read("plan.json"))
        raise KeyboardInterrupt

    monkeypatch.setattr(PROBLEMS["glass"], "adapted", lambda *_: method)
    monkeypatch.setattr(PROBLEMS["glass"], "check_certificate", check_certificate)
    code, output, errors = cli("solve job.json -o plan.json --certificate proof.json")
    assert (code, written) == (0, [best.solution])
    assert output.startswith(f"feasible: objective {best.objective} (")
    assert ("interrupted" in errors, Path("proof.json").exists()) == (True, False)


def test_an_unchecked_proof_is_in_no_part_of_the_result(monkeypatch):
    def method(_, run):
        run.prove(9)
        run.prove(4, Certificate(4, [0]))
        run.offer(4, StarsSolution([Observation(0, 0, 0, 2)]))

    monkeypatch.setattr(Method, "load", lambda _: method)
    monkeypatch.setattr(PROBLEMS["stars"], "check_certificate", interrupt)
    result = starcut.solve(StarsInstance(1, [Target(4, [Window(0, 0, 3, 2)])]))
    assert (result.status, result.objective, result.interrupted) == ("feasible", 4, True)
    assert (result.certificate, result.bound, result.gap) == (None, 9, pytest.approx(5 / 9))
    assert {step.bound for step in result.history} == {9}


def test_a_solution_whose_check_was_interrupted_is_checked_again(monkeypatch):
    jobs, instance = PROBLEMS["jobs"], generate_jobs(5)
    optimum, checks = starcut.solve(instance).objective, [jobs.check, interrupt]
    monkeypatch.setattr(jobs, "check", lambda *both: checks.pop()(*both))
    result = starcut.solve(instance)
    assert (result.objective, result.interrupted, checks) == (optimum, True, [])


@pytest.mark.parametrize("command", ["solve j.json -o plan.json", "bound j.json"])
def test_working_out_a_certificate_can_be_given_up(cli, monkeypatch, command):
    def certify(_):
        assert signal.getsignal(signal.SIGINT) is interrupt
        interrupt()

    starcut.write("j.json", generate_jobs(5))
    monkeypatch.setattr(PROBLEMS["jobs"], "certify", certify)
    monkeypatch.setattr("starcut.exact.jobs.bound.Bounding.certify", lambda _: None)
    handler = signal.signal(signal.SIGINT, interrupt)
    try:
        code, output, errors = cli(command, "--certificate", "proof.json")
    finally:
        signal.signal(signal.SIGINT, handler)
    assert (code, "bound" in output, "proof.json is not written" in errors) == (0, True, True)
    assert Path("plan.json").exists() == ("-o" in command)


# Ctrl-C comes as the first function is compiled, which waits until it has been noticed.
FIRST_COMPILE = """
import signal, threading, time, psutil, starcut
from numba.core import event
from starcut.engine.clock import current_clock

class CtrlC(event.Listener):
    is_due = True

    def on_start(self, _):
        if self.is_due:
            self.is_due = False
            signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
            while not current_clock().is_interrupted:
                time.sleep(0.01)

    def on_end(self, _):
        pass

signal.signal(signal.SIGINT, signal.default_int_handler)
event.register("numba:compile", CtrlC())
stars = starcut.instances.generate_stars(12, 2)
outcome = starcut.solve(stars).interrupted
from starcut.heuristics.stars.annealing import anneal
print(outcome, anneal.signatures, threading.active_count(), psutil.Process().children())
"""


def test_ctrl_c_ends_a_first_compile(tmp_path):
    output = subprocess.check_output(
        [sys.executable, "-c", FIRST_COMPILE],
        env=os.environ | {"STARCUT_CACHE": str(tmp_path)},
        text=True,
        timeout=180,
    )
    assert output == "True [] 1 []\n"
