"""How often a frontier's test and intervals are right, on simulated firms.

OPENBLAS_NUM_THREADS=1 python -m benchmarks.frontier [--workers N] [--share S] [--seed N]
"""

import math
import zlib
from dataclasses import dataclass

import numpy as np
from scipy import stats

from benchmarks.simulation import Record, Runner, options, shares
from esn2core import frontier
from esn2core.fitting.evidence.averaging.ranges import SIGNIFICANCE
from esn2core.fitting.experiment import Map
from esn2core.fitting.request import Law

SEED = 2032


@dataclass(frozen=True)
class Case:
    """Two inputs with slopes of 0.5, and sigma_v = 0.2. The fit assumes the true distribution."""

    law: Law
    ratio: float  # sigma_u / sigma_v
    n: int
    tau: float = 0.0  # mu / sigma_u

    @property
    def name(self) -> str:
        return f"{self.law} {self.ratio:g}" + f", {self.tau:g}" * (self.law == "truncated-normal")


LEVELS = [Case("half-normal", 0, n) for n in (60, 400)]
COVERAGE = [
    Case(law, ratio, n)
    for law in ("half-normal", "exponential")
    for ratio in (0.5, 1, 2, 5)
    for n in (60, 400)
]
COVERAGE += [
    Case("truncated-normal", ratio, n, tau)
    for ratio, tau in ((0.5, 0), (2, -1), (2, 1.5), (5, 1))
    for n in (60, 400)
]


def examine(case: Case, seed: list[int]) -> Record:
    generator = np.random.default_rng([*seed, case.n, zlib.crc32(case.name.encode())])
    law = (
        stats.expon()
        if case.law == "exponential"
        else stats.truncnorm(-case.tau, math.inf, case.tau)
    )
    x, u = generator.standard_normal((case.n, 2)), 0.2 * case.ratio * law.rvs(case.n, generator)
    y = 1 + 0.5 * x.sum(axis=1) + generator.normal(0, 0.2, case.n) - u
    result = frontier(y, x, inefficiency=case.law)
    (_, low, high), slopes = result.mean_inefficiency, result.slope_intervals
    lows, highs = result.inefficiency_interval.T
    assert result.sigma_u_interval
    assert result.sigma_v_interval
    # A truncated normal that is reported as the exponential gives the mean of u as its sigma_u.
    sigma_u = 0.2 * case.ratio * (law.mean() if result.law == "exponential" else 1.0)
    return {
        "shown": result.p_inefficiency < SIGNIFICANCE,
        "wrong skewness": result.wrong_skewness,
        "covered": low <= 0.2 * case.ratio * law.mean() <= high,
        "sigma_u covered": result.sigma_u_interval[0] <= sigma_u <= result.sigma_u_interval[1],
        "sigma_v covered": result.sigma_v_interval[0] <= 0.2 <= result.sigma_v_interval[1],
        "rejected": "slope_intervals" in result.withheld,
        "called no logarithm": any("not a logarithm" in each for each in result.warnings),
        "unbounded": math.isinf(high),
        "rows covered": np.mean((lows <= u) & (u <= highs)),
        "slopes covered": (slopes.low <= 0.5) & (slopes.high >= 0.5),
        "law kept": case.law in result.plausible_laws,
    }


def main(workers: int | Map = 1, share: float = 1.0, seed: int = SEED) -> None:
    """Print every figure. `share` scales the numbers of samples."""
    with Runner.on(workers, share, seed) as run:
        for case in LEVELS + COVERAGE:
            found = run(examine, case, 500 if case in LEVELS else 200)
            print(shares(found, *found), flush=True)


if __name__ == "__main__":
    main(**options(__doc__, SEED))
