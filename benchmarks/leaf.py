"""Checks by simulation what the shape map says about how well tau can be estimated.

python -m benchmarks.leaf [--samples 100]
"""

import argparse
import math
from collections import defaultdict

import numpy as np
from tqdm import tqdm

from esn2core import ESN, fit, standard_errors
from esn2core.exploration.shape_map import sampling_error

# alpha1, alpha2 and tau, with unit scales and a correlation of 0.6
SHAPES = ((2, 3, 1), (2, 1, 0), (8, 3, 0), (8, 3, -2), (1, 1, 1))
SIZES = (50, 200, 1000, 5000)


def sentence(dp: list[float], n: int) -> str:
    error = sampling_error(dp, n)
    if error.log_size > math.log(n):
        return "wider than the leaf"
    return "narrower, crosses the top" if error.crosses_upper_edge else "narrower, below the top"


def simulate(dp: list[float], n: int, samples: int) -> str:
    """Compare the errors of the estimates of tau with its asymptotic standard error."""
    truth, standard_error = ESN.from_dp(dp), standard_errors(dp, n)[-1]
    estimates = np.array([fit(truth.rvs(n, random_state=seed)).dp[-1] for seed in range(samples)])
    errors = np.abs(estimates - truth.tau)
    return (
        f"standard error {standard_error:.2g}; {np.mean(errors < 1.96 * standard_error):.0%} of "
        f"the fits within 1.96 standard errors, and {np.mean(errors > 1):.0%} off by more than 1"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=100)
    samples = parser.parse_args().samples
    results = defaultdict(list)
    for shape, n in tqdm([(shape, n) for shape in SHAPES for n in SIZES], unit="case"):
        dp: list[float] = [0, 0, 1, 0.6, 1, *shape]
        results[sentence(dp, n)].append(f"{shape}, n = {n}: {simulate(dp, n, samples)}")
    for said, cases in results.items():
        print(said, *cases, sep="\n  ")


if __name__ == "__main__":
    main()
