import numpy as np
import pytest
from scipy import stats

from esn2core import Sample
from esn2core.exploration.regression import complete, least_squares, trend
from esn2core.fitting.request import Request
from esn2core.fitting.result import result_for

_GENERATOR, N = np.random.default_rng(0), 600
X = 1e6 + _GENERATOR.normal(size=N)
GROUP = np.array(["b", "c", "a"] * (N // 3), dtype=object)
DESIGN = np.column_stack([np.ones(N), X - 1e6, GROUP == "b", GROUP == "c"])
Y = DESIGN @ [[1, 0], [2, -1], [3, 0], [-1, 5]] + np.column_stack(
    [_GENERATOR.normal(size=N), stats.skewnorm.rvs(8, size=N, random_state=1)]
)
SAMPLE = Sample(Y, ("u", "v"), covariates={"x": X, "group": GROUP})


def test_least_squares_solves_the_normal_equations():
    solution = np.linalg.solve(DESIGN.T @ DESIGN, DESIGN.T @ Y)
    line, residuals = least_squares(SAMPLE)
    np.testing.assert_allclose(line.slopes, solution[1:], atol=1e-8)
    np.testing.assert_allclose(residuals, Y - DESIGN @ solution, atol=1e-8)


@pytest.mark.parametrize("tau", [None, 0.0])
def test_the_adjusted_rows_keep_their_residuals_about_the_reported_line(tau):
    (plain, residuals), result = least_squares(SAMPLE), result_for(SAMPLE, Request(tau))
    for along in (0, 1):
        found = trend(SAMPLE, result, plain, along, 1)
        reported = found.least_squares if tau is None else found.line
        mean, low, high, line = (
            np.interp(found.covariate.values, found.places, heights)
            for heights in (reported, *found.band, found.least_squares)
        )
        expected = residuals if tau is None else result.fit.residuals
        np.testing.assert_allclose(found.y - mean, expected[:, 1], atol=1e-6)
        outside = [np.mean(found.y < low), np.mean(found.y > high)]
        assert outside == pytest.approx([0.025] * 2, abs=0.015)
        assert line.mean() == pytest.approx(Y[:, 1].mean())


def test_complete_rows_come_back_with_their_levels_and_constants():
    given = {"text": ["q", "p", None, "r", "p", "q", "r"], "one": [7.0] * 7}
    rows, kept = complete(np.arange(7.0), given)
    assert rows.ravel().tolist() == [0, 1, 3, 4, 5, 6]
    assert [kept["text"].levels[int(i)] for i in kept["text"].values] == list("qprpqr")
    assert kept["one"].values.tolist() == [7] * 6
