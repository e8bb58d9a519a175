"""How often the verdict on a regression is right, on simulated samples whose truth is known.

OPENBLAS_NUM_THREADS=1 python -m benchmarks.regression [--workers N] [--share S] [--seed N]
"""

import math
import zlib
from dataclasses import dataclass

import numpy as np

from benchmarks.simulation import Record, Runner, options, shares
from esn2core import ESN, to_coordinates
from esn2core.arrays import FloatArray
from esn2core.fitting.evidence.averaging.ranges import SIGNIFICANCE
from esn2core.fitting.evidence.gather import gather
from esn2core.fitting.evidence.least_squares import robust_intervals
from esn2core.fitting.evidence.misfit import Cause
from esn2core.fitting.experiment import Map
from esn2core.fitting.progress import Meter
from esn2core.fitting.search.multistart import Search
from esn2core.fitting.search.whitening import whiten

SEED = 2031
# The true alpha* and tau. A case whose shape is not listed here is a wrong model.
SHAPES = {
    "normal": (0, 0),
    "alpha 2": (2, 0),
    "alpha 6": (6, 0),
    "cut edge": (500, 0.5),
    "exponential edge": (50, -25),
    "far corner": (1000, -10),  # nearly an exponential
}


@dataclass(frozen=True)
class Case:
    """Every slope is 1. By default the covariates are normal, binary and log-normal in turn."""

    shape: str
    n: int
    n_covariates: int = 3
    k: int = 1
    level: int = 0  # if set, the covariate is an indicator of this many rows
    far: float = 0.0  # if set, one row's covariate lies this many standard deviations out
    growth: float = 0.0  # the slope of the errors' log spread on the first covariate

    @property
    def name(self) -> str:
        parts = {"level of": self.level, "far": self.far, "growth": self.growth}
        return ", ".join([self.shape, *(f"{key} {v:.2g}" for key, v in parts.items() if v)])

    @property
    def errors(self) -> ESN:
        alpha_star, tau = SHAPES.get(self.shape, SHAPES["alpha 2"])
        return ESN(np.zeros(self.k), np.eye(self.k), alpha_star * np.eye(self.k)[0], tau)

    def draw(self, seed: list[int]) -> tuple[FloatArray, FloatArray]:
        generator = np.random.default_rng(
            [*seed, self.n, self.n_covariates, zlib.crc32(self.name.encode())]
        )
        x = generator.standard_normal((self.n, self.n_covariates))
        x[:, 1::3], x[:, 2::3] = x[:, 1::3] > 0.25, np.exp(x[:, 2::3] / 2)
        if self.level:
            x[:, 0] = np.arange(self.n) < self.level
        x[0, 0] = self.far or x[0, 0]
        errors, mean = self.errors.rvs(self.n, generator), self.errors.mean()
        if self.shape == "t(3)":
            errors, mean = generator.standard_t(3, errors.shape), 0 * mean
        elif self.shape == "bend":
            errors += 0.2 * x[:, :1] ** 2
        if self.growth:
            errors = (errors - mean) * np.exp(self.growth * x[:, :1])
        return x.sum(axis=1, keepdims=True) + errors, x


_USUAL = ("normal", "alpha 2", "alpha 6", "cut edge", "exponential edge", "t(3)")
_EDGES = ("alpha 6", "cut edge", "far corner")
SLOPES = [Case(shape, n) for shape in _USUAL for n in (60, 300)]
SLOPES += [Case("alpha 6", 300, k=2), Case("alpha 6", 3000), Case("cut edge", 3000)]
CROWDED = [Case(shape, n, n // 10) for shape in ("normal", "alpha 6") for n in (40, 100)]
CROWDED += [Case(shape, 60, 6, k=2) for shape in ("normal", "alpha 6")]
FEW_ROWS = [Case(shape, 200, 1, level=rows) for shape in _EDGES for rows in (1, 2, 6, 15)]
FEW_ROWS += [Case(shape, 200, 1, far=far) for shape in _EDGES for far in (8, 30)]
FEW_ROWS += [Case(shape, 2000, 1, level=40) for shape in _EDGES]
TRENDS = [Case("bend", 300), Case("alpha 2", 300, growth=0.3)]
TRENDS += [Case(shape, 200, 1, growth=0.15) for shape in _EDGES]
TRENDS += [Case("far corner", 300, 1, level=150, growth=math.log(1.5))]
SPREADS = [
    case
    for shape in ("normal", "alpha 6", "far corner", "t(3)")
    for case in (
        *(Case(shape, n, growth=growth) for n in (30, 200) for growth in (0, 0.15, 0.5)),
        *(
            Case(shape, n, 1, level=rows, growth=math.log(ratio))
            for rows, n in ((2, 200), (5, 60), (10, 100), (20, 200), (30, 60))
            for ratio in (1 / 3, 1, 3)
        ),
    )
]


def least_squares(case: Case, seed: list[int]) -> Record:
    y, x = case.draw(seed)
    _, low, high = np.transpose(robust_intervals(whiten(y, covariates=x))[1])
    return {"covered": (low <= 1) & (high >= 1)}


def examine(case: Case, seed: list[int]) -> Record:
    y, x = case.draw(seed)
    evidence = gather(Search(whiten(y, covariates=x), penalised=False), Meter())
    (_, low, high), least = np.transpose(evidence.slopes), np.transpose(evidence.least_squares)
    _, lows, highs = np.transpose(evidence.moments.cumulant_coordinates())
    truth = to_coordinates(case.errors.dp, "cumulant")
    misfit, taus = evidence.misfit, evidence.tau_interval or (0, 0)
    cause = Cause.BEND if case.shape == "bend" else Cause.SPREAD
    misfits, disagree = misfit.p_value < SIGNIFICANCE, evidence.difference.p_value < SIGNIFICANCE
    return {
        "covered": (low <= 1) & (high >= 1),
        "least squares covered": (least[1] <= 1) & (least[2] >= 1),
        "width": (high - low) / (least[2] - least[1]),
        "summary covered": (lows <= truth) & (truth <= highs),
        "tau covered": taus[0] <= case.errors.tau <= taus[1],
        "not normal": evidence.p_normal < SIGNIFICANCE,
        "not SN": evidence.p_skew_normal < SIGNIFICANCE,
        "misfit": misfits,
        "disagree": disagree,
        "warned": misfits or disagree,
        "few rows": bool(evidence.few_rows),
        "named": misfits and (misfit.cause, misfit.covariate) == (cause, 0),
    }


def main(workers: int | Map = 1, share: float = 1.0, seed: int = SEED) -> None:
    """Print every figure. `share` scales the numbers of samples."""
    with Runner.on(workers, share, seed) as run:
        print("Least squares; each share is the lowest over the slopes or coordinates")
        for case in SPREADS:
            print(shares(run(least_squares, case, 2000), "covered"), flush=True)
        print("Slopes that rest on few rows")
        for case in FEW_ROWS:
            found = run(examine, case, 200 if case.n < 1000 else 100)
            print(shares(found, "covered", "few rows", "disagree"), flush=True)
        print("Trends")
        for case in TRENDS:
            keys = "named", "disagree", "warned", "covered", "least squares covered"
            print(shares(run(examine, case, 200), *keys), flush=True)
        for title, cases in (("Slopes", SLOPES), ("A covariate for every ten rows", CROWDED)):
            print(title)
            for case in cases:
                found = run(examine, case, 200 if case.n < 1000 and case.k == 1 else 100)
                width = np.median(found["width"], axis=0).max()
                print(
                    f"  {case.n_covariates} covariates, k = {case.k}{shares(found, 'covered')}",
                    end="",
                )
                print(f"  (in all {found['covered'].mean():.1%})  width {width:.2f}")
                tests = shares(found, "not normal", "not SN", "misfit", "disagree", "few rows")
                rest = shares(found, "summary covered", "tau covered") * (case.shape in SHAPES)
                print(f"  {tests}{rest}", flush=True)


if __name__ == "__main__":
    main(**options(__doc__, SEED))
