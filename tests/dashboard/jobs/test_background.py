import asyncio
import threading
from types import SimpleNamespace

import pytest

from dashboard.jobs import background
from dashboard.jobs.background import Background
from esn2core import InputError
from tests.dashboard.loops import run_apart


@pytest.fixture
def page(monkeypatch):
    """A served page whose callbacks run on the current event loop."""

    def call(callback):
        if asyncio.iscoroutine(result := callback()):
            tasks.append(asyncio.ensure_future(result))

    tasks = []
    document = SimpleNamespace(
        session_context=True,
        add_next_tick_callback=lambda work: asyncio.get_running_loop().call_soon(call, work),
    )
    state = SimpleNamespace(curdoc=document, onload=lambda callback: callback())
    monkeypatch.setattr(background, "pn", SimpleNamespace(state=state))


def steps(name, done, gate=None):
    for piece in (None, f"coarse {name}", None, f"fine {name}"):
        assert gate is None or gate.wait(20)
        done.append(piece)
        yield piece


async def until(condition):
    async with asyncio.timeout(20):
        while not condition():
            await asyncio.sleep(0.001)


def test_off_a_page_it_waits_and_remembers():
    done, work = [], Background(None)
    assert work.latest(1, steps(1, done), wait=False) == ("fine 1", True, True)
    assert work.latest(1, steps(1, done), wait=False).value == "fine 1"
    assert len(done) == 4


def test_an_earlier_result_never_passes_as_current_and_outdated_work_stops(page):
    async def visit():
        done, seen, gate, key = [], [], threading.Event(), 1

        def ask():
            seen.append(work.latest(key, steps(key, done, gate), wait=False))

        work = Background(ask)
        ask()
        await asyncio.sleep(0.01)  # the loop runs while the thread is held up
        key = 2
        ask()
        gate.set()
        await until(lambda: seen[-1].is_final)
        return done, seen

    done, seen = run_apart(visit())
    assert seen[:3] == [(None, False, False)] * 2 + [("coarse 1", False, False)]
    assert all(str(each.value).endswith("2") == each.is_current for each in seen)
    assert seen[-1] == ("fine 2", True, True)
    assert "fine 1" not in done


def test_an_error_reaches_the_card(page):
    def failing():
        yield None
        raise InputError("no maximum")

    async def visit():
        arrived = []
        work = Background(lambda: arrived.append(True))
        work.latest(1, failing(), wait=False)
        await until(lambda: arrived)
        work.latest(1, failing(), wait=False)

    with pytest.raises(InputError, match="no maximum"):
        run_apart(visit())
