"""No prices, however chosen, prove more than the optimum, and the solver's pass the checker."""

from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

import starcut
from starcut.engine.run import Budget, Run
from starcut.exact.glass import prices as module
from starcut.instances import GlassCertificate, GlassInstance, Item, Parameters
from starcut.instances.record import replace
from starcut.verify.glass.certificate import check_certificate
from starcut.verify.glass.examples import random_batch, without_waste
from starcut.verify.glass.strategies import glass_instances

batches = glass_instances(oriented=True) | st.builds(
    lambda seed, size: random_batch(Random(seed), {"oriented": seed % 2 == 1}, size, 130),
    st.integers(0, 10**9),
    st.integers(2, 5),
)


def after(task, instance):
    run = Run(Budget(), maximise=False)
    run.share([task(instance, run)])
    return run


def priced(instance, run):
    return module.PriceSearch(instance, run).converge()


def proven(instance, prices, unit=1):
    return check_certificate(instance, GlassCertificate(0, prices, unit))


@given(batches, st.data())
def test_no_bound_cuts_off_the_optimum(instance, draw):
    optimum = starcut.solve(instance, "cpsat", workers=1).objective
    found = starcut.bound(instance)
    if optimum is None:
        return
    assert found.bound <= optimum
    certificate = after(priced, instance).certificate
    assert check_certificate(instance, certificate).bound == certificate.bound <= optimum
    for unit in (1, 1, 2, 3):
        prices = [
            draw.draw(st.sampled_from([0, 1, i.length * i.width, 2**29]) | st.integers(0, 99))
            * (min(i.length, i.width) >= unit)
            for i in instance.items
        ]
        assert proven(instance, prices, unit).bound <= optimum


@given(st.integers(0, 10**9), st.integers(8, 40), st.integers(1, 3))
def test_no_prices_prove_waste_where_there_is_none(seed, size, unit):
    """Such plans are tight everywhere, with two items in a cell and any length of last plate."""
    instance, _ = without_waste(Random(seed), {}, size, 2000)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(module, "finest_unit", lambda _: unit)
        certificate = after(priced, instance).certificate
    assert check_certificate(instance, certificate).bound == certificate.bound == 0


@pytest.mark.parametrize(
    ("sides", "plates", "waste"),
    [
        ([(5, 5)], Parameters(1, 12, 6, 0, 12, 0, 1), 5),  # the rest of the column
        ([(6, 4), (6, 4)], Parameters(2, 9, 6, 0, 9, 0, 2), 30),  # 4 + 4 would leave 1 of the plate
        ([(4, 2), (4, 3), (5, 5)], Parameters(1, 9, 5, 9, 9, 4, 2), 0),  # only by two in a cell
        ([(6, 6), (6, 6), (1, 6)], Parameters(3, 12, 6, 0, 12, 0, 1), 0),  # a nearly empty plate
    ],
)
def test_prices_prove_the_optimum_of_small_batches(sides, plates, waste):
    instance = GlassInstance([Item(k, *s, k, 1) for k, s in enumerate(sides)], (), plates)
    assert starcut.solve(instance, "enumeration").objective == waste
    assert check_certificate(instance, after(priced, instance).certificate).bound == waste


def test_tampering_is_rejected():
    instance = GlassInstance(
        [Item(0, 5, 5, 0, 1), Item(1, 5, 5, 0, 2), Item(2, 1, 1, 0, 3)],
        (),
        Parameters(1, 12, 6, 0, 12, 0, 1),
    )
    good = after(priced, instance).certificate
    assert check_certificate(instance, good).bound == 9
    for change, words in (
        ({"bound": 10}, "prove only 9"),
        ({"prices": (0, 0, 1)}, "prove only 3"),
        ({"prices": good.prices[:1]}, "1 prices for 3 items"),
        ({"prices": (5, 5, -1)}, "not from 0"),
        ({"prices": (2**63, 1, 1)}, "not from 0"),
        ({"unit": 2, "prices": (1, 1, 1)}, "thinner than the unit"),
    ):
        assert words in check_certificate(instance, replace(good, **change)).violations[0]
    huge = replace(instance, parameters=Parameters(1, 10**6, 10**6, 0, 10**6))
    assert "too fine" in check_certificate(huge, good).violations[0]


def test_a_real_batch_has_a_useful_certified_bound(data):
    instance = starcut.read(data / "glass" / "instances" / "A13")
    plan = starcut.read(data / "glass" / "packingsolver" / "A13_solution.csv")
    certificate = after(priced, instance).certificate
    verdict = starcut.check(instance, plan, certificate)
    assert verdict.objective / 3 < verdict.bound == certificate.bound < verdict.objective


def test_a_batch_of_two_stacks_is_proven_optimal_without_a_certificate(data, cli):
    code, output, _ = cli("solve --time-limit 300", data / "glass" / "instances" / "A17")
    assert code == 0
    assert output.startswith("optimal: objective 3617251")
    assert "which leaves no certificate" in output
    assert "no plan uses less glass" in output


def test_thousands_of_sizes_that_share_a_side_get_the_area_bound():
    instance = GlassInstance(
        [Item(k, 500, 100 + k, k, 0) for k in range(2000)], (), Parameters(999)
    )
    certificate = after(priced, instance).certificate
    assert starcut.check(instance, None, certificate).bound == -instance.item_area % 3210
