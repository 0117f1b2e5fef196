"""What a command is told to write is written, or the command says why not."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
import typer

import starcut
from starcut.cli.main import application
from starcut.instances import generate_glass, generate_jobs, generate_stars
from starcut.problems.method import Method
from tests.conftest import CASES

CUT_LIST = f"cutlist {CASES}/cutting/sheet_twice.csv -o job.json"


def process(line, **streams):
    streams = dict.fromkeys(("stdout", "stderr"), subprocess.PIPE) | streams
    return subprocess.run([sys.executable, "-m", "starcut", *line.split()], text=True, **streams)


@pytest.fixture
def closed_pipe():
    reading, writing = os.pipe()
    os.close(reading)
    yield writing
    os.close(writing)


@pytest.mark.parametrize("line", ["--help", "--version", "methods", "classify j.json --json"])
def test_a_closed_pipe_is_a_plain_error(cli, closed_pipe, line):
    starcut.write("j.json", generate_jobs(5))
    done = process(line, stdout=closed_pipe)
    assert done.stderr == "error: standard output cannot be written: Broken pipe\n"
    assert done.returncode == 2


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="this system has no /dev/full")
def test_a_full_standard_output_is_a_plain_error_and_the_files_are_written(cli):
    starcut.write("j.json", generate_jobs(5))
    with open("/dev/full", "w") as full:
        done = process("solve j.json --json -o plan.json", stdout=full)
    assert done.stderr == "error: standard output cannot be written: No space left on device\n"
    assert done.returncode == 2
    assert starcut.check(starcut.read("j.json"), starcut.read("plan.json")).valid


def test_with_no_standard_output_every_job_is_still_written(cli, monkeypatch):
    Path("parts.csv").write_text("length,width,material\n30,20,oak\n30,20,elm\n")
    monkeypatch.setattr(sys, "stdout", None)
    code, _, error = cli("cutlist parts.csv --sheet 96x48 -o job.json")
    assert (code, "standard output cannot be written" in error) == (2, True)
    assert sorted(os.listdir()) == ["job-elm.json", "job-oak.json", "parts.csv"]


def test_a_note_that_cannot_be_told_does_not_stop_the_work(cli, closed_pipe):
    Path("j.csv").write_text("deadline,rate,colour\n4,2,red\n")
    done = process("solve j.csv", stderr=closed_pipe)
    assert (done.returncode, "optimal: objective 8," in done.stdout) == (0, True)


@pytest.mark.parametrize(
    "line",
    [
        "solve g -o plan.dxf",
        "solve j.json -o plan.xlsx",
        "solve j.json -o plan.PDF",
        "solve j.json -o plan.json.gz",
        "solve j.json --certificate proof.csv",
        "bound j.json --certificate proof.xml",
        "generate jobs -o jobs.tsv",
        "generate stars --targets 3 -o stars.csv",
        "generate glass -o batch.xlsx",
    ],
)
def test_a_name_for_another_format_is_refused_before_any_work(cli, monkeypatch, line):
    starcut.write("g", generate_glass(3, tiny=True))
    starcut.write("j.json", generate_jobs(5))
    before, name = set(os.listdir()), line.split()[-1]
    monkeypatch.setattr(Method, "load", lambda _: pytest.fail("the solve started"))
    code, _, error = cli(line)
    assert (code, set(os.listdir())) == (2, before)
    assert error.startswith(f"error: {name}: ")
    assert error.endswith(f", not as {Path(name).suffix.lower()}\n")


@pytest.mark.parametrize("instance", [generate_glass(2, tiny=True), generate_stars(3, 1)])
def test_a_report_or_a_solution_is_not_written_as_dxf(cli, instance):
    solution = starcut.solve(instance, "enumeration").solution
    starcut.write("in.json", instance)
    starcut.write("plan.json", solution)
    with pytest.raises(starcut.InputError, match=r"not as \.dxf$"):
        starcut.write("plan.dxf", solution)
    code, _, error = cli("report in.json plan.json -o plan.dxf")
    assert (code, error.endswith("not as .dxf\n"), Path("plan.dxf").exists()) == (2, True, False)


@pytest.mark.parametrize("name", ["a", "a.sol", "a.txt", "a.out", "a.json.tmp", "a_0.95", "a.CSV"])
def test_a_name_that_promises_no_other_format_is_written(tmp_path, name):
    for instance in (generate_jobs(3), generate_glass(2, tiny=True)):
        for data in (instance, starcut.solve(instance, "enumeration").solution):
            (folder := tmp_path / type(data).__name__).mkdir()
            starcut.write(folder / name, data)
            assert starcut.read(folder / name) == data


def test_a_second_sheet_is_refused(cli):
    error = "error: --sheet is given twice, as '96x48' and as '60x60'; keep one\n"
    assert cli(f"{CUT_LIST} --sheet 96x48 --sheet=60x60") == (2, "", error)
    assert os.listdir() == []


def test_a_setting_is_overridden_with_a_note(cli):
    code, _, error = cli(f"{CUT_LIST} --sheet 96x48 --kerf 1 --kerf 2")
    assert (code, starcut.read("job.json").saw.kerf) == (0, 2)
    assert "note: --kerf is given twice, as '1' and as '2'; the last counts" in error


def test_flags_may_repeat_a_value_and_lists_may_grow(cli):
    columns = "--column length=width --column width=length"
    assert cli(f"{CUT_LIST} --sheet 96x48 --sheet 96x48 --json --json {columns}")[0] == 0
    assert starcut.read("job.json").items[0].length == 20
    assert cli("generate jobs --equal rate --equal p_min -o j.json")[0] == 0


def test_every_command_looks_for_repeats():
    def kinds(command):
        inner = getattr(command, "commands", {}).values()
        return {kind for each in inner for kind in kinds(each)} or {type(command).__module__}

    assert kinds(typer.main.get_command(application())) == {"starcut.cli.repeats"}
