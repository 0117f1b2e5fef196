import os

import pytest

import starcut
from starcut.heuristics.glass.batch import batch_of
from starcut.instances import Defect, GlassInstance, Item, Parameters, generate_glass
from tests.conftest import CASES
from tests.heuristics.glass.random_batches import random_batch

SEARCHES = ["depth-first", "astar", "beam", "sma", "mba", "dpa", "complete"]
BATCHES = int(os.environ.get("STARCUT_BATCHES", "400"))


@pytest.mark.parametrize("method", [*SEARCHES, "auto"])
def test_plans_for_random_batches_at_full_size_are_valid(method):
    share, planned = range([*SEARCHES, "auto"].index(method), BATCHES, 8), 0
    for seed in share:
        instance = random_batch(seed)
        result = starcut.solve(instance, method, workers=1, iterations=250, memory_limit=16)
        if result.solution is not None:
            assert (
                starcut.check(instance, result.solution).objective
                == result.objective
                >= result.bound
            )
            planned += 1
    assert planned > 0.7 * len(share)


@pytest.mark.parametrize(("name", "waste"), [("A17", 3_617_251), ("B5", 72_155_615)])
def test_dpa_star_solves_the_batches_with_two_stacks(data, name, waste):
    result = starcut.solve(starcut.read(data / "glass" / "instances" / name), "dpa", time_limit=300)
    assert result.objective <= waste
    assert result.status == "feasible"


def test_cpsat_proves_the_optimum_of_a1(data):
    result = starcut.solve(
        starcut.read(data / "glass" / "instances" / "A1"), "cpsat", time_limit=300
    )
    assert (result.status, result.objective) == ("optimal", 425_486)


@pytest.mark.parametrize("method", SEARCHES)
def test_the_corner_rule_misses_the_optimum_of_figure_iii_9(method):
    """Items 0 and 1 differ by less than a waste, so the 2-cut above them must be left high enough
    for item 2 to end at the plate's top."""
    items = [Item(0, 1900, 900, 0, 1), Item(1, 1890, 800, 0, 2), Item(2, 1700, 1280, 0, 3)]
    instance = GlassInstance(items)
    optimum = 1700 * 3210 - instance.item_area
    assert starcut.solve(instance, "cpsat").objective == optimum
    result = starcut.solve(instance, method)
    assert result.objective > optimum
    assert result.status == "feasible"


def test_auto_goes_beyond_the_corner_rule_on_small_batches():
    items = [Item(0, 1900, 900, 0, 1), Item(1, 1890, 800, 0, 2), Item(2, 1700, 1280, 0, 3)]
    result = starcut.solve(GlassInstance(items))
    assert (result.status, result.objective) == ("optimal", 59_000)


@pytest.mark.parametrize("method", ["auto", "mba", "cpsat", "enumeration"])
def test_an_item_that_fits_no_plate_is_named(method):
    result = starcut.solve(
        GlassInstance([Item(0, 500, 500, 0, 1), Item(7, 3600, 3300, 0, 2)]), method
    )
    assert (result.status, result.reason) == (
        "infeasible",
        "no plate can yield item 7 (3600 x 3300): a plate is only 6000 x 3210",
    )


def test_a_search_that_finds_nothing_does_not_claim_infeasibility():
    instance = GlassInstance(
        [Item(0, 3400, 3000, 0, 1)], [Defect(0, 3000, 1500, 2, 2)], Parameters(plates=1)
    )
    assert starcut.solve(instance, "mba").status == "unknown"
    assert starcut.solve(instance).status == "infeasible"


def test_a_plate_too_flawed_for_any_item_is_skipped():
    instance = GlassInstance([Item(0, 3400, 3000, 0, 1)], [Defect(0, 3000, 1500, 2, 2)])
    assert starcut.solve(instance, "beam").objective == 9400 * 3210 - 3400 * 3000


@pytest.mark.parametrize("method", ["auto", "beam", "complete"])
def test_a_seed_and_an_iteration_limit_fix_the_plan(method):
    limits = {"workers": 1, "seed": 3, "iterations": 60_000, "time_limit": 600}
    first, second = (starcut.solve(generate_glass(60), method, **limits) for _ in range(2))
    assert first.solution is not None
    assert first.solution == second.solution


def test_a_search_whose_memory_is_full_carries_on():
    result = starcut.solve(
        generate_glass(60), "astar", iterations=150_000, memory_limit=16, time_limit=600
    )
    assert result.status == "feasible"


def test_a_batch_that_tiles_its_plates_is_cut_with_no_waste():
    instance = starcut.read(CASES / "cutting" / "zero-waste-puzzle" / "x")
    instance = GlassInstance(instance.items, parameters=Parameters(plates=5))
    result = starcut.solve(instance, workers=1, iterations=2_000_000, time_limit=600)
    assert (result.status, result.objective) == ("optimal", 0)


def test_auto_gives_a_plan_however_short_the_time():
    assert starcut.solve(generate_glass(1000), time_limit=1e-6).status == "feasible"


def test_equal_stacks_are_told_apart_only_by_what_is_left_of_them():
    sizes = [(900, 400), (700, 500)]
    items = [Item(2 * s + k, *size, s, k) for s in (0, 1) for k, size in enumerate(sizes)]
    first, second, first_again, _ = batch_of(GlassInstance(items)).panes["key"][::2]
    assert first == first_again != second
