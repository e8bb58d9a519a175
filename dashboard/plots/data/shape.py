"""The shape map with one fit and its sample, or with the fits of repeated samples."""

import numpy as np

from dashboard.notation import fixed
from dashboard.plots.data.repeated import AT_LIMIT, INTERIOR
from dashboard.plots.shape.leaf import leaf_keys, leaf_layers
from dashboard.rendering.appearance import SERIES, Appearance
from dashboard.rendering.picture import (
    Axis,
    Key,
    Layer,
    Mark,
    Picture,
    areas,
    markers,
    path,
)
from dashboard.state.data.results import BestFit
from dashboard.state.zoom import Range
from esn2core import Experiment
from esn2core.arrays import FloatArray
from esn2core.exploration.shape_map import shape_of

_ALWAYS_SHOWN = np.array([[0.0, -0.3], [1.0, 2.4]])  # contains every skew-normal
_CLOUD_SHOWN = (0.02, 0.98)  # quantiles, so that a few extreme resamples do not set the axes


def _window(*shown: FloatArray) -> tuple[Axis, Axis]:
    points = np.vstack([_ALWAYS_SHOWN, *shown])
    margin = 0.05 * np.ptp(points, axis=0)
    low, high = points.min(axis=0) - margin, points.max(axis=0) + margin
    return Axis("total skewness", low[0], high[0]), Axis("excess kurtosis", low[1], high[1])


def fit_shape_picture(
    best: BestFit, appearance: Appearance, zoom: tuple[Range | None, Range | None] = (None, None)
) -> Picture:
    evidence, cloud, sample = best.result.evidence, best.checks.shape.cloud, best.checks.shape.point
    region = evidence.region[:0] if best.report.withheld.intervals else evidence.region
    skewness, kurtosis = map(float, shape_of(best.law.dp))
    fitted = skewness, kurtosis
    best_esn = evidence.moments.total_skewness.estimate, evidence.moments.kurtosis.estimate
    family = leaf_layers(appearance)
    colour, sample_colour = appearance["ink"], SERIES[2]
    points = [
        {"x": sample[0], "y": sample[1], "marker": "diamond", "size": 22, "fill": sample_colour},
        {"x": fitted[0], "y": fitted[1], "size": 11, "fill": colour},
    ]
    legend = [
        Key(f"{best.label} ({_pair(fitted)})", colour, "circle"),
        *([Key("95% region", colour + "40", "area")] if len(region) else []),
        Key(
            f"{'residuals' if best.data.covariates else 'sample'} ({_pair(sample)})",
            sample_colour,
            "diamond",
        ),
        Key("resamples", sample_colour + "80", "circle"),
        *leaf_keys(appearance),
    ]
    named = {"fit": [fitted], "sample": [sample]}
    if _pair(best_esn) != _pair(fitted):
        ghost = appearance["ghost"]
        points.insert(0, {"x": best_esn[0], "y": best_esn[1], "size": 11, "fill": ghost})
        legend.insert(1, Key(f"best ESN ({_pair(best_esn)})", ghost, "circle"))
        named["best ESN"] = [best_esn]
    x, y = _window(region, np.quantile(cloud, _CLOUD_SHOWN, axis=0), *map(np.array, named.values()))
    x, y = (
        Axis(axis.label, *ends) if ends else axis for axis, ends in zip((x, y), zoom, strict=True)
    )
    style = {"fill": sample_colour, "opacity": 0.5, "stroke": None, "size": 4}
    outline = path(*region.T, fill=colour, opacity=0.25, stroke=colour)
    layers = {
        "leaf": family["leaf"],
        "region": areas([outline] if len(region) else []),
        "edges": family["edges"],
        "cloud": Layer(Mark.POINTS, {"x": cloud[:, 0], "y": cloud[:, 1]}, style),
        "point": markers(points, appearance, within=(x, y)),
    }
    named |= {"region": region.tolist(), "resample": cloud.tolist()}
    rows = [(name, *shape) for name, shapes in named.items() for shape in shapes]
    table = dict(zip(("what", "total_skewness", "kurtosis"), zip(*rows, strict=True), strict=True))
    return Picture(appearance, x, y, layers, legend, table=lambda: table)


def repeated_shape_picture(experiment: Experiment, appearance: Appearance) -> Picture:
    skewness, kurtosis = shape_of(experiment.estimates)
    true = np.array(shape_of(experiment.dp))
    layers = leaf_layers(appearance)
    colours = np.where(experiment.at_limit, AT_LIMIT, INTERIOR).tolist()
    dots = {"x": skewness, "y": kurtosis, "fill": colours}
    layers |= {
        "estimates": Layer(Mark.POINTS, dots, {"stroke": appearance["ink"], "size": 8}),
        "point": markers([{"x": true[0], "y": true[1]}], appearance),
    }
    legend = [
        Key("the truth", appearance["ink"], "circle"),
        Key("within limits", INTERIOR, "circle"),
        Key("ran to a limit", AT_LIMIT, "circle"),
        *leaf_keys(appearance),
    ]
    x, y = _window(true, np.column_stack([skewness, kurtosis]))
    table = {"total_skewness": skewness, "kurtosis": kurtosis}
    table["at_limit"] = experiment.at_limit.astype(float)
    return Picture(appearance, x, y, layers, legend, table=lambda: table)


def _pair(shape: tuple[float, float]) -> str:
    return ", ".join(map(fixed, shape))
