"""Keeps the sidebar and the state in step."""

import json
from collections.abc import Callable, Collection
from functools import cache, partial
from typing import Any

import param
from panel.viewable import Children

from dashboard.components.assets import styled_by
from dashboard.components.layout import Part, box
from dashboard.components.sliders import wording
from dashboard.components.sliders.sweep import Motion, sweep
from dashboard.notation import for_variables, read_number
from dashboard.rendering.assets import asset
from dashboard.rendering.private import LiveSlider, Messenger
from dashboard.state import moves
from dashboard.state.known import check_some_unknown, known_in, names_at, places_of
from dashboard.state.options import State
from dashboard.state.point import PRESETS, Point
from dashboard.state.spans import (
    USUAL,
    AnySpan,
    follows_zoom,
    nearest_position,
    positions_within,
    slider_names,
    span_for,
)
from esn2core import InputError
from esn2core.parameters import Coordinates

_HEADING_OF = (0, 0, 1, 1, 1, 2, 2, 3)
_RESET = ("point", "zoom", "known", "target", "target_se")
# Maps each control that a lesson can ask for to its row of the table, or else to its own name.
CONTROLS: dict[str, int | str] = {
    name: row
    for system in ("direct", "centred", "cumulant")
    for row, name in enumerate((*slider_names(system), moves.NAMES[system][3]))
} | {name: name for name in ("variables", "coordinates", "presets", "play", "pin", "known")}
_as_json = partial(json.dumps, separators=(",", ":"), ensure_ascii=False)


@cache
def _presets(variables: int) -> dict[str, Point]:
    names = (name for name in PRESETS if variables == 2 or name != "Independent components")
    return {name: PRESETS[name].shown(variables) for name in names}


class SliderTable(Messenger):
    """Everything around the sliders, as one component, since separate widgets are slow to build.

    Rows 0 to 7 are the sliders, and row 8 is the text box for Ω₁₂ or Σ₁₂. Values that change
    during a drag are sent as JSON text, which is the cheapest type to send.
    """

    _esm = asset("dom.js", "private.js", "sweep.js", "slider.js", "text-box.js", "sidebar.js")

    sliders = Children()
    systems = param.Dict(wording.SYSTEMS)
    words = param.Dict(doc="The chosen variables and coordinates, and the words that follow them.")
    texts = param.String(doc="JSON: each text box's value, and a remark for each heading.")
    tracks = param.String(doc="JSON, for rows 4 to 7: where 0 is, then the attainable intervals.")
    edge = param.String(doc="The edge of the family that the point lies on.")
    refusal = param.String()
    preset = param.String()
    pinned = param.Boolean()
    known = param.List(doc="The indices in dp of the known parameters.")
    only = param.List(None, doc="The parts to show, as values of `CONTROLS`; None for all.")
    playing = param.Integer(-1, doc="The row that Play is sweeping, or -1.")


class Sliders(Part):
    """The whole sidebar, or `only` some of `CONTROLS` on long tracks."""

    def __init__(self, state: State, only: Callable[[], Collection[str]] | None = None) -> None:
        super().__init__()
        self._state, self._only = state, only
        self._shown: object = None
        self._last_drag: tuple[object, int] | None = None
        self._sweep: Motion | None = None
        self._spans: list[AnySpan] = list(USUAL)
        self._positions = [0.0] * len(USUAL)
        self._sliders = [self._slider(row) for row in range(len(USUAL))]
        self._table = SliderTable(sliders=self._sliders, **styled_by("sidebar.css", "fill"))
        self._table.receive(self._received)
        state.param.watch(lambda *_: setattr(self._table, "refusal", ""), list(state.param))
        self.layout = box("controls framed" if only else "controls", self._table)

    def _slider(self, row: int) -> LiveSlider:
        start, step, steps = USUAL[row]
        slider = LiveSlider(
            start=start, end=USUAL[row].value_at(steps), step=step, value=start, width=None,
            show_value=False, tooltips=False, **styled_by("slider.css"),
        )  # fmt: skip
        slider.param.watch(partial(self._moved, row), "value")
        return slider

    def _name(self, row: int) -> str:
        coordinates = self._state.coordinates
        return (*slider_names(coordinates), moves.NAMES[coordinates][3])[row]

    def _moved(self, row: int, event: Any) -> None:
        position = round(USUAL[row].position_of(event.new), 6)
        if position == self._positions[row]:  # the server set it, not the visitor
            return
        self._positions[row] = position
        state, name, span = self._state, self._name(row), self._spans[row]
        wanted = span.value_at(position)
        try:
            point = moves.moved_towards(state.shown_point, state.coordinates, name, wanted)
        except InputError as error:
            self._refuse(error)
            self._place_handle(row)
            return
        self._last_drag = (point, state.coordinates, state.zoom, state.variables), row
        state.shown_point = point
        # The browser stops a handle at the family's edges, but does not know the page's limits.
        accepted = nearest_position(span, moves.value_of(point, state.coordinates, name))
        if abs(accepted - position) > 1:
            self._place_handle(row)

    def _received(self, message: dict[str, Any]) -> None:
        state, self._table.refusal = self._state, ""
        if "typed" in message:
            self._typed(message["row"], message["typed"])
        elif "coordinates" in message:
            system = message["coordinates"]
            state.param.update(coordinates=system, known=known_in(state.known, system))
        elif "variables" in message:
            state.variables = message["variables"]
        elif "known" in message:
            self._tick(set(message["places"]), known=message["known"])
        elif "preset" in message:
            state.shown_point = PRESETS[message["preset"]]
        elif "reset" in message:
            state.param.update({key: State.param[key].default for key in _RESET})
        elif "pin" in message:
            state.pin = None if state.pin else state.point
        else:
            self._play(message.get("play"))

    def _typed(self, row: int, text: str) -> None:
        state, name = self._state, self._name(row)
        try:
            state.shown_point = moves.moved(
                state.shown_point, state.coordinates, name, read_number(text)
            )
        except InputError as error:
            self._refuse(error)
        finally:
            self._table.send(row=row, answer=self._entry_text(row))

    def _entry_text(self, row: int) -> str:
        state = self._state
        return wording.entry_text(
            moves.value_of(state.shown_point, state.coordinates, self._name(row))
        )

    def _tick(self, places: set[int], *, known: bool) -> None:
        state, before = self._state, places_of(self._state.known)
        names = names_at(before | places if known else before - places, state.coordinates)
        try:
            check_some_unknown(names, state.variables)
            state.known = names
        except InputError as error:
            self._refuse(error)
            self._table.send(refused=True)

    def _refuse(self, error: InputError) -> None:
        self._table.refusal = for_variables(f"Not changed: {error}.", self._state.variables)

    def _play(self, row: int | None) -> None:
        """Start or stop a row's sweep. `None` is the browser's request for the next frame."""
        if row is not None:
            stop = row == self._table.playing
            self._sweep = None if stop else sweep(self._state, self._name(row))
            self._table.playing = row
        if self._sweep and self._sweep.advance():
            self._table.send(frame=True)
        else:
            self._sweep, self._table.playing = None, -1

    def refresh(self) -> None:
        state, table = self._state, self._table
        point, coordinates, variables = state.shown_point, state.coordinates, state.variables
        if table.pinned != bool(state.pin):
            table.pinned = bool(state.pin)
        if table.known != (known := sorted(places_of(state.known))):
            table.known = known
        if self._only and table.only != (only := [CONTROLS[name] for name in self._only()]):
            table.only = only
        showing = (point, coordinates, state.zoom, variables)
        if showing == self._shown:
            return
        self._shown = showing
        dragged_row = (
            self._last_drag[1] if self._last_drag and self._last_drag[0] == showing else None
        )
        self._last_drag = None
        for row in range(len(USUAL)):
            if row != dragged_row:
                self._place_handle(row)
        entries = [self._entry_text(row) for row in range(len(USUAL) + 1)]
        shown: dict[str, Any] = {
            "texts": _as_json([entries, self._remarks()]),
            "tracks": _as_json([self._track(row) for row in range(4, len(USUAL))]),
            "edge": for_variables(moves.edge_at(point, coordinates, variables), variables),
            "preset": next((name for name, at in _presets(variables).items() if at == point), ""),
        }
        words = table.words or {}
        if (words.get("coordinates"), words.get("variables")) != (coordinates, variables):
            shown["words"] = self._retitle(coordinates, variables)
        table.param.update({k: v for k, v in shown.items() if v != getattr(table, k)})

    def _retitle(self, coordinates: Coordinates, variables: int) -> dict[str, Any]:
        titles = [wording.title(coordinates, name, variables) for name in slider_names(coordinates)]
        for slider, title in zip(self._sliders, titles, strict=True):
            slider.label = title
        titles.append(f"{moves.symbol_of(coordinates, self._name(-1))} follows from ρ")
        return {
            "coordinates": coordinates,
            "variables": variables,
            "headings": wording.headings(coordinates, variables),
            "titles": titles,
            "hidden": [
                r for r in range(len(titles)) if not moves.is_shown(self._name(r), variables)
            ],
            "presets": list(_presets(variables)),
        }

    def _place_handle(self, row: int) -> None:
        state, name = self._state, self._name(row)
        span = self._spans[row] = span_for(state.shown_point, state.coordinates, name, state.zoom)
        position = nearest_position(
            span, moves.value_of(state.shown_point, state.coordinates, name)
        )
        if position != self._positions[row]:
            self._positions[row] = position
            self._sliders[row].value = USUAL[row].value_at(position)

    def _track(self, row: int) -> list[Any]:
        state, name, span = self._state, self._name(row), self._spans[row]
        zero = span.position_of(0.0)
        pieces = [(0, span.steps)]
        if name in moves.bounded_names(state.coordinates):
            parts = moves.attainable(state.shown_point, state.coordinates, name)
            pieces = [positions_within(span, part.low, part.high) for part in parts]
        return [round(zero) if 0 <= zero <= span.steps else None, *pieces]

    def _remarks(self) -> list[str]:
        state = self._state
        remarks = wording.direct_values(state.shown_point, state.coordinates, state.variables)
        for row, span in enumerate(self._spans):
            name = self._name(row)
            zoomed = follows_zoom(state.shown_point, state.coordinates, name, state.zoom)
            if zoomed and moves.is_shown(name, state.variables):
                step = float(f"{span.value_at(1) - span.value_at(0):.1g}")
                remarks[_HEADING_OF[row]] = f"zoomed: steps of {wording.entry_text(step)}"
        return remarks
