"""How often the verdict on a regression is right, on simulated samples whose truth is known.

OPENBLAS_NUM_THREADS=1 python -m benchmarks.regression [--workers N] [--share S] [--seed N]
"""

import zlib
from dataclasses import dataclass

import numpy as np

from benchmarks.simulation import Record, Runner, options, shares
from esn2core import ESN, to_coordinates
from esn2core.arrays import FloatArray
from esn2core.fitting.evidence.averaging.ranges import SIGNIFICANCE
from esn2core.fitting.evidence.gather import gather
from esn2core.fitting.evidence.misfit import Cause
from esn2core.fitting.experiment import Map
from esn2core.fitting.progress import Meter
from esn2core.fitting.search.multistart import Search
from esn2core.fitting.search.whitening import whiten

SEED = 2031
# Each has alpha* and tau. The others are wrong models.
SHAPES = {
    "normal": (0, 0),
    "alpha 2": (2, 0),
    "alpha 6": (6, 0),
    "cut edge": (500, 0.5),
    "exponential edge": (50, -25),
}


@dataclass(frozen=True)
class Case:
    """Every slope is 1. The covariates are normal, binary and log-normal in turn."""

    name: str
    n: int
    q: int = 3
    k: int = 1

    @property
    def errors(self) -> ESN:
        alpha_star, tau = SHAPES.get(self.name, SHAPES["alpha 2"])
        return ESN(np.zeros(self.k), np.eye(self.k), alpha_star * np.eye(self.k)[0], tau)

    def draw(self, seed: list[int]) -> tuple[FloatArray, FloatArray]:
        generator = np.random.default_rng([*seed, self.n, self.q, zlib.crc32(self.name.encode())])
        x = generator.standard_normal((self.n, self.q))
        x[:, 1::3], x[:, 2::3] = x[:, 1::3] > 0.25, np.exp(x[:, 2::3] / 2)
        errors = self.errors.rvs(self.n, generator)
        if self.name == "t(3)":
            errors = generator.standard_t(3, errors.shape)
        elif self.name == "changing spread":
            errors = (errors - self.errors.mean()) * np.exp(0.3 * x[:, :1])
        elif self.name == "bend":
            errors += 0.2 * x[:, :1] ** 2
        return x.sum(axis=1, keepdims=True) + errors, x


SLOPES = [Case(name, n) for name in (*SHAPES, "t(3)") for n in (60, 300)]
SLOPES += [Case("alpha 6", 300, k=2), Case("alpha 6", 3000), Case("cut edge", 3000)]
CROWDED = [Case(name, n, n // 10) for name in ("normal", "alpha 6") for n in (40, 100)]
CROWDED += [Case(name, 60, 6, k=2) for name in ("normal", "alpha 6")]
TRENDS = [Case("changing spread", 300), Case("bend", 300)]


def examine(case: Case, seed: list[int]) -> Record:
    y, x = case.draw(seed)
    evidence = gather(Search(whiten(y, covariates=x), penalised=False), Meter())
    (_, low, high), least = np.transpose(evidence.slopes), np.transpose(evidence.least_squares)
    summary, truth = evidence.moments.summary(), to_coordinates(case.errors.dp, "cumulant")
    misfit, taus = evidence.misfit, evidence.tau_interval or (0, 0)
    cause = Cause.BEND if case.name == "bend" else Cause.SPREAD
    return {
        "covered": (low <= 1) & (high >= 1),
        "width": (high - low) / (least[2] - least[1]),
        "summary covered": (summary.low <= truth) & (truth <= summary.high),
        "tau covered": taus[0] <= case.errors.tau <= taus[1],
        "not normal": evidence.p_normal < SIGNIFICANCE,
        "not SN": evidence.p_skew_normal < SIGNIFICANCE,
        "misfit": misfit.p_value < SIGNIFICANCE,
        "named": misfit.p_value < SIGNIFICANCE and (misfit.cause, misfit.covariate) == (cause, 0),
    }


def main(workers: int | Map = 1, share: float = 1.0, seed: int = SEED) -> None:
    """Print every figure. `share` scales the numbers of samples."""
    with Runner.on(workers, share, seed) as run:
        for title, cases in (("Slopes", SLOPES), ("A covariate for every ten rows", CROWDED)):
            print(f"{title}; a share is the least over the slopes or coordinates")
            for case in cases:
                found = run(examine, case, 200 if case.n < 1000 and case.k == 1 else 100)
                width = np.median(found["width"], axis=0).max()
                print(f"  q = {case.q}, k = {case.k}{shares(found, 'covered')}", end="")
                print(f"  (in all {found['covered'].mean():.1%})  width {width:.2f}")
                tests = shares(found, "not normal", "not SN", "misfit")
                rest = shares(found, "summary covered", "tau covered") * (case.name in SHAPES)
                print(f"  {tests}{rest}", flush=True)
        print("Trends")
        for case in TRENDS:
            print(shares(run(examine, case, 100), "named", "covered"), flush=True)


if __name__ == "__main__":
    main(**options(__doc__, SEED))
