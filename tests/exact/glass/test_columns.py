"""`columns` finds the optimum under the full rules, also where no item lies in a corner."""

from itertools import count, islice
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

import starcut
from benchmarks.exactness import random_batch
from starcut.engine.run import Budget, Run
from starcut.exact.glass import bound
from starcut.exact.glass.columns import column, rows, search, zones
from starcut.exact.glass.columns.positions import Plates
from starcut.exact.glass.columns.states import count_states
from starcut.instances import Defect, GlassInstance, Item, Parameters, Saw, generate_glass
from starcut.instances.record import replace
from starcut.verify.glass.examples import without_waste

WALL = [(0, 0, 0, 3, 1), (0, 3, 0, 2, 1)]  # two defects, with room for a cut between them


def answer(batch, method="columns"):
    result = starcut.solve(batch, method, workers=1, time_limit=600)
    return result.status, result.objective


def in_one_stack(sides, plates, defects=()):
    items = [Item(k, *size, 0, k, oriented=True) for k, size in enumerate(sides)]
    return GlassInstance(items, [Defect(*defect) for defect in defects], plates)


@pytest.mark.parametrize("first", range(0, 240, 60))
def test_it_agrees_with_cpsat_where_every_rule_bites(first):
    for seed in range(first, first + 60):
        batch = random_batch(Random(seed))
        assert answer(batch) == answer(batch, "cpsat"), seed


@pytest.mark.parametrize("seed", range(4))
def test_it_agrees_with_cpsat_on_the_challenges_plates(seed):
    batch = generate_glass(5, 2, defects=8, seed=seed)
    assert answer(batch) == answer(batch, "cpsat")


@given(st.integers(0, 10**9), st.integers(6, 11))
def test_it_finds_a_plan_with_no_waste_where_there_is_one(seed, size):
    batch, _ = without_waste(Random(seed), {}, size, 2000)
    assert answer(batch) == ("optimal", 0)


@pytest.mark.parametrize(
    ("batch", "waste"),
    [
        # The waste lies below the lower item, in its cell.
        (in_one_stack([(2, 6), (2, 4)], Parameters(1, 4, 6, 4, 4, 0, 2), [(0, 2, 0, 1, 1)]), 4),
        # The column is wider than each of its rows, since they differ by less than minWaste.
        (in_one_stack([(4, 3), (3, 3)], Parameters(1, 9, 6, 0, 9, 0, 2)), 15),
        # Two columns of waste come first, as one would be wider than max1Cut.
        (in_one_stack([(2, 4)], Parameters(1, 9, 4, 0, 3, 0, 1), WALL), 20),
        # No cut can cross the first plate, so it is waste as a whole.
        (in_one_stack([(2, 4)], Parameters(2, 6, 4, 0, 3, 0, 1), [(0, 0, 0, 6, 1)]), 24),
    ],
)  # fmt: skip
def test_waste_lies_wherever_the_rules_need_it(batch, waste):
    assert answer(batch) == answer(batch, "enumeration") == ("optimal", waste)


def test_a_sliver_may_lie_between_two_columns():
    batch = in_one_stack([(5, 3), (6, 6), (6, 6), (5, 2), (6, 6)], Parameters(5, 8, 6, 0, 13, 0, 3))
    job = replace(batch, saw=Saw(1, 0, "cross"))
    assert answer(job) == answer(job, "enumeration") == ("optimal", 107)


def test_a_residual_counts_its_trim():
    job = replace(in_one_stack([(5, 4)], Parameters(1, 11, 8, 0, 11, 0, 3)), saw=Saw(1, 2, "cross"))
    assert answer(job) == answer(job, "enumeration") == ("optimal", 44)


def test_a_column_too_wide_for_the_rest_of_a_plate_starts_the_next():
    batch = in_one_stack([(3, 4), (4, 4)], Parameters(2, 6, 4, 0, 4, 0, 1))
    assert answer(batch) == ("optimal", 12)


def test_a_start_just_after_an_end_is_not_reached_by_waste():
    plates = Plates(in_one_stack([(1, 1)], Parameters(2, 10, 5, 0, 10, 0, 3), [(0, 6, 0, 2, 1)]))
    anyhow, after_waste = plates.starts([(2, 2)], 14)
    assert anyhow == [(2, 2), (5, 6), (8, 10), (13, 14)]
    assert after_waste == anyhow[1:]


def test_equal_items_in_no_order_share_a_stack():
    items = [Item(k, *sides, k, 1) for k, sides in enumerate([(2, 3), (3, 2), (2, 3), (2, 4)])]
    assert count_states(GlassInstance(items)) == 4 * 2
    grained = Item(4, 2, 3, 4, 1, oriented=True)
    assert count_states(GlassInstance([*items, grained])) == 4 * 2 * 2


def test_it_refuses_what_outgrows_the_memory():
    with pytest.raises(starcut.NotApplicableError, match="memory limit"):
        starcut.solve(generate_glass(60, 20), "columns")


@pytest.mark.parametrize(
    ("module", "name", "size", "refusal"),
    [
        (None, None, None, "outgrow the memory"),
        (rows, "_MOST_SHAPES", 60, "too many begun columns or rows"),
        (column, "_MOST_LABELS", 20, "too many ways to be cut"),
        (zones, "_MOST_ZONES", 2, "too many ways to be cut"),
    ],
)
def test_full_tables_prove_nothing(monkeypatch, module, name, size, refusal):
    batch = generate_glass(9, 3, defects=8, seed=1)
    _, optimum = answer(batch)
    run = Run(Budget(memory=240 * count_states(batch) if module is None else 2**25), False)
    if module:
        monkeypatch.setattr(module, name, size)
    with pytest.raises(starcut.NotApplicableError, match=refusal):
        search.solve(batch, run)
    assert run.bound < optimum


def test_rows_that_are_forgotten_are_listed_again(monkeypatch):
    batches = [generate_glass(10, 3, defects=8, seed=seed) for seed in range(4)]
    expected = list(map(answer, batches))
    monkeypatch.setattr(column, "_KNOWN_STATES", 1)
    assert list(map(answer, batches)) == expected


def test_bound_reaches_the_optimum_and_keeps_no_plan():
    batch = generate_glass(10, 3, seed=2)
    result = starcut.bound(batch, time_limit=600)
    assert (result.bound, result.solution) == (answer(batch)[1], None)


def test_bound_drops_proper_columns_once_it_knows_the_optimum(monkeypatch):
    rounds = count()
    monkeypatch.setattr(bound, "proper_bound", lambda *_: (None for _ in islice(rounds, 10**5)))
    batch, run = generate_glass(6, 2, seed=2), Run(Budget(600), maximise=False)
    bound.bound(batch, run)
    assert run.bound == answer(batch)[1]
    assert run.certificate.bound > 0
    assert next(rounds) < 1000


@pytest.mark.parametrize(("name", "waste"), [("A17", 3_617_251), ("A20", 1_467_925)])
def test_auto_proves_real_batches(data, name, waste):
    assert answer(starcut.read(data / "glass" / "instances" / name), "auto") == ("optimal", waste)
