from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

from starcut.instances.numbers import common_divisor, exact_sum, exact_text, from_exact_text, show


@given(st.lists(st.tuples(st.integers(), st.integers(1, 30))))
def test_exact_sum_is_the_sum(pairs):
    assert exact_sum(pairs) == sum(Fraction(*pair) for pair in pairs)


@given(st.fractions())
def test_exact_text_is_pythons_own(value):
    assert exact_text(value) == str(value)
    assert from_exact_text(str(value)) == value


def test_numbers_of_any_length_become_text_and_come_back():
    value, text = Fraction(10**5000, 10**5000 - 1), f"1{'0' * 5000}/{'9' * 5000}"
    assert exact_text(value) == show(value) == text
    assert from_exact_text(text) == value


def test_the_common_divisor_of_fractions_is_their_largest_common_measure():
    assert common_divisor([Fraction(1, 2), Fraction(1, 3)]) == Fraction(1, 6)
    assert common_divisor([Fraction(4, 3), 2, 0]) == Fraction(2, 3)
