import json
import math
import pickle
import re
from importlib.metadata import distribution

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, optimize, special, stats

from benchmarks.frontier import Case, examine
from esn2core import frontier
from esn2core.exploration.farms import farms as simulated_farms
from esn2core.fitting.evidence.inefficiency import RowLaws
from esn2core.fitting.evidence.normality import p_normal
from esn2core.fitting.search.multistart import Search
from esn2core.fitting.search.whitening import whiten

LAWS = ("truncated-normal", "half-normal", "exponential")
FIRMS = np.log(pd.read_csv(distribution("pysfa").locate_file("pysfa/data/41Firm.csv")))
INPUTS = FIRMS[["capital", "labour"]]


def farms(u, seed=0):
    generator = np.random.default_rng(seed)
    x = generator.standard_normal(len(u))
    return 1 + 0.5 * x + generator.normal(0, 0.1, len(u)) - generator.permutation(u), x


def evenly(law, n):
    return law.ppf((np.arange(n) + 0.5) / n)


def estimates(result):
    return [result.loglik, result.intercept, *result.slopes, result.sigma_u, result.sigma_v]


def test_reproduces_the_published_example_of_frontier_41():
    result = frontier(FIRMS.output, INPUTS, inefficiency="half-normal")
    published = [-17.027229, 0.56161963, 0.28110205, 0.53647981, 0.41593, 0.20978]
    assert_allclose(estimates(result), published, atol=1e-4)
    assert_allclose(result.efficiency[[0, 11, 34]], [0.6506888, 0.9373952, 0.35126244], atol=1e-5)
    assert (result.mu, result.slope_intervals.names) == (0, ("capital", "labour"))
    assert result.mean_inefficiency[0] == pytest.approx(result.sigma_u * math.sqrt(2 / math.pi))


def test_the_exponential_is_scipys_exponnorm():
    result = frontier(FIRMS.output, INPUTS, inefficiency="exponential")
    assert_allclose(
        estimates(result), [-16.80752, 0.4405, 0.28435, 0.54233, 0.2353, 0.23303], atol=1e-3
    )
    law = stats.exponnorm(result.sigma_u / result.sigma_v, scale=result.sigma_v)
    shortfall = result.predict(INPUTS) - FIRMS.output
    assert law.logpdf(shortfall).sum() == pytest.approx(result.loglik, abs=2e-3)


def test_a_truncated_normals_terms_give_its_likelihood_and_rows_by_quadrature():
    y, x = farms(evenly(stats.truncnorm(-0.8, np.inf, 0.4, 0.5), 300))
    result = frontier(y, x)
    law = stats.truncnorm(-result.mu / result.sigma_u, np.inf, result.mu, result.sigma_u)
    u = np.linspace(0, 4, 4001)
    joint = law.pdf(u) * stats.norm.pdf((y - result.predict(x))[:, None] + u, 0, result.sigma_v)
    density, mean, efficiency = (integrate.simpson(joint * f, x=u) for f in (1, u, np.exp(-u)))
    assert np.log(density).sum() == pytest.approx(result.loglik, abs=1e-4)
    assert_allclose(result.inefficiency, mean / density, atol=1e-6)
    assert_allclose(result.efficiency, efficiency / density, atol=1e-6)
    estimate, low, high = result.mean_inefficiency
    assert low < estimate == pytest.approx(law.mean())
    assert high < math.inf
    assert result.verdict.startswith("The data show inefficiency")
    assert "exponential" not in result.plausible_laws


def test_a_rows_quantiles_are_those_of_its_mixture():
    t, s = np.array([[-30.0, 2.0], [0.5, -1.0]]), np.array([[0.3], [0.1]])
    parts = stats.truncnorm(-t, np.inf, s * t, s)
    for share in (0.025, 0.975):
        assert_allclose(parts.cdf(RowLaws(t, s).quantile(share)).mean(axis=0), share, atol=1e-3)


@pytest.mark.parametrize("law", LAWS)
def test_cost_is_production_mirrored(law):
    y, x = farms(evenly(stats.halfnorm(scale=0.3), 80))
    one, other = frontier(y, x, inefficiency=law), frontier(-y, x, side="cost", inefficiency=law)
    assert_allclose(estimates(other), np.multiply(estimates(one), [1, -1, -1, 1, 1]), atol=1e-4)
    assert_allclose(other.efficiency_interval, one.efficiency_interval, atol=1e-3)
    assert other.p_inefficiency == pytest.approx(one.p_inefficiency)


def test_a_truncated_normal_at_its_limit_is_reported_as_the_exponential():
    y, x = farms(evenly(stats.gamma(0.7, scale=0.3), 300))
    result = frontier(y, x)
    assert (result.law, result.mu) == ("exponential", -math.inf)
    assert_allclose(
        estimates(result), estimates(frontier(y, x, inefficiency="exponential")), atol=1e-4
    )
    assert "reported as its limit, the exponential" in result.verdict
    assert "rule out half-normal inefficiency" in result.verdict


@pytest.mark.parametrize("law", LAWS)
def test_wrong_skewness_gives_an_interval_from_zero_and_no_firm_is_called_efficient(law):
    y, x = farms(-evenly(stats.halfnorm(scale=0.2), 60), seed=1)
    result = frontier(y, x, inefficiency=law)
    estimate, low, high = result.mean_inefficiency
    assert result.wrong_skewness
    assert low == 0 < estimate < high
    assert math.isinf(high) == (law == "truncated-normal") == ("undetermined" in result.verdict)
    assert "wrong skewness" in result.verdict
    assert (result.efficiency < 1).all()
    stored = json.loads(json.dumps(pickle.loads(pickle.dumps(result)).to_dict(), allow_nan=False))
    assert stored == result.to_dict()
    assert max(map(len, str(result).splitlines())) < 80


def test_pure_noise_gets_no_efficiencies_but_a_way_to_get_them():
    noise = np.random.default_rng(0).normal(size=100)
    result = frontier(noise)
    assert result.to_frame().isna().all(axis=None)
    assert {"efficiency", "inefficiency", "intercept"} <= set(result.to_dict()["withheld"])
    assert "assume half-normal or exponential" in result.verdict
    assert re.search("mean inefficiency +undetermined", str(result))
    assert "efficiencies run" not in str(result)
    assumed = frontier(noise, inefficiency="half-normal")
    assert assumed.withheld == ()
    table = np.c_[assumed.efficiency, assumed.efficiency_interval]
    assert_allclose(assumed.to_frame()[["efficiency", "efficiency_low", "efficiency_high"]], table)


@pytest.mark.parametrize("unit", [1000, 1e12, 0.001])
def test_output_that_is_no_logarithm_gets_no_efficiencies(unit):
    y, x = farms(evenly(stats.halfnorm(scale=0.3), 200))
    result = frontier(unit * np.exp(y), np.exp(x), inefficiency="half-normal")
    assert re.match("The column y is plainly not a logarithm.*Take its log", result.warnings[0])
    assert result.to_frame()["efficiency"].isna().all()
    assert "efficiencies run" not in str(result)
    assert frontier(y + math.log(unit), x, inefficiency="half-normal").warnings == ()


def test_negative_values_keep_their_inefficiencies_and_get_no_advice_to_take_logarithms():
    y, x = farms(evenly(stats.halfnorm(scale=0.3), 100))
    result = frontier(100 * y, x, inefficiency="half-normal")
    assert "Take its logarithm" not in result.verdict
    assert result.withheld == ("efficiency", "efficiency_interval")


def test_a_rejected_frontier_has_no_intervals_but_those_of_least_squares():
    generator = np.random.default_rng(0)
    x = generator.normal(size=400)
    y = x + generator.normal(0, 0.02, 400) - generator.exponential(0.3 * np.exp(x / 2))
    result = frontier(y, x, inefficiency="exponential")
    assert result.warnings[0].startswith("The frontier and least squares disagree")
    assert not re.search("show inefficiency|95%", result.verdict)
    own, plain = str(result).split("Slopes by least squares")
    assert ("95% interval" in own, "95% interval" in plain) == (False, True)
    assert result.to_frame().isna().all().tolist() == [False, True, True] * 2


def test_the_scales_have_intervals_and_least_squares_stands_beside_the_frontier():
    y, x = farms(evenly(stats.halfnorm(scale=0.3), 300))
    result, line = frontier(y, x, inefficiency="half-normal"), stats.linregress(x, y)
    assert 0.2 < result.sigma_u_interval[0] < 0.3 < result.sigma_u_interval[1] < 0.4
    assert 0.05 < result.sigma_v_interval[0] < 0.1 < result.sigma_v_interval[1] < 0.15
    residuals = y - line.intercept - line.slope * x
    loglik = stats.norm(0, residuals.std()).logpdf(residuals).sum()
    assert result.least_squares_loglik == pytest.approx(loglik)
    assert result.least_squares.estimate[0] == pytest.approx(line.slope)
    assert f"against {loglik:.3f} for least squares" in " ".join(str(result).split())
    assert str(pickle.loads(pickle.dumps(result))) == str(result)
    assert "<caption>A production frontier" in result._repr_html_()


def test_one_request_runs_one_search(monkeypatch):
    searches, start = [], Search.__init__
    monkeypatch.setattr(Search, "__init__", lambda *a, **k: searches.append(start(*a, **k)))
    frontier(FIRMS.output, INPUTS, inefficiency="half-normal")
    assert len(searches) == 1


def test_the_one_sided_test_is_uniform_without_inefficiency():
    generator = np.random.default_rng(0)
    samples = [
        whiten(rows[:, 0], covariates=rows[:, 1:]) for rows in generator.normal(size=(400, 50, 3))
    ]
    p_values = np.array([p_normal(sample.x, math.pi) for sample in samples])
    assert stats.kstest(p_values, "uniform").pvalue > 0.01
    assert 0.025 < np.mean(p_values < 0.05) < 0.075


def test_the_intervals_cover():
    found = [examine(Case("half-normal", ratio, 60), [1, i]) for ratio in (1, 5) for i in range(8)]
    assert sum(record["covered"] for record in found) >= 14
    assert np.mean([record["rows covered"] for record in found]) > 0.9


@pytest.mark.parametrize(
    ("y", "options", "message"),
    [
        (FIRMS.output, {"side": "profit"}, "side must be one of production, cost"),
        (FIRMS.output, {"inefficiency": ["gamma"]}, "inefficiency must be one of truncated-normal"),
        (FIRMS[["output", "firm"]], {}, "1 column for a frontier"),
    ],
)
def test_refuses_bad_input(y, options, message):
    with pytest.raises(ValueError, match=message):
        frontier(y, INPUTS, **options)


def test_the_spike_in_the_profile_of_the_frontier_lesson_is_a_frontier_with_no_noise():
    """The reference is a direct search on SciPy's densities, at each of several slants."""
    sample = simulated_farms(200, 29)
    y, [x] = sample.values[:, 0], sample.covariates.values()

    def best(tau):
        def loss(q, slant):
            z = (y - q[0] - q[1] * x) / math.exp(q[2])
            selected = special.log_ndtr(tau * math.hypot(1, slant) - slant * z)
            return -np.sum(stats.norm.logpdf(z) - q[2] + selected - special.log_ndtr(tau))

        start, found = [*np.polyfit(x, y, 1)[::-1], -1.0], []
        for slant in (1.5, 1.6, 5, 30, 200, 1000):
            peak = optimize.minimize(loss, start, slant, "Nelder-Mead", tol=1e-7)
            start, found = peak.x, [*found, (-peak.fun, slant)]
        return max(found)

    taus, profile = (1.9, 2.25, 2.6), frontier(sample, inefficiency=LAWS[0])._result.profile
    heights, slants = zip(*map(best, taus), strict=True)
    assert_allclose(np.interp(taus, profile.tau, profile.loglik), heights, rtol=0, atol=1e-3)
    assert (np.argmax(heights), slants) == (1, (1.6, 1000, 1000))
