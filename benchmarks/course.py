"""The size of the built-in course, the time to build it, and its frames beside the served page's.

python -m benchmarks.course [--rounds 3]
"""

import argparse
import asyncio
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from playwright.async_api import Browser, async_playwright

from benchmarks.browser import FLAGS, QUIET, RECORDER
from benchmarks.servers import serving

EXPLORE = ["density", "matrix", "det-alpha", "det-tau", "readout"]
# name: the served page's link, the recorded page, and the slider
CASES = {
    "Explore's four plots": ("", "explore.html", "τ"),
    "lesson 1, the density": ("view=learn&lesson=1-skew", "course/1-skew.html", "α"),
    "lesson 4, the matrix": ("view=learn&lesson=4-blocks", "course/4-blocks.html", "α₁"),
    "lesson 5, two plots": (
        "view=learn&lesson=5-singularity&step=2",
        "course/5-singularity.html#step=2",
        "α₁",
    ),
}
SHORT = {"first": "density, det-tau", "second": "matrix"}  # lessons of one step, with their plots
OVERRIDE_CALL = b"    paintEveryFrame()"
SECONDS, MOVES_A_SECOND = 2, 125  # as from a USB mouse
SHARE = 0.8  # of the track, which the drag crosses. That is more stops than a screen has frames.


def timed(*arguments: str | Path) -> float:
    start = time.monotonic()
    subprocess.run([sys.executable, "-m", "esn2", *arguments], check=True, capture_output=True)
    return time.monotonic() - start


async def frames_a_second(browser: Browser, url: str, name: str) -> float:
    page = await browser.new_page(viewport={"width": 1440, "height": 900})
    await page.add_init_script(RECORDER)
    await page.goto(url)
    await page.wait_for_function(QUIET, arg=1000, polling=50)
    slider = page.get_by_role("slider", name=name)
    served = page.locator(".noUi-base", has=slider)
    track = await (served if await served.count() else slider).bounding_box()
    assert track
    left, y = track["x"] + 0.1 * track["width"], track["y"] + track["height"] / 2
    await page.mouse.click(left, y)
    await asyncio.sleep(1)
    await page.mouse.down()
    session, moves = await page.context.new_cdp_session(page), []
    began, start = await page.evaluate("performance.now()"), time.monotonic()
    # A real mouse does not wait for the page. Playwright's does, and would halve the frames.
    while (elapsed := time.monotonic() - start) < SECONDS:
        x = left + SHARE * track["width"] * elapsed / SECONDS
        event = {"type": "mouseMoved", "x": x, "y": y, "button": "left", "buttons": 1}
        moves.append(asyncio.create_task(session.send("Input.dispatchMouseEvent", event)))
        await asyncio.sleep(1 / MOVES_A_SECOND)
    await asyncio.gather(*moves)
    await page.mouse.up()
    ended, repaints = await page.evaluate("[record.input, [...record.repaints.values()]]")
    await page.close()
    frames = max(sum(began < at <= ended for at in times) for times in repaints)
    return float(1000 * frames / (ended - began))


async def compare(server: str, folder: Path, rounds: int) -> None:
    async with async_playwright() as playwright:
        chromium = shutil.which("chromium")
        browser = await playwright.chromium.launch(executable_path=chromium, args=FLAGS)
        print(f"{'frames a second':24}{'served':>8}{'recorded':>10}{'ratio':>7}{'no override':>13}")
        for case, (link, address, slider) in CASES.items():
            file, _, step = address.partition("#")
            plain = folder / "plain.html"
            plain.write_bytes((folder / file).read_bytes().replace(OVERRIDE_CALL, b""))
            urls = f"{server}?{link}", f"{folder.as_uri()}/{address}", f"{plain.as_uri()}#{step}"
            rates: dict[str, list[float]] = {url: [] for url in urls}
            for url in urls * rounds:
                rates[url].append(await frames_a_second(browser, url, slider))
            served, recorded, without = map(median, rates.values())
            print(f"{case:24}{served:8.1f}{recorded:10.1f}{recorded / served:7.2f}{without:13.1f}")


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
        for name, plots in SHORT.items():
            (folder / f"{name}.md").write_text(f"# Lesson\n## Step\nPlots: {plots}\nControls: tau")
        for names in ([*SHORT], ["1-skew", "5-singularity"]):
            two = ["course", str(folder / "two"), "--lessons", scratch, "--only", *names]
            print(f"Only {' and '.join(names)}: {median(timed(*two) for _ in range(rounds)):.1f} s")
        print(f"The handout: {timed('handout', folder / 'handout.html'):.0f} s")
        demo = folder / "explore.html"
        seconds = timed("demo", demo, "--plots", *EXPLORE, "--vary", "tau")
        print(f"Explore over τ: {demo.stat().st_size / 1e6:.1f} MB, in {seconds:.0f} s")
        with serving("dashboard", "serve") as server:
            asyncio.run(compare(server.url, folder, rounds))


if __name__ == "__main__":
    main()
