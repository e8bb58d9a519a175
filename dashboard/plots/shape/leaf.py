"""The family as a leaf in the plane of total skewness and kurtosis, for any axes."""

from collections.abc import Sequence

import numpy as np

from dashboard.rendering.appearance import Appearance
from dashboard.rendering.picture import Key, Layer, areas, lines, path
from dashboard.state.zoom import Range
from esn2core.exploration.shape_map import leaf, tau_line

_POINTS = 90
_SHADE = 0.13  # the leaf's opacity; the part above each line of constant τ gets a further layer


def leaf_layers(
    appearance: Appearance, skewness: Range = (0.0, 2.0), taus: Sequence[float] = ()
) -> dict[str, Layer]:
    """The leaf over a range of skewness, with the skew-normal curve and a line for each τ.

    Each edge has the colour of the parameter that tends to infinity there.
    """
    along, lower, upper = leaf(*skewness, _POINTS)
    blue = appearance.ramp("density", 3)[-1]
    fills = [path(np.r_[along, along[::-1]], np.r_[lower, upper[::-1]], opacity=_SHADE)]
    rows = []
    for tau in taus:
        across, up = tau_line(tau, *skewness)
        if len(across):
            beyond = along > across[-1]
            outline = (
                np.r_[across, along[beyond], along[::-1]],
                np.r_[up, lower[beyond], upper[::-1]],
            )
            fills.append(path(*outline, opacity=_SHADE / 2))
            rows.append(path(across, up, stroke=blue, stroke_width=1.0, name=f"τ = {tau:.12g}"))
    rows += [
        path(
            *tau_line(0.0, *skewness),
            stroke=appearance["accent"],
            stroke_width=3.0,
            name="skew-normal",
        ),
        path(along, lower, stroke=appearance["alpha"], stroke_width=3.0, name="lower edge"),
        path(along, upper, stroke=appearance["tau"], stroke_width=3.0, name="upper edge"),
    ]
    return {
        "leaf": areas({**fill, "fill": blue} for fill in fills if len(along)),
        "edges": lines(row for row in rows if len(row["xs"])),
    }


def leaf_keys(appearance: Appearance) -> list[Key]:
    """Legend entries, for a plot that does not label the lines directly."""
    return [
        Key("every ESN", appearance.ramp("density", 3)[-1] + "30", "area"),
        Key("normal + exponential", appearance["tau"], "bold"),
        Key("cut normal", appearance["alpha"], "bold"),
        Key("skew-normal", appearance["accent"], "bold"),
    ]
