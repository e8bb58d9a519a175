import pickle
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import minimize
from scipy.stats import chi2, iqr, norm, skewnorm

from esn2core import ESN, checks, fit, profile_loglik, standard_errors, to_coordinates
from esn2core.fitting import sampling_experiment
from esn2core.fitting.experiment import growing_experiment, ratios_of, spreads_in
from esn2core.information import expected_information

DP = [0, 0, 1, 0.6, 1, 2, 3, 1]


def test_large_samples_match_the_asymptotic_standard_errors():
    dp = [1, 2, 3, 0]
    result = sampling_experiment(dp, 2000, 100, tau_known=True, random_state=0)
    promised = np.sqrt(np.linalg.inv(2000 * expected_information(dp)[:3, :3]).diagonal())
    assert_allclose(result.promised, [*promised, np.nan])
    assert_allclose(result.spread, [*promised, 0], rtol=0.2)
    assert_allclose(result.robust_spread, iqr(result.estimates, axis=0, scale="normal"))
    assert result.share_at_limit == 0
    assert result.converged.all()
    assert_allclose(result.wald_coverage, [0.95, 0.95, 0.95, np.nan], atol=0.05)
    assert ratios_of(result).covered == pytest.approx(0.95, abs=0.05)


def samples(dp, n, count, seed):
    return [ESN.from_dp(dp).rvs(n, random_state=each) for each in checks.seeds(seed, count)]


def test_at_the_normal_wald_intervals_fail_and_likelihood_ratios_do_not():
    result = sampling_experiment([0, 1, 0, 0], 200, 150, tau_known=True, random_state=0)
    assert result.wald_coverage[2] == pytest.approx(0.65, abs=0.1)
    assert np.mean(result.likelihood_ratios <= chi2.ppf(0.95, 1)) == pytest.approx(0.95, abs=0.05)


@pytest.mark.parametrize("penalised", [False, True])
def test_the_ratios_match_a_search_on_scipys_density_with_no_penalty(penalised):
    dp = [0, 1, 2, 0]
    result = sampling_experiment(dp, 150, 3, tau_known=True, penalised=penalised, random_state=2)

    def ratio(y):
        def cost(x, alpha):
            return -skewnorm.logpdf(y, alpha, x[0], np.exp(x[1])).sum()

        free = minimize(lambda x: cost(x, x[2]), [0, 0, 2])
        return 2 * (minimize(cost, [0, 0], args=(2,)).fun - free.fun)

    assert_allclose(result.likelihood_ratios, list(map(ratio, samples(dp, 150, 3, 2))), atol=1e-3)


def test_with_tau_free_the_ratio_tests_tau_too_even_at_a_limit():
    result = sampling_experiment(DP, 60, 2, random_state=0)
    wanted = [2 * (fit(y).loglik - profile_loglik(DP, y)) for y in samples(DP, 60, 2, 0)]
    assert result.at_limit.any()
    assert_allclose(result.likelihood_ratios, wanted, atol=1e-3)
    assert ratios_of(result).critical == pytest.approx(chi2.ppf(0.95, 3))


def test_wald_coverage_takes_the_errors_at_each_estimate_in_each_system():
    dp = [0, 0, 1, 0.3, 1, 0.5, 0, 0]
    result = sampling_experiment(dp, 100, 20, tau_known=True, random_state=0)
    inverses = np.linalg.inv(100 * expected_information(result.estimates)[:, :7, :7])
    reach = norm.ppf(0.975) * np.sqrt(inverses.diagonal(axis1=1, axis2=2))
    wanted = (abs(result.estimates - dp)[:, :7] <= reach).mean(axis=0)
    assert_array_equal(result.wald_coverage, [*wanted, np.nan])
    for system in ("centred", "cumulant"):
        misses = to_coordinates(result.estimates, system) - to_coordinates(dp, system)
        errors = standard_errors(result.estimates, 100, tau_known=True, coordinates=system)
        wanted = (abs(misses[:, :7]) <= norm.ppf(0.975) * errors[:, :7]).mean(axis=0)
        assert_array_equal(spreads_in(result, system).wald_coverage, [*wanted, np.nan])


def test_a_fit_with_no_usable_error_is_counted_and_reported():
    result = sampling_experiment([0, 1, 0, 0], 20, 2, tau_known=True, random_state=0)
    errors = np.stack([np.full((3, 4), np.inf), np.full((3, 4), np.nan)])
    result = replace(result, _wald_errors=errors)
    assert_array_equal(result.wald_coverage, [0.5, 0.5, 0.5, np.nan])
    text = " ".join(str(result).split())
    assert "1 fit has an infinite standard error, which counts as covering" in text
    assert "1 fit has no standard error, which counts as a miss" in text


def test_small_samples_run_to_a_limit_unless_penalised():
    plain, penalised = (
        sampling_experiment([0, 1, 10, 0], 25, 12, tau_known=True, penalised=p, random_state=0)
        for p in (False, True)
    )
    assert_array_equal(plain.at_limit, abs(plain.estimates[:, 2]) > 999.999)
    assert plain.share_at_limit > 0.5
    assert abs(penalised.estimates[:, 2]).max() < 100
    assert f"{plain.share_at_limit:.0%} ran to a limit" in str(pickle.loads(pickle.dumps(plain)))


def test_a_seed_gives_the_same_result_whatever_the_workers():
    def estimates(workers, seed=5):
        return sampling_experiment(DP, 30, 3, random_state=seed, workers=workers).estimates

    expected = estimates(1)
    assert expected.shape == (3, 8)
    assert not np.array_equal(estimates(1, seed=6), expected)
    assert_array_equal(estimates(2), expected)
    with ThreadPoolExecutor(2) as pool:
        assert_array_equal(estimates(pool.map), expected)
        assert_array_equal(estimates(lambda f, xs: [pool.submit(f, x) for x in xs]), expected)


def test_a_dask_cluster_gives_the_same_result():
    from distributed import Client, LocalCluster

    # Without a dashboard the scheduler still serves its health, by default on the fixed port 8787.
    scheduler = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    cluster = LocalCluster(
        n_workers=1, host="127.0.0.1", dashboard_address=None, scheduler_kwargs=scheduler
    )
    with cluster, Client(cluster) as client:
        result = sampling_experiment(DP, 30, 3, random_state=5, workers=client.map)
    assert_array_equal(result.estimates, sampling_experiment(DP, 30, 3, random_state=5).estimates)


def test_an_experiment_grows_one_fit_at_a_time():
    stages = list(growing_experiment([0, 1, 3, 0], 30, 3, random_state=1))
    whole = sampling_experiment([0, 1, 3, 0], 30, 3, random_state=1)
    for done, stage in enumerate(stages):
        assert_array_equal(stage.estimates, whole.estimates[:done])
        assert_array_equal(stage.likelihood_ratios, whole.likelihood_ratios[:done])
        assert np.isnan(stage.wald_coverage).all() == (done == 0)
        assert np.isnan(spreads_in(stage, "cumulant").spread).all() == (done < 2)
    assert len(stages) == 4


def test_spreads_in_other_coordinates_are_the_fits_own_moments_even_at_a_limit():
    experiment = sampling_experiment([0, 1, 5, -3], 40, 6, random_state=0)
    assert experiment.at_limit.any()
    dists = map(ESN.from_dp, experiment.estimates)
    moments = np.array([[*d.mean(), *d.cov()[0], *d.skewness(), *d.kurtosis()] for d in dists])
    spreads = spreads_in(experiment, "cumulant")
    assert_allclose(spreads.estimates, moments, rtol=1e-6)
    assert_allclose(spreads.spread, moments.std(axis=0, ddof=1), rtol=1e-6)
    assert spreads.promised[0] == pytest.approx(np.sqrt(spreads.true[1] / 40))
    assert_array_equal(spreads_in(experiment, "direct").promised, experiment.promised)


def test_progress_counts_repetitions_and_can_cancel():
    calls = []

    def progress(done, total):
        calls.append((done, total))
        if done == 2:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        sampling_experiment(DP, 20, 1000, tau_known=True, progress=progress)
    assert calls == [(0, 1000), (1, 1000), (2, 1000)]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"dp": [DP, DP]}, "dp must be one vector"),
        ({"dp": [0, 1, 1, 31]}, "tau must be between"),
        ({"n": 8}, "n must be a whole number of at least 9"),
        ({"n": 20.5}, "n must be a whole number"),
        ({"repetitions": 1}, "repetitions must be a whole number of at least 2"),
        ({"workers": 0}, "workers must be"),
        ({"workers": lambda function, tasks: []}, "workers must return 2 results"),
        ({"random_state": -1}, "random_state must be"),
    ],
)
def test_refuses_bad_input(change, message):
    with pytest.raises(ValueError, match=message):
        sampling_experiment(**{"dp": DP, "n": 20, "repetitions": 2} | change)
