"""The density of a univariate ESN."""

import numpy as np

from dashboard.notation import significant
from dashboard.rendering.appearance import Appearance
from dashboard.rendering.picture import Axis, Columns, Key, Picture, areas, lines, markers, path
from esn2core import ESN, InputError

_TAIL = 1e-4  # the probability left out on each side
_NEAR = 0.3  # the axis grows by up to this fraction to include ξ


def univariate_picture(dist: ESN, appearance: Appearance) -> Picture:
    # Nodes at even quantiles follow a sharp edge, which an even grid would miss.
    tail = np.geomspace(_TAIL, 0.02, 20)
    quantiles = np.ravel(dist.ppf(np.r_[tail, np.linspace(0.03, 0.97, 48), 1 - tail[::-1]]))
    xi, mean = float(dist.dp[0]), float(np.ravel(dist.mean())[0])
    low, high = quantiles[0], quantiles[-1]
    width = high - low
    if width <= 1e3 * np.spacing(max(abs(low), abs(high))):
        raise InputError("The density is too narrow to be drawn this far from 0.")
    if low - _NEAR * width <= xi <= high + _NEAR * width:
        low, high = min(low, xi), max(high, xi)
    x = Axis("Y", low - 0.04 * width, high + 0.04 * width)
    grid = np.union1d(np.linspace(x.low, x.high, 801), quantiles)
    density = np.asarray(dist.pdf(grid[:, None]))
    y = Axis("density", 0, 1.06 * density.max())
    light, *_, dark = appearance.ramp("density", 4)
    centres: list[Columns] = [
        {"x": xi, "y": 0.0, "marker": "diamond", "size": 20, "fill": appearance["xi"]},
        {"x": mean, "y": 0.0, "size": 11},
    ]
    layers = {
        "area": areas([path(np.r_[x.low, grid, x.high], np.r_[0, density, 0], fill=light)]),
        "density": lines([path(grid, density, stroke=dark, stroke_width=3.5)]),
        "centres": markers(centres, appearance, within=(x, y)),
    }
    legend = [
        Key("ξ" if x.holds(xi) else "ξ (off the plot)", appearance["xi"], "diamond"),
        Key(f"mean {significant(mean, 3)}", appearance["ink"], "circle"),
    ]
    return Picture(appearance, x, y, layers, legend, table=lambda: {"y": grid, "density": density})
