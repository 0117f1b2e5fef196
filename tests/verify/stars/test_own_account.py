"""Values worked out by hand, where solvers and checkers each derive something from a window."""

import pytest

import starcut
from starcut.instances import Certificate, StarsInstance, Step, Target, Window


@pytest.mark.parametrize("method", ["enumeration", "cpsat", "pulp", "auto"])
@pytest.mark.parametrize(
    ("window", "optimum"),
    [
        (Window(0, 0, 9, 20, steps=[Step(2, 20), Step(5, 3)]), 6),  # only the last step fits
        (Window(0, 0, 9, 2, steps=[Step(5, 20)]), 6),  # just before the step
        (Window(0, 0, 9, 2, steps=[Step(4, 20)]), 5),
        (Window(0, 4, 9, 2, profit=0), 1),
    ],
)
def test_steps_and_a_windows_own_profit(method, window, optimum):
    instance = StarsInstance(1, [Target(1, [Window(0, 0, 4, 4)]), Target(5, [window])])
    assert starcut.solve(instance, method).objective == optimum
    certificate = Certificate(99, [0, 0])
    assert starcut.check(instance, None, certificate).bound >= optimum
