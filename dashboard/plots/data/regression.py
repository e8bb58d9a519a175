"""One column against one covariate: alone, with its regression line, or with its frontier."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from dashboard.plots.data.by_hand import dots_layer, sample_key
from dashboard.rendering.appearance import SERIES, Appearance
from dashboard.rendering.picture import Axis, Columns, Key, Picture, areas, labels, lines, path
from dashboard.state.data.dataset import Dataset
from dashboard.state.data.results import BestFit
from esn2core.arrays import FloatArray
from esn2core.exploration.regression import Covariate, Trend, covariate_of, trend
from esn2core.fitting.report.names import short_names
from esn2core.fitting.report.verdict import FULL_NAMES

_FIT, _LEAST_SQUARES = SERIES[0], SERIES[4]
_HALF_WIDTH = 0.36  # of a level's line, where levels are 1 apart
_LETTERS = 64  # shared among the names of all levels


def along_picture(data: Dataset, along: int, column: int, appearance: Appearance) -> Picture:
    """The data alone, before a fit."""
    covariate = covariate_of(data.drawn_sample, along)
    return _picture(data, (along, column), covariate, data.drawn[:, column], appearance)


def regression_picture(best: BestFit, along: int, column: int, appearance: Appearance) -> Picture:
    """The bold line is least squares, unless the user asked for a frontier or for another fit."""
    found = trend(best.data.drawn_sample, best.result, best.checks.least_squares, along, column)
    rows, bands, keys = [], [], []
    if found.line is not None and not best.report.withheld.height:
        rows += _paths(found, found.line, stroke=_FIT, stroke_width=4.0)
        keys.append(Key(best.label, _FIT, "bold"))
    width = 2.0 if rows else 4.0
    rows += _paths(found, found.least_squares, stroke=_LEAST_SQUARES, stroke_width=width)
    keys.append(Key("least squares", _LEAST_SQUARES, "line" if keys else "bold"))
    if found.band is not None:
        sides = zip(*(_pieces(found, ends) for ends in found.band), strict=True)
        bands = [
            path(np.r_[x, x[::-1]], np.r_[low, high[::-1]], fill=_FIT, opacity=0.17)
            for (x, low), (_, high) in sides
        ]
        model = FULL_NAMES[best.result.evidence.choice] if found.line is None else "that fit"
        keys.append(Key(f"95% of new rows ({model})", _FIT + "30", "area"))
    if best.report.withheld.height:
        keys.append(Key("no frontier is drawn, as its height is undetermined"))
    elif best.frontier and best.frontier.sigma_u == 0:
        keys.append(Key("the lines coincide, as σᵤ = 0 fits best"))
    shown = along, column
    return _picture(best.data, shown, found.covariate, found.y, appearance, rows, bands, keys)


def _pieces(found: Trend, heights: FloatArray) -> list[tuple[FloatArray, FloatArray]]:
    """One line, or a step for each level."""
    if not found.covariate.levels:
        return [(found.places, heights)]
    sides = np.array([-_HALF_WIDTH, _HALF_WIDTH])
    return [(x + sides, np.full(2, y)) for x, y in zip(found.places, heights, strict=True)]


def _paths(found: Trend, heights: FloatArray, **style: Any) -> list[Columns]:
    return [path(x, y, **style) for x, y in _pieces(found, heights)]


def _axis(label: str, values: FloatArray) -> Axis:
    margin = 0.04 * np.ptp(values) or abs(values[0]) or 1.0
    return Axis(label, values.min() - margin, values.max() + margin)


def _picture(
    data: Dataset,
    shown: tuple[int, int],
    covariate: Covariate,
    values: FloatArray,
    appearance: Appearance,
    rows: Sequence[Columns] = (),
    bands: Sequence[Columns] = (),
    keys: Sequence[Key] = (),
) -> Picture:
    """`shown` holds the positions of the covariate and of the column."""
    (along, column), (places, levels) = shown, covariate
    name = data.covariates[along] if data.covariates else "row"
    label = data.covariate_labels[along] if data.covariates else name
    heights = np.concatenate([values, *(row["ys"] for row in rows), *(b["ys"] for b in bands)])
    y = _axis(data.labels[column], heights)
    names = []
    if levels:
        x = Axis(label, -0.5, len(levels) - 0.5, ())
        y = Axis(y.label, y.at(-0.08), y.high)
        # Multiples of the golden ratio spread a level's rows evenly.
        places = places + 1.8 * _HALF_WIDTH * (0.618034 * np.arange(len(places)) % 1 - 0.5)
        room = max(_LETTERS // len(levels), 3)
        # Drawn as text, not as ticks: ticks are part of the design, which all visitors share.
        names = [
            {"x": i, "y": y.at(0.045), "text": text}
            for i, text in enumerate(short_names(levels, room))
        ]
    else:
        x = _axis(label, places)
    layers = {
        "band": areas(bands),
        "sample": dots_layer(places, values, appearance),
        "lines": lines(rows),
        "levels": labels(names, appearance, 1.0),
    }
    legend = [sample_key(data, appearance), *keys]
    adjusted = bool(rows) and len(data.covariates) > 1
    if adjusted:
        legend.append(Key("adjusted for the other covariates"))
    table = {
        name: [levels[int(i)] for i in covariate.values] if levels else covariate.values,
        data.columns[column] + (", adjusted" if adjusted else ""): values,
    }
    return Picture(appearance, x, y, layers, legend, table=lambda: table)
