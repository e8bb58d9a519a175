"""What a recorded step offers: its sliders, and where its clickable values and buttons lead."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from dashboard.components.sliders import CONTROLS
from dashboard.contents.registry import CONTENTS
from dashboard.lessons.steps import NAVIGATION, Step
from dashboard.lessons.values import read_values
from dashboard.recording.limits import MAX_SETTINGS, MAX_SLIDERS
from dashboard.recording.stops import is_same, placed, stops_of
from dashboard.state.data.requests import FitRequest, RunRequest
from dashboard.state.data.store import DataStore
from dashboard.state.data.work import Task
from dashboard.state.links import parse_query, read_value
from dashboard.state.moves import is_shown, moved_towards, symbol_of, system_with, value_of
from dashboard.state.options import State
from dashboard.state.spans import slider_names
from esn2core import InputError

Stock = Callable[[DataStore], None]
_NOT_RECORDED = {*NAVIGATION, "enlarge", "controls"}


class Slider(NamedTuple):
    name: str
    stops: tuple[float, ...]
    start: int


class Changes(NamedTuple):
    """What a click sets, or all that clicks have set since the step opened."""

    options: frozenset[tuple[str, str]] = frozenset()  # link keys, with their texts
    values: frozenset[tuple[str, float]] = frozenset()  # by the names of the step's coordinates


@dataclass(frozen=True)
class Press:
    """One press of Fit or Run. Two that ask for the same are equal."""

    task: Task
    request: str  # in words
    changes: Changes = field(compare=False)


class Setting(NamedTuple):
    """All that decides the pictures, but for the sliders and the theme."""

    changes: Changes = Changes()
    presses: tuple[Press, ...] = ()


class Plan:
    """`opening` holds the state's values as the step opens. `stock` may fill each new store."""

    def __init__(self, step: Step, opening: Mapping[str, Any], stock: Stock | None = None) -> None:
        self.step, self.left_out = step, list[str]()
        self._opening, self._stock = dict(opening), stock
        state = self.start = State(**opening)
        kinds = [CONTENTS[key] for key in step.plots]
        if any(kind.shows_data for kind in kinds):
            if state.source == "simulate" and state.truth is None:
                state.truth = self._opening["truth"] = state.point  # so that the sample stays
            if state.source == "upload" and not stock:
                self.left_out.append("the upload of a file")
        self.tasks = list(dict.fromkeys(kind.result_of for kind in kinds if kind.result_of))
        passages = step.passages.values()
        self.left_out += [f"the link {view}" for each in passages for view in each.views]
        self.clicks = dict(self._clicks([query for each in passages for query in each.values]))
        self.sliders = self._sliders(" ".join(each.words for each in passages))
        self.settings = [Setting()]
        # For each setting, the one that each click's query, and each task, leads to.
        self.following: list[dict[str, int]] = []
        self._explore()

    @property
    def frame_count(self) -> int:
        return len(self.settings) * math.prod(len(slider.stops) for slider in self.sliders)

    def new_store(self, state: State) -> DataStore:
        store = DataStore(state)
        if self._stock:
            self._stock(store)
        return store

    def values_after(self, changes: Changes) -> dict[str, Any]:
        """For `State`, with the point as it opens."""
        defaults = {key: getattr(self.start, key) for key in self._changeable}
        return self._opening | defaults | {k: read_value(k, text) for k, text in changes.options}

    def move(self, state: State, changes: Changes, stops: Sequence[int] = ()) -> None:
        """Put the point where the clicks and the sliders ask, or raise an InputError."""
        slid = {each.name: each.stops[i] for each, i in zip(self.sliders, stops, strict=False)}
        targets = dict(sorted(changes.values)) | slid
        targets = {name: v for name, v in targets.items() if is_shown(name, state.variables)}
        start = self.start.point.shown(state.variables)
        state.shown_point = placed(start, self.start.coordinates, targets)

    def stops_after(self, query: str) -> list[int | None]:
        """Where a click sends each slider, or None if it leaves that one alone."""
        values = dict(self.clicks[query].values)
        return [
            next(i for i, stop in enumerate(slider.stops) if is_same(stop, values[slider.name]))
            if slider.name in values
            else None
            for slider in self.sliders
        ]

    def press(self, changes: Changes, task: Task) -> Press | None:
        """What Fit or Run would ask for, or None if the cards say why it cannot be."""
        state = State(**self.values_after(changes))
        try:
            self.move(state, changes)
            if task == "fit":
                return Press(
                    task, FitRequest.chosen(state, self.new_store(state).data).words, changes
                )
        except InputError:
            return None
        return Press(task, RunRequest.chosen(state).words, changes)

    @property
    def _changeable(self) -> set[str]:
        return {key for click in self.clicks.values() for key, _ in click.options}

    def _clicks(self, queries: list[str]) -> Iterator[tuple[str, Changes]]:
        for query in dict.fromkeys(queries):
            sliders, options = read_values(query)
            texts = {key: text for key, text in parse_query(query).items() if key in options}
            try:
                if unusable := sorted(_NOT_RECORDED & options.keys()):
                    raise InputError(f"a recording cannot change {unusable[0]}")
                values = self._as_sliders(sliders, options.get("variables", self.start.variables))
            except InputError as error:
                self.left_out.append(f"the link set:{query}, because {error}")
            else:
                yield query, Changes(frozenset(texts.items()), frozenset(values.items()))

    def _as_sliders(self, targets: Mapping[str, float], variables: int) -> dict[str, float]:
        """The same move in the step's own coordinates, which a link may not have used."""
        start, coordinates = self.start.point.shown(variables), self.start.coordinates
        if hidden := [name for name in targets if not is_shown(name, variables)]:
            raise InputError(f"{hidden[0]} needs two variables")
        names = slider_names(coordinates)
        if targets.keys() <= set(names):
            return dict(targets)
        point = start
        for name, value in targets.items():
            point = moved_towards(point, system_with(name, coordinates), name, value)
        reached = {name: value_of(point, coordinates, name) for name in names}
        moved = {n for n in names if not is_same(reached[n], value_of(start, coordinates, n))}
        if targets.keys() & {"Omega12", "Sigma12"}:  # also a return to the start
            moved.add("correlation")
        return {name: reached[name] for name in moved}

    def _sliders(self, words: str) -> list[Slider]:
        state, sliders = self.start, []
        clicked = [pair for click in self.clicks.values() for pair in click.values]
        names = self._fewer(self._wanted_sliders(), {name for name, _ in clicked})
        for name in names:
            values = [value for moved, value in clicked if moved == name]
            stops = stops_of(state, name, len(names), values, words)
            if len(stops) > 1:
                start = stops.index(value_of(state.shown_point, state.coordinates, name))
                sliders.append(Slider(name, stops, start))
            else:
                self.left_out.append(f"{self._sliders_of([name])}, which cannot move")
        return sliders

    def _fewer(self, names: list[str], clicked: set[str]) -> list[str]:
        """Of too many sliders, those that a click moves or that the task mentions."""
        if len(names) <= MAX_SLIDERS:
            return names
        task = self.step.passage("do").words
        used = [n for n in names if n in clicked or self._symbols([n]) in task]
        reason = f"because only {MAX_SLIDERS} sliders can be recorded in full"
        if unused := [name for name in names if name not in used]:
            self.left_out.append(f"{self._sliders_of(unused)}, {reason}")
        if len(used) > MAX_SLIDERS:
            self.left_out.append(
                f"the values of {self._symbols(used)} that the text does not name, {reason}"
            )
        return used

    def _wanted_sliders(self) -> list[str]:
        names, controls = slider_names(self.start.coordinates), self.step.controls
        rows = {CONTROLS.get(control): control for control in controls or ()}
        others = [c for row, c in rows.items() if row not in range(len(names)) and c != "play"]
        if others:
            self.left_out.append(f"the control{'s' * (len(others) > 1)} {', '.join(others)}")
        wanted = [name for row, name in enumerate(names) if controls is None or row in rows]
        hidden = [name for name in wanted if not is_shown(name, self.start.variables)]
        if hidden and controls is not None:
            self.left_out.append(f"{self._sliders_of(hidden)}, because the step has one variable")
        wanted = [name for name in wanted if name not in hidden]
        # Each stop would need a fit or a run of its own.
        if "experiment" in self.tasks:
            costly = wanted
        else:
            held = self.start.fit_tau == "held" or "fit_tau" in self._changeable
            costly = [name for name in wanted if self.tasks and held and name == names[-1]]
        if costly:
            button = "Run" if "experiment" in self.tasks else "Fit"
            self.left_out.append(
                f"{self._sliders_of(costly)}, because {button} would have to be computed at every "
                "stop"
            )
        return [name for name in wanted if name not in costly]

    def _sliders_of(self, names: Sequence[str]) -> str:
        return f"the slider{'s' * (len(names) > 1)} of {self._symbols(names)}"

    def _symbols(self, names: Sequence[str]) -> str:
        start = self.start
        return ", ".join(symbol_of(start.coordinates, name, start.variables) for name in names)

    def _explore(self) -> None:
        """Find every setting that clicks and presses can lead to."""
        places = {self.settings[0]: 0}
        for setting in self.settings:  # which grows meanwhile
            ends = {query: self._clicked(setting, click) for query, click in self.clicks.items()}
            ends |= {task: self._pressed(setting, task) for task in self.tasks}
            for end in ends.values():
                if end not in places:
                    places[end] = len(self.settings)
                    self.settings.append(end)
            if len(places) > MAX_SETTINGS:
                raise InputError(
                    f"its clickable values combine in more than {MAX_SETTINGS} ways. Divide them "
                    "among several steps"
                )
            self.following.append({action: places[end] for action, end in ends.items()})

    def _clicked(self, setting: Setting, click: Changes) -> Setting:
        start, slid = self.start, {slider.name for slider in self.sliders}
        options = dict(setting.changes.options) | dict(click.options)
        values = dict(setting.changes.values) | dict(click.values)
        variables = read_value("variables", options.get("variables", str(start.variables)))
        point = start.point.shown(variables)
        changes = Changes(
            frozenset((k, t) for k, t in options.items() if read_value(k, t) != getattr(start, k)),
            frozenset(
                (name, value)
                for name, value in values.items()
                if name not in slid
                and not (
                    is_shown(name, variables) and value == value_of(point, start.coordinates, name)
                )
            ),
        )
        return setting._replace(changes=changes)

    def _pressed(self, setting: Setting, task: Task) -> Setting:
        if not (press := self.press(setting.changes, task)):
            return setting
        earlier = [each for each in setting.presses if each.task == task and each != press]
        others = [each for each in setting.presses if each.task != task]
        # A plot of repeated samples may keep the run before, for comparison.
        kept = earlier[-1:] if task == "experiment" else []
        presses = sorted([*others, *kept, press], key=lambda each: each.task)
        return setting._replace(presses=tuple(presses))
