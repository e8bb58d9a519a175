"""The page in Chromium beside plain Bokeh, as ratios from one run.

python -m benchmarks.browser [--rounds 3] [--only PATTERN]
"""

import argparse
import re
import shutil
import time
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

from playwright.sync_api import Browser, Page, sync_playwright

from benchmarks.servers import serving

WIDE_INTERVALS = "Omega12=0.3&alpha1=3&alpha2=0.5&tau=0"
KNOWN_MAP = "view=singularity&known=xi"
# name: the link, the slider, and the share of its track that is attainable to the handle's left
CASES = {
    f"{view} {slider}": (f"view={view}", slider, 1.0)
    for view in ("explore", "singularity")
    for slider in ("τ", "α₁", "ρ")
} | {
    f"{system} {slider}": (f"coordinates={system}&{WIDE_INTERVALS}", slider, share)
    for system, slider, share in [
        ("centred", "τ", 0.5),
        ("centred", "γ₁", 0.6),
        ("cumulant", "s₂", 0.4),
        ("cumulant", "κ", 0.1),
    ]
}
CASES |= {
    "any map τ": (f"{KNOWN_MAP}&map_x=alpha1&map_y=alpha2", "τ", 1.0),
    "any map α₁": (f"{KNOWN_MAP}&map_x=correlation&map_y=tau&maps=eigenvalue", "α₁", 1.0),
    "any map ρ": (f"{KNOWN_MAP}&map_x=alpha1&map_y=tau&maps=n", "ρ", 1.0),
    "known maps τ": (KNOWN_MAP, "τ", 1.0),
    "known maps ρ": (KNOWN_MAP, "ρ", 1.0),
    "known explore τ": ("known=xi", "τ", 1.0),
    "shape map τ": ("view=singularity&singularity_part=removed", "τ", 1.0),
    "far twin α₁": ("view=singularity&singularity_part=lost&twin=far", "α₁", 1.0),
}
SPEED = 55  # pixels a second
TABS = ("Singularity", "Paper", "Data", "Learn")
FLAGS = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]

# Bokeh clears a canvas whenever it paints one. A paint is on screen in the task that follows.
RECORDER = """
window.record = {paints: [], canvases: [], input: 0, repaints: new Map()}
const context = CanvasRenderingContext2D.prototype, wipe = context.clearRect
let waiting = false
context.clearRect = function (...area) {
  if (!record.repaints.has(this)) {
    record.repaints.set(this, [])
    setTimeout(() => record.canvases.push(performance.now()))
  }
  record.repaints.get(this).push(performance.now())
  if (!waiting) setTimeout(() => { waiting = false; record.paints.push(performance.now()) })
  waiting = true
  wipe.apply(this, area)
}
for (const kind of ["keydown", "pointerup", "click"])
  addEventListener(kind, event => (record.input = event.timeStamp), true)
"""
QUIET = """pause => record.paints.at(-1) > record.input - 1000 * (pause > 500)
  && performance.now() - Math.max(record.paints.at(-1), record.input) > pause"""


class Timing(NamedTuple):
    first_paint_ms: float
    step_ms: float
    frames_a_second: float
    last_value_ms: float


def settled(page: Page, pause_ms: int) -> dict[str, Any]:
    """The record, once something has been painted and then nothing for a while."""
    page.wait_for_function(QUIET, arg=pause_ms, polling=50)
    record: dict[str, Any] = page.evaluate("({...record, repaints: [...record.repaints.values()]})")
    return record


def opened(browser: Browser, url: str) -> Page:
    page = browser.new_page(viewport={"width": 1440, "height": 900})
    page.add_init_script(RECORDER)
    page.goto(url)
    return page


def measure(browser: Browser, url: str, name: str | None, share: float = 1.0) -> Timing:
    page = opened(browser, url)
    first_paint = settled(page, 1000)["canvases"][-1]
    slider = page.get_by_role("slider", name=name)
    slider.focus()
    steps = []
    for key in ["ArrowLeft"] * 10 + ["ArrowRight"] * 10:
        page.keyboard.press(key)
        record = settled(page, 150)
        steps.append(record["paints"][-1] - record["input"])

    handle = slider.bounding_box()
    assert handle
    x, y = handle["x"] + handle["width"] / 2, handle["y"] + handle["height"] / 2
    track = page.locator(".noUi-base", has=slider).bounding_box()
    assert track
    length = min(x - track["x"], share * track["width"], 2 * SPEED)  # a short drag turns back
    page.mouse.move(x, y)
    page.mouse.down()
    began, start = page.evaluate("performance.now()"), time.monotonic()
    while (elapsed := time.monotonic() - start) < 2:
        page.mouse.move(x - length + abs(SPEED * elapsed % (2 * length) - length), y)
        time.sleep(1 / 60)
    page.mouse.up()
    record = settled(page, 1000)
    page.close()
    frames = max(sum(began < at <= record["input"] for at in one) for one in record["repaints"])
    rate = 1000 * frames / (record["input"] - began)
    return Timing(first_paint, median(steps), rate, max(0, record["paints"][-1] - record["input"]))


def tab_times(browser: Browser, url: str) -> list[float]:
    page, times = opened(browser, url), []
    settled(page, 1000)
    for tab in TABS:
        before = len(page.evaluate("record.canvases"))
        page.get_by_role("radio", name=tab, exact=True).check()
        page.wait_for_function(f"record.canvases.length > {before}", polling=50)
        record = settled(page, 1000)
        times.append(record["canvases"][-1] - record["input"])
    page.close()
    return times


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--only", default="", help="a pattern that the names of cases must match")
    chosen = parser.parse_args()
    cases = {name: case for name, case in CASES.items() if re.search(chosen.only, name)}
    floor_script = str(Path(__file__).with_name("floor.py"))
    timings: dict[object, list[Timing]] = {}
    tabs = []
    with (
        serving("bokeh", "serve", floor_script) as plain,
        serving("dashboard", "serve") as ours,
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=FLAGS)
        for _ in range(chosen.rounds):
            for index, (case, (query, name, share)) in enumerate(cases.items()):
                if index % 3 == 0:  # between our cases, so that both meet the same machine
                    timings.setdefault("floor", []).append(
                        measure(browser, plain.url + "floor", None)
                    )
                timing = measure(browser, f"{ours.url}?{query}", name, share)
                timings.setdefault(case, []).append(timing)
            tabs.append(tab_times(browser, ours.url))

    typical = {
        case: Timing(*map(median, zip(*runs, strict=True))) for case, runs in timings.items()
    }
    floor = typical["floor"]
    print("Floor: first paint {:.0f} ms, step {:.0f} ms, {:.1f} frames a second".format(*floor))
    print(f"{'':16}{'first paint':>12}{'step':>8}{'frames':>8}{'last value':>12}")
    for case in cases:
        paint, step, rate, _ = (a / (b or 1) for a, b in zip(typical[case], floor, strict=True))
        last = typical[case].last_value_ms
        print(f"{case:16}{paint:>11.2f}x{step:>7.2f}x{rate:>7.2f}x{last:>9.0f} ms")
    for tab, times in zip(TABS, zip(*tabs, strict=True), strict=True):
        print(f"{tab} paints {median(times):.0f} ms after its tab is first clicked")


if __name__ == "__main__":
    main()
