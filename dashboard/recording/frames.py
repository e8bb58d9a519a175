"""Draws a step in every setting and at every stop of its sliders."""

import json
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import islice, product
from typing import Any, NamedTuple

import numpy as np
from bokeh.embed import json_item

from dashboard.cards.jobs import provenance_message
from dashboard.cards.readout import readout
from dashboard.components import html
from dashboard.contents.content import Content, Plot
from dashboard.contents.registry import CONTENTS, compute
from dashboard.notation import in_symbols
from dashboard.recording.packing import Pack, Part
from dashboard.recording.plan import Plan, Setting
from dashboard.rendering.elements import asked_ranges
from dashboard.rendering.picture import Layer, Picture, blank
from dashboard.rendering.prebuilt import empty_figure
from dashboard.rendering.properties import bokeh_columns
from dashboard.state.data.requests import Provenance
from dashboard.state.data.work import Task
from dashboard.state.options import State
from esn2core import InputError

Stops = tuple[int, ...]  # one for each slider
_FIGURES: dict[str, str] = {}  # by their designs
_TRIED = 27  # frames, at most, from which the size of a recording is estimated


class Trial(NamedTuple):
    size: float  # the bytes that the whole recording will take, roughly
    idle: list[str]  # the sliders that changed nothing


class _Recorder:
    def __init__(self, plan: Plan, themes: Sequence[str]) -> None:
        self.plan, self.themes, self.pack = plan, themes, Pack()
        self._stale: set[Task] = set()  # the results that the open setting has outdated
        self._layers: dict[int, tuple[Layer, Part]] = {}  # holding a layer keeps its id unique

    def open(self, setting: Setting) -> tuple[list[Content], dict[str, str]]:
        """The step's contents after the setting's presses, and what their results came from."""
        plan = self.plan
        state = State(**plan.values_after(setting.changes))
        store = plan.new_store(state)
        contents = [CONTENTS[key](state, store) for key in plan.step.plots]
        origins: dict[str, str] = {}
        for press in setting.presses:
            state.param.update(plan.values_after(press.changes))
            plan.move(state, press.changes)
            try:
                compute(press.task, state, store)
            except InputError as error:
                origins[press.task] = html.message(str(error), "warning")
            for content in contents:  # a plot of repeated samples remembers the runs that it drew
                _drawn(content)
        state.param.update(plan.values_after(setting.changes))
        self._stale = set()
        for task, press in {press.task: press for press in setting.presses}.items():
            if task not in origins and (store.current_fit if task == "fit" else store.experiment):
                if stale := press != plan.press(setting.changes, task):
                    self._stale.add(task)
                origins[task] = provenance_message(Provenance(press.request, stale), task)
        return contents, origins

    def frame(self, contents: Sequence[Content], setting: Setting, stops: Stops) -> Part:
        state, refusal = contents[0].state, ""
        try:
            self.plan.move(state, setting.changes, stops)
        except InputError as error:
            refusal = f"These values cannot be shown: {in_symbols(str(error))}."
        cards = [self._card(content, refusal) for content in contents]
        only, figures = self.plan.step.readout, ""
        if only != () and not refusal:
            figures = readout(
                state.shown_point, state.coordinates, only, state.known, state.chosen_target
            )
        return self.pack.add({"cards": cards, "readout": figures})

    def _card(self, content: Content, refusal: str) -> dict[str, Any]:
        state = content.state
        sentence = "" if refusal or content.needs_two_variables else content.sentence()
        card: dict[str, Any] = {
            "title": content.heading(),
            "sentence": sentence and html.paragraph(sentence),
            "stale": content.result_of in self._stale,
        }
        if not isinstance(content, Plot):
            return card | {"table": html.scrolling(str(_drawn(content, refusal)), content.title)}
        pictures = {}
        for theme in self.themes:
            state.theme = theme
            picture = _drawn(content, refusal)
            assert isinstance(picture, Picture)
            if theme == self.themes[0]:
                card["spoken"] = html.spoken(content.heading(), picture)
            # Exact values at the pointer need the core, so a map's bands give their ranges.
            pictures[theme] = self._picture(replace(picture, reading=None))
        return card | {"pictures": pictures}

    def _picture(self, picture: Picture) -> dict[str, Any]:
        bar = picture.colour_bar
        return {
            "figure": _figure_json(picture),
            "layers": {name: self._layer(layer) for name, layer in picture.layers.items()},
            "legend": html.legend(picture.legend),
            "ranges": asked_ranges(picture),
            "labels": [picture.x.label, picture.y.label],
            "bar": bar
            and {
                "range": [bar.low, bar.high],
                "shades": [shade for shade, _ in bar.ticks],
                "labels": [label for _, label in bar.ticks],
            },
        }

    def _layer(self, layer: Layer) -> Part:
        if id(layer) not in self._layers:
            columns = bokeh_columns(layer)
            if not layer.tooltips:  # which would show digits
                columns |= {
                    name: _single(columns[name]) for name in ("xs", "ys") if name in columns
                }
            self._layers[id(layer)] = layer, self.pack.add(columns)
        return self._layers[id(layer)][1]


def _drawn(content: Content, refusal: str = "") -> Picture | str:
    """The contents, or the reason why there are none."""
    try:
        if not refusal:
            return content.drawn()
    except InputError as error:
        refusal = content.explanation(error)
    if isinstance(content, Plot):
        return blank(refusal, content.state.appearance)
    return html.message(refusal, "muted")


def _figure_json(picture: Picture) -> str:
    """An empty figure of the picture's design."""
    if (design := repr(picture.design())) not in _FIGURES:
        figure = empty_figure(picture)
        for renderer in figure.renderers:
            columns = bokeh_columns(picture.layers[renderer.name])
            renderer.data_source.data = {name: [] for name in columns}
        _FIGURES[design] = json.dumps(json_item(figure))
    return _FIGURES[design]


def _single(paths: Any) -> Any:
    """In single precision, unless that would move a point by a millionth of its path's extent."""
    if not isinstance(paths, np.ndarray):
        return [_single(path) for path in paths]
    if paths.dtype == np.float32 or not (finite := paths[np.isfinite(paths)]).size:
        return paths
    largest, extent = np.abs(finite).max(), np.ptp(finite)
    return paths.astype(np.float32) if 1e-30 < largest < min(16 * extent, 1e30) else paths


def _outwards(plan: Plan) -> Iterator[tuple[Stops, Stops]]:
    """All stops, each after a neighbour that is nearer to the start, and with that neighbour."""
    starts = [slider.start for slider in plan.sliders]
    orders = [
        [*range(each.start, len(each.stops)), *reversed(range(each.start))] for each in plan.sliders
    ]
    for stops in product(*orders):
        nearer = list(stops)
        if away := [i for i, start in enumerate(starts) if stops[i] != start]:
            nearer[away[-1]] += 1 if stops[away[-1]] < starts[away[-1]] else -1
        yield stops, tuple(nearer)


def record(plan: Plan, themes: Sequence[str], advance: Callable[[], object]) -> str:
    """The packed recording. `advance` is called after each frame."""
    recorder, settings = _Recorder(plan, themes), []
    for setting in plan.settings:
        opened, origins = recorder.open(setting)
        drawn: dict[Stops, list[Content]] = {}
        frames = {}
        for stops, nearer in _outwards(plan):
            # As on the served page, axes stay until the picture outgrows them.
            drawn[stops] = [content.continued() for content in drawn.get(nearer, opened)]
            frames[stops] = recorder.frame(drawn[stops], setting, stops)
            advance()
        by_stops = {",".join(map(str, stops)): frame for stops, frame in frames.items()}
        settings.append({"origins": origins, "frames": by_stops})
    return recorder.pack.text(settings)


def trial(plan: Plan, themes: Sequence[str]) -> Trial:
    """From a few frames at the start and the ends of the sliders."""
    recorder, setting = _Recorder(plan, themes), plan.settings[0]
    contents, _ = recorder.open(setting)
    ends = [dict.fromkeys([each.start, 0, len(each.stops) - 1]) for each in plan.sliders]
    frames, first = {}, 0
    for stops in islice(product(*ends), _TRIED):
        frames[stops] = recorder.frame([each.continued() for each in contents], setting, stops)
        first = first or len(recorder.pack.text(None))
    each = (len(recorder.pack.text(None)) - first) / (len(frames) - 1) if plan.sliders else first
    idle = [
        slider.name
        for i, slider in enumerate(plan.sliders)
        if all(f == frames[(*at[:i], slider.start, *at[i + 1 :])] for at, f in frames.items())
    ]
    return Trial(first + each * (plan.frame_count - 1), idle)
