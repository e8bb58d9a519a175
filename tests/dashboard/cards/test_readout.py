import pytest

from dashboard.cards.readout import assessment, readout
from dashboard.state.point import PRESETS, Point
from esn2core import sample_size


@pytest.mark.parametrize(
    ("point", "coordinates", "words"),
    [
        (Point(), "direct", "Regular"),
        (Point(alpha1=0.1, alpha2=0.0), "direct", "α* is small"),
        (Point(alpha1=900.0), "direct", "α* is very large"),
        (Point(tau=-10.0), "direct", "τ is far below 0"),
        (Point(tau=5.0), "direct", "τ selects almost nothing"),
        (Point(), "centred", "Regular"),
        (Point(tau=-10.0), "centred", "Close to singular in τ alone"),
        (PRESETS["Near-singular"], "centred", "γ₂ = 0 has infinite information"),
        (PRESETS["Normal"], "centred", "Singular in τ alone"),
        (PRESETS["Normal"], "cumulant", "Regular"),
        (Point(tau=-10.0), "cumulant", "Regular"),
    ],
)
def test_the_readout_names_the_cause(point, coordinates, words):
    assert words in assessment(point, coordinates)[0]


@pytest.mark.parametrize("coordinates", ["direct", "centred", "cumulant"])
def test_the_cost_of_tau_is_that_of_one_standard_error(coordinates):
    sentence = assessment(Point(), coordinates)[0]
    assert "±0.5 (one standard error)" in sentence
    shown = float(sentence.rpartition("≈")[2].rstrip(".").replace(",", ""))
    assert shown == pytest.approx(sample_size(Point(), 0.5, coordinates="centred")[-1], rel=0.005)


def test_an_infinite_determinant_is_a_word():
    assert '<data value="inf">infinite</data>' in readout(PRESETS["Near-singular"], "centred")
