"""The likelihood ratios of repeated samples, against their nominal χ² law."""

import numpy as np

from dashboard.rendering.appearance import SERIES, Appearance
from dashboard.rendering.picture import Axis, Key, Picture, labels, lines, markers, path
from esn2core import Experiment
from esn2core.fitting.experiment import ratios_of

_WIDTH = 2.0  # of the plot, as a multiple of the 95% point


def ratios_picture(experiment: Experiment, appearance: Appearance) -> Picture:
    """The two distribution functions, which the 95% point cuts at the actual and nominal levels."""
    ratios = ratios_of(experiment)
    critical, count = ratios.critical, len(ratios.values)
    x, y = Axis("likelihood ratio", 0, _WIDTH * critical), Axis("% at or below", 0, 105)
    shown = np.sort(ratios.values[ratios.values <= x.high])
    steps = np.r_[x.low, shown.repeat(2), x.high], np.arange(len(shown) + 1).repeat(2) * 100 / count
    grid = x.high * np.linspace(0, 1, 101) ** 2  # closer near 0, where the law can be steep
    colour, ink, ghost = SERIES[0], appearance["ink"], appearance["ghost"]
    curves = [
        path([critical, critical], [y.low, y.high], stroke=ghost),
        path(grid, 100 * ratios.nominal(grid), stroke=ink, dash="dashed"),
        path(*steps, stroke=colour, stroke_width=3.0),
    ]
    dot = {"x": critical, "y": 100 * ratios.covered, "fill": colour}
    unseen = f" ({count - len(shown)} off the plot)" if len(shown) < count else ""
    degrees = f"{ratios.degrees} degree{'s' * (ratios.degrees > 1)} of freedom"
    legend = [
        Key(f"nominal 95% point covers {ratios.covered:.0%}", colour, "circle"),
        Key(f"χ², {degrees}", ink, "dashed"),
        Key(f"{count} sample{'s' * (count > 1)}{unseen}", colour, "bold"),
    ]
    table = {
        "likelihood_ratio": ratios.values,
        "nominal_cdf": ratios.nominal(ratios.values),
        "degrees_of_freedom": np.full(count, float(ratios.degrees)),
        "covered": (ratios.values <= critical).astype(float),
        "at_limit": experiment.at_limit.astype(float),
    }
    share = {"x": 1.05 * critical, "y": 10, "text": f"covers {ratios.covered:.0%}", "align": "left"}
    layers = {
        "curves": lines(curves),
        "covered": markers([dot], appearance),
        "share": labels([share], appearance, bold=True),
    }
    return Picture(appearance, x, y, layers, legend, table=lambda: table)
