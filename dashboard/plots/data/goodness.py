"""Probability plots of a data set against its fit."""

import numpy as np

from dashboard.plots.density import window
from dashboard.rendering.appearance import SERIES, Appearance
from dashboard.rendering.picture import (
    Axis,
    Key,
    Layer,
    Mark,
    Picture,
    lines,
    path,
)
from esn2core import Fit
from esn2core.page import GoodnessOfFit


def goodness_picture(
    goodness: GoodnessOfFit, fit: Fit, columns: tuple[str, ...], appearance: Appearance
) -> Picture:
    """Quantile plots of both columns, each standardised by the fitted mean and deviation."""
    dist = fit.distribution
    centre, spread = dist.mean(), np.sqrt(dist.cov().diagonal())
    pairs = [
        (np.array([plot.theoretical, plot.sample]) - centre[i]) / spread[i]
        for i, plot in enumerate(goodness.components)
    ]
    both = np.hstack(pairs)
    x, y = window(both.T, names=("fitted quantile (sd)", "sample quantile (sd)"))
    colours = (SERIES[0], SERIES[4])
    dots = {"x": both[0], "y": both[1]}
    dots["fill_color"] = np.repeat(colours, pairs[0].shape[1]).tolist()
    diagonal = path(
        [x.low, x.high], [x.low, x.high], line_color=appearance["ghost"], line_dash="dashed"
    )
    layers = {
        "diagonal": lines([diagonal]),
        "quantiles": Layer(Mark.POINTS, dots, {"line_color": None, "size": 5, "fill_alpha": 0.75}),
    }
    legend = [
        Key(name[:30], colour, "circle") for name, colour in zip(columns, colours, strict=True)
    ]
    legend.append(Key("a perfect fit", appearance["ghost"], "dashed"))
    table = {
        f"{name} {side}": getattr(plot, side)
        for name, plot in zip(columns, goodness.components, strict=True)
        for side in ("theoretical", "sample")
    }
    return Picture(appearance, x, y, layers, legend, table=lambda: table)


def coverage_picture(goodness: GoodnessOfFit, appearance: Appearance) -> Picture:
    """The share of the rows inside each fitted contour, against the contour's probability."""
    assert goodness.joint
    probability, share = goodness.joint.sample, goodness.joint.theoretical
    rows = [
        path([0, 1], [0, 1], line_color=appearance["ghost"], line_dash="dashed"),
        path(probability, share, line_color=SERIES[0], line_width=3.5),
    ]
    x, y = Axis("probability inside a contour", 0, 1), Axis("share of rows inside", 0, 1)
    legend = [
        Key("the data", SERIES[0], "bold"),
        Key("a perfect fit", appearance["ghost"], "dashed"),
    ]
    table = {"probability": probability, "share_of_rows": share}
    return Picture(appearance, x, y, {"coverage": lines(rows)}, legend, table=lambda: table)
