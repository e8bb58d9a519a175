"""The estimates from repeated samples."""

import numpy as np

from dashboard.notation import SYMBOLS
from dashboard.rendering.appearance import SERIES, Appearance
from dashboard.rendering.picture import (
    Axis,
    Key,
    Layer,
    Mark,
    Picture,
    areas,
    path,
)
from esn2core import Experiment, InputError

_STRAY = 6.0  # asymptotic standard errors at which an estimate leaves the plot


def experiment_picture(experiment: Experiment, appearance: Appearance) -> Picture:
    """Every estimate's error, in units of the asymptotic standard error."""
    if np.isinf(experiment.promised).any():
        raise InputError("The information is singular here, so there are no standard errors.")
    free = ~np.isnan(experiment.promised)
    errors = ((experiment.estimates - experiment.dp) / experiment.promised)[:, free]
    repetitions, count = errors.shape
    places = np.arange(count) + np.linspace(-0.32, 0.32, repetitions)[:, None]
    colours = np.where(experiment.at_limit, SERIES[4], SERIES[0])
    dots = {
        "x": places.ravel(),
        "y": errors.clip(-_STRAY, _STRAY).ravel(),
        "fill_color": np.repeat(colours, count).tolist(),
        "marker": np.select(
            [errors > _STRAY, errors < -_STRAY], ["triangle", "inverted_triangle"], "circle"
        ).ravel().tolist(),
    }  # fmt: skip
    x = Axis("", -0.6, count - 0.4, tuple(SYMBOLS.values())[:count])
    band = path(
        [x.low, x.high, x.high, x.low], [-1.96, -1.96, 1.96, 1.96], fill_color=appearance["ghost"]
    )
    layers = {
        "band": areas([{**band, "fill_alpha": 0.2}]),
        "estimates": Layer(Mark.POINTS, dots, {"line_color": None, "size": 7, "fill_alpha": 0.8}),
    }
    legend = [
        Key("interior fit", SERIES[0], "circle"),
        Key("ran to a limit", SERIES[4], "circle"),
        Key("95% in large samples", appearance["ghost"] + "40", "area"),
        Key("▲▼ off the scale"),
    ]
    table = dict(zip(SYMBOLS, experiment.estimates.T, strict=True))
    table["at_limit"] = experiment.at_limit.astype(float)
    y = Axis("error ÷ asymptotic standard error", -1.08 * _STRAY, 1.08 * _STRAY)
    return Picture(appearance, x, y, layers, legend, table=lambda: table)
