"""Compute every test and interval of an analysis, from the unpenalised likelihood."""

import math
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from scipy.special import ndtri

from esn2core.arrays import FloatArray, read_only
from esn2core.distribution.univariate import SkewedAxis
from esn2core.fitting.evidence.averaging.posterior import posterior
from esn2core.fitting.evidence.averaging.ranges import (
    SIGNIFICANCE,
    NestedIntervals,
    shape_region,
    tau_interval,
)
from esn2core.fitting.evidence.estimates import Interval, Moments
from esn2core.fitting.evidence.flaws import Ties, outliers
from esn2core.fitting.evidence.frontier import FrontierEstimates, frontier_estimates
from esn2core.fitting.evidence.intervals import moments
from esn2core.fitting.evidence.least_squares import robust_intervals
from esn2core.fitting.evidence.misfit import Misfit, misfit, normal_scores
from esn2core.fitting.evidence.normality import p_normal
from esn2core.fitting.evidence.slopes import (
    Difference,
    FewRows,
    contrast_intervals,
    difference,
    few_rows,
)
from esn2core.fitting.evidence.trends import with_trends
from esn2core.fitting.progress import Meter
from esn2core.fitting.request import Request
from esn2core.fitting.search.multistart import Search
from esn2core.fitting.search.objective import Candidate
from esn2core.fitting.search.rows import directions
from esn2core.fitting.search.whitening import Whitened
from esn2core.parameters import ALPHA_STAR_MAX
from esn2core.samples.losses import NO_LOSSES, Losses

Choice = Literal["normal", "SN", "ESN"]


@dataclass(frozen=True, eq=False)
class Evidence:
    """Pickles of version 0.2 name this class and its fields' classes.

    Those pickles lack the fields that have defaults.
    """

    p_normal: float
    p_skew_normal: float
    misfit: Misfit
    moments: Moments
    region: FloatArray  # (m, 2), of (total skewness, kurtosis)
    sample_skewnesses: tuple[float, ...]  # for each column
    ties: tuple[Ties, ...]  # for each column
    outliers: FloatArray  # (m, k), the rows themselves, farthest first
    tau_interval: tuple[float, float] | None = None
    sample_shape: tuple[float, float] | None = None  # the sample's total skewness and kurtosis
    slopes: tuple[Interval, ...] = ()  # ordered by covariate, and then by column of y
    least_squares: tuple[Interval, ...] = ()  # in the same order
    reading: Losses = NO_LOSSES
    intercepts: tuple[Interval, ...] = ()  # of least squares, for each column
    difference: Difference = field(default_factory=Difference)
    few_rows: tuple[FewRows, ...] = ()
    positive: tuple[bool, ...] = ()  # whether each column, and then each covariate, is above 0
    in_file: bool = False  # whether the data were read from a file
    frontier: FrontierEstimates | None = None

    @property
    def choice(self) -> Choice:
        if self.p_normal >= SIGNIFICANCE:
            return "normal"
        return "SN" if self.p_skew_normal >= SIGNIFICANCE else "ESN"


def gather(search: Search, meter: Meter, frontier: Request | None = None) -> Evidence:
    """`search` must have no penalty.

    A frontier's slopes and estimates assume the requested distribution of inefficiency. Everything
    else leaves tau free.
    """
    sample = search.sample
    searching, testing, integrating, checking = meter.split(0, 1, 4, 1)
    maximum = search.best(None, searching)
    testing.begin()
    normality = p_normal(sample.x, search.side)
    maybe_normal = normality >= SIGNIFICANCE
    integrating.begin()
    grid = requested = posterior(sample, maximum, side=search.side)
    taus = NestedIntervals.of(grid.shapes.tau, grid.loglik, grid.weight)
    interval = tau_interval(taus, maybe_normal=maybe_normal)
    if frontier and frontier.tau is not None:
        held = search.best(frontier.tau, Meter())
        requested = posterior(sample, held, side=search.side, tau=frontier.tau)
    estimates = None
    if frontier:
        estimates = frontier_estimates(
            search, frontier, requested, interval, maybe_normal=maybe_normal
        )
    checking.begin()
    intercepts, least_squares = robust_intervals(sample)
    standardised = sample.standardised()
    squares, scores = (sample.x**2).sum(axis=0), _scores(search, maximum)
    return Evidence(
        p_normal=normality,
        p_skew_normal=taus.p_value(0.0),
        misfit=with_trends(misfit(scores), scores, sample),
        moments=moments(sample, maximum, grid, maybe_normal=maybe_normal),
        region=shape_region(grid, interval, maybe_normal=maybe_normal),
        sample_skewnesses=tuple((standardised**2 * standardised).mean(axis=1).tolist()),
        ties=tuple(map(Ties.of, sample.y.T)),
        outliers=read_only(sample.y[outliers(sample.x)]),
        tau_interval=interval,
        sample_shape=(
            math.hypot(*sample.x @ squares) / sample.n,
            float(squares @ squares) / sample.n - sample.k * (sample.k + 2),
        ),
        slopes=contrast_intervals(sample, requested, sample.slope_contrasts),
        least_squares=least_squares,
        reading=sample.reading,
        intercepts=intercepts,
        difference=difference(sample, requested),
        few_rows=few_rows(sample),
        positive=_positive(sample),
        in_file=sample.in_file,
        frontier=estimates,
    )


def _positive(sample: Whitened) -> tuple[bool, ...]:
    numbers = dict(zip(sample.coding.names, sample.minima > 0, strict=True))
    covariates = (numbers.get(variable.name, False) for variable in sample.coding.variables)
    return tuple(map(bool, (*(sample.y.min(axis=0) > 0), *covariates)))


def _scores(search: Search, maximum: Candidate) -> FloatArray:
    """The normal scores of the rows' canonical coordinates, (k, n)."""
    x = search.sample.x
    if maximum.alpha_star == 0:
        return x
    k = len(x)
    scores = directions(maximum.angle + np.arange(k) * math.pi / 2, k) @ x
    location, scale = search.exact.location_and_scale(maximum)
    axis = SkewedAxis(maximum.alpha_star, maximum.tau)
    scores[0] = normal_scores(axis, (search.exact.projection(maximum) - location) / scale)
    if maximum.alpha_star == ALPHA_STAR_MAX:
        # The fitted cut passes through the n_covariates + k lowest rows, so their scores say
        # nothing about the model.
        lowest = np.argsort(scores[0])[: search.sample.n_covariates + k]
        usual = ndtri((np.arange(len(lowest)) + 1) / (x.shape[1] + 1))
        scores[0, lowest] = np.maximum(scores[0, lowest], usual)
    return scores
