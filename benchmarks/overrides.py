"""The share of a task's time that each override of a library's private part saves.

    OPENBLAS_NUM_THREADS=1 python -m benchmarks.overrides [--only PART ...]

The task is timed with and without the override in turns, so that both meet the same machine.
Each figure is the median of three runs, and the range of the runs follows it.
"""

import argparse
import asyncio
import gc
import itertools
import re
import shutil
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pkgutil import resolve_name
from statistics import median

import numpy as np
from bokeh.document import Document
from playwright.sync_api import Browser, CDPSession, Page, sync_playwright

from benchmarks.browser import FLAGS, RECORDER, settled
from benchmarks.classroom import rush
from benchmarks.servers import Served, serving
from benchmarks.visitor import Visitor
from dashboard import cli
from dashboard.app import App
from dashboard.rendering import private
from dashboard.rendering.assets import asset
from dashboard.server.arrivals import Arrivals
from dashboard.server.private import OVERRIDES, make_models_cheaper

VIEWS = ("explore", "singularity")
RUNS = 3
KEYS = ("PageDown", "PageUp")
# Lets one page switch each override on and off, since two pages differ by more than most save.
SWITCHES = """{
  const define = Object.defineProperty
  window.switches = {nothing() {}}
  Object.defineProperty = (owner, name, member) => {
    if ((member.value ?? member.get)?.name != "guarded") return define(owner, name, member)
    const own = Object.getOwnPropertyDescriptor(owner, name), views = []
    switches[name] = (on) => on || own ? define(owner, name, on ? member : own) : delete owner[name]
    if (name != "set_base") return define(owner, name, member)
    // This one acts once on each view, by giving it methods of its own.
    switches[name] = (on) => views.forEach(([view, added]) =>
      on ? member.value.call(view) : added.forEach((key) => delete view[key]))
    return define(owner, name, {configurable: true, value() {
      const before = Object.keys(this)
      member.value.call(this)
      views.push([this, Object.keys(this).filter((key) => !before.includes(key))])
    }})
  }
}"""
# How a server of its own does without each of these.
REMOVALS: dict[str, Callable[[], None]] = {
    "nothing": lambda: None,
    "_debounce": lambda: delattr(private.LiveSlider, "_debounce"),
    "queue": lambda: setattr(Arrivals, "turn", lambda _: asyncio.sleep(0)),
}


def compare(
    name: str,
    tasks: Sequence[str],
    seconds: Callable[[bool, str], Sequence[float]],
    pairs: int,
    screens: Sequence[str] = VIEWS,
) -> None:
    """`seconds(on, screen)` times each task. A run is the median over `pairs` pairs of timings.

    Each timing is the mean over the screens.
    """
    timings = []
    for turn in range(RUNS * pairs):
        order = (turn % 2 == 0, turn % 2 == 1)
        each = [{on: seconds(on, screen) for on in order} for screen in screens]
        timings.append({on: np.mean([pair[on] for pair in each], axis=0) for on in order})
    for index, task in enumerate(tasks):
        shares = [1 - pair[True][index] / pair[False][index] for pair in timings]
        runs = [median(shares[run * pairs : (run + 1) * pairs]) for run in range(RUNS)]
        used, plain = (median(pair[on][index] for pair in timings) for on in (True, False))
        print(
            f"{name:24}{task:36}{median(runs):7.1%} ({min(runs):.1%} to {max(runs):.1%}); "
            f"{used:.3f} s with, {plain:.3f} s without",
            flush=True,
        )


@contextmanager
def serving_without(name: str, *options: str) -> Iterator[Served]:
    with serving("benchmarks.overrides", "without", name, "serve", *options) as server:
        yield server


def page_seconds(view: str) -> float:
    """The server's time to build and serialise a page."""
    start = time.process_time()
    document = Document()
    App({"view": view}).layout.server_doc(document, location=False)
    document.to_json()
    return time.process_time() - start


def in_python() -> None:
    places = [(resolve_name(t.rpartition(".")[0]), t.rpartition(".")[2]) for t in OVERRIDES]
    plain = {place: getattr(*place) for place in places}
    make_models_cheaper()
    fast = {place: getattr(*place) for place in places}

    def seconds(name: str, on: bool, view: str) -> list[float]:
        for place in places:
            setattr(*place, fast[place] if on or place[1] != name else plain[place])
        return [page_seconds(view)]

    for view in VIEWS:
        page_seconds(view)
    gc.disable()
    for name in [*(name for _, name in places), "nothing"]:
        gc.collect()
        gc.freeze()
        compare(name, ["the server builds a page"], partial(seconds, name), pairs=10)
    gc.enable()


@contextmanager
def chromium() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"), args=FLAGS)


def watched(page: Page) -> CDPSession:
    page.add_init_script(RECORDER + SWITCHES)
    session = page.context.new_cdp_session(page)
    session.send("Performance.enable", {"timeDomain": "threadTicks"})
    return session


def busy_seconds(session: CDPSession) -> float:
    """Of the page's main thread."""
    metrics = session.send("Performance.getMetrics")["metrics"]
    return float(next(each["value"] for each in metrics if each["name"] == "TaskDuration"))


def step_seconds(page: Page, session: CDPSession, key: str) -> float:
    paints, start = page.evaluate("record.paints.length"), busy_seconds(session)
    page.keyboard.press(key)
    page.wait_for_function(f"record.paints.length > {paints}", polling=50)
    page.wait_for_timeout(50)
    return busy_seconds(session) - start


def opened(browser: Browser, server: Served, view: str) -> tuple[Page, CDPSession]:
    page = browser.new_page(viewport={"width": 1440, "height": 900})
    session = watched(page)
    page.goto(f"{server.url}?view={view}")
    settled(page, 1000)
    page.get_by_role("slider", name="τ").focus()
    return page, session


def there_and_back(page: Page, session: CDPSession) -> float:
    """The seconds of one step. The steps are long, so that the axes change too."""
    return sum(step_seconds(page, session, key) for key in KEYS) / len(KEYS)


def in_the_browser() -> None:
    script = asset("private.js")
    savers = script[script.index("function speedUpBokeh") : script.index("function paceSliders")]
    names = re.findall(r'override\("[^"]+", "\w+", "(\w+)"', savers)
    with serving("dashboard", "serve") as server, chromium() as browser:
        pages = {view: opened(browser, server, view) for view in VIEWS}

        def switch(name: str, on: bool, view: str) -> None:
            pages[view][0].evaluate("([name, on]) => { switches[name](on) }", [name, on])

        def seconds(name: str, on: bool, view: str) -> list[float]:
            switch(name, on, view)
            return [there_and_back(*pages[view])]

        for name in [*names, "nothing"]:
            compare(name, ["the browser draws a step"], partial(seconds, name), pairs=10)
            for view in VIEWS:
                switch(name, True, view)


def of_debounce() -> None:
    """This override shortens a wait, so it is timed by the clock."""
    values = (step / 100 for step in itertools.count(1))
    with (
        serving_without("nothing") as ours,
        serving_without("_debounce") as plain,
        asyncio.Runner() as runner,
    ):
        visitors = {
            (on, view): runner.run(Visitor.open(server.url, view=view))
            for on, server in ((True, ours), (False, plain))
            for view in VIEWS
        }

        def seconds(on: bool, view: str) -> list[float]:
            return [runner.run(visitors[on, view].slide("τ", next(values)))[0]]

        compare("_debounce", ["a slider's reply arrives"], seconds, pairs=10)


async def drag_lag(visitor: Visitor, start: float, *, paced: bool) -> float:
    """Seconds from the end of a drag to its last picture, for a browser at 60 frames a second."""
    values, began = [round(start + i / 100, 2) for i in range(120)], time.monotonic()
    if paced:
        frame = -1
        while frame < len(values) - 1:
            # Wait for a new value, because the server does not answer one that it already has.
            await asyncio.sleep(began + (frame + 1) / 60 - time.monotonic())
            frame = min(max(int(60 * (time.monotonic() - began)), frame + 1), len(values) - 1)
            await visitor.slide("τ", values[frame])
    else:
        for frame, value in enumerate(values):
            await asyncio.sleep(began + frame / 60 - time.monotonic())
            visitor.move("τ", value)
        while float((await visitor.reply())["tau"]) != values[-1]:
            pass
    return time.monotonic() - began - (len(values) - 1) / 60


def of_pacing() -> None:
    """`paceSliders` matters when browsers outrun the server, so clients stand in for them."""
    starts = itertools.count(-9, 2)
    with serving("dashboard", "serve") as server, asyncio.Runner() as runner:
        visitors = [runner.run(Visitor.open(server.url, alpha1=1 + seat / 7)) for seat in range(4)]

        async def lags(paced: bool) -> list[float]:
            start = next(starts)
            return [max(await asyncio.gather(*(drag_lag(v, start, paced=paced) for v in visitors)))]

        tasks = ["the last picture follows four drags"]
        compare("paceSliders", tasks, lambda on, _: runner.run(lags(on)), 1, ["explore"])


def of_the_queue() -> None:
    """The queue of arrivals overrides nothing, but it too is only there to shorten a wait."""

    def seconds(on: bool, _: str) -> tuple[float, float]:
        with serving_without("nothing" if on else "queue", "--num-procs", "2") as server:
            arrival = asyncio.run(rush(server, 40))
        return arrival.last_page, arrival.slowest_reply

    tasks = ("the last of 40 pages is ready", "the slowest reply meanwhile")
    compare("the queue of arrivals", tasks, seconds, 1, ["both"])


def main() -> None:
    parts = {
        "python": in_python,
        "browser": in_the_browser,
        "debounce": of_debounce,
        "pacing": of_pacing,
        "queue": of_the_queue,
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=parts, default=parts)
    for part in parser.parse_args().only:
        parts[part]()


if __name__ == "__main__":
    if sys.argv[1:2] == ["without"]:  # from serving_without
        REMOVALS[sys.argv[2]]()
        cli.main(sys.argv[3:])
    else:
        main()
