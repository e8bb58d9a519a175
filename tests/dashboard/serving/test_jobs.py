import time
from functools import partial

import pytest

from dashboard.serving import tasks
from dashboard.serving.jobs import Queue
from dashboard.state import store
from dashboard.state.options import State
from dashboard.state.point import Point
from esn2core import sampling_experiment

ENDLESS = partial(sampling_experiment, tuple(Point()), 2000, 5000)


def finished(job):
    assert job.finished.wait(60)
    return job


def test_a_result_and_a_refusal_come_back_from_the_worker():
    queue = Queue()
    good = queue.submit(partial(tasks.read, b"a,b\n1,5\n4,2\n2,9\n8,3\n7,7\n", "x.csv", {}))
    bad = queue.submit(partial(tasks.read, b"", "x.csv", {}))
    assert finished(good).result.numeric_columns == ("a", "b")
    assert "is empty" in finished(bad).error


def test_work_past_the_limit_waits_and_then_is_refused():
    queue = Queue(running=1, waiting=1)
    first, second = queue.submit(ENDLESS), queue.submit(ENDLESS)
    try:
        with pytest.raises(ValueError, match="already has 2 jobs"):
            queue.submit(ENDLESS)
        deadline = time.monotonic() + 60
        while not first.progress and time.monotonic() < deadline:
            time.sleep(0.05)
        assert 0 < first.progress < 1
        assert (second.running, queue.ahead_of(second)) == (False, 1)
        first.cancel()
        while not second.running and time.monotonic() < deadline:
            time.sleep(0.05)
        assert (first.error, second.running) == ("Cancelled.", True)
    finally:
        first.cancel()
        second.cancel()


def test_a_job_that_overruns_or_crashes_says_so():
    assert "limit of 0.2 seconds" in finished(Queue(seconds=0.2).submit(ENDLESS)).error
    assert "unexpectedly" in finished(Queue().submit(partial(len, []))).error


def test_uploads_are_admitted_within_the_servers_budget():
    stores = [store.DataStore(State()) for _ in range(5)]
    try:
        assert [each.admit("x.csv", store.MAX_BYTES) for each in stores] == [True] * 4 + [False]
        assert "as many uploads as it may" in stores[-1].status.text
        stores[0].close()
        assert stores[-1].admit("x.csv", store.MAX_BYTES)
    finally:
        for each in stores:
            each.close()
