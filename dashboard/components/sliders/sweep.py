"""Moves one slider hands-free."""

from collections.abc import Iterator, Sequence

from dashboard.components.sliders.spans import span_for
from dashboard.state.moves import bounded_names, moved_towards, reach, value_of
from dashboard.state.options import State
from esn2core import InputError


def round_trip(start: float, stops: Sequence[float]) -> Iterator[float]:
    """Down to the first stop, up to the last and back, so that it ends by itself."""
    yield from (stop for stop in reversed(stops) if stop < start)
    yield from stops[1:]
    yield from (stop for stop in reversed(stops[:-1]) if stop > start)
    yield start


class Sweep:
    """One trip over a slider's steps, within its reach."""

    def __init__(self, state: State, name: str) -> None:
        self.name, self._state = name, state
        point, coordinates = self._last = state.point, state.coordinates
        start, span = value_of(point, coordinates, name), span_for(*self._last, name, state.zoom)
        stops = [span.value_at(position) for position in range(span.steps + 1)]
        if name in bounded_names(coordinates):
            parts = reach(point, coordinates, name)
            part = min(parts, key=lambda part: max(part.low - start, start - part.high))
            stops = sorted({min(max(stop, part.low), part.high) for stop in stops})
        self._values = round_trip(start, stops)

    def advance(self) -> bool:
        """False at the end of the trip or of the supported range, or if anything else moved."""
        state = self._state
        if (state.point, state.coordinates) != self._last or state.view == "paper":
            return False
        try:
            point = moved_towards(*self._last, self.name, next(self._values))
        except (StopIteration, InputError):
            return False
        self._last = point, state.coordinates
        state.point = point
        return True
