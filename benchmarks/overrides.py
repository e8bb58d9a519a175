"""What each override of a library's private part saves: the CPU time without it, over that with.

    OPENBLAS_NUM_THREADS=1 python -m benchmarks.overrides [--only python|browser|pacing]

The two take turns, so that both meet the same machine.
"""

import argparse
import asyncio
import gc
import inspect
import re
import shutil
import time
from pkgutil import resolve_name
from statistics import median

from bokeh.document import Document
from playwright.sync_api import CDPSession, Page, sync_playwright

from benchmarks.browser import FLAGS, RECORDER, settled
from benchmarks.servers import serving
from benchmarks.visitor import Visitor
from dashboard.app import App
from dashboard.components.assets import asset
from dashboard.rendering import private
from dashboard.server.private import OVERRIDES, make_models_cheaper

VIEWS = ("explore", "singularity")
ROUNDS = 24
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
SUBCLASSES = (
    (private.Messenger, "_patch_datamodel_ref"),
    (private._OwnSheetsOnly, "_process_param_change"),
)


def page_and_step(view: str) -> tuple[float, float]:
    """The server's seconds to build and serialise a page, and then to answer three slider steps."""
    start = time.process_time()
    document, app = Document(), App({"view": view})
    app.layout.server_doc(document, location=False)
    document.to_json()
    built = time.process_time()
    for tau in (0.1, 0.2, 0.3):
        app.state.point = app.state.point.moved(tau=tau)
    return built - start, time.process_time() - built


def in_python() -> None:
    places = [(resolve_name(t.rpartition(".")[0]), t.rpartition(".")[2]) for t in OVERRIDES]
    plain = {place: inspect.getattr_static(*place) for place in places}
    groups = {f"{owner.__name__}.{name}": [(owner, name)] for owner, name in (*places, *SUBCLASSES)}
    groups |= {"all of the server's": places, "nothing": []}
    make_models_cheaper()
    fast = {place: inspect.getattr_static(*place) for place in (*places, *SUBCLASSES)}
    for view in VIEWS:
        page_and_step(view)
    gc.collect()
    gc.freeze()
    gc.disable()
    print(f"{'without':44}{'page':>6}{'step':>7}")
    for label, group in groups.items():
        ratios = []
        for turn in range(ROUNDS):
            times = {}
            for on in (turn % 4 < 2, turn % 4 >= 2):
                for place in [] if on else group:
                    if place in plain:
                        setattr(*place, plain[place])
                    else:  # the inherited one takes over
                        delattr(*place)
                times[on] = page_and_step(VIEWS[turn % 2])
                for place in group:
                    setattr(*place, fast[place])
            ratios.append([off / on for off, on in zip(times[False], times[True], strict=True)])
        gc.collect()
        gc.freeze()
        page, step = map(median, zip(*ratios, strict=True))
        print(f"{label:44}{page:6.2f}{step:7.2f}", flush=True)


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


def in_the_browser() -> None:
    script = asset("private.js")
    savers = script[script.index("function speedUpBokeh") : script.index("  paceSliders()")]
    names = re.findall(r'override\("[^"]+", "\w+", "(\w+)"', savers)
    with serving("dashboard", "serve") as server, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=FLAGS)
        for view in VIEWS:
            page = browser.new_page(viewport={"width": 1440, "height": 900})
            session = watched(page)
            page.goto(f"{server.url}?view={view}")
            settled(page, 1000)
            page.get_by_role("slider", name="τ").focus()
            for name in ["nothing", *names]:
                ratios = []
                for turn in range(ROUNDS):
                    times = {}
                    for on in (turn % 2 == 0, turn % 2 == 1):
                        page.evaluate("([name, on]) => { switches[name](on) }", [name, on])
                        # Long steps, there and back, so that the axes change too.
                        times[on] = sum(step_seconds(page, session, key) for key in KEYS)
                    ratios.append(times[False] / times[True])
                page.evaluate("name => { switches[name](true) }", name)
                print(f"A step in {view} without {name:24}{median(ratios):6.2f}", flush=True)
            page.close()


async def drag_lag(visitor: Visitor, start: float, *, paced: bool) -> float:
    """Seconds from the end of a drag to its last picture, for a browser at 60 frames a second."""
    values, began = [round(start + i / 100, 2) for i in range(120)], time.monotonic()
    if paced:
        value = None
        while value != values[-1]:
            value = values[min(int(60 * (time.monotonic() - began)), len(values) - 1)]
            await visitor.slide("τ", value)
    else:
        for frame, value in enumerate(values):
            await asyncio.sleep(began + frame / 60 - time.monotonic())
            visitor.move("τ", value)
        while float((await visitor.reply())["tau"]) != values[-1]:
            pass
    return time.monotonic() - began - (len(values) - 1) / 60


def of_pacing() -> None:
    """`paceSliders` matters when browsers outrun the server, so clients stand in for them."""

    async def drag_together(url: str) -> None:
        visitors = [await Visitor.open(url, alpha1=1 + seat / 7) for seat in range(4)]
        for turn, paced in enumerate([True, False] * 3):
            lags = await asyncio.gather(*(drag_lag(v, 2 * turn - 9, paced=paced) for v in visitors))
            print(f"Four drags {'with' if paced else 'without'} pacing end {max(lags):.2f} s late")

    with serving("dashboard", "serve") as server:
        asyncio.run(drag_together(server.url))


if __name__ == "__main__":
    parts = {"python": in_python, "browser": in_the_browser, "pacing": of_pacing}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=parts)
    only = parser.parse_args().only
    for part in [only] if only else parts:
        parts[part]()
