from fractions import Fraction
from functools import cache

from hypothesis import given, settings
from hypothesis import strategies as st

import starcut
from starcut.instances import Certificate, Flex, StarsInstance, Target, Window, generate_stars
from starcut.instances.numbers import common_divisor
from starcut.instances.record import replace
from starcut.verify.stars.certificate import check_certificate
from starcut.verify.stars.strategies import stars_instances

PAIR = StarsInstance(1, [Target(4, [Window(0, 0, 3, 2)]), Target(6, [Window(0, 0, 3, 2)])])


def slow_bound(instance, prices, grades):
    """The same bound from its definition, trying every tick as a start."""
    ticks, share = instance.shortest_share.denominator, instance.shortest_share
    ways, profits = {}, set()
    for price, target in zip(prices, instance.targets, strict=True):
        for window in target.windows:
            for first, after, duration in window.stretches():
                short, full = int(share * duration * ticks), duration * ticks
                kinds = {(short, short), (full, full)}
                if instance.is_continuous:
                    edges = [short + (full - short + 1) * g // grades for g in range(grades + 1)]
                    kinds = {
                        (edges[g], edges[g + 1] - 1)
                        for g in range(grades)
                        if edges[g] < edges[g + 1]
                    }
                for length, paid in kinds:
                    profit = target.profit_in(window) * Fraction(paid, full)
                    if first * ticks + short <= window.deadline * ticks:
                        profits.add(profit)
                    for start in range(first * ticks, after * ticks):
                        if start + length <= window.deadline * ticks:
                            ways.setdefault((window.night, start), []).append(
                                (length, profit - price)
                            )

    @cache
    def best(night, now):
        if now > 20 * ticks:
            return 0
        onward = [gain + best(night, now + length) for length, gain in ways.get((night, now), ())]
        return max([best(night, now + 1), *onward])

    total = sum(prices) + sum(best(night, 0) for night in range(instance.nights))
    unit = common_divisor(profits)
    return total // unit * unit if unit else min(total, 0)


@settings(max_examples=max(150, settings().max_examples))
@given(stars_instances(), st.integers(1, 4), st.data())
def test_any_prices_give_the_defined_bound_and_it_is_valid(instance, grades, draw):
    prices = [
        draw.draw(st.fractions(-3 * t.mandatory, 9, max_denominator=3)) for t in instance.targets
    ]
    bound = check_certificate(instance, Certificate(10**6, prices, grades)).bound
    assert bound == slow_bound(instance, prices, grades)
    optimum = starcut.solve(instance, "enumeration").objective
    assert optimum is None or bound >= optimum


@given(stars_instances())
def test_the_solvers_certificates_are_accepted(instance):
    result = starcut.bound(instance)
    if result.status != "infeasible":
        assert check_certificate(instance, result.certificate).bound <= result.bound


def test_a_lowered_claim_is_rejected():
    assert check_certificate(PAIR, Certificate(6, [0, 0])).bound == 6
    assert check_certificate(PAIR, Certificate(5, [0, 0])).violations == (
        "certificate: it claims 5, but its prices prove only 6",
    )


def test_negative_prices_are_for_mandatory_targets_only():
    hidden = StarsInstance(1, [*PAIR.targets, Target(0, [])])
    assert (
        "price is negative"
        in check_certificate(hidden, Certificate(6, [0, 0, "-1/2"])).violations[0]
    )
    forced = StarsInstance(1, [replace(PAIR.targets[0], mandatory=True), PAIR.targets[1]])
    assert check_certificate(forced, Certificate(4, [-2, 0])).bound == 4


def test_a_certificate_for_another_instance_is_rejected():
    assert check_certificate(PAIR, Certificate(6, [0])).violations == (
        "certificate: it has 1 prices for 2 targets",
    )
    assert not check_certificate(PAIR, Certificate(6, [0, 0, 0])).valid
    shorter = replace(PAIR, flex=Flex("discrete", Fraction(1, 2)))
    assert not check_certificate(shorter, Certificate(6, [0, 0])).valid


def test_without_grades_continuous_flex_pays_in_full_for_the_shortest():
    shorter = replace(PAIR, flex=Flex("continuous", Fraction(1, 2)))
    assert check_certificate(shorter, Certificate(99, [4, 0])).bound == 22


def test_tampered_prices_are_rejected():
    instance = generate_stars(60, seed=3)
    certificate = starcut.bound(instance).certificate
    assert check_certificate(instance, certificate).valid
    assert not check_certificate(instance, replace(certificate, prices=[0] * 60)).valid


def test_where_nothing_earns_anything_the_bound_is_zero_at_any_price():
    worthless = StarsInstance(1, [Target(0, [Window(0, 0, 3, 2)])])
    assert check_certificate(worthless, Certificate(9, [2])).bound == 0
