"""What a lesson may change, and what it must leave to the visitor."""

import pytest

from dashboard.app import App
from dashboard.state.data import work
from dashboard.state.links import parse_query
from dashboard.state.point import Point
from tests.dashboard.screen import cards_of, words_on
from tests.dashboard.state.data.test_store import HeldQueue, finish

OWN_FIT = "view=data&data_part=fit&n=30&seed=4"
OWN_RUN = "view=data&data_part=experiment&n=30&repetitions=10&fit_tau=held"
LESSONS = """# Mine
## Fit
Plots: verdict
Setup: n=25&source=simulate
## Run
Plots: experiment
Setup: n=25&repetitions=10&fit_tau=held
"""


@pytest.fixture
def opened(monkeypatch, tmp_path):
    monkeypatch.setattr(work, "QUEUE", HeldQueue())
    (tmp_path / "mine.md").write_text(LESSONS)
    apps = []

    def open_app(link):
        apps.append(App(parse_query(link), lessons=tmp_path))
        return apps[-1]

    yield open_app
    for app in apps:
        app.visit.store.close()


def start(store, task):
    (store.fit if task == "fit" else store.run_experiment)()


@pytest.mark.parametrize("is_finished", [True, False])
@pytest.mark.parametrize(
    ("link", "task", "step"), [(OWN_FIT, "fit", 1), (OWN_RUN, "experiment", 2)]
)
def test_a_lesson_and_the_visitor_each_keep_their_results(opened, link, task, step, is_finished):
    app = opened(link)
    state, store = app.state, app.visit.store
    start(store, task)
    if is_finished:
        finish(store, task)
    own = store._jobs.get(task)

    state.param.update(view="learn", lesson="mine", step=step)
    assert (store.provenance(task), store.running) == (None, {})
    if own:
        own._on_poll(own.job)  # it is still watched, and must not report to the lesson
        assert store.running == {}
    start(store, task)
    finish(store, task)
    assert "25 rows" in words_on(app)

    state.view = "data"
    if own:
        assert not own.job.finished.is_set()
        finish(store, task)
    assert "30 rows" in store.provenance(task).words
    assert store.provenance(task).words in words_on(app)
    assert not store.provenance(task).stale

    state.view = "learn"
    assert "25 rows" in store.provenance(task).words


def test_closing_the_page_ends_work_that_was_put_aside(opened):
    app = opened(OWN_FIT)
    store = app.visit.store
    store.fit()
    job = store._jobs["fit"].job
    app.state.view = "learn"
    assert not job.finished.is_set()
    store.close()
    assert job.finished.is_set()


def click(app, x, y):
    cards_of(app)[0].gesture({"drag": [x, y]})
    return app.state.point


def test_a_click_in_a_lesson_moves_only_what_has_a_slider(opened):
    app = opened("view=learn&lesson=7-cost")
    before, axes = app.state.point, cards_of(app)[0].content.plane
    at = (0, -3) if axes.y == "tau" else (-3, 0)
    assert click(app, *at) == before._replace(alpha1=1)
    app.state.controls = "all"
    assert click(app, *at) == before._replace(alpha1=1, tau=-3)


def test_a_drag_on_the_shape_map_keeps_the_hidden_parameters(opened):
    app = opened("view=learn&lesson=8-removing&step=3")
    after = click(app, 1.0, 1.2)
    assert after == Point(Omega12=0, alpha1=after.alpha1, alpha2=0, tau=after.tau)
    assert [after.distribution.skewness()[0]] == pytest.approx([1.0], abs=1e-3)


def test_a_click_that_no_slider_can_follow_says_why(opened, monkeypatch):
    app, notices = opened("view=learn&lesson=7-cost"), []
    monkeypatch.setattr(type(app.visit.browser), "notify", lambda _, text: notices.append(text))
    before, axes = click(app, 0, 0), cards_of(app)[0].content.plane
    assert click(app, *((0, -3) if axes.y == "tau" else (-3, 0))) == before
    assert ["All controls" in notice for notice in notices] == [True]
