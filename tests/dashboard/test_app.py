"""Data flow one way: the state is completed first, and drawing only reads it."""

import pytest

from dashboard.app import App
from dashboard.cards.card import new_card
from dashboard.components.visit import Visit
from dashboard.contents.registry import IN_LESSONS
from dashboard.state.options import State
from dashboard.state.point import Point


def test_drawing_a_card_changes_no_state():
    visit, changes = Visit.of(State(n=20)), []
    for source in (visit.state, visit.store):
        source.param.watch(changes.append, list(source.param), onlychanged=False)
    for key in IN_LESSONS:
        new_card(key, visit, in_lesson=True).refresh()
    assert changes == []


@pytest.mark.parametrize("view", State.param.view.objects)
def test_a_change_is_drawn_once_and_writes_nothing_back(view, monkeypatch):
    app, changes, drawn = App({}), [], []
    refresh = app.refresh

    def watched_refresh():
        watcher = app.state.param.watch(changes.append, list(State.param), onlychanged=False)
        refresh()
        app.state.param.unwatch(watcher)
        drawn.append(app.state.view)

    monkeypatch.setattr(app, "refresh", watched_refresh)
    app.state.param.update(view=view, point=Point(tau=0.0))
    assert (drawn, changes) == ([view], [])


def test_a_simulated_sample_stays_while_the_sliders_move():
    app = App({"tau": "-1"})
    assert app.state.truth is None
    app.state.view = "data"
    data = app.visit.store.data
    app.state.point = Point()
    assert app.state.truth == Point(tau=-1.0)
    assert app.visit.store.data is data
