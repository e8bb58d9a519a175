"""Probability plots of a data set against its fit, each with its envelope."""

import numpy as np

from dashboard.plots.window import round_axes
from dashboard.rendering.appearance import SERIES, Appearance
from dashboard.rendering.picture import (
    CLEAR,
    Axis,
    Columns,
    Key,
    Layer,
    Mark,
    Picture,
    areas,
    lines,
    path,
)
from dashboard.state.data.results import BestFit
from esn2core.arrays import FloatArray

_COLOURS = (SERIES[0], SERIES[4])
_SIDES = ("theoretical", "sample", "low", "high")


def _envelope(x: FloatArray, low: FloatArray, high: FloatArray, colour: str) -> Columns:
    return path(np.r_[x, x[::-1]], np.r_[low, high[::-1]], fill=colour, opacity=0.17)


def _diagonal(axis: Axis, appearance: Appearance) -> Layer:
    ends = [axis.low, axis.high]
    return lines([path(ends, ends, stroke=appearance["ghost"], dash="dashed")])


def quantile_picture(best: BestFit, appearance: Appearance) -> Picture:
    """Every column's quantile plot, standardised by its fitted mean and standard deviation."""
    dist, components = best.law, best.checks.goodness.components
    centre, spread = dist.mean(), np.sqrt(dist.cov().diagonal())
    plots = [
        (np.array([getattr(plot, side) for side in _SIDES]) - centre[i]) / spread[i]
        for i, plot in enumerate(components)
    ]
    fitted, sample, low, high = np.hstack(plots)
    outside = (sample < low) | (sample > high)
    x, y = round_axes(
        np.column_stack([np.tile(fitted, 2), np.r_[sample, fitted]]),
        names=("fitted quantile (sd)", "sample quantile (sd)"),
    )
    colours = _COLOURS[: len(plots)]
    dots = {
        "x": fitted,
        "y": sample,
        "fill": np.repeat(colours, plots[0].shape[1]).tolist(),
        "stroke": np.where(outside, appearance["ink"], CLEAR).tolist(),
        "size": np.where(outside, 7.0, 5.0),
    }
    bands = [_envelope(p[0], p[2], p[3], c) for p, c in zip(plots, colours, strict=True)]
    layers = {
        "envelope": areas(bands),
        "diagonal": _diagonal(x, appearance),
        "quantiles": Layer(Mark.POINTS, dots, {"opacity": 0.85, "stroke_width": 0.8}),
    }
    legend = [
        *(Key(name, c, "circle") for name, c in zip(best.residuals.labels, colours, strict=True)),
        Key(f"envelope of the {best.label}", colours[0] + "30", "area"),
        Key("outside it", appearance["ink"], "ring"),
    ]
    table = {
        f"{name} {side}": getattr(plot, side)
        for name, plot in zip(best.residuals.columns, components, strict=True)
        for side in _SIDES
    }
    return Picture(appearance, x, y, layers, legend, table=lambda: table)


def coverage_picture(best: BestFit, appearance: Appearance) -> Picture:
    """The share of the rows inside each fitted contour, against the contour's probability."""
    plot = best.checks.goodness.joint
    assert plot
    probability, share = plot.sample, plot.theoretical
    x, y = Axis("probability inside a contour", 0, 1), Axis("share of rows inside", 0, 1)
    band = _envelope(share, plot.low, plot.high, SERIES[0])
    layers = {
        "envelope": areas([{**band, "xs": band["ys"], "ys": band["xs"]}]),
        "diagonal": _diagonal(x, appearance),
        "coverage": lines([path(probability, share, stroke=SERIES[0], stroke_width=3.5)]),
    }
    legend = [
        Key("the data", SERIES[0], "bold"),
        Key(f"envelope of the {best.label}", SERIES[0] + "30", "area"),
        Key("a perfect fit", appearance["ghost"], "dashed"),
    ]
    table = {"probability": probability, "share_of_rows": share, "low": plot.low, "high": plot.high}
    return Picture(appearance, x, y, layers, legend, table=lambda: table)
