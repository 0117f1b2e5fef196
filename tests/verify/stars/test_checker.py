from fractions import Fraction

import pytest

from starcut import check
from starcut.instances import Flex, Observation, StarsInstance, StarsSolution, Step, Target, Window

TARGETS = (
    Target(10, (Window(0, 5, 20, 10), Window(1, 0, 10, 10))),
    Target(Fraction(7, 2), (Window(0, 10, 30, 4, steps=(Step(20, 6),)),), name="Vega"),
    Target(1, (Window(1, 0, 50, 2, profit=3), Window(1, 20, 60, 2, profit=8)), mandatory=True),
)
CALIBRATION = (2, 1, 58, 60)


def verdict(*rows, flex=None):
    solution = StarsSolution([Observation(*row) for row in rows])
    targets = TARGETS if flex is None else (TARGETS[0], Target(0, []), TARGETS[2])
    return check(StarsInstance(2, targets, flex), solution)


@pytest.mark.parametrize(
    ("rows", "profit"),
    [
        ([(0, 0, 5, 15), (1, 0, 15, 19), CALIBRATION], Fraction(43, 2)),
        ([(0, 0, 10, 20), (1, 0, 20, 26), CALIBRATION], Fraction(43, 2)),
        ([(1, 0, 19, 23), (2, 1, 19, 21)], Fraction(13, 2)),
        ([(2, 1, 20, 22)], 8),
        ([(0, 1, 0, 10), (1, 0, 10, 14), (2, 1, 10, 12)], Fraction(33, 2)),
        ([(0, 0, 5, 15), (2, 1, 6, 8)], 13),
    ],
)
def test_valid_schedules_earn_the_best_window_that_admits_them(rows, profit):
    assert verdict(*rows).violations == ()
    assert verdict(*rows).objective == profit


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([(0, 0, 4, 14)], "night 0: target 0 starts at 4, before its window opens at 5"),
        ([(0, 0, 11, 21)], "night 0: target 0 ends at 21, after its window closes at 20"),
        ([(0, 0, 5, 14)], "night 0: target 0 lasts 9, but must last 10"),
        ([(0, 0, 5, 16)], "night 0: target 0 lasts 11, but must last 10"),
        ([(1, 0, 20, 24)], "night 0: target 1 (Vega) lasts 4, but must last 6"),
        ([(1, 1, 10, 14)], "night 1: target 1 (Vega) has no window in this night"),
        ([(0, 0, 5, 15), (0, 1, 0, 10)], "target 0 is observed 2 times"),
        (
            [(1, 0, 14, 18), (0, 0, 5, 15)],
            "target 1 (Vega) starts at 14, before target 0 ends at 15",
        ),
        ([(3, 0, 5, 15)], "there is no target 3"),
        ([(-1, 0, 5, 15)], "there is no target -1"),
    ],
)
def test_each_rule_is_reported_alone(rows, message):
    found = verdict(*rows, CALIBRATION)
    assert len(found.violations) == 1
    assert message in found.violations[0]
    assert found.objective is None


def test_a_missing_mandatory_target_is_named():
    assert verdict().violations == ("target 2 is mandatory, but is not observed",)


def test_a_long_observation_clashes_with_all_that_it_covers():
    targets = [Target(1, [Window(0, 0, 20, length)]) for length in (1, 10, 2, 2)]
    rows = [(0, 0, 0, 1), (1, 0, 1, 11), (2, 0, 2, 4), (3, 0, 6, 8)]
    found = check(StarsInstance(1, targets), StarsSolution([Observation(*row) for row in rows]))
    assert len(found.violations) == 2


@pytest.mark.parametrize(
    ("kind", "length", "profit"),
    [
        ("discrete", "7.5", Fraction(31, 2)),
        ("discrete", "10", 18),
        ("discrete", "8", None),
        ("continuous", "7.5", Fraction(31, 2)),
        ("continuous", "8", 16),
        ("continuous", "10", 18),
        ("continuous", "7.4", None),
        ("continuous", "10.1", None),
    ],
)
def test_flexible_durations_earn_their_share(kind, length, profit):
    flex = Flex(kind, Fraction(3, 4))
    assert verdict((0, 0, 5, 5 + Fraction(length)), CALIBRATION, flex=flex).objective == profit
