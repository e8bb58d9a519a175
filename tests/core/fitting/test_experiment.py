import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import iqr

from esn2core import ESN
from esn2core.fitting import sampling_experiment
from esn2core.fitting.experiment import growing_experiment, spreads_in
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
