import json
import re
import shutil
import subprocess
from fractions import Fraction
from pathlib import Path
from xml.etree import ElementTree

import highspy
import pulp
import pytest

import starcut
from starcut.instances import Job, JobsInstance, StarsInstance, Target, Window
from starcut.instances.numbers import from_exact_text


@pytest.mark.parametrize(
    ("generate", "name", "solution"),
    [
        ("jobs --jobs 9 --machines 2", "jobs.csv", "out.csv"),
        ("stars --targets 30 --nights 4", "stars", "out.json"),
        ("glass --items 3 --tiny --defects 1", "glass", "out.csv"),
    ],
)
def test_each_problem_goes_through_every_command(cli, generate, name, solution):
    assert cli(f"generate {generate} -o {name}")[0] == 0
    code, output, _ = cli(f"solve {name} -o {solution} --plot a.png --json")
    solved = json.loads(output)
    assert (code, solved["status"], solved["gap"]) == (0, "optimal", 0)
    assert {"objective", "bound", "method", "seconds"} <= set(solved)
    checked = json.loads(cli(f"check {name} {solution} --json")[1])
    assert (checked["valid"], checked["violations"]) == (True, [])
    assert checked["objective_exact"] == solved["objective_exact"]
    bound = json.loads(cli(f"bound {name} --json")[1])["bound"]
    assert bound <= solved["objective"] if name == "glass" else bound >= solved["objective"]
    assert cli(f"plot {name} {solution} -o a.svg")[0] == 0
    assert Path("a.png").read_bytes().startswith(b"\x89PNG")
    assert ElementTree.parse("a.svg").getroot().tag.endswith("svg")


def test_a_tampered_solution_or_certificate_is_rejected(cli):
    cli("generate stars --targets 40 --nights 4 -o s.json")
    cli("solve s.json -o plan.json --certificate proof.json")
    assert cli("check s.json plan.json --certificate proof.json")[1].startswith(
        "valid and proven optimal"
    )
    for name, pattern, new in (
        ("proof.json", r'"bound": \d+', '"bound": 1'),
        ("plan.json", r'"end":', '"end":1'),
    ):
        Path(name).write_text(re.sub(pattern, new, Path(name).read_text(), count=1))
        assert cli("check s.json plan.json --certificate proof.json")[0] == 1
    assert (
        len(
            json.loads(cli("check s.json plan.json --certificate proof.json --json")[1])[
                "violations"
            ]
        )
        >= 3
    )


def test_flex_is_exact_where_durations_are_not_whole(cli):
    starcut.write("s.json", StarsInstance(1, [Target(10, [Window(0, 0, 152, 78)])] * 2))
    for flex, profit in (("discrete:0.95", "19"), ("continuous:0.95", "760/39")):
        assert (
            json.loads(cli(f"solve s.json --flex {flex} -o p.json --json")[1])["objective_exact"]
            == profit
        )
        assert cli(f"check s.json p.json --flex {flex}")[0] == 0
        assert cli("check s.json p.json")[0] == 1


def test_a_pdf_has_one_plate_a_page(cli):
    cli("generate glass --items 60 -o g")
    cli("solve g --method beam --iterations 100 -o plan.csv --plot plan.pdf")
    plates = {node.plate for node in starcut.read("plan.csv").nodes}
    assert len(re.findall(rb"/Type /Page\b", Path("plan.pdf").read_bytes())) == len(plates) > 1


@pytest.mark.parametrize("name", ["<b>", "$x_1$", "$\\bad{$", "a\x01b"])
def test_names_stay_text_in_pictures(cli, name):
    starcut.write("j.json", JobsInstance(jobs=[Job(deadline=5, rate=1, name=name)]))
    starcut.write("s.json", StarsInstance(1, [Target(1, [Window(0, 0, 5, 5)], name)]))
    for instance in ("j.json", "s.json"):
        assert cli(f"solve {instance} --plot a.svg")[0] == 0
        assert name.replace("\x01", " ") in list(ElementTree.parse("a.svg").getroot().itertext())


def optimum_by_highs(path):
    highs = highspy.Highs()
    highs.readModel(path)
    highs.run()
    return highs.getInfo().objective_function_value


def optimum_by_pulp(path):
    problem = pulp.LpProblem.fromMPS(path)[1]
    problem.solve(pulp.HiGHS(msg=False))
    return problem.objective.value()


def optimum_by_cbc(path):
    program = shutil.which("cbc") or (
        getattr(pulp, "PULP_CBC_CMD", None) and pulp.PULP_CBC_CMD.pulp_cbc_path
    )
    if not program:
        pytest.skip("no CBC: PuLP 4 does not bundle it")
    subprocess.run([program, path, "solve", "solution", "cbc.txt"], capture_output=True, check=True)
    return float(
        Path("cbc.txt").read_text().splitlines()[0].removeprefix("Optimal - objective value")
    )


@pytest.mark.parametrize(
    ("suffix", "reader"),
    [
        ("lp", optimum_by_highs),
        *(("mps", by) for by in (optimum_by_highs, optimum_by_pulp, optimum_by_cbc)),
    ],
)
@pytest.mark.parametrize(
    "generate", ["jobs --jobs 5", "stars --targets 12 --nights 2", "glass --items 2 --tiny"]
)
def test_an_exported_model_has_the_same_optimum(cli, generate, suffix, reader):
    cli(f"generate {generate} -o i")
    code, _, notes = cli(f"export i -o m.{suffix}")
    optimum = Fraction(json.loads(cli("solve i --json")[1])["objective_exact"])
    sign = -1 if "minimises the negative profit" in notes else 1
    assert (code, optimum > 0) == (0, True)
    assert sign * reader(f"m.{suffix}") == pytest.approx(float(optimum))


def test_classify(cli):
    cli("generate jobs --model LBP --machines 3 --equal rate --equal deadline -o j.json")
    answer = json.loads(cli("classify j.json --json")[1])
    assert answer["notation"] == "P3 | LBP, b_j=b, d_j=d | -sum w_j(p_j)"
    assert (answer["complexity"], answer["any_machines"]["complexity"]) == (
        "weakly NP-hard",
        "strongly NP-hard",
    )
    assert "algorithm-1" in answer["methods"]
    assert json.loads(cli("classify j.json --preemptive --json")[1])["result"] == "Theorem I.9.3.2"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("solve missing.json", "missing.json: cannot be read"),
        ("solve j.json --method lsn", "jobs has no method 'lsn'"),
        ("solve j.json --method algorithm-6", "it needs LP profits"),
        ("solve j.json --time-limit 0", "must be above 0"),
        ("solve j.json --time-limit nan", "must be above 0"),
        ("solve j.json --flex discrete:0.95", "flex applies only to a stars instance"),
        ("solve s.json --flex 0.95", "not of the form discrete:0.95"),
        ("check j.json", "give a SOLUTION, a --certificate, or both"),
        ("solve j.json -o j.json", "j.json: is also an input"),
        ("solve j.json --plot a.gif", "must end in .png"),
        ("solve plan.json", "this is a jobs solution, not an instance"),
        ("check s.json plan.json", "plan.json: this is a jobs solution, not a stars solution"),
    ],
)
def test_bad_usage_is_one_message_and_exit_code_2(cli, line, message):
    cli("generate jobs --jobs 5 -o j.json")
    cli("generate stars --targets 5 -o s.json")
    cli("solve j.json -o plan.json")
    code, output, error = cli(line)
    assert (code, output, error.count("\n")) == (2, "", 1)
    assert message in error


@pytest.mark.parametrize(
    ("line", "extra"),
    [
        ("windows t.csv --site keck --from 2027-01-01 --to 2027-01-02 -o r.json", "sky"),
        ("fuzz jobs --scheduler tcp://127.0.0.1:1", "cluster"),
    ],
)
def test_a_missing_extra_says_what_to_install(cli, monkeypatch, line, extra):
    monkeypatch.setattr("starcut.extras.has_extra", lambda _: False)
    code, _, error = cli(line)
    assert (code, f".[{extra}]" in error) == (2, True)


def test_an_objective_of_thousands_of_digits_is_exact_in_every_command(cli):
    rates = [Fraction(1, 10**17 + k) for k in range(400)]
    jobs = [Job(deadline=len(rates), p_max=1, rate=rate) for rate in rates]
    starcut.write("j.json", JobsInstance(jobs=jobs))
    for line in ("solve j.json -o s.json --json", "check j.json s.json --json"):
        text = json.loads(cli(line)[1])["objective_exact"]
        assert len(text) > 2 * 4300
        assert from_exact_text(text) == sum(rates)
    for line in ("solve j.json --plot p.svg", "bound j.json --json", "bench j.json -o runs"):
        assert cli(line)[0] == 0
    assert text in Path("runs/results.csv").read_text()


@pytest.mark.parametrize(
    "line",
    [
        "solve g -o g_batch.csv",
        "solve g -o g_defects.csv",
        "solve g_batch.csv -o global_param.csv",
        "solve g --defects flaws.svg --plot flaws.svg",
        "bound g --certificate g_batch.csv",
        "plot g plan.csv --defects flaws.svg -o flaws.svg",
    ],
)
def test_no_file_of_a_batch_is_overwritten(cli, line):
    cli("generate glass --items 3 --tiny -o g")
    Path("flaws.svg").write_bytes(Path("g_defects.csv").read_bytes())
    before = {path: path.read_bytes() for path in Path().iterdir()}
    code, _, error = cli(line)
    assert (code, "is also an input" in error) == (2, True)
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


@pytest.mark.parametrize(
    ("words", "key", "count"),
    [
        ("stars --targets 5", "targets", 5),
        ("jobs --jobs 6", "jobs", 6),
        ("glass --items 7", "items", 7),
        ("hard-jobs I.4.1-1", "jobs", None),
    ],
)
def test_generate_says_in_json_what_it_wrote(cli, words, key, count):
    said = json.loads(cli(f"generate {words} -o made.json --json")[1])
    assert said[key] == len(getattr(starcut.read(said["file"]), key)) == (count or said[key])


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("methods foo", "Invalid value for 'problem': 'foo' is not one of"),
        ("cutlist a.csv --first-cut z -o j.json", "'--first-cut': 'z' is not one of"),
        ("generate jobs --jobs 3000000 -o j.json", "3,000,000 jobs on 1 machine(s)\n"),
    ],
)
def test_messages_show_nothing_of_the_code(cli, line, message):
    code, _, error = cli(line)
    assert (code, message.lower() in error.lower()) == (2, True)
