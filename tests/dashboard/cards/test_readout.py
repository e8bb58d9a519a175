import re

import numpy as np
import pytest

from dashboard.cards.readout import readout
from dashboard.cards.sample_size import assessment
from dashboard.state.options import State
from dashboard.state.point import PRESETS, Point
from esn2core import ESN, expected_information

SYSTEMS = ["direct", "centred", "cumulant"]
ALONE = Point(Omega12=0.0, alpha2=0.0, tau=0.0)


def assessed(point, **options):
    state = State(point=point, **options)
    return assessment(point, state.coordinates, state.known_names, state.chosen_target)


def stated(sentence):
    return float(re.search(r"needs at least ([\d,]+) observation", sentence)[1].replace(",", ""))


@pytest.mark.parametrize("coordinates", SYSTEMS)
@pytest.mark.parametrize(
    ("point", "error", "reason"),
    [
        (Point(), 0.5, "α* = ∞"),
        (Point(), 0.1, "information"),
        (ALONE._replace(alpha1=20.0, tau=1.0), 0.5, "α* = ∞"),
        (ALONE._replace(alpha1=0.7), 0.5, "information"),
        (Point(tau=-3.0), 2.0, "information"),
    ],
)
def test_the_readout_gives_the_larger_size_and_its_reason(point, error, reason, coordinates):
    sentence, alert = assessed(point, target_se=error, coordinates=coordinates)
    a, tau = point.distribution.alpha_star, point.tau
    sizes = {
        "information": np.linalg.inv(expected_information(point))[-1, -1] / error**2,
        "α* = ∞": 15 / ESN(0, 1, a, tau).cdf(-np.hypot(1, a) * tau / a),
    }
    assert max(sizes, key=sizes.get) == reason
    assert stated(sentence) == pytest.approx(sizes[reason], rel=0.005, abs=1)
    assert (reason in sentence, f"error of {error:g}. " in sentence) == (True, True)
    assert alert == (sizes[reason] > 1000)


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
