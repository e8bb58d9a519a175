"""Play buttons that move α₁ or τ hands-free."""

import contextlib
from collections.abc import Iterator
from typing import Any

import param

from dashboard.components.assets import asset, styled_by
from dashboard.notation import SYMBOLS
from dashboard.rendering.private import Messenger
from dashboard.state.options import State
from dashboard.state.point import Point
from esn2core import InputError

_REACH = 100  # tenths


def round_trip(start: float) -> Iterator[float]:
    """Down to −10, up to 10 and back, in tenths, so that it lands on 0 and ends by itself."""
    first = min(max(round(10 * start), -_REACH), _REACH)
    legs = (range(first - 1, -_REACH, -1), range(-_REACH, _REACH), range(_REACH, first, -1))
    yield from (tenths / 10 for leg in legs for tenths in leg)
    yield start


class Sweep(Messenger):
    """The browser asks for each frame once it has painted the last, so frames never pile up.

    Moving the point by any other means stops the sweep.
    """

    _esm = asset("dom.js", "sweep.js")

    symbols = param.Dict({name: SYMBOLS[name] for name in ("alpha1", "tau")})
    playing = param.String(doc="The parameter that moves, or nothing.")

    def __init__(self, state: State) -> None:
        super().__init__(**styled_by("menu.css"))
        self._state = state
        self._values: Iterator[float] = iter(())
        self._last: Point | None = None
        self.receive(self._received)

    def _received(self, message: dict[str, Any]) -> None:
        if message.get("toggle") in self.symbols:
            self.playing = "" if self.playing == message["toggle"] else message["toggle"]
            self._last = self._state.point
            self._values = round_trip(getattr(self._last, message["toggle"]))
        if self.playing:
            self._advance()

    def _advance(self) -> None:
        if self._state.point == self._last and self._state.view != "paper":
            # Either the trip or the supported range may end.
            with contextlib.suppress(StopIteration, InputError):
                self._last = self._state.point.moved(**{self.playing: next(self._values)})
                self._state.point = self._last
                self.send(frame=True)
                return
        self.playing = ""
