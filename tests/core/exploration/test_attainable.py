import numpy as np
import pytest
from numpy.testing import assert_allclose

from esn2core import (
    InputError,
    from_coordinates,
    log_det_information,
    parameter_names,
    to_coordinates,
)
from esn2core.exploration.attainable import attainable_intervals
from esn2core.exploration.lines import log_det_of
from tests.core.information_points import EXAMPLE, NORMAL, bivariate, whole_range

SYSTEMS = ["direct", "centred", "cumulant"]
SLIDERS = [(c, name) for c in SYSTEMS[1:] for name in ("correlation", *parameter_names(2, c)[5:])]
POINTS = [
    EXAMPLE,
    NORMAL,
    bivariate(2, -4, 0.3, direction=(1, -0.3)),
    bivariate(5, 3, -0.5),
    bivariate(2, 0, 0.9),
    bivariate(900, -25, -0.2),
]


def attainable(dp, coordinates, name):
    return attainable_intervals(to_coordinates(dp, coordinates), coordinates, name)


def moved(dp, coordinates, name, value):
    values = to_coordinates(dp, coordinates)
    if name == "correlation":
        values[3] = value * np.sqrt(values[2] * values[4])
    else:
        values[parameter_names(2, coordinates).index(name)] = value
    return values


@pytest.mark.parametrize(("coordinates", "name"), SLIDERS)
def test_ends_are_accepted_and_what_lies_beyond_is_refused(coordinates, name):
    for dp in POINTS:
        intervals = attainable(dp, coordinates, name)
        for low, high, *limits in intervals:
            margin = 1e-3 * (max(abs(low), abs(high)) or 1)
            for end, beyond, limit in zip((low, high), (-margin, margin), limits, strict=True):
                if "nearly a line" not in limit:  # there the correlation within Omega decides
                    from_coordinates(moved(dp, coordinates, name, end), coordinates)
                if not any(part.low <= end + beyond <= part.high for part in intervals):
                    values = moved(dp, coordinates, name, end + beyond)
                    with pytest.raises(InputError):
                        from_coordinates(values, coordinates)
                    assert np.isnan(log_det_of(values, coordinates))


@pytest.mark.parametrize(("coordinates", "name"), SLIDERS)
@pytest.mark.parametrize("tau_known", [False, True])
def test_determinants_match_the_exact_routine(coordinates, name, tau_known):
    for dp in POINTS:
        low, high, *_ = attainable(dp, coordinates, name)[-1]
        values = low + (high - low) * np.array([0.1, 0.7, 0.7 + 1e-5])
        points = [moved(dp, coordinates, name, value) for value in values]
        exact = log_det_information(
            from_coordinates(points, coordinates), coordinates=coordinates, tau_known=tau_known
        )
        along = log_det_of(points, coordinates, tau_known=tau_known)
        assert_allclose(along, exact, rtol=0, atol=1e-6)


@pytest.mark.parametrize("coordinates", SYSTEMS)
def test_determinants_of_any_values(coordinates):
    dp = whole_range(200, 5).reshape(4, 50, 8)
    values = to_coordinates(dp, coordinates)
    exact = log_det_information(dp, coordinates=coordinates)
    values[0, 0, 3], values[0, 1, 2], values[0, 2, 5], values[0, 3, 7] = 1e9, -1, np.inf, np.nan
    exact[0, :4] = np.nan
    assert_allclose(log_det_of(values, coordinates), exact, rtol=0, atol=1e-6)


@pytest.mark.parametrize(("coordinates", "name"), SLIDERS)
def test_the_attainable_intervals_are_where_the_determinant_exists(coordinates, name):
    last = 3 if coordinates == "cumulant" else 30
    place = 3 if name == "correlation" else parameter_names(2, coordinates).index(name)
    spread = np.array([0, 0, 0, 0.9, 0, 1.5, 1.5, last])
    rng, empty = np.random.default_rng(0), 0
    for values in [0, 0, 1, 0, 1, 0, 0, 0] + rng.uniform(-1.1, 1.1, (40, 8)) * spread:
        line = np.tile(values, (100, 1))
        line[:, place] = np.linspace(-1.05, 1.05, 100) * spread[place]
        intervals = attainable_intervals(values, coordinates, name)
        inside = [any(part.low <= x <= part.high for part in intervals) for x in line[:, place]]
        assert inside == (~np.isnan(log_det_of(line, coordinates))).tolist()
        empty += not intervals
    assert 0 < empty < 40


def test_a_positive_kurtosis_leaves_two_intervals_of_skewness():
    left, right = attainable(
        from_coordinates([0, 0, 1, 0, 1, 0.8, 0, 1], "cumulant"), "cumulant", "skewness1"
    )
    assert (left.low, left.high) == (-right.high, -right.low)
    assert right.low == pytest.approx(2 * (1 / 6) ** 0.75, rel=5e-3)
    assert right.low_limit == "normal plus exponential: tau = -30"
    assert right.high_limit == "a cut normal: alpha* = 1000"


def test_the_skew_normal_has_its_known_largest_skewness():
    (interval,) = attainable([0, 0, 1, 0, 1, 1, 0, 0], "centred", "skewness1")
    assert interval.high == pytest.approx((4 - np.pi) / 2 * (np.pi / 2 - 1) ** -1.5, rel=1e-5)


def test_the_normal_cannot_take_a_kurtosis():
    ((low, high, limit, _),) = attainable(NORMAL, "cumulant", "kurtosis")
    assert low == high == 0
    assert limit.startswith("the normal")


def test_bad_arguments():
    with pytest.raises(InputError, match="one of correlation, skewness1, skewness2, tau"):
        attainable(EXAMPLE, "centred", "kurtosis")
    with pytest.raises(InputError, match="centred or cumulant"):
        attainable(EXAMPLE, "direct", "tau")
    with pytest.raises(InputError, match="values"):
        attainable([0, 1, 2, 0], "centred", "tau")
