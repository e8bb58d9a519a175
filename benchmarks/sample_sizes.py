"""Checks the readout's two sample sizes by simulation, and the estimate of alpha* for normal data.

OPENBLAS_NUM_THREADS=1 python -m benchmarks.sample_sizes [--share 0.5] [--workers 2]
"""

import math
from typing import Any

import numpy as np

from benchmarks.simulation import options
from esn2core import ESN, Experiment, canonical_dp, sample_size, sampling_experiment
from esn2core.exploration.sharp_cut import ROWS_BEYOND_THE_EDGE, log_share_beyond_the_edge
from esn2core.parameters import ALPHA_STAR_MAX

# correlation, alpha1, alpha2, tau. The first is the paper's example.
POINTS = [
    (0.6, 2, 3, 1),
    (0, 6, 0, 0),
    (-0.5, 8, -3, 0.5),
    (0.3, 2, 1, 2),
    (0.8, 10, 25, -1),
    (0, 12, 5, -3),
    (-0.2, 1, -2, 0),
    (0, 1.5, 0, 1.5),
    (0, 0.8, 0, 2.5),
]
ERROR = 0.5
SAMPLES = 100
LARGEST_N = 200_000


def slants(run: Experiment) -> Any:
    return canonical_dp(run.estimates)[:, 5]


def outcome(dp: list[float], n: int, samples: int, **settings: Any) -> str:
    if n > LARGEST_N:
        return f"n {n:9,} not run{'':20}"
    run = sampling_experiment(dp, max(n, 20), samples, **settings)
    at_a_cut = np.mean(slants(run) > 0.99 * ALPHA_STAR_MAX)
    covered = np.mean(np.abs(run.estimates[:, -1] - dp[-1]) <= 1.96 * run.promised[-1])
    return f"n {n:9,} at a cut {at_a_cut:4.0%} covered {covered:4.0%}"


def main() -> None:
    chosen = options(__doc__, seed=1)
    samples = max(2, round(chosen["share"] * SAMPLES))
    settings = {"workers": chosen["workers"], "random_state": chosen["seed"]}
    print(f"{samples} samples per case.")
    print(f"Left: the n for a standard error of {ERROR} in tau. Right: the n that avoids a cut.")
    for correlation, alpha1, alpha2, tau in POINTS:
        dp = [0, 0, 1, correlation, 1, alpha1, alpha2, tau]
        alpha_star = ESN.from_dp(dp).alpha_star
        edge = ROWS_BEYOND_THE_EDGE / math.exp(log_share_beyond_the_edge(alpha_star, tau))
        sizes = math.ceil(sample_size(dp, ERROR)[-1]), math.ceil(edge)
        results = (outcome(dp, n, samples, **settings) for n in sizes)
        print(f"alpha* {alpha_star:5.2f} tau {tau:4}:", " | ".join(results), flush=True)

    print("Skew-normals fitted to normal data: the least, the median and the largest alpha*")
    for n in (100, 1000, 10_000):
        run = sampling_experiment([0, 0, 1, 0, 1, 0, 0, 0], n, samples, tau_known=True, **settings)
        print(f"n {n:6,}:", *np.quantile(slants(run), [0, 0.5, 1]).round(2), flush=True)


if __name__ == "__main__":
    main()
