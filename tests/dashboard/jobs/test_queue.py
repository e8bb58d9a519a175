import re
import shutil
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

import dashboard
import esn2core
from dashboard.jobs.queue import Job, Queue
from dashboard.state.point import Point

ENDLESS = ("experiment", tuple(Point()), 2000, 5000, {})


def finished(job):
    assert job.finished.wait(120)
    return job


def test_a_result_and_a_refusal_come_back_from_the_worker():
    queue = Queue()
    good = queue.submit("read", b"a,b\n1,5\n4,2\n2,9\n8,3\n7,7\n", "x.csv", {})
    bad = queue.submit("read", b"", "x.csv", {})
    assert finished(good).result.numeric_columns == ("a", "b")
    assert "is empty" in finished(bad).error


def test_a_backport_beside_an_installed_copy_does_not_hide_the_standard_library(
    tmp_path, monkeypatch
):
    installed = tmp_path / "site-packages"
    for package in (dashboard, esn2core):
        shutil.copytree(Path(package.__file__).parent, installed / package.__name__)
    for name in ("pathlib", "dataclasses"):
        (installed / f"{name}.py").write_text("raise SystemExit('an old backport')")
    (tmp_path / "sitecustomize.py").write_text("print('Welcome', end='', flush=True)")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.setattr(
        "dashboard.jobs.worker.__file__", str(installed / "dashboard/jobs/worker.py")
    )
    job = Queue().submit("read", b"a,b\n1,5\n4,2\n2,9\n8,3\n7,7\n", "x.csv", {})
    assert finished(job).result.numeric_columns == ("a", "b")


def test_work_past_the_limit_waits_and_then_is_refused():
    queue = Queue(running=1, waiting=1)
    first, second = queue.submit(*ENDLESS), queue.submit(*ENDLESS)
    try:
        with pytest.raises(ValueError, match="already has 2 jobs"):
            queue.submit(*ENDLESS)
        deadline = time.monotonic() + 120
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


def test_a_killed_worker_is_logged_and_a_cancelled_one_is_not(caplog):
    queue = Queue()
    killed, cancelled = queue.submit(*ENDLESS), queue.submit(*ENDLESS)
    while not (killed.running and cancelled.running):
        time.sleep(0.01)
    cancelled.cancel()
    killed._process.kill()
    assert "The server's log says why" in finished(killed).error
    [message] = caplog.messages
    assert re.match("The worker for the task 'experiment' (was killed by signal 9|ended)", message)


def test_a_job_that_overruns_or_crashes_says_so():
    assert "limit of 0.2 seconds" in finished(Queue(seconds=0.2).submit(*ENDLESS)).error
    assert "unexpectedly" in finished(Queue().submit("no such task")).error


def test_on_windows_a_worker_starts_below_normal_priority(monkeypatch):
    flags = []

    def start(command, *, creationflags, **options):
        flags.append(creationflags)
        raise OSError("not started")

    monkeypatch.setattr(subprocess, "Popen", start)
    monkeypatch.setattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0x4000, raising=False)
    with pytest.raises(OSError, match="not started"):
        Job().run("fit", ())
    assert flags == [0x4000]


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no nice values")
def test_a_silent_worker_ends_when_its_server_is_killed(tmp_path):
    # This worker's reader waits for ever, so it cannot learn of the death from a failed reply.
    (tmp_path / "sitecustomize.py").write_text(
        "import sys, time\n"
        "if sys.orig_argv[-1].endswith('worker.py'):\n"
        "    import esn2core.samples\n"
        "    def stall(*_): print('stalled', file=sys.stderr, flush=True); time.sleep(300)\n"
        "    esn2core.samples.read_table = stall\n"
    )
    script = (
        f"import os; os.environ['PYTHONPATH'] = {str(tmp_path)!r}\n"
        "from dashboard.jobs.queue import QUEUE\n"
        "QUEUE.submit('read', b'', 'x', {}).finished.wait()"
    )
    with subprocess.Popen([sys.executable, "-c", script], stderr=subprocess.PIPE) as server:
        try:
            assert server.stderr.readline().strip() == b"stalled"
            (worker,) = psutil.Process(server.pid).children()
            assert worker.nice() == 19
        finally:
            server.kill()
        # The worker shares this pipe, which therefore closes only when it has gone.
        try:
            server.communicate(timeout=60)
        except subprocess.TimeoutExpired:
            worker.kill()
            pytest.fail("the worker outlived its server")
