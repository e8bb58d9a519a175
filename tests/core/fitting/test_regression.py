import json
import math
import pickle
import re
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from scipy.optimize import minimize

from benchmarks import cuts
from esn2core import ESN, Sample, analyse, compare_models, fit, load_example, loglik, profile_tau
from esn2core.fitting.evidence.gather import gather
from esn2core.fitting.progress import Meter
from esn2core.fitting.search.cuts import tilted_cuts
from esn2core.fitting.search.multistart import Search
from esn2core.fitting.search.objective import Candidate, Objective
from esn2core.fitting.search.rows import WeightedRows
from esn2core.fitting.search.whitening import whiten

# The best log-likelihood and slopes of a brute-force search. The last is at a cut.
BRUTE_FORCE = [
    ("engel_curve", 0, 140.603073, [[0.8847349]]),
    ("engel_curve", None, 140.843982, [[0.8820307]]),
    ("penguins_by_species", 0, -3363.680451, [[9.899658, 20.18287], [8.646300, 1369.5926]]),
    ("penguins_by_species", None, -3359.451788, [[10.036013, -43.54396], [8.715076, 1394.1518]]),
]


def draw(n, n_covariates=2, k=1, alpha=4.0, tau=0.0, seed=0):
    generator = np.random.default_rng(seed)
    x = generator.standard_normal((n, n_covariates))
    errors = ESN(np.zeros(k), np.eye(k), alpha * np.eye(k)[0], tau).rvs(n, generator)
    return x.sum(axis=1, keepdims=True) + errors, x


@pytest.mark.parametrize(("name", "tau", "best", "slopes"), BRUTE_FORCE)
def test_reaches_the_brute_force_maximum(name, tau, best, slopes):
    sample = load_example(name)
    result = fit(sample.values, tau, covariates=sample.covariates)
    assert result.converged
    assert result.loglik == pytest.approx(best, abs=1e-4)
    assert_allclose(result.slopes, slopes, rtol=1e-3)


@pytest.mark.parametrize("k", [1, 2])
def test_the_fit_is_the_distribution_of_y_minus_the_effect_of_the_covariates(k):
    y, x = draw(150, k=k)
    result = fit(y, 0, covariates=x + 5)
    errors = y - (x + 5) @ result.slopes
    assert result.loglik == pytest.approx(loglik(result.dp, errors))
    assert result.aic == pytest.approx(2 * (len(result.dp) - 1 + 2 * k - result.loglik))
    assert_allclose(result.residuals, y - result.predict(x + 5), atol=1e-10)

    def loss(values):
        dp, slopes = np.append(values[: -2 * k], 0), values[-2 * k :].reshape(2, k)
        return -loglik(dp, y - (x + 5) @ slopes)

    start = np.append(result.dp[:-1], result.slopes)
    assert -minimize(loss, start, method="Nelder-Mead").fun < result.loglik + 1e-5


def test_finds_a_cut_that_the_slopes_of_least_squares_would_hide():
    generator = np.random.default_rng(22)
    for options in ([25, 40, 60, 100, 200, 600], [1, 3, 6], [0, 1, 3, 10, 200], [0, 1, -3]):
        generator.choice(options)
    x = generator.normal(size=(200, 3))
    y = ESN(0, 1, 10).rvs(200, generator)[:, 0]
    # A half-normal above a plane is least squares with no negative residual.
    design = np.c_[np.ones(200), x]
    above = {"type": "ineq", "fun": lambda b: y - design @ b}
    plane = minimize(lambda b: np.mean((y - design @ b) ** 2), [-1, 0, 0, 0], constraints=above)
    sharp = 200 * (math.log(2) - (1 + math.log(2 * math.pi * plane.fun)) / 2)
    assert sharp - 0.7 < fit(y, 0, covariates=x).loglik < sharp


@pytest.mark.parametrize(("k", "alpha", "tau"), [(1, 0, None), (1, 300, None), (2, 3, 0)])
def test_searching_a_summary_loses_nothing(monkeypatch, k, alpha, tau):
    y, x = draw(1500, 3, k, alpha)
    summarised = fit(y, tau, covariates=x)
    monkeypatch.setattr("esn2core.fitting.search.rows._BINNING_FROM", len(y))
    assert summarised.loglik == pytest.approx(fit(y, tau, covariates=x).loglik, abs=1e-4)


@pytest.mark.parametrize("alpha", [3, 300])
def test_condensing_the_rows_keeps_the_intervals(monkeypatch, alpha):
    y, x = draw(1200, 2, 1, alpha)

    def intervals():
        evidence = gather(Search(whiten(y, covariates=x), penalised=False), Meter())
        return np.array([*evidence.slopes, evidence.moments.kurtosis])

    condensed = intervals()
    monkeypatch.setattr("esn2core.fitting.evidence.averaging.projections._OUTER_ROWS", len(y))
    exact = intervals()
    assert (np.abs(condensed - exact) < 0.05 * np.ptp(exact, axis=1)[:, None]).all()


@pytest.mark.parametrize("place", [(0.4, 0.5, 1.0), (-2.0, 3.0, -2.3)])
def test_the_surface_has_the_numerical_derivatives(place):
    y, x = draw(50, k=2)
    sample = whiten(y, covariates=x)
    objective = Objective(WeightedRows.of_rows(sample.x, sample.z), False)
    x = place + 1e-5 * np.vstack([np.eye(3), -np.eye(3), np.zeros(3)])
    places = np.c_[x[:, 0], np.exp(x[:, 1]), np.sinh(x[:, 2])]
    at = objective.quadratic_models(
        places, objective.quadratic_models(places, np.tile([0.0, 1, 0, 0], (7, 1))).coefficients
    )
    lines = np.c_[at.coefficients[:, 0], np.log(at.coefficients[:, 1]), at.coefficients[:, 2:]]
    for derivative, values in (
        (at.gradient, at.loglik_ratio),
        (at.hessian, at.gradient),
        (at.sensitivity, lines),
    ):
        assert_allclose(derivative[6], (values[:3] - values[3:6]).T / 2e-5, rtol=1e-3, atol=1e-3)


def test_units_and_offsets_of_the_covariates_change_nothing():
    y, x = draw(120)
    units = np.array([-1e-9, 1e12])
    one, other = analyse(y, covariates=x), analyse(y, covariates=(x + np.array([1e7, -50])) * units)
    assert other.fit.loglik == pytest.approx(one.fit.loglik, abs=1e-5)
    assert_allclose(other.fit.slopes[:, 0] * units, one.fit.slopes[:, 0], rtol=1e-4)
    for name in ("p_normal", "p_skew_normal", "p_fit", "tau_interval"):
        assert getattr(other, name) == pytest.approx(getattr(one, name), rel=1e-3)
    ends = np.sort(np.array([other.slopes.low, other.slopes.high]) * units, axis=0)
    assert_allclose(ends, [one.slopes.low, one.slopes.high], rtol=1e-4)


def test_no_covariates_and_a_constant_one_are_the_plain_fit():
    y, _ = draw(60)
    plain = fit(y)
    assert plain.slopes.shape == (0, 1)
    assert_allclose(plain.predict(), [plain.distribution.mean()])
    for covariates in (np.ones(60), np.empty((60, 0))):
        assert fit(y, covariates=covariates).to_dict() == plain.to_dict()


def test_predictions_are_those_of_the_moved_distribution():
    y, x = draw(100, k=2)
    result, new = fit(y, 1, covariates=x), np.array([[0.0, 0.0], [2.0, -1.0], [5.0, 5.0]])
    laws = result.predict_distribution(new)
    assert laws[0] == result.distribution
    assert_allclose(laws[1].xi, result.dp[:2] + new[1] @ result.slopes)
    assert_allclose(result.predict(new), [law.mean() for law in laws])
    assert_allclose(result.predict(new[1]), [laws[1].mean()])
    quantiles = result.predict_quantiles([0.1, 0.8], new)
    assert quantiles.shape == (2, 3, 2)
    assert_allclose(laws[2].marginal(1).cdf(quantiles[:, 2, 1]), [0.1, 0.8])


def test_standard_errors_match_the_curvature():
    y, x = draw(4000, 1)
    result = fit(y, 0, covariates=x + 2)

    def value(at):
        return loglik([*at[:3], 0], y - (x + 2) * at[3])

    at, steps = np.append(result.dp[:3], result.slopes), 1e-3 * np.eye(4)
    hessian = [
        [
            value(at + a + b) - value(at + a - b) - value(at - a + b) + value(at - a - b)
            for a in steps
        ]
        for b in steps
    ]
    observed = np.sqrt(np.linalg.inv(np.array(hessian) / -4e-6).diagonal())
    assert_allclose(np.append(result.standard_errors[:3], result.slope_errors), observed, rtol=0.1)


def test_least_squares_comes_first_and_the_esn_states_its_assumption():
    sample = load_example("engel_curve")
    analysis = analyse(sample.values, covariates=sample.covariates, columns=sample.columns)
    line = stats.linregress(sample.covariates["log(income)"], sample.values[:, 0])
    least, slopes = analysis.least_squares, analysis.slopes
    assert least.estimate[0] == pytest.approx(line.slope)
    assert (slopes.names, round(slopes.estimate[0], 2)) == (("log(income)",), 0.88)
    assert (analysis.choice, analysis.warnings) == ("SN", ())
    first = rf"Slopes by least squares.*log\(income\) {line.slope:.3f} .* {line.intercept:.2f} "
    second = r"The ESN's slopes, if .* every row .*log\(income\) 0\.878 "
    assert re.search(f"{first}.*{second}", " ".join(str(analysis).split()))
    assert f"{analysis.fit.slopes[0, 0]:.3f}" not in str(analysis)
    table = least.to_frame()
    assert table.loc["log(income)"].tolist() == [least.estimate[0], least.low[0], least.high[0]]
    assert list(table) == ["estimate", "low", "high"]
    copy = pickle.loads(pickle.dumps(analysis))
    assert json.loads(json.dumps(copy.to_dict(), allow_nan=False)) == analysis.to_dict()
    assert copy.fit.predict({"log(income)": [7.0]}) == analysis.fit.predict([7.0])


def test_on_normal_errors_the_intercept_and_spread_are_least_squares():
    x = np.linspace(3, 9, 80)
    errors = stats.norm.ppf(stats.qmc.Halton(1, scramble=False).random(81)[1:, 0])
    line, summary = stats.linregress(x, x + errors), analyse(x + errors, covariates=x).summary
    expected = stats.t.interval(0.95, 78, line.intercept, line.intercept_stderr)
    assert_allclose([summary.low[0], summary.high[0]], expected, atol=line.intercept_stderr / 4)


def test_the_profile_and_the_comparison_take_covariates():
    y, x = draw(80)
    profile, rows = profile_tau(y, covariates=x), compare_models(y, covariates=x).rows
    fits = [fit(y, tau, covariates=x).loglik for tau in profile.tau[::8]]
    assert_allclose(profile.loglik[::8], fits, atol=1e-4)
    residuals = y - np.c_[np.ones(80), x] @ np.linalg.lstsq(np.c_[np.ones(80), x], y)[0]
    assert rows[0].loglik == pytest.approx(stats.norm(0, residuals.std()).logpdf(residuals).sum())
    assert [row.parameters for row in rows] == [4, 5, 6]
    assert rows[2].aic == pytest.approx(fit(y, covariates=x).aic)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda e, x, g: e + 0.3 * x**2, "the relation with dose is curved"),
        (lambda e, x, g: (e - 0.7) * np.exp(x / 2), "spread changes with dose.*not those of least"),
        (lambda e, x, g: (e - 0.7) * (1 + 2 * (g == "b")), "spread changes with group"),
    ],
)
def test_the_check_of_fit_names_the_covariate(change, words):
    y, x = draw(300)
    group = np.array(list("abc") * 100)
    covariates = {"age": x[:, 0], "group": group, "dose": x[:, 1]}
    errors = change(y[:, 0] - x.sum(axis=1), x[:, 1], group)
    analysis = analyse(x[:, 0] + errors, covariates=covariates)
    assert re.search(words, " ".join(analysis.warnings))
    assert analysis.p_fit < 0.001


@pytest.mark.parametrize(
    ("name", "shift", "suggested"),
    [("dose", 5, True), ("dose", 0, False), ("log(dose)", 5, False), ("lndose", 5, False)],
)
def test_a_logarithm_is_suggested_only_where_one_can_be_taken(name, shift, suggested):
    y, x = draw(200, 1)
    [warning] = analyse(y + 0.4 * x**2, covariates={name: x[:, 0] + shift}).warnings[-1:]
    assert "is curved" in warning
    assert ("logarithm" in warning) == suggested


def test_a_changing_spread_that_biases_the_esn_brings_a_warning():
    generator, ward = np.random.default_rng(3), np.array(["a", "b"] * 150)
    wait = generator.exponential(np.where(ward == "a", 10.0, 15.0))
    analysis = analyse(wait, covariates={"ward": ward})
    least, own = analysis.least_squares, analysis.slopes
    assert own.high[0] < least.low[0] < 5 < least.high[0]
    assert re.match("The ESN and least squares disagree .* ward: b against a", analysis.warnings[0])
    assert not re.search("describes|approximates|due to chance|is small", analysis.verdict)


def test_a_slope_that_rests_on_few_rows_is_wide_and_names_them():
    generator = np.random.default_rng(0)
    errors, x = generator.exponential(size=200), generator.normal(size=200)
    site = np.where(np.arange(200) < 2, "a rare one", "usual")  # the base level
    rare = analyse(errors, covariates={"site": site})
    assert "The level 'a rare one' of site has only 2 rows" in " ".join(rare.warnings)
    usual = stats.linregress(site == "usual", errors)
    low, high = stats.t.interval(0.95, 198, usual.slope, usual.stderr)
    assert rare.slopes.low[0] <= low + 1e-9 < high - 1e-9 <= rare.slopes.high[0]

    x[[3, 16]] = np.nan, 40
    far = analyse(errors, covariates={"x": x}, nan_policy="omit")
    assert "The slope of x rests on a few rows, above all row 17." in " ".join(far.warnings)
    filed = Sample(errors[4:, None], ("y",), covariates={"x": x[4:]}, lines=np.arange(6, 202))
    assert "above all line 18 of the file" in " ".join(analyse(filed).warnings)


@pytest.mark.parametrize("seed", [146, 371])
def test_with_two_columns_a_cut_is_found_in_any_direction(seed):
    """Slopes of least squares hide these cuts. The reference is constrained least squares."""
    y, x, tau = cuts.draw([5, seed])
    (n, _), design = y.shape, np.c_[np.ones(len(y)), x]
    residuals = y - design @ np.linalg.lstsq(design, y)[0]
    root = np.linalg.cholesky(residuals.T @ residuals / n)
    white, squares = np.linalg.solve(root, residuals.T), []
    for angle in np.radians(np.arange(0, 360, 1.0)):
        s = np.array([math.cos(angle), math.sin(angle)]) @ white
        above = {"type": "ineq", "fun": lambda b, s=s: s - design @ b, "jac": lambda _: -design}
        start = np.r_[s.min(), np.zeros(x.shape[1])]
        plane = minimize(lambda b, s=s: np.mean((s - design @ b) ** 2), start, constraints=above)
        squares.append(plane.fun)
    sharp = stats.multivariate_normal(cov=root @ root.T).logpdf(residuals).sum()
    sharp += n * math.log(2 / math.sqrt(min(squares)))
    assert tau == 0
    assert sharp - 0.35 < fit(y, tau, covariates=x).loglik < sharp + 0.1


@pytest.mark.parametrize("seed", [146, 371])
def test_the_best_cut_is_found_wherever_it_lies_between_the_first_directions(seed, monkeypatch):
    """The reference is a grid of 720 directions. The search starts from only eight."""
    y, x, tau = cuts.draw([5, seed])
    search, highest = Search(whiten(y, covariates=x), penalised=False), cuts.highest_cut(y, x, tau)
    monkeypatch.setattr("esn2core.fitting.search.cuts._SECTORS", 8)
    for angle in np.linspace(0, math.tau / 8, 5, endpoint=False):
        cut = tilted_cuts(search.exact, replace(Candidate.normal(tau), angle=angle))[0]
        reached = loglik(search.dp(cut), search.sample.adjusted(search.tilt(cut)))
        assert reached == pytest.approx(highest, abs=0.002)


def test_a_cut_that_a_grid_of_48_directions_misses_is_found_with_tau_free():
    y, x, _ = cuts.draw([77, 35])
    assert fit(y, covariates=x).loglik == pytest.approx(cuts.highest_cut(y, x, 1.43), abs=1e-4)


def test_many_covariates_for_the_rows_bring_a_warning():
    y, x = draw(40, 5)
    assert "(5 for 40)" in " ".join(analyse(y, covariates=x).warnings)
    assert "ten rows" not in " ".join(analyse(y, covariates=x[:, :4]).warnings)
