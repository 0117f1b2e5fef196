"""Every column of a plan is proper, so no ceiling is below one and no bound above the optimum."""

from contextlib import suppress
from random import Random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import starcut
from starcut.engine.run import Budget, Run, RunIsOver
from starcut.exact.glass import cpsat
from starcut.exact.glass import prices as certified
from starcut.exact.glass.bound import price_bounds
from starcut.exact.glass.kerf import translations
from starcut.exact.glass.pricing import fill_plate
from starcut.exact.glass.proper import prices, space
from starcut.exact.glass.proper.blocks import blocks_of, common_sizes
from starcut.exact.glass.proper.search import lower_ceilings
from starcut.heuristics.glass import searches
from starcut.instances import GlassInstance, Item, Parameters
from starcut.instances.record import replace
from starcut.verify.glass.examples import random_batch, random_cut_list, with_ties, without_waste

ENOUGH = 10**6  # steps of work
seeds = st.integers(0, 10**9)


def any_batch(rng, size, most):
    """A cut list comes as the solvers see it, with slivers."""
    options = {"oriented": rng.random() < 0.3, "saw": rng.random() < 0.3, "defects": False}
    if rng.random() < 0.4:
        batch = with_ties(rng, options, size, most)
    elif options["saw"]:
        batch = random_cut_list(rng, size, most)
    else:
        batch = random_batch(rng, options | {"defects": True}, size, most)
    return rng.choice(translations(batch, batch.saw)).plain if batch.saw else batch


def columns_of(plan):
    """The width and the items of each."""
    nodes, columns = {node.id: node for node in plan.nodes}, {}
    for leaf in (node for node in plan.nodes if node.type >= 0):
        node = leaf
        while node.depth > 1:
            node = nodes[node.parent]
        columns.setdefault(node, []).append(leaf.type)
    return [(node.width, items) for node, items in columns.items()]


def restacked(rng, instance, order):
    """The same items in few stacks, which the plan still obeys."""
    stacks, items = rng.randint(1, 3), {item.id: item for item in instance.items}
    ordered = enumerate(items[name] for name in order)
    return replace(
        instance, items=[replace(i, stack=rng.randrange(stacks), sequence=k) for k, i in ordered]
    )


def in_cutting_order(plan, parent=None):
    for node in sorted(
        (node for node in plan.nodes if node.parent == parent), key=lambda n: (n.plate, n.x, n.y)
    ):
        yield from [node.type] if node.type >= 0 else in_cutting_order(plan, node.id)


def search_of(instance, blocks, unit=1):
    return space.new_search(space.grid_of_blocks(instance, blocks, unit), blocks)


def ceiling(search, width, floor=0, work=ENOUGH):
    lower_ceilings(search, np.array([width]), np.full(width + 1, floor), work)
    return search.ceilings[width]


def assert_ceilings_hold(rng, instance, plan):
    """Prices on a column's own items make it one of the best, and the floor is often just below."""
    unit = rng.choice((1, 1, 1, 2, 3))
    blocks = blocks_of(instance, common_sizes(instance, rng.choice((2, 3, 99, 99))))
    search = search_of(instance, blocks, unit)
    block_of = dict(zip((item.id for item in instance.items), blocks.kinds.of_items, strict=True))
    for width, items in columns_of(plan):
        own = [block_of[item] for item in items]
        for others in (0, 0, 0, 1, 1):
            rates = rng.choice(((1,), (0, 1), (0, 0, 1, 9), (20, 21, 22)))
            weights = [rng.choice(rates) * (others or b in own) for b in range(len(blocks.stacks))]
            search.contents[:] = 0
            space.set_prices(search, weights * search.blocks["area"])
            price = int(search.tables.prices[own].sum())
            floor = max(0, rng.choice((0, price - 1, price - 1)))
            work = rng.choice((ENOUGH, ENOUGH, rng.randrange(60)))
            assert ceiling(search, width // unit, floor, work) >= price


def after_prices(instance, workers=1):
    run = Run(Budget(seconds=10**6, workers=workers), maximise=False)
    run.share([price_bounds(instance, run)])
    return run


@given(seeds)
def test_ceilings_hold_for_plans_without_waste(seed):
    rng = Random(seed)
    for _ in range(8):
        instance, plan = without_waste(rng, {"oriented": seed % 2}, rng.randint(8, 30), 3000)
        if instance.items:
            assert_ceilings_hold(rng, restacked(rng, instance, in_cutting_order(plan)), plan)


@given(seeds)
def test_ceilings_hold_for_plans_with_waste_slivers_and_equal_items(seed):
    rng = Random(seed)
    for _ in range(8):
        instance = any_batch(rng, rng.randint(3, 14), 1000)
        run = Run(Budget(seconds=10**6, iterations=500), maximise=False)
        with suppress(RunIsOver):
            searches.mba_star(instance, run)
        if plan := run.solution:
            assert_ceilings_hold(rng, instance, plan)
            assert_ceilings_hold(rng, restacked(rng, instance, in_cutting_order(plan)), plan)


@given(seeds)
def test_the_bound_never_exceeds_the_optimum(seed):
    rng = Random(seed)
    instance, truth = any_batch(rng, rng.randint(2, 4), 100), Run(Budget(seconds=10**6), False)
    with suppress(RunIsOver):
        cpsat.solve(instance, truth)
    if truth.solution is None:
        return
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(certified, "finest_unit", lambda _: rng.choice((1, 1, 1, 2)))
        patch.setattr(prices, "_COMMON", rng.choice((2, 10)))
        patch.setattr(prices, "_WORK", rng.choice((prices._WORK, (5, 30))))
        run = after_prices(instance)
    assert run.refutation is None
    assert run.bound <= truth.objective


@given(seeds)
def test_no_waste_is_proven_where_there_is_none(seed):
    rng = Random(seed)
    instance, plan = without_waste(rng, {}, rng.randint(8, 20), 1000)
    if instance.items:
        assert after_prices(restacked(rng, instance, in_cutting_order(plan))).bound == 0


@pytest.mark.parametrize(
    ("stacks", "most"),
    [
        ([[(4, 3)]], 12),  # once, though twice would fit
        ([[(4, 3), (4, 3)]], 24),
        ([[(4, 2), (5, 5), (4, 4)]], 16),  # not without the one between
        ([[(4, 2), (5, 5)], [(4, 4)]], 24),
        ([[(1, 4), (4, 2), (3, 4)]], 20),  # a row may not skip one either
        ([[(1, 4), (2, 2)], [(3, 4), (2, 2)]], 24),
        ([[(1, 4), (2, 2)], [(2, 2), (3, 4)]], 20),  # each row would have to come first
    ],
)
def test_the_ceiling_is_the_best_proper_column(stacks, most):
    sizes = [(number, size) for number, stack in enumerate(stacks) for size in stack]
    items = [Item(k, *size, stack, k, oriented=True) for k, (stack, size) in enumerate(sizes)]
    instance = GlassInstance(items, (), Parameters(9, 9, 6, 0, 9, 0, 0))
    search = search_of(instance, blocks_of(instance))
    space.set_prices(search, search.blocks["area"])
    assert ceiling(search, 4) == most
    assert search.found[4] == search.contents[4] @ search.blocks["area"] == most


def test_a_column_without_a_price_still_fills_the_plate():
    """Beside the dear item there is less room than the least waste, and only the other fits it."""
    items = [Item(0, 8, 6, 0, 1), Item(1, 1, 6, 1, 1)]
    instance = GlassInstance(items, (), Parameters(1, 9, 6, 0, 8, 0, 2))
    search = search_of(instance, blocks_of(instance))
    space.set_prices(search, np.array([48, 0]))
    for width in range(1, 9):
        ceiling(search, width)
    fill_plate(search.grid, search.ceilings, search.tables.columns, search.tables.plate)
    assert search.tables.plate[9] == 48


def test_stacks_raise_the_bound_above_the_certificate_on_any_number_of_workers():
    items = [Item(k, *size, 0, k, oriented=True) for k, size in enumerate([(4, 2), (5, 6), (4, 4)])]
    instance = GlassInstance(items, (), Parameters(1, 20, 6, 0, 5, 0, 0))
    for workers in (1, 3):
        run = after_prices(instance, workers)
        assert (run.certificate.bound, run.bound) == (0, 24)
    assert starcut.solve(instance, "cpsat", workers=1).objective == 24


def test_proper_columns_raise_the_bound_of_a_real_batch(data):
    instance = starcut.read(data / "glass" / "instances" / "A20")
    plan = starcut.read(data / "glass" / "best" / "A20_solution.csv")
    run = after_prices(instance)
    assert 1.2 * run.certificate.bound < run.bound < starcut.check(instance, plan).objective
