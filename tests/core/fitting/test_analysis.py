import json
import math
import pickle
import pickletools

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose
from scipy.stats import chi2, multivariate_normal

from esn2core import parameter_names, to_coordinates
from esn2core.distribution import ESN
from esn2core.examples import load_example
from esn2core.fitting import analyse, compare_models, fit, profile_tau

DP = [0, 0, 1, 0.6, 1, 2, 3, 1]
PENGUINS = load_example("penguins").values


@pytest.fixture(scope="module")
def regular():
    y = ESN.from_dp(DP).rvs(3000, random_state=0)
    return y, analyse(y)


@pytest.fixture(scope="module")
def penguins():
    return analyse(PENGUINS)


def test_the_profile_is_the_fit_at_each_tau(penguins):
    profile = penguins.profile
    assert (profile.tau[0], profile.tau[-1]) == (-30, 30)
    assert (np.diff(profile.tau) > 0).all()
    assert profile.loglik.max() == penguins.fit.loglik == fit(PENGUINS).loglik
    fits = [fit(PENGUINS, tau).loglik for tau in profile.tau[::5]]
    assert_allclose(profile.loglik[::5], fits, rtol=0, atol=1e-5)


def test_a_closed_interval_ends_at_the_cutoff_and_is_near_the_wald_one(regular):
    y, analysis = regular
    profile, (low, high) = analysis.profile, analysis.profile.interval
    assert profile.connected
    assert profile.cutoff == pytest.approx(analysis.fit.loglik - chi2.ppf(0.95, 1) / 2, abs=1e-9)
    assert_allclose([fit(y, low).loglik, fit(y, high).loglik], profile.cutoff, rtol=0, atol=1e-3)
    assert high - low == pytest.approx(2 * 1.96 * analysis.fit.standard_errors[-1], rel=0.15)
    assert ((profile.tau > low) & (profile.tau < high)).sum() >= 10


def test_an_interval_is_open_where_the_data_set_no_bound(penguins):
    assert penguins.profile.interval[0] == -math.inf
    assert penguins.profile.interval[1] < 0
    assert penguins.to_dict()["profile"]["interval"][0] is None
    assert "open below" in penguins.profile.note
    symmetric = ESN(0, 1, 0).ppf((np.arange(50) + 0.5) / 50)
    assert profile_tau(symmetric).interval == (-math.inf, math.inf)


def test_a_lower_level_gives_a_narrower_interval(penguins):
    low, high = profile_tau(PENGUINS, level=0.5).interval
    assert -30 < low < penguins.fit.dp[-1] < high < penguins.profile.interval[1]


def test_says_when_the_set_is_not_one_interval():
    y = np.random.default_rng(4).standard_t(5, size=60)
    profile = profile_tau(y)
    low, high = profile.interval
    inside = (profile.tau > low) & (profile.tau < high)
    dip = profile.tau[inside][profile.loglik[inside].argmin()]
    assert fit(y, dip).loglik < profile.cutoff - 0.05
    assert not profile.connected
    assert "not one interval" in profile.note


def test_the_comparison_tests_tau_only_where_chi_squared_holds(regular):
    y, analysis = regular
    normal, sn, esn = rows = analysis.comparison.rows
    assert [(row.name, row.parameters) for row in rows] == [("normal", 5), ("SN", 7), ("ESN", 8)]
    best_normal = multivariate_normal(y.mean(axis=0), np.cov(y.T, bias=True))
    expected = [best_normal.logpdf(y).sum(), fit(y, 0).loglik, analysis.fit.loglik]
    assert_allclose([row.loglik for row in rows], expected, rtol=0, atol=1e-5)
    assert all(row.aic == pytest.approx(2 * row.parameters - 2 * row.loglik) for row in rows)
    assert normal.p_value is None
    assert sn.p_value is None
    assert esn.p_value == pytest.approx(chi2.sf(2 * (esn.loglik - sn.loglik), 1), abs=0)


@pytest.mark.parametrize(
    ("y", "reason"),
    [
        (load_example("engel").values, "tau at its lower limit"),
        (ESN(0, 1, 0).rvs(300, random_state=0), "does not rule out alpha = 0"),
    ],
)
def test_no_p_value_at_a_limit_or_near_the_normal(y, reason):
    esn = compare_models(y).rows[2]
    assert esn.p_value is None
    assert reason in esn.note


def test_options_affect_only_the_parts_that_they_concern():
    y = PENGUINS[:80, 0]
    analysis = analyse(y, 1, penalised=True)
    assert analysis.fit.loglik == pytest.approx(fit(y, 1, penalised=True).loglik, abs=1e-5)
    assert analysis.comparison == compare_models(y)
    plain = analyse(y)
    for name in ("p_normal", "p_skew_normal", "p_fit"):
        assert getattr(analysis, name) == pytest.approx(getattr(plain, name), rel=1e-3)
    assert_allclose(analysis.summary.high, plain.summary.high, rtol=1e-3)
    free = fit(y, penalised=True)
    peak = free.loglik - 0.875913 * math.log1p(0.856250 * free.alpha_star**2)
    assert analysis.profile.loglik.max() == pytest.approx(peak, abs=1e-9)


def test_the_analysis_prints_pickles_and_is_strict_json(penguins):
    copy = pickle.loads(pickle.dumps(penguins))
    assert json.loads(json.dumps(copy.to_dict(), allow_nan=False)) == penguins.to_dict()
    text = str(copy)
    assert all(word in text for word in ("Omega12", "AIC", "normal", "interval"))
    assert max(map(len, text.splitlines())) < 80


def test_the_dictionary_holds_the_tests_and_the_summary(regular):
    _, analysis = regular
    stored, summary = analysis.to_dict(), analysis.summary
    assert (stored["choice"], stored["warnings"]) == ("ESN", [])
    assert stored["p_normal"] < 1e-6 < stored["p_fit"]
    assert stored["p_skew_normal"] == analysis.p_skew_normal < 1e-6
    assert stored["tau_interval"] == list(analysis.tau_interval)
    assert stored["summary"]["names"] == list(parameter_names(2, "cumulant"))
    assert stored["summary"]["low"] == summary.low.tolist()
    assert_allclose(summary.estimate, to_coordinates(analysis.fit.dp, "cumulant"), atol=1e-5)
    assert "skewness2" in str(summary)


def test_in_a_large_regular_sample_the_interval_of_tau_matches_the_profile_interval(regular):
    _, analysis = regular
    low, high = analysis.profile.interval
    assert_allclose(analysis.tau_interval, (low, high), atol=(high - low) / 10)


def test_the_interval_the_test_and_the_region_agree_on_tau():
    choices, edge = [], ESN(0, 1, 30, -30)
    ratio = edge.kurtosis()[0] / edge.skewness()[0] ** (4 / 3)
    for seed, (alpha, tau, n) in enumerate(
        3 * [(0, 0, 40), (4, 0, 80), (9, -4, 150), (50, 1, 200)]
    ):
        analysis = analyse(ESN(0, 1, alpha, tau).rvs(n, seed))
        (low, high), choice = analysis.tau_interval, analysis.choice
        choices.append(choice)
        assert (low <= 0 <= high) == (choice != "ESN")
        assert (high == math.inf) == (choice == "normal")
        assert (analysis.to_dict()["tau_interval"][0] is None) == (low == -math.inf)
        if choice != "normal":
            skewness, kurtosis = analysis._evidence.region.T
            on_the_edge = np.isclose(kurtosis, ratio * skewness ** (4 / 3))
            assert on_the_edge.any() == (low == -math.inf)
    assert set(choices) == {"normal", "SN", "ESN"}


def test_an_interval_can_include_the_exponential():
    analysis = analyse(-np.log((np.arange(200) + 0.5) / 200))
    assert analysis.summary.high[-2:].tolist() == pytest.approx([2, 6])
    assert analysis.tau_interval[0] == -math.inf


def test_a_pickle_names_no_class_but_the_results_own(penguins, regular):
    for result in (penguins, regular[1].fit, penguins.summary, penguins.comparison):
        words = [argument for _, argument, _ in pickletools.genops(pickle.dumps(result))]
        assert [w for w in words if str(w).startswith("esn2")] == [type(result).__module__]
        assert str(pickle.loads(pickle.dumps(result))) == str(result)
    with pytest.raises(ValueError, match="later version"):
        object.__new__(type(penguins)).__setstate__({"pickle_version": 99})


def test_units_signs_and_the_order_of_rows_and_columns_change_nothing():
    y = ESN.from_dp(DP).rvs(120, random_state=1)
    one, other = analyse(y), analyse(y[::-1, ::-1] * [-1, 1000] + 7)
    for name in ("p_normal", "p_skew_normal", "p_fit"):
        assert getattr(other, name) == pytest.approx(getattr(one, name), rel=1e-3)
    assert_allclose(other.tau_interval, one.tau_interval, atol=1e-3)
    low, high = one.summary.low, one.summary.high
    assert_allclose(other.summary.low[5:], [-high[6], low[5], low[7]], atol=1e-3)
    assert_allclose(other.summary.high[5:], [-low[6], high[5], high[7]], atol=1e-3)


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])
def test_a_frame_gives_its_names_and_columns_selects_from_it(frame):
    y = PENGUINS[:30]
    table = frame({"bill": y[:, 0], "kind": ["a"] * 30, "mass": y[:, 1]})
    assert analyse(table["bill"]).columns == ("bill",)
    analysis = analyse(table, columns=["mass", "bill"])
    assert analysis.columns == ("mass", "bill")
    assert_allclose(analysis.summary.estimate[:2], y.mean(axis=0)[::-1])
    with pytest.raises(ValueError, match="y has no column 'bil'"):
        analyse(table, columns=["mass", "bil"])


@pytest.mark.parametrize(
    ("columns", "message"), [("a", "2 names"), ([0, 1], "as text"), (3, "text")]
)
def test_refuses_bad_names(columns, message):
    with pytest.raises(ValueError, match=message):
        analyse(PENGUINS, columns=columns)


@pytest.mark.parametrize("function", [analyse, compare_models])
def test_missing_rows_are_refused_or_left_out(function):
    y = PENGUINS[:30, 0]
    masked = np.ma.masked_equal(np.append(y, -999), -999)
    with pytest.raises(ValueError, match="nan_policy"):
        function(masked)
    assert function(masked, nan_policy="omit").to_dict() == function(y).to_dict()


def test_a_result_stored_without_the_tests_says_so(penguins):
    old = object.__new__(type(penguins))
    vars(old).update(fit=penguins.fit, profile=penguins.profile, comparison=penguins.comparison)
    old = pickle.loads(pickle.dumps(old))
    names = ("p_normal", "p_skew_normal", "p_fit", "choice", "summary", "warnings", "columns")
    names += ("tau_interval",)
    assert all(getattr(old, name) is None and old.to_dict()[name] is None for name in names)
    assert old.verdict.startswith(penguins.fit.verdict)
    assert "saved by an earlier version" in " ".join(str(old).split())


class CancelledError(Exception):
    pass


@pytest.mark.parametrize("function", [fit, profile_tau, compare_models, analyse])
def test_progress_rises_to_its_total_and_can_cancel(function):
    y, calls = PENGUINS[:40, 0], []
    function(y, progress=lambda done, total: calls.append(done / total))
    assert calls == sorted(calls)
    assert (calls[0], calls[-1], calls.count(1)) == (0, 1, 1)
    assert len(set(calls)) > 10

    def cancel(done, total):
        if done > total / 4:
            raise CancelledError

    with pytest.raises(CancelledError):
        function(y, progress=cancel)


@pytest.mark.parametrize("level", [0, 1, 95, math.nan, [0.9, 0.95]])
def test_refuses_a_bad_level(level):
    with pytest.raises(ValueError, match="level must be one number between 0 and 1"):
        profile_tau(PENGUINS, level=level)
