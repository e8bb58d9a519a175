"""The size of the built-in course, the time to build it, and its frames beside the served page's.

python -m benchmarks.course [--rounds 3]
"""

import argparse
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from playwright.sync_api import Browser, sync_playwright

from benchmarks.browser import FLAGS, opened, settled
from benchmarks.servers import serving

EXPLORE = ["density", "matrix", "det-alpha", "det-tau", "readout"]
# name: the served page's link, the recorded page, and the slider
CASES = {
    "Explore's four plots": ("", "explore.html", "τ"),
    "lesson 1, the density": ("view=learn&lesson=1-skew", "course/1-skew.html", "α₁"),
    "lesson 4, the matrix": ("view=learn&lesson=4-blocks", "course/4-blocks.html", "α₁"),
    "lesson 5, two plots": (
        "view=learn&lesson=5-singularity&step=2",
        "course/5-singularity.html#step=2",
        "α₁",
    ),
}
SECONDS = 2
SHARE = 0.8  # of the track, which the drag crosses. That is more stops than a screen has frames.


def timed(*arguments: str | Path) -> float:
    start = time.monotonic()
    subprocess.run([sys.executable, "-m", "esn2", *arguments], check=True, capture_output=True)
    return time.monotonic() - start


def frames_a_second(browser: Browser, url: str, name: str) -> float:
    page = opened(browser, url)
    settled(page, 1000)
    slider = page.get_by_role("slider", name=name)
    served = page.locator(".noUi-base", has=slider)
    track = (served if served.count() else slider).bounding_box()
    assert track
    left, y = track["x"] + 0.1 * track["width"], track["y"] + track["height"] / 2
    page.mouse.click(left, y)
    page.wait_for_timeout(1000)
    page.mouse.down()
    began, start = page.evaluate("performance.now()"), time.monotonic()
    while (elapsed := time.monotonic() - start) < SECONDS:
        page.mouse.move(left + SHARE * track["width"] * elapsed / SECONDS, y)  # waits for a frame
    page.mouse.up()
    record = settled(page, 1000)
    page.close()
    # A plot may clear a canvas more than once for one frame.
    frames = max(
        len({round(at / 8) for at in times if began < at <= record["input"]})
        for times in record["repaints"]
    )
    return float(1000 * frames / (record["input"] - began))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=3)
    rounds = parser.parse_args().rounds
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        seconds = median(timed("course", folder / "course") for _ in range(rounds))
        sizes = [path.stat().st_size / 1e6 for path in (folder / "course").iterdir()]
        print(f"The course: {sum(sizes):.1f} MB, in {seconds:.0f} s")
        print(f"Its largest lesson: {max(sizes):.1f} MB")
        demo = folder / "explore.html"
        seconds = timed("demo", demo, "--plots", *EXPLORE, "--vary", "tau")
        print(f"Explore over τ: {demo.stat().st_size / 1e6:.1f} MB, in {seconds:.0f} s")
        with serving("dashboard", "serve") as server, sync_playwright() as playwright:
            chromium = shutil.which("chromium")
            browser = playwright.chromium.launch(executable_path=chromium, args=FLAGS)
            print(f"{'frames a second':24}{'served':>8}{'recorded':>10}{'ratio':>7}")
            for case, (link, file, slider) in CASES.items():
                urls = f"{server.url}?{link}", f"{folder.as_uri()}/{file}"
                rates = [[frames_a_second(browser, u, slider) for u in urls] for _ in range(rounds)]
                served, recorded = map(median, zip(*rates, strict=True))
                print(f"{case:24}{served:8.1f}{recorded:10.1f}{recorded / served:7.2f}", flush=True)


if __name__ == "__main__":
    main()
