"""A problem that is not ours, and the mistakes that its author may make."""

import itertools
import json
import re
import shlex
import sys
import threading
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import strategies as st
from pulp import lpSum

import starcut
from starcut import testing
from starcut.instances.errors import DefinitionError

SACK = {"room": 10, "items": [[5, 10], [4, 40], [6, 30], [3, 50]]}


def instances(size):
    item = st.tuples(st.integers(1, 9), st.integers(1, 9))
    return st.fixed_dictionaries(
        {"room": st.integers(3, 15), "items": st.lists(item, max_size=size)}
    )


def check(sack, taken):
    if sum(sack["items"][k][0] for k in set(taken)) > sack["room"]:
        raise starcut.Invalid("too heavy")
    return sum(sack["items"][k][1] for k in set(taken))


def cpsat(sack, model, slack=0, bonus=0):
    take = [model.new_bool_var("") for _ in sack["items"]]
    model.add(
        sum(x * w for x, (w, _) in zip(take, sack["items"], strict=True)) <= sack["room"] + slack
    )
    model.maximize(sum(x * (p + bonus) for x, (_, p) in zip(take, sack["items"], strict=True)))
    return lambda value: [k for k, x in enumerate(take) if value(x)]


def pulp(sack, model):
    take = [model.add_variable(f"x{k}", 0, 1, "Integer") for k in range(len(sack["items"]))]
    if take:
        model += sum(x * w for x, (w, _) in zip(take, sack["items"], strict=True)) <= sack["room"]
        model += sum(x * p for x, (_, p) in zip(take, sack["items"], strict=True))
    return lambda value: [k for k, x in enumerate(take) if value(x)]


def exact(sack):
    indices = range(len(sack["items"]))
    subsets = (c for n in range(len(indices) + 1) for c in itertools.combinations(indices, n))
    fitting = (c for c in subsets if sum(sack["items"][k][0] for k in c) <= sack["room"])
    return max(fitting, key=lambda taken: check(sack, taken))


def greedy(sack):
    taken = []
    for k, (weight, _) in sorted(enumerate(sack["items"]), key=lambda e: -e[1][1] / e[1][0]):
        if weight <= sack["room"]:
            sack["room"] -= weight  # its own copy
            taken.append(k)
    return taken


def knapsack(**changes):
    usual = {"maximise": True, "instances": instances, "check": check, "cpsat": cpsat}
    return starcut.Problem("knapsack", **usual | changes)


problem = knapsack(pulp=pulp, exact=exact, draw=lambda axes, _, taken: axes.bar(taken, 1))
HERE = f"{__file__}:problem"


@pytest.mark.parametrize("method", ["auto", "cpsat", "pulp", "exact"])
@pytest.mark.parametrize("unit", [1, 10**4])
def test_each_ground_truth_proves_the_optimum(method, unit):
    sack = {"room": 10 * unit, "items": [[w * unit, p] for w, p in SACK["items"]]}
    result = starcut.solve(sack, method, problem=problem)
    assert (result.status, result.objective, result.bound, result.solution) == (
        "optimal",
        90,
        90,
        [1, 3],
    )


def test_an_empty_solution_is_one_and_none_is_not():
    assert starcut.solve({"room": 1, "items": []}, "pulp", problem=problem).solution == []
    assert (
        starcut.solve(SACK, problem=knapsack(cpsat=None, exact=lambda _: None)).status
        == "infeasible"
    )
    assert starcut.solve({**SACK, "room": -1}, problem=problem).status == "infeasible"


def test_floats_are_not_trusted_with_a_big_m_on_a_continuous_variable():
    def big_m(sack, model):
        read = pulp(sack, model)
        model += 10**5 * model.add_variable("slack", 0, 1) >= 1
        return read

    with pytest.warns(starcut.InputWarning, match="nothing is proven"):
        result = starcut.solve(SACK, problem=knapsack(cpsat=None, pulp=big_m))
    assert (result.status, result.objective, result.bound) == ("feasible", 90, None)


def test_a_float_objective_is_the_same_in_any_order():
    tenths = knapsack(check=lambda _, taken: sum(k / 10 for k in taken))
    values = {
        starcut.check(SACK, order, problem=tenths).objective for order in ([1, 2, 3], [3, 2, 1])
    }
    assert values == {Fraction(3, 5)}


@pytest.mark.parametrize("method", ["cpsat", "pulp"])
def test_tiny_floats_are_not_taken_for_nothing(method):
    sack = {"room": 9, "items": [[4, 9e-7], [3, 4e-7], [7, 1e-6]]}
    result = starcut.solve(sack, method, problem=problem)
    assert (result.status, result.solution) == ("optimal", [0, 1])


def test_a_sum_of_floats_near_zero_accuses_nobody():
    net = knapsack(
        cpsat=None, exact=lambda _: [0, 1, 2], check=lambda xs, order: sum(xs[k] for k in order)
    )
    for order in ([0, 1, 2], [2, 1, 0]):
        testing.assert_solves(lambda _, order=order: order, [0.1, 0.2, -0.3], problem=net)


def test_exact_sees_the_globals_of_today(monkeypatch):
    latest = knapsack(cpsat=None, exact=lambda _: SACK["answer"])
    for answer in ([0], [1]):
        monkeypatch.setitem(SACK, "answer", answer)
        assert starcut.solve(SACK, problem=latest).solution == answer


def test_a_pulp_model_may_have_no_variable_in_any_row():
    def model_of(least):
        def fill(_, model):
            model += lpSum([]) >= least
            unused = model.add_variable("unused", 3, 9)
            return lambda value: [value(unused)]

        return knapsack(cpsat=None, pulp=fill, check=lambda *_: 0)

    assert starcut.solve(SACK, problem=model_of(0)).solution == [3]
    assert starcut.solve(SACK, problem=model_of(1)).status == "infeasible"


def test_a_solver_is_not_cleared_where_nothing_was_proven():
    def refuse(*_):
        raise starcut.NotApplicableError("too hard")

    with pytest.raises(starcut.InputError, match="proved no optimum, so the solver is not cleared"):
        testing.fuzz(greedy, knapsack(cpsat=refuse), examples=5)


def test_the_time_limit_holds_for_a_function_that_never_returns():
    stuck = knapsack(cpsat=None, exact=lambda _: threading.Event().wait(), bound=lambda _: 130)
    result = starcut.solve(SACK, problem=stuck, time_limit=0.1, start=[0])
    assert (result.status, result.objective, result.bound) == ("feasible", 10, 130)


def minimising(sack, model):
    read = cpsat(sack, model)
    model.minimize(model.new_bool_var(""))
    return read


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"cpsat": None}, "knapsack needs a ground truth"),
        ({"instances": instances(3)}, "instances is .* but must be a function of the size"),
        ({"maximise": "no"}, "maximise is 'no'"),
        ({"check": lambda *_: None}, "check returned None"),
        ({"check": lambda *_: True}, "check returned 'True', but must return a number"),
        ({"cpsat": lambda *_: None}, "cpsat returned 'None', but must return a function"),
        (
            {"cpsat": lambda sack, _: sack["x"]},
            r"cpsat raised KeyError: 'x' \(test_problems.py, line",
        ),
        ({"cpsat": lambda *_: lambda value: 1 / 0}, "the function that cpsat returns raised Zero"),
        (
            {"cpsat": lambda *a: cpsat(*a, slack=9)},
            "model of cpsat allows .* refuses that: too heavy",
        ),
        ({"cpsat": lambda *a: cpsat(*a, bonus=1)}, r"model of cpsat values .* but check at \d"),
        ({"cpsat": minimising}, "cpsat makes the model minimise, but the problem does not"),
        ({"cpsat": None, "exact": lambda _: {1: 2}}, "exact gave a solution in which the key '1'"),
        ({"cpsat": None, "exact": lambda _: [0, 1, 2]}, "check refuses that: too heavy"),
        ({"bound": lambda _: 5}, "beats the bound 5"),
    ],
)
def test_a_mistake_says_which_function_did_what(changes, message):
    with pytest.raises(DefinitionError, match=message):
        starcut.solve(SACK, problem=knapsack(**changes), start=[1] if "bound" in changes else None)


@pytest.mark.parametrize(
    ("strategy", "message"),
    [
        (lambda size: [size], "instances returned '.5.', but must return a Hypothesis strategy"),
        (
            lambda _: st.just(1).map(lambda n: n / 0),
            "the strategy of instances raised ZeroDivision",
        ),
        (lambda _: st.just(Fraction(1, 3)), "a Fraction, is not JSON data"),
    ],
)
def test_a_mistake_in_the_strategy_is_named(strategy, message):
    with pytest.raises(DefinitionError, match=message):
        testing.fuzz(exact, knapsack(instances=strategy))


def test_a_greedy_is_caught_and_shrunk_within_the_strategy():
    (failure,) = testing.fuzz(greedy, knapsack(), examples=100, size=8)
    assert (failure.kind, len(failure.instance["items"]) <= 3) == ("missed optimum", True)
    assert failure.instance["room"] >= 3  # for the strategy has no less
    with pytest.raises(AssertionError, match="missed optimum"):
        testing.assert_solves(greedy, failure.instance, problem=problem)


def test_the_worst_ratio_is_sought_within_the_strategy():
    (failure,) = testing.fuzz(
        greedy, knapsack(cpsat=None, exact=exact), examples=30, size=3, within=0.5
    )
    sack = failure.instance
    assert check(sack, failure.solution) < check(sack, failure.optimum) / 2


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"cpsat": lambda *a: cpsat(*a, slack=-1), "pulp": pulp}, r"cpsat says \d+, pulp says \d+"),
        ({"cpsat": lambda *a: cpsat(*a, slack=-1)}, "which is said to be the optimum"),
        ({"bound": lambda sack: sack["room"]}, r"bound says \d+, but a solution is worth"),
    ],
)
def test_a_fault_of_the_model_is_not_the_solvers(changes, message):
    (failure,) = testing.fuzz(exact, knapsack(**changes), examples=100, size=5)
    assert (failure.kind, len(failure.instance["items"])) == ("ground truths disagree", 1)
    assert re.search(message, failure.message)


@pytest.mark.parametrize(
    ("answer", "solution"),
    [((1, 3), [1, 3]), (([1, 3], 90), [1, 3]), ({"solution": {3, 1}, "status": "optimal"}, [1, 3])],
)
def test_a_pair_is_told_from_a_solution(answer, solution):
    testing.assert_solves(lambda _: answer, SACK, problem=problem)
    assert starcut.check(SACK, solution, problem=problem).objective == 90


def test_claims_beside_a_solution_are_checked():
    named = knapsack(
        cpsat=None,
        exact=lambda sack: {"taken": exact(sack)},
        check=lambda s, d: check(s, d["taken"]),
    )
    with pytest.raises(AssertionError, match="wrong value: the solver reports 999"):
        testing.assert_solves(lambda _: {"taken": [1, 3], "objective": 999}, SACK, problem=named)


def test_a_program_is_fuzzed_and_its_failure_replayed(cli):
    Path("take_none.py").write_text(
        "import sys\nprint('none', file=sys.stderr)\nopen(sys.argv[2], 'w').write('[]')"
    )
    command = f"{sys.executable} take_none.py {{instance}} {{solution}}"
    flags = "--expect optimal --examples 10 --size 3 --processes 1 --json"
    code, output, _ = cli(f"fuzz {HERE} {flags} --command", command)
    (failure,) = json.loads(output)["solvers"][0]["failures"]
    folder = Path(failure["folder"])
    assert (code, json.loads((folder / "instance.json").read_text())) == (
        1,
        {"room": 3, "items": [[1, 1]]},
    )
    assert (folder / "picture.png").stat().st_size > 1000
    kept = {path.name: path.read_text() for path in (folder / "program").iterdir()}
    assert kept == {
        "instance.json": (folder / "instance.json").read_text(),
        "solution.json": "[]",
        "stdout.txt": "",
        "stderr.txt": "none\n",
    }
    replay = shlex.split((folder / "failure.txt").read_text().splitlines()[-1])
    assert cli("", *replay[1:])[0] == 1


def test_a_registered_problem_has_its_name_and_its_reader(cli, monkeypatch, tmp_path):
    (info := tmp_path / "sacks-1.dist-info").mkdir()
    (info / "METADATA").write_text("Name: sacks\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[starcut.problems]\nsacks = sacks:problem\n")
    (tmp_path / "sacks.py").write_text(
        "from tests.own.test_problems import knapsack\n"
        "problem = knapsack(read=lambda path: {'room': int(path.read_text()), 'items': [[2, 7]]})"
    )
    monkeypatch.syspath_prepend(tmp_path)
    Path("a.txt").write_text("5")
    assert cli("solve a.txt --problem sacks -o best.json")[1].startswith("optimal: objective 7")
    assert cli("check a.txt best.json --problem sacks")[1] == "valid: objective 7\n"
    assert "not one of jobs, stars, glass, sacks, or FILE.py:NAME" in cli("fuzz sack")[2]
    assert "has no picture" in cli("solve a.txt --problem sacks --plot a.png")[2]


def test_our_names_are_taken():
    with pytest.raises(DefinitionError, match="'stars' cannot be the name"):
        starcut.Problem("stars", maximise=True, instances=instances, check=check, cpsat=cpsat)
