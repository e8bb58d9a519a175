"""How far one coordinate of a bivariate distribution can go while the other seven are held."""

import math

from numpy.typing import ArrayLike

from esn2core import checks
from esn2core.coordinates import shape
from esn2core.coordinates.sections import (
    Interval,
    kurtosis_limits,
    skewness_at_kurtosis,
    skewness_at_tau,
)
from esn2core.coordinates.shape import CUT_NORMAL, NEARLY_NORMAL, NORMAL, NORMAL_PLUS_EXPONENTIAL
from esn2core.errors import InputError
from esn2core.exploration.lines import Line, field_of, line_through, total_skewness
from esn2core.information.domain import CORRELATION_MAX
from esn2core.parameters import TAU_MAX, Coordinates

__all__ = ["Interval", "attainable_intervals"]

COLLINEAR = f"nearly a line: correlation in Omega = ±{CORRELATION_MAX:g}"


def attainable_intervals(values: ArrayLike, coordinates: Coordinates, name: str) -> list[Interval]:
    """The intervals that a centred or cumulant coordinate can take, in ascending order.

    The list may be empty, and the eight values need not describe an ESN. `name` is one of the last
    three of `parameter_names`, or "correlation", which changes Sigma12 alone. Only the edges of
    the family count. The numerical limits on Omega's correlation and on a tiny alpha* do not.
    """
    if coordinates == "direct":
        raise InputError("coordinates must be centred or cumulant")
    values, field = checks.vector(values, 8, "values"), field_of(name, coordinates)
    if min(values[2], values[4]) <= 0:
        return []
    line = line_through(values)
    if field != "correlation" and abs(line.correlation) >= 1:
        return []
    if not _has_any_value(line, field, coordinates):
        return []
    if field == "last":
        return [_interval_of_last(line, coordinates)]
    return _intervals_of_direction(line, field, coordinates)


def _has_any_value(line: Line, field: str, coordinates: Coordinates) -> bool:
    """Whether any value of this coordinate gives an ESN."""
    _, first, second, last = map(float, line)
    lowest, highest = kurtosis_limits() if coordinates == "cumulant" else (-TAU_MAX, TAU_MAX)
    if field != "last" and not lowest <= last <= highest:
        return False
    other = abs(second if field == "first" else first)
    if field == "last":
        return float(total_skewness(line, coordinates)) <= skewness_at_tau(-TAU_MAX).high
    totals = skewness_at_tau(last) if coordinates == "centred" else skewness_at_kurtosis(last)
    return (max(abs(first), abs(second)) if field == "correlation" else other) <= totals.high


def _interval_of_last(line: Line, coordinates: Coordinates) -> Interval:
    total = float(total_skewness(line, coordinates))
    tau = float(shape.largest_tau(total))
    far_edge = NEARLY_NORMAL if tau == TAU_MAX else CUT_NORMAL
    if coordinates == "centred":
        return Interval(-TAU_MAX, tau, NORMAL_PLUS_EXPONENTIAL, far_edge)
    if total == 0:
        return Interval(0.0, 0.0, NORMAL, NORMAL)
    low, high = shape.kurtosis_range(total)
    return Interval(float(low), float(high), far_edge, NORMAL_PLUS_EXPONENTIAL)


def _intervals_of_direction(line: Line, field: str, coordinates: Coordinates) -> list[Interval]:
    """The intervals of a skewness or of the correlation.

    The two skewnesses must lie between the ellipses of the least and the greatest total skewness.
    """
    rho, first, second, last = map(float, line)
    if coordinates == "centred":
        totals = skewness_at_tau(last)._replace(high=math.cbrt(skewness_at_tau(last).high))
        first, second = math.cbrt(first), math.cbrt(second)
    else:
        totals = skewness_at_kurtosis(last)
    other = second if field == "first" else first
    least = max(abs(first), abs(second)) if field == "correlation" else abs(other)

    def crossings(radius: float) -> tuple[float, float]:
        if field == "correlation":
            n1, n2 = first / radius, second / radius
            centre, half = n1 * n2, _sine(n1) * _sine(n2)
        else:
            centre, half = rho * other, radius * _sine(rho) * _sine(other / radius)
        power = 3 if coordinates == "centred" and field != "correlation" else 1
        return (centre - half) ** power, (centre + half) ** power

    low, high = crossings(totals.high)
    intervals = [Interval(low, high, totals.high_limit, totals.high_limit)]
    if totals.low > least:
        left, right = crossings(totals.low)
        intervals = [
            Interval(low, left, totals.high_limit, totals.low_limit),
            Interval(right, high, totals.low_limit, totals.high_limit),
        ]
    return _within_correlations(intervals) if field == "correlation" else intervals


def _sine(cosine: float) -> float:
    """sqrt(1 - cosine^2), or 0 if rounding has taken the cosine past 1 on an edge."""
    return math.sqrt(max((1 - cosine) * (1 + cosine), 0))


def _within_correlations(intervals: list[Interval]) -> list[Interval]:
    kept = []
    for interval in intervals:
        if interval.low < -CORRELATION_MAX:
            interval = interval._replace(low=-CORRELATION_MAX, low_limit=COLLINEAR)
        if interval.high > CORRELATION_MAX:
            interval = interval._replace(high=CORRELATION_MAX, high_limit=COLLINEAR)
        if interval.low <= interval.high:
            kept.append(interval)
    return kept
