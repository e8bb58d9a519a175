"""How far one coordinate of a bivariate distribution can go while the other seven are held."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from esn2core import checks
from esn2core.arrays import BoolArray, FloatArray
from esn2core.coordinates import from_coordinates, shape
from esn2core.coordinates.sections import (
    Interval,
    kurtosis_limits,
    totals_at_kurtosis,
    totals_at_tau,
)
from esn2core.coordinates.shape import CUT_NORMAL, HARDLY_CUT, NORMAL, NORMAL_PLUS_EXPONENTIAL
from esn2core.errors import InputError
from esn2core.information.domain import ALPHA_STAR_FLOOR, CORRELATION_MAX, LEAST_UNEXPLAINED
from esn2core.page.lines import (
    Line,
    Points,
    bivariate_values,
    field_of,
    line_through,
    log_det_along,
    log_det_of,
    points_of,
)
from esn2core.parameters import ALPHA_STAR_MAX, ALPHA_STAR_MIN, TAU_MAX, Coordinates

__all__ = ["Interval", "Step", "log_det_along", "log_det_of", "reach", "reach_of", "step_to"]

COLLINEAR = f"nearly a line: correlation in Omega = ±{CORRELATION_MAX:g}"
TOO_NEAR_NORMAL = "too near the normal to compute"

# Within these no shape meets a limit of the computation: 1 - correlation^2 is at most 906 times
# smaller in Omega than in Sigma, and alpha*^3 is above the total skewness.
_SAFE_CORRELATION = 0.99
_SAFE_SKEWNESS = ALPHA_STAR_MIN**3
_SCAN = np.linspace(0.0, 1.0, 65)
# Each round narrows the search for a limit of the computation 64 times.
_ROUNDS = 3
# Halfway into the slack, so that neither a point on the limit nor an end is lost to rounding.
_LEAST_UNEXPLAINED = (LEAST_UNEXPLAINED + 1 - CORRELATION_MAX**2) / 2


class Step(NamedTuple):
    """Where a coordinate went. If it stopped short of its aim, `limit` names what stopped it."""

    dp: FloatArray
    value: float
    limit: str | None


def reach(dp: ArrayLike, coordinates: Coordinates, name: str) -> list[Interval]:
    """The rising intervals over which the named coordinate can move. One holds its present value.

    The name is one of the last three of `parameter_names`, or "correlation", which moves Omega12
    or Sigma12 alone. `from_coordinates` accepts every end. Inside an interval it may still refuse
    a total skewness that is below 1e-18 but not 0.
    """
    line = line_through(bivariate_values(dp, coordinates))
    field = field_of(name, coordinates)
    intervals = _by_shape(line, field, coordinates)
    present = float(getattr(line, field))
    parts = [part for whole in intervals for part in _computable(whole, line, field, coordinates)]
    return _holding(parts, present)


def reach_of(values: ArrayLike, coordinates: Coordinates, name: str) -> list[Interval]:
    """Like `reach`, from eight coordinates that need not be any ESN's; empty if it reaches nothing.

    Only the edges of the family count here, and not the limit on Omega's correlation.
    """
    values, field = checks.vector(values, 8, "values"), field_of(name, coordinates)
    if min(values[2], values[4]) <= 0:
        return []
    line = line_through(values)
    if field != "correlation" and abs(line.correlation) >= 1:
        return []
    return _by_shape(line, field, coordinates) if _has_room(line, field, coordinates) else []


def step_to(dp: ArrayLike, coordinates: Coordinates, name: str, value: float) -> Step:
    """Move a coordinate, named as for `reach`, to the value or to the nearest that it can reach."""
    values, field = bivariate_values(dp, coordinates), field_of(name, coordinates)
    if not math.isfinite(value):
        raise InputError(f"{name} must be finite, got {value}")

    def moved(to: float) -> FloatArray:
        if field == "correlation":
            values[3] = to * math.sqrt(values[2]) * math.sqrt(values[4])
        else:
            values[4 + Line._fields.index(field)] = to
        result = from_coordinates(values, coordinates)
        if coordinates == "cumulant" and not values[5:].any():
            result[-1] = np.asarray(dp)[-1]  # the normal has every tau
        return result

    try:
        return Step(moved(value), value, None)
    except InputError:
        intervals = reach(dp, coordinates, name)
        if any(part.low < value < part.high for part in intervals):
            raise
    ends = [(part.low, part.low_limit) for part in intervals]
    ends += [(part.high, part.high_limit) for part in intervals]
    aim = min(max(value, intervals[0].low), intervals[-1].high)
    end, limit = min(ends, key=lambda pair: abs(pair[0] - aim))
    return Step(moved(end), end, limit)


def _by_shape(line: Line, field: str, coordinates: Coordinates) -> list[Interval]:
    if coordinates == "direct":
        return _direct(line, field)
    if field == "last":
        return [_of_last(line, coordinates)]
    return _of_direction(line, field, coordinates)


def _has_room(line: Line, field: str, coordinates: Coordinates) -> bool:
    """Whether any value of the field gives a shape of the family."""
    rho, first, second, last = map(float, line)
    lowest, highest = kurtosis_limits() if coordinates == "cumulant" else (-TAU_MAX, TAU_MAX)
    if field != "last" and not lowest <= last <= highest:
        return False
    other = abs(second if field == "first" else first)
    if coordinates == "direct":
        least = abs(abs(first) - abs(second)) if field == "correlation" else other * _rest(rho)
        if field == "last":
            least = math.hypot(first + rho * second, second * _rest(rho))
        return least <= ALPHA_STAR_MAX
    if field == "last":
        return _total_skewness(line, coordinates) <= totals_at_tau(-TAU_MAX).high
    totals = totals_at_tau(last) if coordinates == "centred" else totals_at_kurtosis(last)
    return (max(abs(first), abs(second)) if field == "correlation" else other) <= totals.high


def _direct(line: Line, field: str) -> list[Interval]:
    rho, first, second, _ = map(float, line)
    if field == "last":
        return [Interval(-TAU_MAX, TAU_MAX, NORMAL_PLUS_EXPONENTIAL, HARDLY_CUT)]
    if field == "correlation":
        whole = Interval(-CORRELATION_MAX, CORRELATION_MAX, COLLINEAR, COLLINEAR)
        product = 2 * first * second
        room = ALPHA_STAR_MAX**2 - first**2 - second**2
        if room >= abs(product) * CORRELATION_MAX or product == 0:
            return [whole]
        if product > 0:
            return [whole._replace(high=room / product, high_limit=CUT_NORMAL)]
        return [whole._replace(low=room / product, low_limit=CUT_NORMAL)]
    other = second if field == "first" else first
    half = math.sqrt(max(ALPHA_STAR_MAX**2 - (1 - rho * rho) * other**2, 0))
    return [Interval(-rho * other - half, -rho * other + half, CUT_NORMAL, CUT_NORMAL)]


def _total_skewness(line: Line, coordinates: Coordinates) -> float:
    rho, first, second, _ = map(float, line)
    if coordinates == "centred":
        first, second = math.cbrt(first), math.cbrt(second)
    length = math.hypot((first - rho * second) / _rest(rho), second)
    return length**3 if coordinates == "centred" else length


def _of_last(line: Line, coordinates: Coordinates) -> Interval:
    total = _total_skewness(line, coordinates)
    tau = float(shape.largest_tau(total))
    far_edge = HARDLY_CUT if tau == TAU_MAX else CUT_NORMAL
    if coordinates == "centred":
        return Interval(-TAU_MAX, tau, NORMAL_PLUS_EXPONENTIAL, far_edge)
    if total == 0:
        return Interval(0.0, 0.0, NORMAL, NORMAL)
    low, high = shape.kurtosis_range(total)
    return Interval(float(low), float(high), far_edge, NORMAL_PLUS_EXPONENTIAL)


def _of_direction(line: Line, field: str, coordinates: Coordinates) -> list[Interval]:
    """The skewnesses lie between two ellipses, on which the total skewness is constant."""
    rho, first, second, last = map(float, line)
    if coordinates == "centred":
        totals = totals_at_tau(last)._replace(high=math.cbrt(totals_at_tau(last).high))
        first, second = math.cbrt(first), math.cbrt(second)
    else:
        totals = totals_at_kurtosis(last)
    other = second if field == "first" else first
    least = max(abs(first), abs(second)) if field == "correlation" else abs(other)

    def crossings(radius: float) -> tuple[float, float]:
        if field == "correlation":
            n1, n2 = first / radius, second / radius
            centre, half = n1 * n2, _rest(n1) * _rest(n2)
        else:
            centre, half = rho * other, radius * _rest(rho) * _rest(other / radius)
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


def _rest(cosine: float) -> float:
    """sqrt(1 - cosine^2); a point on an edge may pass 1 by rounding."""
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


def _computable(
    interval: Interval, line: Line, field: str, coordinates: Coordinates
) -> list[Interval]:
    """The parts of an interval that the limits of the computation leave: usually all of it."""
    ends = [line._replace(**{field: np.array(end)}) for end in interval[:2]]
    if coordinates != "direct" and all(
        abs(end.correlation) <= _SAFE_CORRELATION
        and _total_skewness(end, coordinates) >= _SAFE_SKEWNESS
        for end in ends
    ):
        return [interval]

    def look(values: FloatArray) -> tuple[BoolArray, BoolArray]:
        moved = line._replace(**{field: values})
        points = points_of(moved, coordinates)
        collinear = np.broadcast_to(points.unexplained < _LEAST_UNEXPLAINED, values.shape)
        return ~(collinear | _too_near_normal(points, moved.correlation)), collinear

    def limit(inside: float, outside: float) -> tuple[float, str]:
        for _ in range(_ROUNDS):
            values = _between(inside, outside)
            good, collinear = look(values)
            stop = max(int(good.argmin()), 1)
            inside, outside = values[stop - 1], values[stop]
        return float(inside), COLLINEAR if collinear[stop] else TOO_NEAR_NORMAL

    present = np.clip(getattr(line, field), interval.low, interval.high)
    values = np.sort(np.append(_between(interval.low, interval.high), present))
    good, collinear = look(values)
    # A point that is too near the normal has neighbours that are not, unless it is at an end.
    good[1:-1] |= ~collinear[1:-1] & good[:-2] & good[2:]
    changes = np.flatnonzero(np.diff(good, prepend=False, append=False))
    parts = []
    for start, stop in changes.reshape(-1, 2):
        low, high, low_limit, high_limit = interval
        if start > 0:
            low, low_limit = limit(values[start], values[start - 1])
        if stop < len(values):
            high, high_limit = limit(values[stop - 1], values[stop])
        parts.append(Interval(low, high, low_limit, high_limit))
    return parts


def _between(start: float, stop: float) -> FloatArray:
    return start * (1 - _SCAN) + stop * _SCAN


def _too_near_normal(points: Points, correlation: FloatArray) -> BoolArray:
    """The floors that `check_range` sets on alpha*."""
    a, (first, second) = points.alpha_star, np.abs(np.broadcast_arrays(*points.shares))
    # A delta_i cancels to 1e-7 of its terms, which are about rho / (1 - rho^2) of the other.
    terms = 2 * np.abs(correlation) / (1 - correlation**2) * np.maximum(first, second)
    may_cancel = np.minimum(first, second) < 2e-7 * terms
    return (a > 0) & (a < np.where(may_cancel, ALPHA_STAR_MIN, ALPHA_STAR_FLOOR))


def _holding(intervals: list[Interval], present: float) -> list[Interval]:
    """Stretch the nearest interval over the present value, which rounding may leave outside."""
    if not intervals:
        return [Interval(present, present, TOO_NEAR_NORMAL, TOO_NEAR_NORMAL)]
    nearest = min(intervals, key=lambda part: max(part.low - present, present - part.high))
    wider = nearest._replace(low=min(nearest.low, present), high=max(nearest.high, present))
    return [wider if part is nearest else part for part in intervals]
