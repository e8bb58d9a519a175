"""Whatever a visitor does in whatever order, the page shows one file with that file's numbers."""

import random
import re

import numpy as np
import pytest

from dashboard.app import App
from dashboard.components.browser import FilePicker
from dashboard.components.source import preview_html
from dashboard.report import document
from dashboard.state.data import work
from dashboard.state.data.selection import Selection
from dashboard.state.data.store import DataStore
from dashboard.state.options import State
from dashboard.state.point import Point
from esn2core import InputError
from esn2core.samples import read_table
from tests.dashboard.fits import fit_now
from tests.dashboard.screen import showing, words_on
from tests.dashboard.state.data.test_store import HeldQueue, finish, poll, widget

PICKED = Selection(("score", "hours"))


def survey(year, mean):
    """Its default columns are refused, because the year is constant."""
    scores, hours = np.random.default_rng(year).normal([mean, 20], 4, (30, 2)).round(1).T
    rows = (f"{year},{s},{h},{60 * h:.0f},{h - 20:.1f}" for s, h in zip(scores, hours, strict=True))
    return "\n".join(["year,score,hours,minutes,extra", *rows]).encode()


FILES = [
    survey(2023, 50),
    survey(2024, 80),
    survey(2025, 20).replace(b"2025,", b"").replace(b"year,", b""),
    b"u,v\n1.5,7\n2,7\n3,7\n5,7\n8,7\n9,7\n",
    b"",
]


@pytest.fixture
def opened(monkeypatch):
    monkeypatch.setattr(work, "QUEUE", HeldQueue())
    apps = []

    def open_app(**link):
        apps.append(App({"view": "data", "source": "upload", **link}))
        return apps[-1]

    yield open_app
    for app in apps:
        app.visit.store.close()


def send(store, content):
    store.receive("survey.csv", content, {})
    finish(store, "read")


@pytest.fixture
def app(opened):
    app = opened(data_part="fit")
    send(app.visit.store, FILES[0])
    app.visit.store.choose(PICKED)
    return app


def labels(app):
    return [getattr(item, "label", "") for item in showing(app.layout)]


def test_the_next_year_loads_with_the_picked_columns_and_its_own_mean(app):
    store = app.visit.store
    fit_now(app)
    send(store, FILES[1])
    assert (store.selection, store.current_fit, store.notice.text) == (PICKED, None, "")
    assert fit_now(app).analysis.summary.estimate[0] == pytest.approx(80, abs=2)


@pytest.mark.parametrize("part", ["hand", "fit", "information"])
def test_the_cards_name_the_file_that_has_no_data_yet(opened, part):
    app = opened(data_part=part)
    send(app.visit.store, FILES[0])
    assert re.search(r"Choose other columns of\ssurvey.csv", words_on(app))
    assert "Choose a file with" not in words_on(app)


def test_options_set_before_the_first_file_apply_to_it(opened):
    app = opened()
    widget(app, "header").enter("0")
    widget(app, "delimiter").value = "comma"
    [picker] = app.layout.select(FilePicker)
    picker._on_file("survey.csv", FILES[2])
    assert app.visit.store.latest_file.options == {"header": 0, "delimiter": "comma"}


def test_default_columns_carry_over_when_the_new_defaults_are_refused(opened):
    store = opened().visit.store
    send(store, FILES[2])
    send(store, FILES[1])
    assert store.data.values[:, 0].mean() == pytest.approx(80, abs=2)


def test_a_refused_option_loses_neither_the_columns_nor_the_fit(app):
    store = app.visit.store
    store.fit()
    finish(store, "fit")
    widget(app, "encoding").enter("no such")
    finish(store, "read")
    assert "survey.csv cannot be read" in words_on(app)
    assert not re.search("Results for|first rows of", words_on(app))
    widget(app, "encoding").enter("")
    finish(store, "read")
    assert (store.selection, store.current_fit) == (PICKED, store.best_fit)


def act(app, choose):
    store = app.visit.store

    def end_reading():
        if "read" in store.running:
            finish(store, "read")

    def cancel():
        store.cancel()
        for task in list(store.running):
            poll(store, task)

    def pick():
        if store.source_table:
            names = store.source_table.numeric_columns
            role = choose(["columns", "columns", "covariates", "log"])
            store.choose(store.selection.changed(**{role: (choose(names),)}))

    actions = [
        lambda: store.receive("survey.csv", choose(FILES), {}),
        lambda: send(store, choose(FILES)),
        lambda: store.read(choose([{}, {"missing": ["20.1"]}, {"delimiter": "tab"}])),
        end_reading,
        end_reading,
        lambda: setattr(app.state, "source", choose(["upload", "upload", "engel"])),
        lambda: setattr(app.state, "view", "learn"),
        pick, pick, cancel, store.open_refused, store.fit,
    ]  # fmt: skip
    choose(actions)()
    app.state.view = "data"


@pytest.mark.parametrize("seed", range(3))
def test_in_any_order_the_rows_options_columns_and_data_are_of_one_file(opened, seed):
    app, choose, checked = opened(data_part="fit"), random.Random(seed).choice, 0
    store = app.visit.store
    for _ in range(60):
        act(app, choose)
        if store.is_fitting:
            assert store._jobs["fit"].job.arguments[0] is store.data.sample
        if app.state.source != "upload" or not store.data_if_any or "read" in store.running:
            continue
        checked, file = checked + 1, store.latest_file
        table = read_table(file.content, file.name, **file.options)
        np.testing.assert_array_equal(store.data.values, store.selection.sample_of(table).values)
        [shown] = app.layout.select(lambda item: "preview" in item.css_classes)
        assert shown.object == preview_html(store.upload.preview, sum(store.selection, ()))
        assert store.upload.preview.rows == table.first_rows
        assert widget(app, "missing").text == "".join(file.options.get("missing", ()))
        assert widget(app, "Y₁").value == store.selection.columns[0]
    assert checked


def test_a_fit_of_another_source_is_not_announced_and_waits_for_its_data(app):
    store = app.visit.store
    store.fit()
    app.state.source = "engel"
    assert "Press Fit" in words_on(app)
    finish(store, "fit")
    assert "Results for" not in words_on(app)
    app.state.source = "upload"
    assert "Results for survey.csv" in words_on(app)


def test_collinear_covariates_are_refused_when_they_are_picked(app):
    store = app.visit.store
    store.choose(Selection(("score",), ("hours",)))
    store.choose_covariates(("hours", "minutes"))
    assert re.search("Not changed: .*'minutes' is collinear with .*'hours'", words_on(app))
    assert store.data.covariates == ("hours",)


@pytest.mark.parametrize(
    "success",
    [
        lambda app: app.visit.store.choose(Selection(("score",))),
        lambda app: app.visit.store.fit(),
        lambda app: send(app.visit.store, FILES[1]),
        lambda app: setattr(app.state, "source", "engel"),
        lambda app: setattr(app.state, "data_part", "experiment"),
    ],
)
@pytest.mark.parametrize(
    "refusal",
    [
        lambda store: store.choose(Selection(("extra",), (), ("extra",))),
        lambda store: store.admit("huge.csv", 2**30),
        lambda store: send(store, b""),
    ],
)
def test_a_later_success_ends_a_refusal(app, refusal, success):
    refusal(app.visit.store)
    assert re.search("Not changed|not loaded", words_on(app))
    success(app)
    assert not re.search("Not changed|not loaded", words_on(app))


def test_a_full_queue_says_that_the_file_was_not_loaded(app, monkeypatch):
    def submit(*_):
        raise InputError("The server is full.")

    monkeypatch.setattr(work.QUEUE, "submit", submit)
    app.visit.store.receive("new.csv", FILES[1], {})
    assert "new.csv was not loaded: The server is full. Still in use: survey" in words_on(app)
    assert app.visit.store.latest_file.name == "survey.csv"


def test_a_fit_and_an_experiment_run_together_and_cancel_ends_the_one_on_show(app):
    store = app.visit.store
    store.run_experiment()
    store.fit()
    store.run_experiment()
    assert set(store.running) == {"fit", "experiment"}
    widget(app, "Cancel").clicks += 1
    poll(store, "fit")
    poll(store, "experiment")
    assert list(store.running) == ["experiment"]


@pytest.mark.parametrize("part", ["hand", "information"])
def test_moving_the_sliders_to_the_data_keeps_a_held_tau(app, part):
    state = app.state
    fit_now(app)
    state.param.update(fit_tau="held", point=Point(tau=-1.5))
    state.data_part = part
    assert (state.point.xi1, state.point.tau) == (pytest.approx(50, abs=2), -1.5)
    state.point = Point(tau=2.0)
    widget(app, "Sliders to the normal fit").clicks += 1
    assert (state.point.alpha1, state.point.tau) == (0, 2)


@pytest.mark.parametrize(
    ("link", "offered"),
    [
        ({"source": "farms", "n": "50", "seed": "8"}, []),
        ({"source": "farms", "n": "50", "inefficiency": "half-normal"}, ["Save efficiencies"]),
        (
            {"source": "engel_curve", "log": "none", "inefficiency": "half-normal"},
            ["Save inefficiencies"],
        ),
    ],
)
def test_only_a_table_with_numbers_can_be_saved(opened, link, offered):
    app = opened(data_part="fit", frontier="production", **link)
    table = fit_now(app).frontier.to_frame()
    assert [label for label in labels(app) if label.endswith("efficiencies")] == offered
    assert table.notna().any(axis=None) == bool(offered)


def test_the_report_follows_the_choices_on_the_page(monkeypatch):
    monkeypatch.setattr(work, "QUEUE", HeldQueue())
    state = State(source="engel", goodness="joint", zoom={"sample_kurtosis": (-0.5, 77.125)})
    store = DataStore(state)
    store.fit()
    finish(store, "fit")
    store.write_report(print)
    text = document.task(print, *store._jobs["report"].job.arguments)
    store.close()
    assert ("share of rows inside" in text, "77.125" in text) == (True, True)
