"""How often `fit` misses the highest cut, with two columns, covariates, few rows and tau held.

OPENBLAS_NUM_THREADS=1 python -m benchmarks.cuts
"""

import math
import time
from unittest import mock

import numpy as np

from esn2core import ESN, fit
from esn2core.arrays import FloatArray
from esn2core.fitting.search.cuts import tilted_cuts
from esn2core.fitting.search.linear_predictor import Projections, best_coefficients
from esn2core.fitting.search.multistart import Search
from esn2core.fitting.search.newton import maximise
from esn2core.fitting.search.objective import Candidate
from esn2core.fitting.search.whitening import whiten

SEED, SAMPLES, ANGLES = 2034, 1000, 720


def draw(seed: list[int]) -> tuple[FloatArray, FloatArray, float]:
    """y, the covariates and tau."""
    generator = np.random.default_rng(seed)
    options = [25, 40, 50, 80, 120, 200], [1, 2, 3], [0, 2, 5, 20], [0, 0, 0, 1, -2]
    n, n_covariates, alpha, tau = (int(generator.choice(values)) for values in options)
    x = generator.normal(size=(n, n_covariates))
    return (
        ESN([0, 0], np.eye(2), [alpha, 0], tau).rvs(n, generator) + x.sum(axis=1)[:, None],
        x,
        tau,
    )


def draw_irregular(seed: list[int]) -> tuple[FloatArray, FloatArray, float]:
    """Like `draw`, but as in real data: skewed or binary covariates, and errors that are no ESN."""
    generator = np.random.default_rng(seed)
    options = [30, 60, 100, 200, 350], [1, 2, 3, 5], [0, 0, 0, 1, -2]
    n, n_covariates, tau = (int(generator.choice(values)) for values in options)
    kinds = np.array([generator.exponential(size=(n, 5)), generator.random((n, 5)) < 0.5])
    x = kinds[generator.integers(2, size=n_covariates), :, range(n_covariates)].T
    errors = generator.gamma(generator.choice([2, 8, 50], 2), size=(n, 2))
    return errors + x.sum(axis=1)[:, None], x, tau


def highest_cut(y: FloatArray, x: FloatArray, tau: float) -> float:
    """The highest log-likelihood among cuts in `ANGLES` directions, found by brute force."""
    sample = whiten(y, covariates=x)
    objective, angles = Search(sample, penalised=False).exact, np.arange(ANGLES) * math.tau / ANGLES
    s = Projections.of(objective.rows.project(angles), np.ones(sample.n), sample.n, sample.z)
    coefficients, previous, each = np.zeros((2 + sample.n_covariates, ANGLES)), 1.0, np.ones(ANGLES)
    coefficients[1] = 1.0
    for a in (3.0, 10.0, 30.0, 100.0, 300.0, 1000.0):
        coefficients[1] *= a / previous
        last_step = best_coefficients(
            s, a * each, tau * each, coefficients, tolerance=1e-4, most_steps=200
        )
        coefficients, previous = last_step.after, a
    ratios, (lowest_t, rate) = last_step.loglik_ratio, coefficients[:2]
    peaks = (ratios >= np.roll(ratios, 1)) & (ratios >= np.roll(ratios, -1))
    starts = [
        Candidate(angles[i], a, tau, lowest_t[i], rate[i], tilt=tuple(coefficients[2:, i]))
        for i in np.flatnonzero(peaks)
    ]
    maxima = (maximise(objective, [start], free_tau=False)[0] for start in starts)
    return sample.normal_loglik + max(maximum.loglik_ratio for maximum in maxima)


def main() -> None:
    shortfalls, seconds = np.zeros((2, SAMPLES)), np.zeros((2, 2))
    for i in range(SAMPLES):
        y, x, tau = (draw, draw_irregular)[i % 2]([SEED, i])
        best = highest_cut(y, x, tau)
        for way, scan in enumerate((lambda *_: [], tilted_cuts)):
            with mock.patch("esn2core.fitting.search.multistart.tilted_cuts", scan):
                start = time.process_time()
                shortfalls[way, i] = best - fit(y, tau, covariates=x).loglik
                middle = time.process_time()
                if i % 5 == 0:
                    fit(y, covariates=x)
                seconds[way] += middle - start, time.process_time() - middle
    for name, short in zip(("Without", "With"), shortfalls, strict=True):
        print(
            f"{name} the search for cuts, {np.sum(short > 0.01)} of {SAMPLES} fits are over 0.01 "
            f"short, and the worst is {short.max():.2g} short."
        )
    held, free = seconds[1] / seconds[0]
    print(f"It takes {held:.2f} times as long with tau held, and {free:.2f} with tau free.")


if __name__ == "__main__":
    main()
