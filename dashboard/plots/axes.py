"""The axes of α* and of τ, which the plots of the Singularity tab share."""

import math

from dashboard.plots.curves import half_width_for
from dashboard.rendering.picture import Axis, Ticks
from dashboard.state.point import Point
from dashboard.state.zoom import Range

_LOWEST_LOG_SLANT = -6  # the axis extends down to the point, but no further than this


def log_slant(point: Point) -> float:
    """log10 α*."""
    alpha_star = point.distribution.alpha_star
    return math.log10(alpha_star) if alpha_star else -math.inf


def slant_axis(point: Point, zoom: Range | None, usual_low: int) -> Axis:
    """An axis of log10 α*. Its ticks are powers of ten, unless the range is too narrow."""
    if zoom:
        narrow = zoom[1] - zoom[0] < 2
        return Axis("log₁₀ α*", *zoom) if narrow else Axis("α*", *zoom, Ticks.POWERS)
    here = log_slant(point)
    low = max(math.floor(here), _LOWEST_LOG_SLANT) if -math.inf < here < usual_low else usual_low
    return Axis("α*", low, 3, Ticks.POWERS)


def tau_axis(point: Point, zoom: Range | None) -> Axis:
    half_width = half_width_for("tau", point.tau)
    return Axis("τ", *(zoom or (-half_width, half_width)))
