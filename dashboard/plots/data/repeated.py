"""The estimates from repeated samples."""

import numpy as np

from dashboard.notation import SYMBOLS_IN
from dashboard.rendering.appearance import SERIES, Appearance
from dashboard.rendering.picture import Axis, Key, Layer, Mark, Picture, areas, path
from esn2core import Experiment, InputError
from esn2core.arrays import FloatArray
from esn2core.fitting.experiment import Spreads, spreads_in
from esn2core.parameters import Coordinates

BAND = 1.96  # asymptotic standard errors that hold 95% of the estimates in large samples
INTERIOR, AT_LIMIT = SERIES[0], SERIES[1]
_OFF_SCALE = 6.0  # asymptotic standard errors at which an estimate leaves the plot


def scaled_errors(spreads: Spreads) -> FloatArray:
    """Each error divided by its asymptotic standard error, or NaN if that is 0 or infinite."""
    usable = (spreads.promised > 0) & np.isfinite(spreads.promised)
    return (spreads.estimates - spreads.true) / np.where(usable, spreads.promised, np.nan)


def _wald_statistics(spreads: Spreads) -> FloatArray:
    """Each error divided by the standard error at its own estimate."""
    return (spreads.estimates - spreads.true) / spreads.wald_errors


def experiment_picture(
    experiment: Experiment, coordinates: Coordinates, appearance: Appearance
) -> Picture:
    """Every estimate's error, in units of the asymptotic standard error.

    That is taken at the truth or, if the information is singular there, at the estimate.
    """
    spreads = spreads_in(experiment, coordinates)
    symbols = tuple(SYMBOLS_IN[coordinates].values())[: 8 - experiment.tau_known]
    errors = scaled_errors(spreads)[:, : len(symbols)]
    if singular := bool(np.isnan(errors).all()):
        errors = _wald_statistics(spreads)[:, : len(symbols)]
    shown = ~np.isnan(errors)
    if not shown.any():
        raise InputError(
            "The information is singular here, so there are no standard errors. "
            "Cumulant coordinates have them everywhere."
        )
    # Multiples of the golden ratio spread evenly, and no dot moves when more arrive.
    across = 0.64 * ((0.5 + 0.618034 * np.arange(len(errors))) % 1 - 0.5)
    places = np.arange(len(symbols)) + across[:, None]
    colours = np.where(experiment.at_limit, AT_LIMIT, INTERIOR)
    errors = errors[shown]
    dots = {
        "x": places[shown],
        "y": errors.clip(-_OFF_SCALE, _OFF_SCALE),
        "fill": np.repeat(colours, shown.sum(axis=1)).tolist(),
        "marker": np.select(
            [errors > _OFF_SCALE, errors < -_OFF_SCALE], ["triangle", "inverted_triangle"], "circle"
        ).tolist(),
    }
    x = Axis("", -0.6, len(symbols) - 0.4, symbols)
    corners = [x.low, x.high, x.high, x.low], [-BAND, -BAND, BAND, BAND]
    layers = {
        "band": areas([path(*corners, fill=appearance["ghost"], opacity=0.2)]),
        "estimates": Layer(Mark.POINTS, dots, {"stroke": None, "size": 7, "opacity": 0.8}),
    }
    legend = [
        Key("within limits", INTERIOR, "circle"),
        Key("ran to a limit", AT_LIMIT, "circle"),
        Key(
            "Wald interval covers" if singular else "95% in large samples",
            appearance["ghost"] + "40",
            "area",
        ),
        Key("▲▼ off the scale"),
    ]
    if singular:
        legend.append(Key("The truth is singular, so std. errors are at the estimates."))
    elif lacking := [symbol for symbol, has in zip(symbols, shown[0], strict=True) if not has]:
        legend.append(Key(f"{', '.join(lacking)}: the asymptotic std. error is 0 or infinite"))
    table = dict(zip(spreads.names, spreads.estimates.T, strict=True))
    table["at_limit"] = experiment.at_limit.astype(float)
    y = Axis(
        "Wald statistic" if singular else "error ÷ std. error",
        -1.08 * _OFF_SCALE,
        1.08 * _OFF_SCALE,
    )
    return Picture(appearance, x, y, layers, legend, table=lambda: table)
