"""The sidebar: a slider and a typed entry for each parameter, presets, sweeps and the pin."""

import math
from functools import partial
from typing import Any, NamedTuple

import panel as pn

from dashboard.components import html
from dashboard.components.layout import Part, box, markup
from dashboard.components.sweep import Sweep
from dashboard.components.widgets import Entry, button, styled
from dashboard.notation import SYMBOLS, read_number
from dashboard.rendering.picture import round_up
from dashboard.rendering.private import LiveSlider, Select
from dashboard.state.options import State
from dashboard.state.point import PRESETS, Point
from esn2core import InputError

_OWN_VALUES = "Your own values"


class Span(NamedTuple):
    start: float
    end: float
    step: float

    def carried_to(self, other: "Span", value: float) -> float:
        """The value that lies as many steps along the other span."""
        return (
            value if other == self else other.start + (value - self.start) / self.step * other.step
        )


class Setting(NamedTuple):
    family: str
    meaning: str
    span: Span


SETTINGS = {
    "xi1": Setting("xi", "ξ₁ shifts it along Y₁", Span(-5, 5, 0.05)),
    "xi2": Setting("xi", "ξ₂ shifts it along Y₂", Span(-5, 5, 0.05)),
    "Omega11": Setting("Omega", "Ω₁₁ spreads it along Y₁", Span(0.05, 5, 0.05)),
    "Omega22": Setting("Omega", "Ω₂₂ spreads it along Y₂", Span(0.05, 5, 0.05)),
    "correlation": Setting("Omega", "ρ correlation within Ω", Span(-0.99, 0.99, 0.01)),
    "alpha1": Setting("alpha", "α₁ skews it along Y₁", Span(-10, 10, 0.1)),
    "alpha2": Setting("alpha", "α₂ skews it along Y₂", Span(-10, 10, 0.1)),
    "tau": Setting("tau", "τ lower selects harder", Span(-10, 10, 0.1)),
}
_HEADINGS = {"xi": "Location", "Omega": "Scale", "alpha": "Slant", "tau": "Selection"}


def span_for(name: str, point: Point) -> Span:
    """The usual range, or for ξ and Ω in other units as many steps around the value.

    The widget itself always keeps the usual range: newer versions of Bokeh answer a change of
    range by sending back a clamped value, as if the visitor had moved it.
    """
    usual, value = SETTINGS[name].span, getattr(point, name)
    if name in ("xi1", "xi2"):
        scale = point.scales[name == "xi2"]
        if not (usual.start <= value <= usual.end and 0.1 <= scale <= 5):
            step = round_up(max(scale / 50, abs(value) * 1e-9))
            centre = round(value / step)
            return Span((centre - 100) * step, (centre + 100) * step, step)
    elif name in ("Omega11", "Omega22") and not usual.start <= value <= usual.end:
        step = round_up(value / 40)
        return Span(step, 100 * step, step)
    return usual


def entry_text(value: float) -> str:
    """Long numbers end in an ellipsis in their box, so an exponent must not come last in one."""
    return f"{value:z.12g}" if value == 0 or 1e-4 <= abs(value) < 1e6 else f"{value:.3g}"


class Sliders(Part):
    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        self._shown: Point | None = None
        self._slid_to: Point | None = None
        self._positions: dict[str, float] = {}
        self._sliders: dict[str, LiveSlider] = {}
        self._spans = {name: setting.span for name, setting in SETTINGS.items()}
        self._entries: dict[str, Entry] = {}
        self._message = markup(html.message(""), "bar refusal")
        self._presets = Select(
            label="Preset", options=[*PRESETS, _OWN_VALUES], **styled("select unlabelled fill")
        )
        self._presets.param.watch(self._preset_chosen, "value")
        self._pin = button("Pin", self._toggle_pin)

        rows: list[Any] = [box("bar nowrap", self._presets, button("Reset", self._reset))]
        for family, heading in _HEADINGS.items():
            rows.append(markup(f'<h2 class="group {family}">{heading}</h2>', "bar"))
            rows += [self._row(name) for name in SETTINGS if SETTINGS[name].family == family]
            if family == "Omega":
                rows.append(self._entry("Omega12", "Ω₁₂ follows from ρ:", "spread Omega bar"))
        rows += [box("bar spaced", Sweep(state), self._pin), self._message]
        self.layout = box("controls", *rows)

    def _row(self, name: str) -> pn.Column:
        family, meaning, span = SETTINGS[name]
        centred = "centred" if family in ("alpha", "tau") or name == "correlation" else ""
        slider = self._sliders[name] = LiveSlider(
            label=meaning, show_value=False, tooltips=False, value=span.start, **span._asdict(),
            **styled(f"{family} {centred} bar"),
        )  # fmt: skip
        slider.param.watch(partial(self._slid, name), "value")
        label = f"{SYMBOLS.get(name, 'ρ')} value"
        return box("setting", slider, self._entry(name, label, "unlabelled"))

    def _entry(self, name: str, label: str, css: str) -> pn.widgets.TextInput:
        def accept(text: str) -> None:
            self._state.point = self._state.point.moved(**{name: read_number(text)})
            self._say("")

        self._entries[name] = Entry(label, accept, self._refuse, css)
        return self._entries[name].widget

    def _slid(self, name: str, event: Any) -> None:
        if event.new == self._positions[name]:  # the handle was put there, not moved
            return
        self._positions[name] = event.new
        # The browser's arithmetic leaves 1e-15 where the handle stands on 0.
        span = self._spans[name]
        decimals = 1 - math.floor(math.log10(span.step))
        value = round(SETTINGS[name].span.carried_to(span, event.new), decimals) + 0.0
        try:
            self._slid_to = self._state.point.moved(**{name: value})
        except InputError as error:
            self._refuse(str(error))
            self._show(self._state.point)
        else:
            self._state.point = self._slid_to

    def _refuse(self, problem: str) -> None:
        self._say(f"Not changed: {problem}.")

    def _say(self, text: str) -> None:
        shown = html.message(text, "warning")
        if shown != self._message.object:
            self._message.object = shown

    def _preset_chosen(self, event: Any) -> None:
        if event.new in PRESETS and PRESETS[event.new] != self._state.point:
            self._state.point = PRESETS[event.new]

    def _reset(self) -> None:
        self._state.point = Point()
        self._say("")

    def _toggle_pin(self) -> None:
        self._state.pin = None if self._state.pin else self._state.point

    def refresh(self) -> None:
        self._pin.label = "Unpin" if self._state.pin else "Pin"
        point = self._state.point
        if point == self._shown:
            return
        self._shown = point
        self._say("")
        if point is not self._slid_to:
            self._show(point)
        for name, entry in self._entries.items():
            entry.show(entry_text(getattr(point, name)))
        self._presets.value = next((k for k, v in PRESETS.items() if v == point), _OWN_VALUES)

    def _show(self, point: Point) -> None:
        """Move the handles. A value beyond a slider's range parks its handle at that end."""
        for name, slider in self._sliders.items():
            span = self._spans[name] = span_for(name, point)
            value = min(max(getattr(point, name), span.start), span.end)
            position = self._positions[name] = span.carried_to(SETTINGS[name].span, value)
            if position != slider.value:
                slider.value = position
