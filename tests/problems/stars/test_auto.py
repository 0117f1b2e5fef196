from fractions import Fraction

import pytest
from hypothesis import given

import starcut
from starcut.instances import Flex, StarsInstance, Target, Window, generate_stars
from starcut.instances.record import replace
from starcut.verify.stars.strategies import stars_instances


def test_a_published_instance_is_proven_optimal(data):
    instance = starcut.read(data / "stars" / "ins_400_71_3")
    result = starcut.solve(instance, time_limit=300)
    verdict = starcut.check(instance, result.solution, result.certificate)
    assert (result.status, verdict.objective, verdict.bound) == ("optimal", 9920, 9920)


def test_wide_windows_may_need_any_order():
    """The middles of the windows suggest 0 before 1, but only the other order fits both."""
    targets = [Target(1, [Window(0, 0, 13, 6)]), Target(1, [Window(0, 5, 9, 2)])]
    result = starcut.solve(StarsInstance(1, [*targets, Target(1, [Window(0, 0, 5, 5)])]))
    assert (result.status, result.objective) == ("optimal", 3)


@pytest.mark.parametrize("factor", [Fraction(1, 1000), 10**12])
def test_the_scale_of_profits_does_not_matter(factor):
    instance = generate_stars(80, seed=2)
    scaled = replace(
        instance, targets=[replace(t, profit=t.profit * factor) for t in instance.targets]
    )
    results = [starcut.solve(each, time_limit=300) for each in (instance, scaled)]
    assert [result.status for result in results] == ["optimal", "optimal"]
    assert results[1].objective == results[0].objective * factor


@given(stars_instances(variant="pure", size=5))
def test_more_flexibility_never_earns_less(instance):
    flexes = [None, Flex("discrete", Fraction(2, 3)), Flex("continuous", Fraction(2, 3))]
    optima = [starcut.solve(replace(instance, flex=flex), workers=1).objective for flex in flexes]
    assert optima == sorted(optima)


@pytest.mark.parametrize("method", ["auto", "greedy", "lns", "annealing"])
def test_only_the_mandatory_targets_that_clash_are_named(method):
    def calibration(name, release):
        return Target(1, [Window(0, release, release + 5, 3)], name, mandatory=True)

    targets = [calibration("early", 0), calibration("flat", 20), calibration("dark", 20)]
    result = starcut.solve(StarsInstance(1, targets), method)
    assert result.status == "infeasible"
    assert result.reason.endswith("observed: target 1 (flat), target 2 (dark)")


def test_mandatory_targets_that_defeat_first_fit_are_still_placed():
    windows = [Window(0, 0, 10, 6), Window(0, 0, 10, 1), Window(0, 1, 9, 3), Window(0, 10, 11, 1)]
    instance = StarsInstance(1, [Target(1, [window], mandatory=True) for window in windows])
    assert starcut.solve(instance, "greedy").objective == 4


@pytest.mark.parametrize(
    ("method", "iterations"), [("auto", 150), ("lns", 3000), ("annealing", 30000)]
)
def test_a_seed_and_an_iteration_limit_fix_the_result(method, iterations):
    instance = generate_stars(200, ipag=True, seed=5)
    limits = {"workers": 1, "seed": 7, "iterations": iterations, "time_limit": 600}
    first, second = (starcut.solve(instance, method, **limits) for _ in range(2))
    assert first.solution == second.solution
    assert first.objective > starcut.solve(instance, "greedy").objective


def test_the_longest_durations_at_the_finest_flex_keep_their_bound():
    flex = Flex("continuous", Fraction(1, 100))
    with pytest.raises(starcut.InputError, match="above the limit"):
        Window(0, 0, 10**6, 30_000_000)
    instance = StarsInstance(1, [Target(100, [Window(0, 0, 50_000, 10**6)])], flex)
    assert starcut.bound(instance).bound >= starcut.solve(instance).objective == 5


def test_nights_too_finely_divided_for_column_generation_still_get_a_schedule():
    targets = [Target(1, [Window(night, 0, 10**6, 1)]) for night in range(100)]
    result = starcut.solve(StarsInstance(100, targets, Flex("discrete", Fraction(1, 100))))
    assert (result.status, result.objective) == ("optimal", 100)
