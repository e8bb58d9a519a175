"""Where a click on an axis moves the point."""

import math

from dashboard.rendering.picture import Axis
from dashboard.state.point import Point
from dashboard.state.spans import Span, step_across
from esn2core.exploration.slices import with_alpha_star

Axes = tuple[Axis, Axis]
CLICK_TO_MOVE = "Click to move the sliders there."
_LARGEST_LOG_SLANT = 2.995  # rounding must not take α* past 1000


def snapped(value: float, width: float) -> float:
    """Round a click to the slider's steps for an axis of this width, so that it can hit 0."""
    step = step_across(width)
    return Span(0.0, step).value_at(round(value / step))


def snapped_on(axis: Axis, value: float) -> float:
    return snapped(value, min(axis.high - axis.low, 20))


def stretched(point: Point, axis: Axis, log_alpha_star: float) -> Point:
    """The point with α rescaled to this α*, rounded to the digits that the axis resolves."""
    digits = 3 + max(0, math.ceil(-math.log10(axis.high - axis.low)))
    alpha_star = float(f"{10 ** min(log_alpha_star, _LARGEST_LOG_SLANT):.{digits}g}")
    alpha1, alpha2 = (
        float(f"{alpha:.{digits + 2}g}") for alpha in with_alpha_star(point, alpha_star)[5:7]
    )
    return point.moved(alpha1=alpha1, alpha2=alpha2)


def moved_along(point: Point, along: str, axis: Axis, value: float) -> Point:
    """The point after a click on an axis of τ or of log10 α*."""
    if along == "tau":
        return point.moved(tau=snapped_on(axis, value))
    return stretched(point, axis, value)
