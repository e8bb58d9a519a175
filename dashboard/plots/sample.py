"""A data set against the model: the points, the likelihood, the profile and the diagnostics."""

import numpy as np

from dashboard.notation import SYMBOLS, fixed, significant
from dashboard.plots.curves import reach_for
from dashboard.plots.density import contour_keys, contours, filled_contours, outlines, window
from dashboard.rendering.appearance import SERIES, Appearance
from dashboard.rendering.picture import (
    Axis,
    Key,
    Layer,
    Mark,
    Picture,
    areas,
    lines,
    markers,
    path,
    round_up,
)
from dashboard.state.dataset import Dataset
from dashboard.state.point import Point
from esn2core import Experiment, Fit, InputError, Profile, loglik, observed_information, score
from esn2core.page import ALPHA_STAR_MAX, GoodnessOfFit
from esn2core.page.slices import alpha_star_of, varied

_OUT_OF_SIGHT = "The sliders' density is too small or too far off to show."
_STRAY = 6.0  # asymptotic standard errors at which an estimate leaves the plot


def scatter_picture(
    data: Dataset, point: Point, fitted: Point | None, pin: Point | None, appearance: Appearance
) -> Picture:
    x, y = window(data.extent, names=data.columns)
    dots = {"x": data.drawn[:, 0], "y": data.drawn[:, 1]}
    style = {"fill_color": appearance["ink"], "fill_alpha": 0.6, "line_color": None}
    style["size"] = 5 if len(data.drawn) <= 400 else 3
    others = [*(outlines(fitted, appearance["alpha"]) if fitted else [])]
    others += outlines(pin, appearance["ghost"], "dashed") if pin else []
    layers = {
        "density": areas(filled_contours(point, appearance)),
        "fitted": lines(others),
        "sample": Layer(Mark.POINTS, dots, style),
    }
    count = f"{len(data.values):,} rows"
    if len(data.drawn) < len(data.values):
        count = f"{len(data.drawn):,} of {count}"
    ring = contours(point)[0]
    in_sight = all(
        np.ptp(values.clip(axis.low, axis.high)) > 0.01 * (axis.high - axis.low)
        for values, axis in zip(ring.T, (x, y), strict=True)
    )
    legend = [Key(count, appearance["ink"], "circle")]
    legend += contour_keys(appearance) if in_sight else [Key(_OUT_OF_SIGHT)]
    if fitted:
        legend.append(Key("fit", appearance["alpha"]))
    if pin:
        legend.append(Key("pinned", appearance["ghost"], "dashed"))
    table = dict(zip(data.columns, data.live.T, strict=True))
    return Picture(appearance, x, y, layers, legend, table=lambda: table)


def likelihood_picture(data: Dataset, point: Point, appearance: Appearance) -> Picture:
    """The log-likelihood along α₁, with its tangent and its parabola at the current point."""
    y, index, reach = data.drawn, Point._fields.index("alpha1"), reach_for("alpha1", point.alpha1)
    x = reach * np.linspace(-1, 1, 101)
    x = x[alpha_star_of(point.correlation, x, point.alpha2) <= ALPHA_STAR_MAX]
    curve = np.asarray(loglik(varied(point, alpha1=x), y))
    here = float(loglik(point, y))
    slope, bend = score(point, y)[index], observed_information(point, y)[index, index]
    offset = reach * np.linspace(-0.25, 0.25, 31)
    near, tangent = point.alpha1 + offset, here + slope * offset
    keys = [
        Key(f"{len(y):,} rows", appearance["ink"], "bold"),
        Key(f"slope (score) {significant(slope, 3)}", SERIES[0]),
        Key(f"curvature (information) {significant(bend, 3)}", SERIES[4], "dashed"),
    ]
    rows = [
        path(x, curve, float, line_color=appearance["ink"], line_width=4.0),
        path(near, tangent, float, line_color=SERIES[0], line_width=2.5),
        path(
            near, tangent - bend * offset**2 / 2, float,
            line_color=SERIES[4], line_width=2.5, line_dash="dashed",
        ),
    ]  # fmt: skip
    top = max(curve.max(initial=here), here)
    depth = round_up(max(1.3 * (top - here), 40))
    dot = {"x": point.alpha1, "y": here, "size": 15, "fill_color": appearance["alpha"]}
    layers = {"curves": lines(rows), "point": markers([dot], appearance)}
    y_axis = Axis("log-likelihood", top - depth, top + 0.2 * depth)
    table = {"alpha1": x, "loglik": curve}
    return Picture(appearance, Axis("α₁", -reach, reach), y_axis, layers, keys, table=lambda: table)


def profile_picture(profile: Profile, fit: Fit, appearance: Appearance) -> Picture:
    best = profile.loglik.max()
    drop, cutoff = profile.loglik - best, profile.cutoff - best
    x = Axis("τ", profile.tau[0], profile.tau[-1])
    y = Axis("below the best", max(min(drop.min(), 2 * cutoff), -12) - 0.3, 0.6)
    low, high = np.clip(profile.interval, x.low, x.high)
    band = path(
        [low, high, high, low], [y.low, y.low, y.high, y.high], fill_color=appearance["tau"]
    )
    rows = [
        path([x.low, x.high], [cutoff] * 2, line_color=appearance["ghost"], line_dash="dashed"),
        path(profile.tau, drop, line_color=appearance["tau"], line_width=3.5),
    ]
    dot = {"x": fit.dp[-1], "y": np.interp(fit.dp[-1], profile.tau, drop)}
    layers = {
        "interval": areas([{**band, "fill_alpha": 0.13}]),
        "profile": lines(rows),
        "point": markers([dot], appearance),
    }
    ends = " to ".join(fixed(end) if np.isfinite(end) else "open" for end in profile.interval)
    legend = [
        Key("fit", appearance["ink"], "circle"),
        Key(f"{profile.level:.0%} interval: {ends}", appearance["tau"] + "30", "area"),
        Key("cut-off", appearance["ghost"], "dashed"),
    ]
    table = {"tau": profile.tau, "loglik": profile.loglik}
    return Picture(appearance, x, y, layers, legend, table=lambda: table)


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
