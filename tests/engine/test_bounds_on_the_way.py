"""The solvers' bounds reach the run before the solvers end, and hold also if they never do."""

import pytest
from ortools.sat.python import cp_model

import starcut
from starcut.engine import cpsat, mip
from starcut.engine.run import Budget, Run, RunIsOver
from starcut.instances import generate_stars

WEIGHTS = [(37 * k * k + 11 * k) % 61 + 20 for k in range(24)]
PROFITS = [weight + 10 + k % 3 for k, weight in enumerate(WEIGHTS)]
ROOM = 401


def best_profit():
    best = [0] * (ROOM + 1)
    for weight, profit in zip(WEIGHTS, PROFITS, strict=True):
        best[weight:] = [max(a, b + profit) for a, b in zip(best[weight:], best, strict=False)]
    return best[-1]


def knapsack(run, factor=1):
    """The objective is 7 plus the profit, or 7 less it if the run minimises."""
    sign, model = 1 if run.maximise else -1, mip.Mip("knapsack", run.maximise, offset=7)
    chosen = [model.variable(f"x{k}", 1) for k in range(len(WEIGHTS))]
    model.require(
        sum(factor * w * x for w, x in zip(WEIGHTS, chosen, strict=True)) <= factor * ROOM
    )
    for profit, variable in zip(PROFITS, chosen, strict=True):
        model.count(sign * profit, variable)
    model.optimise(lambda: (7 - sign, None), run)  # a poor solution, which settles nothing


def after(function, then):
    def both(*arguments):
        function(*arguments)
        then()

    return both


def end():
    raise RunIsOver


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("is_trusted", [True, False])
def test_highs_passes_on_bounds_only_where_it_is_trusted(sign, is_trusted, monkeypatch):
    monkeypatch.setattr(mip, "run_highs", after(mip.run_highs, end))
    run = Run(Budget(600), maximise=sign == 1)
    with pytest.raises(RunIsOver):
        knapsack(run, 1 if is_trusted else 1000)
    first, last = (sign * (step.bound - 7) for step in (run.history[0], run.history[-1]))
    assert first == sum(PROFITS)
    assert best_profit() <= last < first if is_trusted else last == first


@pytest.mark.parametrize("sign", [1, -1])
def test_cpsat_passes_on_bounds_without_a_solution(sign, monkeypatch):
    search = cpsat.search
    monkeypatch.setattr(cpsat, "search", after(lambda *given: search(*given[:3]), end))
    model, run = cp_model.CpModel(), Run(Budget(600), maximise=sign == 1)
    chosen = [model.new_bool_var("") for _ in WEIGHTS]
    model.add(cp_model.LinearExpr.weighted_sum(chosen, WEIGHTS) <= ROOM)
    terms = [cpsat.Term(sign * p, x, 1) for p, x in zip(PROFITS, chosen, strict=True)]
    with pytest.raises(RunIsOver):
        cpsat.optimise(model, terms, None, run, offset=7)
    assert run.objective is None
    assert best_profit() <= sign * (run.bound - 7) < sum(PROFITS)


def test_no_bound_is_passed_on_beyond_the_worst_that_a_model_allows(monkeypatch):
    """Glass tries a model with few plates first, whose bounds must hold for more plates too."""
    monkeypatch.setattr(mip, "run_highs", after(lambda *given: given[-1](-1e5), end))
    monkeypatch.setattr(cpsat, "search", after(lambda s, *_: s.best_bound_callback(1e5), end))
    first, second = (Run(Budget(), maximise=False) for _ in range(2))
    model, twin = mip.Mip("one", maximise=False, offset=-4), cp_model.CpModel()
    model.count(3, model.variable("length", 10))
    with pytest.raises(RunIsOver):
        model.optimise(None, first)
    with pytest.raises(RunIsOver):
        cpsat.optimise(twin, [cpsat.Term(3, twin.new_int_var(0, 10, ""), 10)], None, second, -4)
    assert first.bound == second.bound == 26


def test_pulp_has_a_bound_on_stars_before_its_model_is_built(monkeypatch):
    monkeypatch.setattr("starcut.exact.stars.mip.formulate", lambda *_: end())
    instance = generate_stars(200)
    result = starcut.solve(instance, "pulp")
    assert result.status == "unknown"
    assert result.bound == sum(target.profit for target in instance.targets if target.windows)
