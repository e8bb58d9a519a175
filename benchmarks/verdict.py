"""How often the verdict is right, on simulated samples whose truth is known.

    OPENBLAS_NUM_THREADS=1 python -m benchmarks.verdict [--workers N] [--share S] [--seed N]

The seeds are fixed, so the figures do not depend on the workers. From Python, `main` also takes
a callable like `map`, such as a Dask client's.
"""

import zlib
from dataclasses import dataclass

import numpy as np

from benchmarks.simulation import Record, Runner, options, shares
from esn2core import ESN, standard_errors, to_coordinates
from esn2core.arrays import FloatArray
from esn2core.fitting.evidence.averaging.ranges import SIGNIFICANCE
from esn2core.fitting.evidence.gather import gather
from esn2core.fitting.evidence.normality import p_normal
from esn2core.fitting.experiment import Map
from esn2core.fitting.goodness import goodness_of_fit
from esn2core.fitting.progress import Meter
from esn2core.fitting.search.multistart import Search
from esn2core.fitting.search.whitening import whiten

SEED = 2030


@dataclass(frozen=True)
class Case:
    """Samples of n rows from the ESN at dp, or from the wrong model of this name."""

    name: str
    n: int
    dp: tuple[float, ...] = ()
    k: int = 2

    def draw(self, seed: list[int]) -> FloatArray:
        generator = np.random.default_rng([*seed, self.n, zlib.crc32(self.name.encode())])
        if self.dp:
            return ESN.from_dp(self.dp).rvs(self.n, generator)
        y = generator.standard_normal((self.n, self.k))
        if self.name == "t(3)":
            y /= np.sqrt(generator.chisquare(3, (self.n, 1)) / 3)
        elif self.name == "two clusters":
            y[:, 0] += 4 * generator.integers(2, size=self.n)
        elif self.name == "uniform":
            y = generator.random((self.n, self.k))
        elif self.name == "three outliers":
            y[:3] += 8
        return y


def bivariate(name: str, n: int, alpha_star: float, tau: float) -> Case:
    """Omega12 = 0.3, and alpha along (2, 1)."""
    unit = alpha_star / np.sqrt(6.2)
    return Case(name, n, (0, 0, 1, 0.3, 1, 2 * unit, unit, tau))


EXAMPLE = (0, 0, 1, 0.6, 1, 2, 3, 1)
FAR_TAU = (0, 0, 1, 0.3, 1, 8, 3, -4)
NORMAL = [Case("normal", n, k=k) for k in (1, 2) for n in (20, 50, 137, 1000, 5000)]
SKEW_NORMAL = [
    *(bivariate(f"alpha* {a}", n, a, 0) for a, n in ((1, 100), (2, 600), (10, 600), (30, 100))),
    Case("alpha 2, k = 1", 100, (0, 1, 2, 0)),
    Case("alpha 30, k = 1", 200, (0, 1, 30, 0)),
]
POINTS = [
    bivariate("near normal", 100, 0.5, 0),
    bivariate("mild skew", 2000, 1, 0),
    Case("the paper's example", 137, EXAMPLE),
    bivariate("skew-normal", 300, 5, 0),
    Case("far tau", 600, FAR_TAU),
    bivariate("cut edge", 100, 100, 0.5),
    bivariate("cut edge", 2000, 100, 1),
    bivariate("exponential edge", 300, 25, -25),
    bivariate("both edges", 100, 500, -15),
    Case("cut edge, k = 1", 300, (0, 1, 100, 1)),
    Case("exponential edge, k = 1", 2000, (0, 1, 40, -25)),
    Case("far corner, k = 1", 200, (0, 1, 1000, -30)),
]
WRONG = [
    Case(name, 300, k=k)
    for name in ("t(3)", "two clusters", "uniform", "three outliers")
    for k in (1, 2)
]


def anywhere(k: int, seed: list[int]) -> Case:
    """An ESN from the whole family, and n from 40 to 1,500.

    A third have tau under -3. A low tau weakens the slant, so alpha* is then raised at random.
    """
    generator = np.random.default_rng([*seed, k])

    def between(low: float, high: float) -> float:
        return float(np.exp(generator.uniform(np.log(low), np.log(high))))

    tau = -between(3, 30) if generator.random() < 1 / 3 else generator.uniform(-3, 2.5)
    alpha_star = min(between(0.5, 100) * between(1, np.hypot(1, min(tau, 0))), 999.0)
    n = round(between(40, 1500))
    return bivariate("", n, alpha_star, tau) if k == 2 else Case("", n, (0, 1, alpha_star, tau))


def examine_anywhere(case: Case, seed: list[int]) -> Record:
    drawn = anywhere(case.k, seed)
    return examine(drawn, seed) | {"tau": drawn.dp[-1]}


def normality(case: Case, seed: list[int]) -> Record:
    return {"not normal": p_normal(whiten(case.draw(seed)).x) < SIGNIFICANCE}


def examine(case: Case, seed: list[int]) -> Record:
    """What `analyse` finds, without the profile, which none of these figures needs."""
    search = Search(whiten(case.draw(seed)), penalised=False)
    evidence = gather(search, Meter())
    record: Record = {
        "not SN": evidence.p_skew_normal < SIGNIFICANCE,
        "misfit": evidence.misfit.p_value < SIGNIFICANCE,
        "outliers": len(evidence.outliers) > 0,
        "warned": evidence.misfit.p_value < SIGNIFICANCE or len(evidence.outliers) > 0,
    }
    if case.dp and evidence.tau_interval:
        least, most = evidence.tau_interval
        record |= {"tau covered": least <= case.dp[-1] <= most, "closed": np.isfinite(most - least)}
    if not case.dp:
        return record
    _, low, high = np.transpose(evidence.moments.cumulant_coordinates())
    truth = to_coordinates(case.dp, "cumulant")
    dist, moments = ESN.from_dp(case.dp), evidence.moments
    axis = ESN(0, 1, dist.alpha_star, dist.tau)
    covariance = dist.cov()
    others = [
        *zip(moments.marginal_skewnesses, dist.skewness(), strict=True),
        *(
            (r, covariance[0, 1] / np.sqrt(covariance.diagonal().prod()))
            for r in moments.correlations
        ),
        (moments.total_skewness, axis.skewness()[0]),
    ]
    fitted = ESN.from_dp(search.dp(search.best(None, Meter())))
    plot = goodness_of_fit(fitted, search.sample.y)
    return record | {
        "covered": (low <= truth) & (truth <= high),
        "width": high - low,
        "others covered": [i.low <= value <= i.high for i, value in others],
        "in region": encloses(evidence.region, (axis.skewness()[0], truth[-1])),
        "in envelope": [
            ((p.low <= p.sample) & (p.sample <= p.high)).all()
            for p in (*plot.components, plot.joint)
            if p
        ],
    }


def encloses(polygon: FloatArray, point: tuple[float, float]) -> bool:
    """Whether the polygon winds round the point."""
    corners = (polygon - point) @ [1, 1j]
    return bool(abs(np.angle(np.roll(corners, 1) / corners).sum()) > np.pi)


def main(workers: int | Map = 1, share: float = 1.0, seed: int = SEED) -> None:
    """Print every figure. `share` scales the numbers of samples."""
    with Runner.on(workers, share, seed) as run:
        print("True ESN samples; each share is the lowest over the coordinates or plots")
        for case in POINTS:
            found = run(examine, case, 300)
            asymptotic = 2 * 1.96 * standard_errors(case.dp, case.n, coordinates="cumulant")
            print(shares(found, "not SN", "misfit", "warned", "tau covered"))
            print(f"  {shares(found, 'covered', 'others covered', 'in region', 'in envelope')}")
            print("    coverage", found["covered"].mean(axis=0).round(3))
            ratios = np.median(found["width"], axis=0) / asymptotic
            print("    median width over the asymptotic width", ratios.round(2), flush=True)

        print("ESNs from the whole family")
        for k in (1, 2):
            found = run(examine_anywhere, Case(f"anywhere, k = {k}", 0, k=k), 1000)
            print(shares(found, "covered", "others covered", "in region", "warned"))
            closed, low = found["closed"], found["tau"] < -3
            groups = {"all": closed | True, "closed": closed, "closed, tau < -3": closed & low}
            for name, group in groups.items():
                covered = found["tau covered"][group]
                print(f"    tau, {name}: {covered.sum()} of {len(covered)} covered", flush=True)

        print("Normal samples, and then skewed ones")
        for case in NORMAL:
            print(f"  k = {case.k}{shares(run(normality, case, 2000), 'not normal')}")
        example = Case("the paper's example", 137, EXAMPLE)
        print(shares(run(normality, example, 1000), "not normal"), flush=True)

        print("Wrong models")
        for case in WRONG:
            found = run(examine, case, 100)
            print(f"  k = {case.k}{shares(found, 'misfit', 'outliers')}", flush=True)

        print("Skew-normal samples")
        for case in SKEW_NORMAL:
            print(shares(run(examine, case, 200), "not SN", "misfit", "warned"), flush=True)


if __name__ == "__main__":
    main(**options(__doc__, SEED))
