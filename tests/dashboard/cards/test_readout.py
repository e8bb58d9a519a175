import re

import numpy as np
import pytest

from dashboard.cards.readout import readout
from dashboard.cards.sample_size import assessment
from dashboard.contents.registry import content_of
from dashboard.notation import read_number
from dashboard.state.options import State
from dashboard.state.point import PRESETS, Point
from esn2core import ESN, expected_information

SYSTEMS = ["direct", "centred", "cumulant"]
ALONE = Point(Omega12=0.0, alpha2=0.0, tau=0.0)


def assessed(point, **options):
    state = State(point=point, **options)
    return assessment(point, state.coordinates, state.known_names, state.chosen_target)


def stated(sentence):
    return float(re.search(r"needs ([\d,]+) observation", sentence)[1].replace(",", ""))


@pytest.mark.parametrize("coordinates", SYSTEMS)
@pytest.mark.parametrize(
    ("point", "error", "has_second"),
    [
        (Point(), 0.5, True),
        (Point(), 100, True),
        (Point(), 0.1, False),
        (ALONE._replace(alpha1=20.0, tau=1.0), 0.5, True),
        (ALONE._replace(alpha1=0.7), 0.5, False),
        (Point(tau=-3.0), 2.0, False),
    ],
)
def test_the_readout_gives_the_asymptotic_size_and_then_a_larger_one(
    point, error, has_second, coordinates
):
    sentence, alert = assessed(point, target_se=error, coordinates=coordinates)
    a, tau = point.distribution.alpha_star, point.tau
    first = np.linalg.inv(expected_information(point))[-1, -1] / error**2
    second = 15 / ESN(0, 1, a, tau).cdf(-np.hypot(1, a) * tau / a)
    assert (second > first) == has_second
    assert stated(sentence) == pytest.approx(first, rel=0.005, abs=1)
    rest = sentence.partition(f"for a standard error of {error:g}.")[2]
    if has_second:
        size = re.fullmatch(r" With fewer than ([\d,]+), fits often give α\* = ∞\.", rest)[1]
        assert read_number(size) == pytest.approx(second, rel=0.005, abs=1)
    else:
        assert sentence.endswith(f"for a standard error of {error:g}.")
    assert alert == (max(first, second) > 1000)


@pytest.mark.parametrize(("known", "size"), [((), "137"), (("xi",), "11")])
def test_the_readout_and_the_map_give_the_same_size(known, size):
    state = State(known=known, maps="n")
    hover = content_of("atlas", state).drawn().reading(np.log10(Point().distribution.alpha_star), 1)
    assert f"observations for τ: {size}" in hover.splitlines()
    assert f"τ needs {size} observations" in assessed(Point(), known=known)[0]


@pytest.mark.parametrize(
    ("options", "start", "place", "kept"),
    [
        ({"known": ("xi",)}, "With ξ known, τ", -1, slice(2, 8)),
        ({"known": ("xi", "tau"), "target_se": 0.1}, "With ξ and τ known, α₂", -1, slice(2, 7)),
        ({"target": "Omega11"}, "Ω₁₁", 2, slice(8)),
    ],
)
def test_the_readout_follows_the_known_parameters_and_the_target(options, start, place, kept):
    point = ALONE._replace(alpha1=1.0)
    sentence, _ = assessed(point, **options)
    variance = np.linalg.inv(expected_information(point)[kept, kept])[place, place]
    assert sentence.startswith(f"{start} needs")
    wanted = variance / options.get("target_se", 0.5) ** 2
    assert stated(sentence) == pytest.approx(wanted, rel=0.005, abs=1)


@pytest.mark.parametrize("coordinates", SYSTEMS)
def test_no_coordinates_make_tau_estimable_at_the_normal(coordinates):
    sentence, alert = assessed(PRESETS["Normal"], coordinates=coordinates)
    assert re.match("τ cannot be estimated.*singular", sentence)
    assert alert


def test_enough_known_parameters_remove_the_singularity():
    assert "still singular" in assessed(PRESETS["Normal"], known=("xi",))[0]
    assert "not singular" in assessed(PRESETS["Normal"], known=("xi", "tau"))[0]
    assert "at least 1e−09" in assessed(ALONE._replace(alpha1=1e-12), known=("xi",))[0]


def test_an_infinite_determinant_says_why():
    shown = readout(PRESETS["Near-singular"], "centred")
    assert '<data value="inf">infinite at γ₂ = 0</data>' in shown
