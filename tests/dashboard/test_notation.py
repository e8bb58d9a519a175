import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dashboard import notation
from dashboard.state.links import read_value


@pytest.mark.parametrize(
    ("log_value", "text"),
    [
        (math.log(3.01127e-6), "3.0113 × 10⁻⁶"),
        (math.log(9.99996e-6), "1.0000 × 10⁻⁵"),
        (math.log(2) - 1000 * math.log(10), "2.0000 × 10⁻¹⁰⁰⁰"),
        (-math.inf, "0"),
    ],
)
def test_scientific_notation_comes_from_the_logarithm(log_value, text):
    assert notation.scientific(log_value) == text


@pytest.mark.parametrize(
    ("value", "text"),
    [(0.99996, "1.000"), (-12345.6, "−12,350"), (2e-7, "2.000 × 10⁻⁷"), (math.inf, "∞"), (0, "0")],
)
def test_significant_digits(value, text):
    assert notation.significant(value) == text


@pytest.mark.parametrize("text", ["nan", "inf", "1e999", "", "1_0", "0x1", "1,5", "٣"])
def test_only_finite_plain_numbers_are_read(text):
    with pytest.raises(ValueError, match="“"):
        notation.read_number(text)


def test_a_typographic_minus_is_read():
    assert notation.read_number(" −2.5e-1 ") == -0.25


@given(st.floats(1e-200, 1e200), st.sampled_from([1, -1]))
def test_a_box_reads_every_number_as_the_page_prints_it(size, sign):
    for write in (notation.significant, notation.brief, notation.compact):
        assert notation.read_number(write(sign * size)) == pytest.approx(sign * size, rel=0.05)


def test_commas_group_thousands_but_are_no_decimal_mark():
    assert [notation.read_number(text) for text in ("2,470", "10⁶")] == [2470, 1e6]
    assert read_value("alpha1_values", "1,100, 1,000") == (1, 100, 1000)
    for text in ("0,500", "2,47", "1234,567"):
        with pytest.raises(ValueError, match="write decimals with a point"):
            notation.read_number(text)
