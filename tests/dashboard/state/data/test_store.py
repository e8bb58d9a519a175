import re
from html import escape

import numpy as np
import pytest

from dashboard import notebook
from dashboard.app import App
from dashboard.cards.jobs import status_html
from dashboard.components.browser import Browser, FilePicker
from dashboard.contents.data.best_fit import Verdict
from dashboard.jobs import tasks
from dashboard.jobs.queue import Job
from dashboard.report.document import report_html
from dashboard.state.data import work
from dashboard.state.data.requests import FitRequest
from dashboard.state.data.selection import Selection
from dashboard.state.data.store import DataStore
from dashboard.state.links import parse_query, write_link
from dashboard.state.options import State
from dashboard.state.point import Point
from esn2core import InputError
from esn2core.samples import MAX_BYTES
from tests.dashboard.loops import run_apart
from tests.dashboard.screen import cards_of, words_on

SAMPLE = Point().distribution.rvs(40, random_state=1).round(3)
FILE = "".join(["a,b,c\n", *(f"{a},{b},{a * b:.3f}\n" for a, b in SAMPLE), "1,2,-200\n"]).encode()


class HeldQueue:
    """Does a job in this process, when the test says so."""

    def submit(self, task, *arguments):
        job = Job()
        job.running, job.arguments = True, arguments
        return job


def poll(store, task):
    run_apart(store._jobs[task]._poll())


def finish(store, task):
    job = store._jobs[task].job
    try:
        job.result = getattr(tasks, task)(lambda *_: None, *job.arguments)
    except InputError as error:
        job.error = str(error)
    job.finished.set()
    poll(store, task)


@pytest.fixture
def app(monkeypatch):
    monkeypatch.setattr(work, "QUEUE", HeldQueue())
    app = App({"view": "data", "source": "upload"})
    app.visit.store.receive("x.csv", FILE, {})
    finish(app.visit.store, "read")
    yield app
    app.visit.store.close()


@pytest.fixture
def visit(app):
    return app.visit


def widget(app, label):
    [found] = app.layout.select(lambda item: getattr(item, "label", "") == label and item.visible)
    return found


def offers_saving(app):
    boxes = app.layout.select(
        lambda item: (
            "Save report" in [getattr(inner, "label", "") for inner in getattr(item, "objects", ())]
        )
    )
    return boxes[0].visible


def test_a_refusal_stays_on_show_and_a_running_fit_continues(visit):
    store = visit.store
    store.fit()
    assert not store.admit("huge.csv", 60 * 2**20)
    poll(store, "fit")
    assert "huge.csv was not loaded: it is 60.0 MB" in store.notice.text
    assert "Fitting" in status_html(store)
    with pytest.raises(InputError, match="The fit is running"):
        Verdict(visit.state, visit.store).contents()
    finish(store, "fit")
    assert store.current_fit.analysis.fit.n == 41
    assert "huge.csv was not loaded: it is 60.0 MB" in store.notice.text


def test_only_an_accepted_file_ends_the_fit(visit):
    store = visit.store
    store.fit()
    store.receive("one.csv", b"a;x\n7;u\n7;v\n7;w\n7;x\n7;y\n", {})
    finish(store, "read")
    assert ("constant" in store.notice.text, list(store.running)) == (True, ["fit"])
    store.receive("x.csv", FILE, {})
    finish(store, "read")
    assert store.is_fitting
    store.receive("y.csv", FILE, {})
    finish(store, "read")
    assert (store.running, "The fit was stopped" in store.notice.text) == ({}, True)


def test_the_chosen_columns_outlast_a_new_option_and_a_new_file_that_has_them(visit):
    store = visit.store
    store.choose(Selection(("a", "c")))
    store.read({"missing": ["-200"]})
    finish(store, "read")
    assert (store.data.columns, len(store.data.values)) == (("a", "c"), 40)
    store.receive("y.csv", FILE, {})
    finish(store, "read")
    assert store.data.words == "y.csv (41 rows of a and c)"
    store.receive("z.csv", FILE.replace(b"c", b"d"), {})
    finish(store, "read")
    assert (store.data.columns, "could not be kept" in store.notice.text) == (("a", "b"), True)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"u,v\n1,7\n2,7\n3,7\n5,7\n8,7\n9,7\n", "constant"),
        (b"", "empty"),
        (b"u\n1\n4\n", "few"),
    ],
)
def test_a_fit_after_a_refusal_ends_it_and_says_that_the_data_are_the_earlier_ones(
    app, content, cause
):
    store, app.state.data_part = app.visit.store, "fit"
    store.receive("bad.csv", content, {})
    finish(store, "read")
    assert re.search(f"bad.csv.* was not loaded: .*{cause}.* Still in use: x.csv", words_on(app))
    store.fit()
    finish(store, "fit")
    shown = words_on(app)
    assert ("not loaded" in shown, "from before your last upload" in shown) == (False, True)
    assert "Results for x.csv (41 rows of a and b). Fitted with τ free, α free." in shown

    store.receive("y.csv", FILE, {"missing": ["-200"]})
    finish(store, "read")
    assert not re.search("bad.csv|Results for|last upload", words_on(app))
    assert "y.csv (41 rows of a and b, missing “-200”)" in store.data.words


def test_a_value_with_no_logarithm_is_refused_with_its_line_and_the_data_stay(app):
    store = app.visit.store
    store.choose(Selection(("a",), ("c",), ("c",)))
    first = 2 + int((SAMPLE.prod(axis=1) <= 0).argmax())
    assert re.search(f"Not changed: .*line {first}\\b", words_on(app))
    assert "not loaded" not in words_on(app)
    assert (store.data.columns, store.selection) == (("a", "b"), Selection(("a", "b")))
    assert "log=" not in write_link(app.state)


@pytest.mark.parametrize("content", [None, b"", b"u,v\n1,7\n2,7\n3,7\n5,7\n8,7\n9,7\n"])
def test_the_pickers_describe_the_data_in_use_after_a_refused_or_cancelled_file(app, content):
    store, chosen = app.visit.store, Selection(("c",), ("a",))
    store.choose(chosen)
    store.receive("bad.csv", FILE if content is None else content, {})
    if content is None:
        store.cancel()
        poll(store, "read")
    else:
        finish(store, "read")
    assert (store.latest_file.name, store.upload.preview.file) == ("x.csv", "x.csv")
    assert (store.selection, store.source_table.names) == (chosen, ("a", "b", "c"))
    assert (widget(app, "Y₁").value, store.data.words[:5]) == ("c", "x.csv")
    store.choose(chosen.changed(covariates=("b",)))
    assert store.data.words == "x.csv (41 rows of c given b)"


def test_other_columns_of_a_refused_file_can_be_chosen(app):
    store = app.visit.store
    store.receive("new.csv", b"u,v\n1.5,7\n2,7\n3,7\n5,7\n8,7\n9,7\n", {})
    finish(store, "read")
    widget(app, "Open the refused file instead").clicks += 1
    assert ("constant" in words_on(app), "Still in use" in words_on(app)) == (True, False)
    store.fit()
    assert store.notice.text == "Choose other columns of new.csv, or another file."
    store.read({"decimal": "."})
    finish(store, "read")
    widget(app, "Y₂").value = ""
    assert store.data.words == "new.csv (6 rows of u, decimal “.”)"


def test_reading_options_and_a_frontier_stay_with_their_file(app):
    store, state = app.visit.store, app.state
    widget(app, "missing").enter("-200")
    finish(store, "read")
    state.param.update(frontier="cost", inefficiency="exponential")
    assert "missing “-200”" in store.data.words
    widget(app, "decimal").value = "."
    finish(store, "read")
    assert state.frontier == "cost"
    [picker] = app.layout.select(FilePicker)
    picker._on_file("y.csv", FILE)
    finish(store, "read")
    assert (store.data.words, widget(app, "missing").text) == ("y.csv (41 rows of a and b)", "")
    assert (state.frontier, state.inefficiency, store.running) == ("none", "truncated-normal", {})


@pytest.mark.parametrize("source", ["upload", "penguins"])
def test_undoing_a_change_of_covariates_brings_the_fit_back(app, source):
    store, app.state.source = app.visit.store, source
    if source == "upload":
        chosen = Selection(("c",), ("b", "a"))
    else:
        chosen = Selection(
            ("bill_length_mm",), ("body_mass_g", "year"), ("body_mass_g",), (), ("year",)
        )
    store.choose(chosen)
    store.fit()
    finish(store, "fit")
    for name in chosen.covariates:
        others = tuple(each for each in chosen.covariates if each != name)
        store.choose_covariates(others)
        assert store.current_fit is None
        store.choose_covariates((*others, name))
        assert (store.selection, store.current_fit) == (chosen, store.best_fit)


def test_the_advice_to_set_counts_takes_one_step(app):
    store = app.visit.store
    rows = (f"{length},{1 + length * 7 % 5}" for length in range(20, 40))
    store.receive("table.csv", "\n".join(["length,count", *rows]).encode(), {})
    finish(store, "read")
    assert "set counts to 'count'" in " ".join(store.data.notes)
    app.state.data_part = "fit"
    widget(app, "counts").value = "count"
    assert (store.data.columns, len(store.data.values)) == (("length",), 60)


def test_the_sliders_move_to_distant_data_unless_a_link_set_them():
    app = App({"view": "data"})
    widget(app, "Data").value = "nhanes"
    rows = app.visit.store.data.values
    np.testing.assert_allclose(app.state.point[:2], rows.mean(axis=0))
    assert (app.state.point.alpha1, "too far off" in words_on(app)) == (0, False)
    app.state.point = far = Point(tau=-1.0)
    assert app.state.point == far == App(parse_query(write_link(app.state))).state.point
    for source in ("penguins", "simulate"):
        widget(app, "Data").value = source
    assert app.state.point == Point()
    assert App({"view": "data", "source": "nhanes"}).state.point.xi1 == pytest.approx(
        rows[:, 0].mean()
    )


def test_a_notebooks_link_keeps_its_sliders_however_far_they_are_from_its_data():
    [browser] = notebook.app("xi1=500", data=SAMPLE).select(Browser)
    assert parse_query(browser.query)["xi1"] == "500"


def test_counts_repeat_the_rows_and_the_readers_warning_opens_the_verdict(app):
    store, app.state.data_part = app.visit.store, "fit"
    rows = [f"{'<0' if a < 0 else a},{1 + i % 3}" for i, a in enumerate(SAMPLE[:, 0])]
    store.receive("cut.csv", "\n".join(["<i>tau,times", *rows]).encode(), {})
    finish(store, "read")
    store.choose(store.selection.changed(counts=("times",)))
    store.fit()
    finish(store, "fit")
    best = store.current_fit
    assert best.analysis.fit.n == (1 + np.arange(40) % 3)[SAMPLE[:, 0] >= 0].sum()
    assert "counts “times”" in words_on(app)
    (warning,) = store.data.sample.warnings
    assert "'<i>tau'" in warning
    assert (
        Verdict(app.state, app.visit.store).contents().split("</b> ")[1].startswith(escape(warning))
    )
    assert best.analysis.to_dict()["verdict"].startswith(warning)
    assert escape(warning) in report_html(best)


def test_a_frontier_is_an_option_of_one_column_alone(app):
    store, state = app.visit.store, app.state
    state.param.update(data_part="fit", frontier="cost", inefficiency="exponential")
    assert FitRequest.chosen(state, store.data).request.side is None
    store.choose(Selection(("a",), ("b",)))
    store.fit()
    finish(store, "fit")
    assert [card.content.key for card in cards_of(app)][:4] == [
        "verdict",
        "frontier",
        "efficiencies",
        "estimates",
    ]
    assert "Out of date" not in words_on(app)
    state.inefficiency = "half-normal"
    assert re.search("Out of date.* a cost frontier and exponential", words_on(app))


def test_a_change_of_options_marks_the_fit_until_they_return_or_it_is_fitted_again(app):
    store, state = app.visit.store, app.state

    def marks():
        faded = {"stale" in card.layout.css_classes for card in cards_of(app)}
        return {"Out of date" in words_on(app), not offers_saving(app), *faded}

    state.data_part = "fit"
    store.fit()
    finish(store, "fit")
    state.point = Point(tau=-0.3)
    assert marks() == {False}
    for change, back in [({"penalty": "alpha"}, {"penalty": "none"}), ({"fit_tau": "held"}, {})]:
        state.param.update(change)
        assert marks() == {True}
        assert "Fitted with τ free, α free" in words_on(app)
        state.param.update(back)
        assert marks() == {not back}
    store.fit()
    finish(store, "fit")
    assert (marks(), "τ held at −0.3" in words_on(app)) == ({False}, True)
    state.point = Point(tau=2.0)
    assert marks() == {True}


def test_repeated_samples_name_their_point_and_are_marked_when_it_moves(app):
    store, state = app.visit.store, app.state
    state.param.update(data_part="experiment", n=30, repetitions=10, fit_tau="held")
    store.run_experiment()
    finish(store, "experiment")
    assert "Out of date" not in words_on(app)
    state.point = Point(tau=0.0)
    assert re.search("Out of date.* 30 rows from seed 0, .* τ = 1[.]", words_on(app))


def test_observed_information_opens_at_each_new_estimate_once(app):
    store, state = app.visit.store, app.state
    store.fit()
    finish(store, "fit")
    assert state.point == Point()
    state.data_part = "information"
    assert list(state.point) == store.current_fit.result.chosen.dp.tolist()
    assert "at the estimate" in words_on(app)
    state.point = Point()
    assert (state.point, "not the estimate" in words_on(app)) == (Point(), True)


def test_uploads_are_admitted_within_the_servers_budget():
    stores = [DataStore(State()) for _ in range(5)]
    try:
        assert [each.admit("x.csv", MAX_BYTES) for each in stores] == [True] * 4 + [False]
        assert "no room for more uploads" in stores[-1].notice.text
        stores[0].close()
        assert stores[-1].admit("x.csv", MAX_BYTES)
    finally:
        for each in stores:
            each.close()
