"""Checks by simulation that twins are told apart 95% of the time at the stated sample size.

python benchmarks/twins.py
"""

import math
import sys

import numpy as np

from esn2core import ESN
from esn2core.exploration.shape_map import far_twin, observations_to_tell_apart

PAIRS = 30
SAMPLES = 2000
# Rounding a smaller sample size changes the error rate too much, and a larger one takes too long.
SIZES = (15, 1500)


def error_rate(pair: tuple[ESN, ESN], n: int, rng: np.random.Generator) -> float:
    """How often the wrong distribution has the higher likelihood."""
    wrong = 0
    for true, other in pair, pair[::-1]:
        y = true.rvs((SAMPLES, n), random_state=rng)
        wrong += int(((other.logpdf(y) - true.logpdf(y)).sum(axis=1) > 0).sum())
    return wrong / (2 * SAMPLES)


def main() -> int:
    rng = np.random.default_rng(0)
    rates: list[float] = []
    while len(rates) < PAIRS:
        alpha = rng.normal(size=2) * 10 ** rng.uniform(-0.5, 2)
        dp = [0, 0, 1, rng.uniform(-0.9, 0.9), 1, *alpha, rng.uniform(-6, 3)]
        twin = far_twin(dp, rng.uniform(-10, 4))
        pair = ESN.from_dp(dp), ESN.from_dp(twin.dp)
        n = observations_to_tell_apart(*pair)
        if SIZES[0] <= n <= SIZES[1]:
            rates.append(error_rate(pair, round(n), rng))
            print(f"n = {n:6.1f}, {'exact' if twin.exact else 'nearest'} twin: {rates[-1]:.2%}")
    noise = math.sqrt(0.05 * 0.95 / (2 * SAMPLES))
    print(f"mean {np.mean(rates):.2%}, from {min(rates):.2%} to {max(rates):.2%}")
    print(f"the simulation's own standard error is {noise:.2%} for each pair")
    return int(np.abs(np.subtract(rates, 0.05)).max() > 4 * noise)


if __name__ == "__main__":
    sys.exit(main())
