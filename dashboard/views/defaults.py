"""What the open view needs in the state before it can be drawn. Drawing itself only reads."""

import contextlib
import weakref
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from dashboard.contents.registry import CONTENTS
from dashboard.lessons.catalogue import Catalogue, Place
from dashboard.lessons.steps import NAVIGATION
from dashboard.state.data.profiles import Profiled
from dashboard.state.data.store import DataStore
from dashboard.state.links import OPTION_DEFAULTS, OPTION_KEYS, parse_query, read_link, write_link
from dashboard.state.options import State
from dashboard.state.point import Point
from esn2core import InputError, loglik
from esn2core.arrays import FloatArray
from esn2core.exploration.slices import normal_fit

_SETTINGS = ("point", *(key for key in OPTION_KEYS if key not in {*NAVIGATION, "enlarge"}))
# The sliders count as far from the data if their log-likelihood per row is this much below that of
# the normal fit.
_FAR_OFF = 2.0
_ANY = object()


def with_held_tau(state: State, point: Point) -> Point:
    """The point with the sliders' τ, if the fit holds τ there. A normal is the same for any τ."""
    return point._replace(tau=state.point.tau) if state.fit_tau == "held" else point


def normal_point(state: State, rows: FloatArray) -> Point:
    """The sliders at the normal fit to these rows. One column leaves the second variable alone."""
    normal = Point.computed(np.array(Point.of_dp(normal_fit(rows).tolist())))
    point = normal if rows.shape[1] == 2 else state.point.with_univariate(normal)
    return with_held_tau(state, point).checked()


class Defaults:
    """Sets up each lesson step that opens, and gives the Data view a sample and a point.

    Learn keeps separate settings and results. Leaving it restores those that the visitor had
    before, and returning to it resumes the lesson.
    """

    def __init__(
        self, state: State, store: DataStore, catalogue: Catalogue, link_keys: Collection[str]
    ) -> None:
        self._state, self._store, self._catalogue = state, store, catalogue
        self._visited_fit: object = None
        # The data that the sliders were last set for. A link's point is kept for the link's data.
        self._seen_data: object = _ANY if set(link_keys) & set(Point._fields) else None
        self._learning = state.view == "learn"
        self._put_aside: dict[str, Any] = {}
        self.own_query = ""  # the visitor's settings while they are put aside, as a link
        linked = set(link_keys) if self._learning else set()
        own_point = not linked.isdisjoint(Point._fields)
        self._linked = set() if own_point else linked  # these override the first step's setup
        self._opened: Place | None = self._place if own_point else None

    def expect(self, values: Mapping[str, Any]) -> None:
        """Call this before restoring a saved or earlier state, so that no default overwrites it."""
        self._seen_data = _ANY
        if self._learning != (values["view"] == "learn"):
            self._exchange()
        self._opened = (values["lesson"], values["step"]) if self._learning else None

    def recall(self, own_query: str) -> None:
        """Recover the visitor's settings, which the browser kept, after a reload inside Learn."""
        if self._learning and not self._put_aside:
            values = OPTION_DEFAULTS | read_link(parse_query(own_query))[0]
            self._put_aside, self.own_query = {key: values[key] for key in _SETTINGS}, own_query

    @property
    def _place(self) -> Place:
        return self._state.lesson, self._state.step

    def missing_values(self) -> dict[str, Any]:
        """The next values to put in the state, or none once it is complete."""
        state, learning = self._state, self._state.view == "learn"
        if learning and self._place not in self._catalogue.places:
            lesson, step = self._catalogue.fallback(*self._place)
            if self._opened == self._place:
                self._opened = lesson, step
            return {"lesson": lesson, "step": step}
        values = self._exchange() if learning != self._learning else {}
        if learning and self._place != self._opened:
            values |= self._open_step()
        if changes := {key: new for key, new in values.items() if new != getattr(state, key)}:
            return changes
        if state.source == "simulate" and state.truth is None and self._shows_data():
            return {"truth": state.point}  # from now on the sample stays while the sliders move
        if self._seen_data is _ANY and not learning:
            self._seen_data = self._data_key or _ANY
        shows_pair = state.data_part in ("hand", "information") and state.variables == 2
        if state.view != "data" or not (shows_pair or state.data_part == "likelihood"):
            return {}
        estimate = self._new_estimate() if state.data_part == "information" else {}
        return estimate or self._new_data()

    @property
    def _data_key(self) -> object:
        """A simulated sample counts as the same data, however often it is drawn."""
        if self._state.source == "simulate":
            return "simulate"
        return (data := self._store.data_if_any) and weakref.ref(data)

    def _new_data(self) -> dict[str, Any]:
        """Move the sliders to the data if they are far from it, once for each data set."""
        if self._data_key is None:
            return {}
        seen, self._seen_data = self._seen_data, self._data_key
        if seen == self._seen_data or (seen is None and self._state.source == "simulate"):
            return {}
        with contextlib.suppress(InputError):  # the cards then say what is wrong
            of = Profiled.of(self._store.residuals, self._state)
            gap = loglik(normal_fit(of.rows), of.rows) - loglik(of.dp, of.rows)
            if gap > _FAR_OFF * len(of.rows):
                normal = normal_point(self._state, of.rows)
                point = self._state.truth if self._seen_data == "simulate" else normal
                return {"point": with_held_tau(self._state, point).checked()}
        return {}

    def _new_estimate(self) -> dict[str, Any]:
        """Move the sliders to the estimate, once for each fit, unless that changes a held τ."""
        best, state = self._store.current_fit, self._state
        if best and best is not self._visited_fit and len(best.data.columns) == 2:
            self._visited_fit = best
            with contextlib.suppress(InputError):  # the cards then explain why the sliders stay
                if with_held_tau(state, best.estimate) == best.estimate.checked() != state.point:
                    return {"point": best.estimate}
        return {}

    def _exchange(self) -> dict[str, Any]:
        """Swap the lesson's settings and results with the visitor's."""
        self._learning = not self._learning
        values = self._put_aside or ({"pin": None} if self._learning else {})
        self._put_aside = {key: getattr(self._state, key) for key in _SETTINGS}
        self.own_query = write_link(self._state) if self._learning else ""
        self._store.exchange_results()
        return values

    def _open_step(self) -> dict[str, Any]:
        step = self._catalogue.step(self._state)
        linked, self._linked, self._opened = self._linked, set(), self._place
        values = step.opening if step.has_setup else {}
        return {key: value for key, value in values.items() if key not in linked}

    def _shows_data(self) -> bool:
        state = self._state
        if state.view == "learn":
            return any(CONTENTS[key].shows_data for key in self._catalogue.step(state).plots)
        return bool(state.view == "data" and state.data_part != "experiment")
