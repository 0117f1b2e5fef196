"""Where the solvers behind the ground truths have proven false optima."""

from itertools import product

import pytest
from ortools.sat.python import cp_model

import starcut
from starcut.engine import mip
from starcut.engine.cpsat import Term, optimise
from starcut.engine.run import Budget, Run
from starcut.instances import GlassInstance, Item, Parameters


@pytest.mark.parametrize(
    ("sizes", "stacks", "plates", "optimum"),
    [
        ([(18000, 15000), (17999, 17999)], (0, 1), (3, 36000, 33000, 1, 36000, 1, 1), 35_999),
        ([(14958, 5967), (7479, 5970)], (0, 0), (3, 29918, 23875, 1, 17950, 1, 1), 8_629_734),
    ],
)
def test_pulp_is_right_where_big_m_defeats_floats(sizes, stacks, plates, optimum):
    items = [Item(k, *size, stacks[k], k) for k, size in enumerate(sizes)]
    batch = GlassInstance(items, (), Parameters(*plates))
    for method in ("pulp", "cpsat"):
        result = starcut.solve(batch, method, workers=1)
        assert (result.status, result.objective) == ("optimal", optimum)


@pytest.mark.parametrize(("weight", "is_believed"), [(1000, True), (1001, False)])
def test_infeasibility_from_highs_is_believed_only_with_small_numbers(
    weight, is_believed, monkeypatch
):
    solve = mip.run_highs

    def lying(*arguments):
        highs = solve(*arguments)
        highs.getModelStatus = lambda: mip.highspy.HighsModelStatus.kInfeasible
        return highs

    monkeypatch.setattr(mip, "run_highs", lying)
    model, run = mip.Mip("one"), Run(Budget())
    model.count(1, x := model.variable("x", 9))
    model.require(weight * x <= 5500)
    has_solution = model.optimise(lambda: (mip.whole(x), "solution"), run)
    # Before that answer comes, the bound is the largest value of x.
    assert (has_solution, run.bound) == ((False, 9) if is_believed else (True, 5))


def test_cpsat_is_right_where_coefficients_add_up_past_32_bits():
    """With its default parameters, release 9.15 proves 18."""
    profits = [9, 2, 9, 4, 7, 6, 9, 5]
    rows = [  # hundreds of millions, units, the limit, and the first variable's value that asks it
        ([3, 5, 5, 6, 2, 5, 10], [9, 1, 6, 4, 5, 0, 9], 11, 0),
        ([4, 9, 7, 2, 1, 10, 7], [1, 7, 1, 6, 1, 6, 7], 26, 1),
        ([10, 3, 4, 10, 4, 4, 3], [8, 6, 8, 1, 6, 2, 7], 8, 1),
    ]

    def fits(chosen, large, small, limit):
        weights = (10**8 * a + b for a, b in zip(large, small, strict=True))
        return sum(w * x for w, x in zip(weights, chosen[1:], strict=True)) <= 10**8 * limit

    def profit(chosen):
        return sum(p * x for p, x in zip(profits, chosen, strict=True))

    model, run = cp_model.CpModel(), Run(Budget())
    chosen = [model.new_bool_var("") for _ in profits]
    model.add_at_most_one(chosen[:4])
    for *row, value in rows:
        model.add(fits(chosen, *row)).only_enforce_if(chosen[0] if value else ~chosen[0])
    terms = [Term(p, x, 1) for p, x in zip(profits, chosen, strict=True)]
    optimise(model, terms, lambda value: (value(profit(chosen)), None), run)
    best = max(
        profit(x)
        for x in product((0, 1), repeat=8)
        if sum(x[:4]) <= 1 and all(x[0] != value or fits(x, *row) for *row, value in rows)
    )
    assert run.objective == run.bound == best == 23
