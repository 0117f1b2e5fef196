"""The statistics, tables and figures that compare solvers."""

import csv
import json
import math
import re
from fractions import Fraction
from itertools import product
from pathlib import Path

import pytest

import starcut
from starcut.harness.bench import read_journal
from starcut.harness.runs import Row
from starcut.harness.units import misfits
from starcut.instances import generate_jobs
from starcut.report import wilcoxon
from starcut.report.comparison import Comparison, Options
from starcut.report.gaps import score
from starcut.report.latex import escaped, tables_tex
from starcut.report.tables import Best, paper_tables, summary_grid
from starcut.report.wilcoxon import signed_rank_p

OWN = """import starcut

def check(numbers, chosen):
    return sum(numbers[k] for k in set(chosen))

def exact(numbers):
    return [k for k, number in enumerate(numbers) if number < 0]

def first(numbers, seed, report):
    report([])
    return exact(numbers)[: 1 + seed]

problem = starcut.Problem("subset", maximise=False, instances=list, check=check, exact=exact)
"""


def row(instance, method, value, seed=0, problem="jobs", **more):
    more.setdefault("history", [] if value is None else [(1.0, float(value))])
    objective, status = (None, "crash") if value is None else (str(value), "feasible")
    names = {"instance": instance, "problem": problem, "method": method}
    return Row(key="", seed=seed, status=status, objective=objective, **names, **more)


def compared(rows, **options):
    return Comparison(score(rows, {}), Options(10, **options))


def test_the_signed_rank_test_gives_textbook_values():
    darwin = [49, -67, 8, 16, 6, 23, 28, 41, 14, 29, 56, 24, 75, 60, -48]
    assert signed_rank_p(darwin) == pytest.approx(0.04126, abs=1e-5)
    assert [signed_rank_p(d) for d in ([], [0, 0], [1, -1], range(7))] == [1, 1, 1, 2 / 64]


def test_with_ties_it_is_the_share_of_all_choices_of_signs():
    ranks = [1.5, 1.5, 4, 4, 4, 6, 7]
    sums = [sum(chosen) for chosen in product(*((0, rank) for rank in ranks))]
    expected = 2 * sum(total <= 1.5 + 4 for total in sums) / len(sums)
    assert signed_rank_p([-1, 1, 0, 2, -2, 2, 5, math.inf]) == expected


def test_its_approximation_meets_the_exact_value(monkeypatch):
    differences = [k % 23 - 10 for k in range(200)]
    exact = signed_rank_p(differences)
    monkeypatch.setattr(wilcoxon, "_MOST_EXACT", 0)
    assert signed_rank_p(differences) == pytest.approx(exact, rel=0.02)


def test_failing_does_not_improve_a_mean():
    rows = [row(f"i{k}", "steady", 90, bound="100", seconds=2) for k in range(20)]
    rows += [row(f"i{k}", "rare", 100 if k < 2 else None) for k in range(20)]
    rows += [row(f"i{k}", "often", 100 if k < 16 else None) for k in range(20)]
    rows += [row("unsolved", method, None) for method in ("steady", "rare", "often")]
    assert [line[-2:] for line in summary_grid(compared(rows))[1:]] == [
        ["10.000%", "2.00"],
        ["", "9.00"],
        ["20.000%", "2.00"],
    ]


def test_a_failure_is_no_better_than_a_value_of_the_wrong_sign():
    values = {"good": (-4, -4), "bad": (4, -4), "none": (None, -4)}
    rows = [row("i", m, v, s, "glass") for m in values for s, v in enumerate(values[m])]
    assert [compared(rows).mean_gap(method, "best", ["i"]) for method in values] == [0, 1, 1]


def test_the_table_of_values_ranks_by_the_problems_sense():
    values = {"a": (-4, -2, 0), "b": (-3, -3, -3), "c": (-9, None, None)}
    rows = [row("i", m, v, s, "glass") for m in values for s, v in enumerate(values[m])]
    _, cells = paper_tables(compared(rows, pair=("a", "b")))[0].grid
    assert cells[1:7] == ["-4", "-2.0", "2.0", "-3", "-3.0", "0.0"]
    assert cells[7:] == ["-9", "(1/3) -9.0", "\N{EN DASH}", "1.0"]
    assert [cell for cell in cells if isinstance(cell, Best)] == ["-3.0", "-9"]


def test_times_count_loading_and_make_the_profile():
    rows = [
        row("i", "a", 100, history=[(1, 50), (2, 99.5), (5, 100)], loading=1),
        row("i", "b", 100, history=[(6, 100)]),
        row("j", "a", 50),
        row("j", "b", 100),
    ]
    comparison = compared(rows)
    sample = comparison.samples["i"]["a"]
    assert (sample.seconds_to_best, sample.seconds_to(0.01), sample.seconds_to(0)) == (6, 3, 6)
    assert [sample.mean_at(moment) for moment in (1.5, 2, 4)] == [None, 50, 99.5]
    assert comparison.ratios() == {"a": [1, math.inf], "b": [2, 1]}


@pytest.mark.parametrize(("problem", "counts"), [("jobs", (2, 1, 1)), ("glass", (0, 1, 3))])
def test_a_pair_is_compared_by_instance_and_a_failure_loses(problem, counts):
    pairs = [(5, 0), (-1, -2), (0, 0), (None, 3)]
    rows = [
        row(str(k), method, value, problem=problem)
        for k, pair in enumerate(pairs)
        for method, value in zip("ab", pair, strict=True)
    ]
    assert compared(rows, pair=("a", "b")).paired_test()[2:5] == counts


def test_names_stay_text_in_latex():
    assert escaped("a_b 5% R&D #1 {$}") == r"a\_b 5\% R\&D \#1 \{\$\}"
    assert (
        escaped("\\input\n\n^^5c") == r"\textbackslash{}input " + r"\textasciicircum{}" * 2 + "5c"
    )
    assert escaped("[x] --é λ星") == r"{[}x] -{}-é $\lambda$(U+661F)"


def test_a_long_table_is_continued_and_groups_follow_the_pattern():
    rows = [row(f"n{k % 2}_{k}", "a", 1000 + k) for k in range(50)] + [row("real", "a", 1)]
    tables = paper_tables(compared(rows, pattern=re.compile(r"n(\d)_")))
    groups = [line[:2] for line in tables[2].grid[1:]]
    assert groups == [["0", "25"], ["1", "25"], ["other", "1"], ["All", "51"]]
    text = tables_tex(tables[:1])
    assert (text.count(r"\toprule"), text.count(r"\textbf{1\,0")) == (2, 50)


@pytest.mark.parametrize(
    ("problem", "value", "bound", "fitting", "misfitting"),
    [
        ("jobs", 970, 980, [500, 2000, 0], [97, 9700, -975]),
        ("jobs", 0, 980, [7], [98000]),
        ("glass", 425486, 0, [5000, 10**6], [Fraction(42, 100), 10**7]),
        ("glass", -50, -60, [-55, -20], [55, -5500, -5]),
    ],
)
def test_a_reference_must_be_near_where_the_optimum_can_be(
    problem, value, bound, fitting, misfitting
):
    rows = [row("i", "a", value, problem=problem, bound=str(bound))]
    assert [v for v in fitting + misfitting if misfits(rows, {"i": v})[1]] == misfitting


def test_a_wrong_unit_is_refused_before_the_runs_or_else_keeps_them(cli, monkeypatch):
    starcut.write("jobs.json", generate_jobs(4))
    Path("ref.csv").write_text("instance,optimum\njobs,320000\n")
    line = "bench jobs.json --reference ref.csv -o out"
    code, _, error = cli(line)
    assert (code, "no solution beats" in error, Path("out").exists()) == (2, True, False)
    monkeypatch.setattr("starcut.harness.units.probe", lambda *_: [])
    code, _, error = cli(line)
    assert (code, "runs are kept" in error) == (2, True)
    assert "Reference" not in Path("out/results.md").read_text()
    code, _, error = cli(f"{line} --trust-reference")
    assert (code, "took 1 earlier run" in error) == (0, True)


@pytest.mark.parametrize(
    "flags",
    [
        "--label nobody=x",
        "--label auto=cpsat",
        "--label auto=",
        "--compare auto auto",
        "--group (",
        "--group z",
        "--target nan",
        "--at 0",
    ],
)
def test_a_bad_flag_is_refused_before_any_run(cli, flags):
    starcut.write("jobs.json", generate_jobs(2))
    code, _, error = cli(f"bench jobs.json --method auto --method cpsat -o out {flags}")
    assert (code, flags.split()[0] in error, Path("out").exists()) == (2, True, False)


def test_one_command_makes_the_tables_for_a_problem_of_ones_own(cli):
    Path("own.py").write_text(OWN)
    Path("a_5%&b.json").write_text("[-2, 7, -3]")
    Path("zero.json").write_text("[1]")
    line = "bench a_5%&b.json zero.json --problem own.py:problem --solver own.py:first --json"
    code, output, _ = cli(f"{line} --method auto --seeds 2 --label first=_k=1&% -o out")
    test = json.loads(output)["paired_test"]
    assert (code, test["second"], test["wins"], test["ties"]) == (0, "_k=1&%", 1, 1)
    text = Path(json.loads(output)["tables"]).read_text()
    assert r"\multicolumn{3}{c}{\_k=1\&\%}" in text
    ours, theirs = r"\textbf{$-$5} & \textbf{$-$5.0} & 0.0", r"\textbf{$-$5} & $-$3.5 & 2.1"
    assert rf"a\_5\%\&b & 3 & $-$5 & {ours} & {theirs} & $-$1.5 \\" in text
    with Path("out/paper/statistics.csv").open() as file:
        assert [line["mean"] for line in csv.DictReader(file)] == ["-5", "-3.5", "0", "0"]
    figures = re.findall(r"includegraphics\{(.*)\}", Path("out/paper/preview.tex").read_text())
    assert [Path("out/paper", name).read_bytes()[:4] for name in figures] == [b"%PDF"] * 4


def test_a_stored_journal_keeps_the_time_for_loading():
    path = Path(__file__).parents[1] / "fixtures" / "version_3" / "runs.jsonl"
    (run,) = score(list(read_journal(path, path.read_bytes()).values()), {})
    assert (run.history, run.row.on_trust) == ([(0.5, 12), (0.75, 17.5)], True)
