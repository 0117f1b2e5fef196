"""The timing routines, against a linear program and enumeration."""

from fractions import Fraction
from itertools import product

import numba
import numpy as np
import pulp
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from starcut.exact.stars.options import options_of
from starcut.exact.stars.timing import VISIT, first_late, time_visits, timer_for
from starcut.instances import Flex, StarsInstance, Target, Window


@numba.njit
def run_timing(timer, visits):
    return -1 if first_late(timer, visits) >= 0 else time_visits(timer, visits)


def timed(rows, flex):
    """The profit of (release, deadline, duration, profit) rows in this order, or None."""
    options = options_of(
        StarsInstance(1, [Target(w, [Window(0, r, d, p)]) for r, d, p, w in rows], flex)
    )
    visits = np.zeros(len(rows), VISIT)
    visits["window"] = range(len(rows))
    if run_timing(timer_for(options), visits) < 0:
        return None
    profit, now = 0, 0
    for (release, deadline, duration, worth), visit in zip(rows, visits, strict=True):
        start = Fraction(int(visit["start"]), options.ticks) + int(options.origins[0])
        length = Fraction(int(visit["duration"]), options.ticks)
        assert max(now, release) <= start <= deadline - length
        assert flex.factor * duration <= length <= duration
        profit, now = profit + worth * length / duration, start + length
    return profit


@st.composite
def sequences(draw):
    rows, release = [], 0
    for _ in range(draw(st.integers(1, 6))):
        release += draw(st.integers(0, 5))
        duration = draw(st.integers(1, 7))
        rows.append(
            (
                release,
                release + duration + draw(st.integers(0, 4)),
                duration,
                draw(st.integers(0, 9)),
            )
        )
    return rows


FACTORS = st.sampled_from([Fraction(1, 2), Fraction(2, 3), Fraction(19, 20)])


@settings(max_examples=200)
@given(sequences(), FACTORS)
def test_discrete_timing_matches_enumeration(rows, factor):
    profits = []
    for shares in product((factor, 1), repeat=len(rows)):
        now = 0
        for (release, deadline, duration, _), share in zip(rows, shares, strict=True):
            now = max(now, release) + share * duration
            if now > deadline:
                break
        else:
            profits.append(sum(row[3] * share for row, share in zip(rows, shares, strict=True)))
    assert timed(rows, Flex("discrete", factor)) == max(profits, default=None)


@settings(max_examples=200)
@given(sequences(), FACTORS)
def test_algorithm_16_matches_a_linear_program(rows, factor):
    profit = timed(rows, Flex("continuous", factor))
    assert (profit is None) == (timed(rows, Flex("discrete", factor)) is None)
    if profit is None:
        return
    problem, now, terms = pulp.LpProblem("timing", pulp.LpMaximize), 0, []
    for index, (release, deadline, duration, worth) in enumerate(rows):
        start = problem.add_variable(f"start_{index}", release)
        length = problem.add_variable(f"length_{index}", float(factor * duration), duration)
        problem += start >= now
        problem += start + length <= deadline
        now = start + length
        terms.append((worth / duration, length))
    problem.setObjective(pulp.lpSum(rate * length for rate, length in terms))
    problem.solve(pulp.HiGHS(msg=False))
    assert float(profit) == pytest.approx(sum(rate * length.value() for rate, length in terms))


@pytest.mark.parametrize(
    ("rows", "optimum"),
    [
        ([(0, 2, 2, 4), (0, 3, 2, 2)], 5),
        ([(0, 2, 2, 2), (2, 4, 2, 4), (3, 5, 2, 4)], 8),
        ([(0, 4, 4, 4), (1, 5, 2, 4)], 7),
        ([(0, 2, 2, 2), (0, 2, 2, 2)], 2),
    ],
)
def test_algorithm_16_where_the_printed_form_fails(rows, optimum):
    assert timed(rows, Flex("continuous", Fraction(1, 2))) == optimum
