import pytest

from dashboard.app import App
from dashboard.cards.data.best_fit import VerdictCard
from dashboard.cards.data.common import status_html
from dashboard.serving import tasks
from dashboard.serving.jobs import Job
from dashboard.state import store as module
from dashboard.state.options import State
from dashboard.state.point import Point
from dashboard.state.store import MAX_BYTES, DataStore
from esn2core import InputError
from tests.dashboard.loops import run_apart

SAMPLE = Point().distribution.rvs(40, random_state=1).round(3)
FILE = "".join(["a,b,c\n", *(f"{a},{b},{a * b:.3f}\n" for a, b in SAMPLE), "1,2,-200\n"]).encode()


class HeldQueue:
    """Does a job in this process, when the test says so."""

    def submit(self, task, *arguments):
        job = Job()
        job.running, job.arguments = True, arguments
        return job


def poll(store, task):
    run_apart(store._work[task]._poll())


def finish(store, task):
    job = store._work[task].job
    try:
        job.result = getattr(tasks, task)(lambda *_: None, *job.arguments)
    except InputError as error:
        job.error = str(error)
    job.finished.set()
    poll(store, task)


@pytest.fixture
def visit(monkeypatch):
    monkeypatch.setattr(module, "QUEUE", HeldQueue())
    visit = App({"view": "data", "source": "upload"}).visit
    visit.store.receive("x.csv", FILE, {})
    finish(visit.store, "read")
    yield visit
    visit.store.close()


def test_a_refusal_outlasts_a_running_fit_which_goes_on(visit):
    store = visit.store
    store.fit()
    assert not store.admit("huge.csv", 60 * 2**20)
    poll(store, "fit")
    assert "huge.csv is 60.0 MB" in status_html(store)
    assert "Fitting" in status_html(store)
    with pytest.raises(InputError, match="The fit is running"):
        VerdictCard(visit).contents()
    finish(store, "fit")
    assert store.current_fit.analysis.fit.n == 41
    assert "huge.csv is 60.0 MB" in status_html(store)


def test_only_a_file_that_is_taken_ends_the_fit(visit):
    store = visit.store
    store.fit()
    store.receive("one.csv", b"a;x\n1;u\n4;v\n2;w\n8;x\n7;y\n", {})
    finish(store, "read")
    assert ("two numeric columns" in store.notice.text, list(store.running)) == (True, ["fit"])
    assert (store.preview.names, store.upload.columns) == (("a", "x"), ("a", "b"))
    store.receive("x.csv", FILE, {})
    finish(store, "read")
    assert store.running == {}


def test_the_chosen_columns_outlast_a_new_option_but_not_a_new_file(visit):
    store = visit.store
    store.choose_columns(("a", "c"))
    store.read({"missing": ["-200"]})
    finish(store, "read")
    assert (store.upload.columns, len(store.upload.values)) == (("a", "c"), 40)
    store.receive("y.csv", FILE, {})
    finish(store, "read")
    assert store.upload.columns == ("a", "b")


def test_uploads_are_admitted_within_the_servers_budget():
    stores = [DataStore(State()) for _ in range(5)]
    try:
        assert [each.admit("x.csv", MAX_BYTES) for each in stores] == [True] * 4 + [False]
        assert "as many uploads as it may" in stores[-1].notice.text
        stores[0].close()
        assert stores[-1].admit("x.csv", MAX_BYTES)
    finally:
        for each in stores:
            each.close()
