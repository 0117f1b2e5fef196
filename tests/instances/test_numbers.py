from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

from starcut.instances.numbers import exact_sum, exact_text, from_exact_text, show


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
