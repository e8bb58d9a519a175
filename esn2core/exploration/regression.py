"""A regression's residuals, and its line against one covariate, adjusted for the others."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from esn2core.arrays import FloatArray
from esn2core.fitting.covariates import Covariates, Data, Variable, complete_rows
from esn2core.fitting.estimate import residual_law
from esn2core.fitting.evidence.least_squares import Line
from esn2core.fitting.result import Result
from esn2core.fitting.search.whitening import whiten
from esn2core.samples import Sample

_TAILS = (0.025, 0.975)
_GRID_POINTS = 25  # along a numeric covariate, since the band curves


class Covariate(NamedTuple):
    values: FloatArray  # the numbers, or the positions in `levels`
    levels: tuple[str, ...]


class Trend(NamedTuple):
    """One response against one covariate. The other covariates are held at their means."""

    covariate: Covariate
    y: FloatArray  # (n,): the response, less the fitted effects of the other covariates
    places: FloatArray  # (m,): a grid over the covariate's range, or the position of each level
    least_squares: FloatArray  # (m,): the least-squares line on that grid
    line: FloatArray | None  # (m,): the frontier, or the mean of the model that was asked for
    band: FloatArray | None  # (2, m): the 95% prediction interval; a frontier has none


def complete(y: Data, covariates: Covariates) -> tuple[FloatArray, dict[str, Covariate]]:
    """The rows with no missing entry, as a fit reads them."""
    rows, design, coding, _ = complete_rows(y, covariates, "omit")
    each = (_along(design, coding.variables, i)[0] for i in range(len(coding.variables)))
    return rows, {v.name: column for v, column in zip(coding.variables, each, strict=True)}


def covariate_of(sample: Sample, along: int) -> Covariate:
    """The covariate with index `along`. If there are no covariates, the row numbers from 1."""
    _, design, coding, _ = complete_rows(sample, None, "raise")
    return _along(design, coding.variables, along)[0]


def least_squares(sample: Sample) -> tuple[Line, FloatArray]:
    """The least-squares line and its residuals, (n, k)."""
    whitened = whiten(sample)
    return Line.of(whitened), whitened.x.T @ whitened.root.T


def trend(sample: Sample, result: Result, plain: Line, along: int = 0, column: int = 0) -> Trend:
    """The response `column` against the covariate `along`, or against the row numbers if none.

    `sample` holds some or all of the fitted rows, and `plain` is the least-squares line.
    """
    n, fit, frontier = len(sample.values), result.fit, result.evidence.frontier
    design = fit._coding.design(sample.covariates) if sample.covariates else np.empty((0, n))
    covariate, places, design_rows, at = _along(design, fit._coding.variables, along)
    held = np.tile(plain.centre, (len(places), 1))
    held[:, design_rows] = at
    others = design.T - plain.centre
    others[:, design_rows] = 0.0

    slopes, line, band = fit.slopes[:, column], None, None
    if frontier:
        line = frontier.intercept + held @ slopes
    elif result.predictor and not result.request.names_a_model:
        slopes = plain.slopes[:, column]
        band = result.predictor.quantiles(_TAILS, held.T)[..., column]
    else:
        line = fit.distribution.mean()[column] + held @ slopes
        band = line + residual_law(fit).marginal(column).ppf(_TAILS)[:, None]
    y = sample.values[:, column] - others @ slopes
    return Trend(covariate, y, places, plain.heights(held.T)[:, column], line, band)


def _along(
    design: FloatArray, variables: Sequence[Variable], along: int
) -> tuple[Covariate, FloatArray, slice, FloatArray]:
    """The covariate, a grid over it, its rows of the design, and those rows' values on the grid."""
    start = sum(len(variable.names) for variable in variables[:along])
    design_rows = slice(start, start + (len(variables[along].names) if variables else 0))
    covariate = Covariate(np.arange(1.0, design.shape[1] + 1), ())
    if variables:
        # A number has one design row, a constant none, and a category one per level but the first.
        values = np.arange(1.0, design_rows.stop - start + 1) @ design[design_rows]
        covariate = Covariate(values + (variables[along].constant or 0.0), variables[along].levels)
    if count := len(covariate.levels):
        return covariate, np.arange(float(count)), design_rows, np.eye(count)[:, 1:]
    places = np.linspace(covariate.values.min(), covariate.values.max(), _GRID_POINTS)
    return covariate, places, design_rows, places[:, None]
