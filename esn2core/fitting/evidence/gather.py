"""Every test and interval of an analysis, from the plain likelihood's maxima."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from scipy.special import ndtri

from esn2core.arrays import FloatArray, read_only
from esn2core.distribution.univariate import SkewedAxis
from esn2core.fitting.diagnosis import Limit, limits_of
from esn2core.fitting.estimate import Fit, fit_at
from esn2core.fitting.evidence.averaging.posterior import Posterior, posterior
from esn2core.fitting.evidence.averaging.ranges import (
    SIGNIFICANCE,
    Ranges,
    shape_region,
    tau_interval,
)
from esn2core.fitting.evidence.flaws import Ties, outliers
from esn2core.fitting.evidence.intervals import moments
from esn2core.fitting.evidence.misfit import Misfit, misfit, normal_scores
from esn2core.fitting.evidence.normality import p_normal
from esn2core.fitting.evidence.slopes import slope_intervals
from esn2core.fitting.evidence.summary import Interval, Moments
from esn2core.fitting.evidence.trends import with_trends
from esn2core.fitting.progress import Meter
from esn2core.fitting.search.multistart import Search
from esn2core.fitting.search.objective import Candidate
from esn2core.fitting.search.rows import directions
from esn2core.parameters import ALPHA_STAR_MAX
from esn2core.samples.losses import NO_LOSSES, Losses

Choice = Literal["normal", "SN", "ESN"]


@dataclass(frozen=True, eq=False)
class Evidence:
    """Pickles of version 0.2 name this class and its fields', and lack those with defaults."""

    p_normal: float
    p_skew_normal: float
    misfit: Misfit
    moments: Moments
    limits: tuple[Limit, ...]  # of the plain fit with tau free
    region: FloatArray  # (m, 2), of (total skewness, kurtosis)
    sample_skewnesses: tuple[float, ...]  # for each column
    ties: tuple[Ties, ...]  # for each column
    outliers: FloatArray  # (m, k), the rows themselves, farthest first
    tau_interval: tuple[float, float] | None = None
    sample_shape: tuple[float, float] | None = None  # its total skewness and kurtosis
    simpler: Fit | None = None  # of the chosen model, unless that is the ESN
    slopes: tuple[Interval, ...] = ()  # covariate by covariate, and within each column by column
    least_squares: tuple[Interval, ...] = ()  # likewise
    reading: Losses = NO_LOSSES

    @property
    def choice(self) -> Choice:
        if self.p_normal >= SIGNIFICANCE:
            return "normal"
        return "SN" if self.p_skew_normal >= SIGNIFICANCE else "ESN"


def gather(search: Search, meter: Meter, grid: Posterior | None = None) -> Evidence:
    """`search` has no penalty. A caller that needs the search's grid too hands it in."""
    sample = search.sample
    searching, testing, weighing, checking = meter.split(0, 1, 4, 1)
    top = search.best(None, searching)
    testing.begin()
    normality = p_normal(sample.x, search.side)
    maybe_normal = normality >= SIGNIFICANCE
    weighing.begin()
    grid = grid or posterior(sample, top, side=search.side)
    taus = Ranges.of(grid.shapes.tau, grid.loglik, grid.weight)
    interval = tau_interval(taus, maybe_normal=maybe_normal)
    checking.begin()
    standardised = (sample.root / sample.deviations[:, None]) @ sample.x
    squares, scores = (sample.x**2).sum(axis=0), _scores(search, top)
    evidence = Evidence(
        p_normal=normality,
        p_skew_normal=taus.p_value(0.0),
        misfit=with_trends(misfit(scores), scores, sample),
        moments=moments(sample, top, grid, maybe_normal=maybe_normal),
        limits=limits_of(top, tau_fixed=False),
        region=shape_region(grid, interval, maybe_normal=maybe_normal),
        sample_skewnesses=tuple((standardised**2 * standardised).mean(axis=1).tolist()),
        ties=tuple(map(Ties.of, sample.y.T)),
        outliers=read_only(sample.y[outliers(sample.x)]),
        tau_interval=interval,
        sample_shape=(
            math.hypot(*sample.x @ squares) / sample.n,
            float(squares @ squares) / sample.n - sample.k * (sample.k + 2),
        ),
        slopes=slope_intervals(sample, grid),
        least_squares=slope_intervals(sample, None),
        reading=sample.reading,
    )
    if evidence.choice == "ESN":
        return evidence
    chosen = Candidate.normal(0.0) if maybe_normal else search.best(0.0, checking.end_only())
    simpler = fit_at(search, chosen, tau_fixed=True)
    return replace(evidence, simpler=replace(simpler, residuals=None))


def _scores(search: Search, top: Candidate) -> FloatArray:
    """The normal scores of the rows' canonical coordinates, (k, n)."""
    x = search.sample.x
    if top.alpha_star == 0:
        return x
    k = len(x)
    scores = directions(top.angle + np.arange(k) * math.pi / 2, k) @ x
    location, scale = search.exact.location_and_scale(top)
    axis = SkewedAxis(top.alpha_star, top.tau)
    scores[0] = normal_scores(axis, (search.exact.projection(top) - location) / scale)
    if top.alpha_star == ALPHA_STAR_MAX:
        # The cut is laid on the q + k lowest rows, so their scores say nothing of the model.
        lowest = np.argsort(scores[0])[: search.sample.q + k]
        usual = ndtri((np.arange(len(lowest)) + 1) / (x.shape[1] + 1))
        scores[0, lowest] = np.maximum(scores[0, lowest], usual)
    return scores
