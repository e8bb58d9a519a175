"""Which value each step of a slider stands for."""

import math
from typing import NamedTuple

from dashboard.rendering.picture import round_up
from dashboard.state.moves import NAMES, attainable, is_shown, value_of
from dashboard.state.point import Point
from dashboard.state.zoom import Zoom
from esn2core.parameters import TAU_MAX, Coordinates


class Span(NamedTuple):
    """Evenly spaced slider values."""

    start: float
    step: float
    steps: int = 200

    def value_at(self, position: float) -> float:
        decimals = 1 - math.floor(math.log10(self.step))
        return round(self.start + position * self.step, decimals) + 0.0

    def position_of(self, value: float) -> float:
        return (value - self.start) / self.step


class SquareSpan(NamedTuple):
    """Steps that grow away from 0, since most of the family has little skewness and kurtosis."""

    end: float
    zero: int  # the position of 0
    steps: int = 200

    def value_at(self, position: float) -> float:
        share = (position - self.zero) / (self.steps - self.zero)
        return float(f"{self.end * share * abs(share):.3g}") + 0.0

    def position_of(self, value: float) -> float:
        share = math.copysign(math.sqrt(abs(value) / self.end), value)
        return self.zero + share * (self.steps - self.zero)


AnySpan = Span | SquareSpan

_LOCATION, _VARIANCE, _SHAPE = Span(-5, 0.05), Span(0.05, 0.05, 99), Span(-10, 0.1)
# The widgets always keep these ranges, and we map their positions to other values. If a range
# changed, newer versions of Bokeh would send back a clamped value as if the visitor had moved it.
USUAL = (_LOCATION, _LOCATION, _VARIANCE, _VARIANCE, Span(-0.99, 0.01, 198), _SHAPE, _SHAPE, _SHAPE)
_SKEWNESS, _KURTOSIS = SquareSpan(2.0, 100), SquareSpan(6.4, 40)


def slider_names(coordinates: Coordinates, variables: int = 2) -> tuple[str, ...]:
    names = NAMES[coordinates]
    rows = (*names[:3], names[4], "correlation", *names[5:])
    return rows if variables == 2 else tuple(name for name in rows if is_shown(name, 1))


def span_for(point: Point, coordinates: Coordinates, name: str, zoom: Zoom) -> AnySpan:
    """The zoomed range if there is one, or else the usual range, adjusted to include the value."""
    place = slider_names(coordinates).index(name)
    usual, value = USUAL[place], value_of(point, coordinates, name)
    if follows_zoom(point, coordinates, name, zoom):
        return _zoomed(coordinates, name, zoom)
    within = usual.value_at(0) <= value <= usual.value_at(usual.steps)
    if place < 2:
        scale = Point(*point.values_in(coordinates)).scales[place]
        if not (within and 0.1 <= scale <= 5):
            return _around(value, round_up(max(scale / 50, abs(value) * 1e-9)))
    elif place < 4 and not within:
        step = round_up(value / 40)
        return Span(step, step, usual.steps)
    elif name == "tau" and not within:
        return Span(-TAU_MAX, 0.2) if value < 0 else Span(-10, 0.2)
    elif name.startswith("alpha") and not within:
        return _around(0.0, round_up(abs(value)) / 100)
    elif name.startswith("skewness") or name == "kurtosis":
        widest = _KURTOSIS if name == "kurtosis" else _SKEWNESS
        parts = attainable(point, coordinates, name)
        share = max(parts[0].low / widest.value_at(0), parts[-1].high / widest.end) or 1
        # Near the normal, the attainable values may be a tiny part of the widest range.
        return widest._replace(end=widest.end * min(1, 100.0 ** math.ceil(math.log(share, 100))))
    return usual


def follows_zoom(point: Point, coordinates: Coordinates, name: str, zoom: Zoom) -> bool:
    """False if the point is outside the zoomed range, where one step would make it jump."""
    if name not in zoom:
        return False
    span = _zoomed(coordinates, name, zoom)
    return -0.5 <= span.position_of(value_of(point, coordinates, name)) <= span.steps + 0.5


def _zoomed(coordinates: Coordinates, name: str, zoom: Zoom) -> Span:
    (low, high), steps = zoom[name], USUAL[slider_names(coordinates).index(name)].steps
    return _around((low + high) / 2, step_across((high - low) * 200 / steps), steps)


def step_across(width: float) -> float:
    """The smallest step with one significant digit that covers this width in 200 steps."""
    unit = 10.0 ** math.floor(math.log10(width / 200))
    return float(f"{math.ceil(width / 200 / unit - 1e-6) * unit:.1g}")


def _around(middle: float, step: float, steps: int = 200) -> Span:
    return Span((round(middle / step) - steps // 2) * step, step, steps)


def nearest_position(span: AnySpan, value: float) -> int:
    """A value outside the span gives the position at the nearer end."""
    return round(min(max(span.position_of(value), 0), span.steps))


def positions_within(span: AnySpan, low: float, high: float) -> tuple[int, int]:
    """The first and last positions of an interval, rounded outwards to include its ends."""
    start, end = (min(max(span.position_of(value), 0), span.steps) for value in (low, high))
    return math.floor(start + 1e-9), math.ceil(end - 1e-9)
