"""The profile likelihood beside R's, its growth, its plots' accuracy, and its part of the page.

OPENBLAS_NUM_THREADS=1 python -m benchmarks.likelihood [peer] [growth] [accuracy] [page]
"""

import asyncio
import shutil
import subprocess
import sys
import tempfile
import time
import tracemalloc
from pathlib import Path
from statistics import median

import numpy as np
from playwright.sync_api import Browser, sync_playwright

from benchmarks.browser import FLAGS, opened, settled
from benchmarks.servers import serving
from benchmarks.visitor import Visitor
from esn2core import ESN, profile_loglik
from esn2core.arrays import FloatArray
from esn2core.exploration.likelihood import profile_curve, profile_surface, with_shape

PART = "view=data&data_part=likelihood"
CASES = {
    "α₁": (PART, "α₁"),
    "τ": (PART, "τ"),
    "α₂, over α₁ and τ": (f"{PART}&likelihood_y=tau", "α₂"),
    "τ near −5": (f"{PART}&tau=-5", "τ"),
    "ξ₁, known": (f"{PART}&known=xi", "ξ₁"),
    "τ, one variable": (f"{PART}&variables=1", "τ"),
}
TWO_FRAMES = 34  # ms; later paints belong to the map
EXAMPLE = ESN.from_dp([0, 0, 1, 0.6, 1, 2, 3, 1])


def seconds(dp: FloatArray, y: FloatArray, repeats: int = 1) -> float:
    start = time.process_time()
    for _ in range(repeats):
        profile_loglik(dp, y)
    return (time.process_time() - start) / repeats


def peer() -> None:
    dp = with_shape([0, 1, 0, 0], np.linspace(-5, 5, 51))
    for slant in (0, 1, 3):
        y = ESN([0], [[1]], [slant]).rvs(200, random_state=slant)
        with tempfile.NamedTemporaryFile(suffix=".csv") as file:
            np.savetxt(file.name, y)
            command = ["Rscript", str(Path(__file__).with_suffix(".R")), file.name]
            theirs, *values = map(float, subprocess.check_output(command).split())
        ours, gap = seconds(dp, y, 100), profile_loglik(dp, y) - values
        print(
            f"alpha = {slant}: R {1e3 * theirs:.0f} ms, ours {1e3 * ours:.1f} ms, "
            f"{theirs / ours:.0f} times as fast; {np.sum(np.abs(gap) < 1e-3)} values agree, and "
            f"R's is the lower in {np.sum(gap >= 1e-3)}"
        )


def growth() -> None:
    for rows, points in ((200, 50), (200, 5000), (2000, 500), (20_000, 50), (200_000, 5)):
        y = EXAMPLE.rvs(rows, random_state=0)
        dp = with_shape(EXAMPLE.dp, np.linspace(-5, 5, points))
        each = seconds(dp, y) / rows / points
        tracemalloc.start()
        profile_loglik(dp, y)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        print(f"{rows:,} rows, {points:,} points: {1e6 * each:.1f} µs a pair, {peak / 1e6:.0f} MB")


def accuracy() -> None:
    """The interpolated plots against exact values between their nodes, where they are drawn."""
    random, errors = np.random.default_rng(0), []
    for case in range(60):
        shape = *random.uniform(-4, 4, 2) * (case % 3 > 0), random.uniform(-4, 2)
        dp = np.array([0, 0, 1, random.uniform(-0.9, 0.9), 1, *shape])
        y, known = ESN.from_dp(dp).rvs(200, random_state=case), ["xi"] * (case % 5 == 0)
        curve, alpha = profile_curve(dp, y, known, 10, 21), np.linspace(-10, 10, 101)
        exact = profile_loglik(with_shape(dp, alpha), y, known)
        along = np.abs(curve.at(alpha) - exact)[exact > curve.top - 10].max()
        place = 6 + case % 2
        *_, surface = profile_surface(dp, y, known, place, (10, 10), ((-1, 1), (-1, 1)))
        assert surface
        across, up = (np.sort(random.uniform(*ends, 16)) for ends in surface.window)
        exact = profile_loglik(with_shape(dp, across, place, up[:, None]), y, known)
        over = np.abs(surface.at(up, across) - exact)[exact > surface.top - 5].max(initial=0)
        errors.append((along, over))
    for name, column in zip(("curve", "map"), np.transpose(errors), strict=True):
        print(
            f"The {name}'s largest error: median {np.median(column):.3f}, worst {column.max():.2f}"
        )


def step_times(browser: Browser, url: str, slider: str | None) -> tuple[float, float]:
    """The median ms from a key press to the new picture, and the longest to the last one."""
    page = opened(browser, url)
    settled(page, 1500)
    page.get_by_role("slider", name=slider).focus()
    firsts, lasts = [], []
    for _ in range(9):  # always to a new value, which no cache holds
        page.keyboard.press("ArrowLeft")
        page.wait_for_function("record.paints.at(-1) > record.input")
        record = settled(page, 1000)
        paints = [at - record["input"] for at in record["paints"] if at > record["input"]]
        firsts.append(max(at for at in paints if at < paints[0] + TWO_FRAMES))
        lasts.append(paints[-1])
    page.close()
    return median(firsts), max(lasts)


async def neighbour(url: str) -> None:
    """How long Explore takes to answer one visitor, while another's map is being computed."""
    other = await Visitor.open(url)
    busy = await Visitor.open(url, view="data", data_part="likelihood", n=2000)
    for case in ("Beside a map", "Alone"):
        await asyncio.sleep(0.3)
        replies = []
        for step in range(20):
            replies.append((await other.slide("τ", step / 10 - 3))[0])
            await asyncio.sleep(0.03)
        print(f"{case}: median {1e3 * median(replies):.0f} ms, worst {1e3 * max(replies):.0f} ms")
        await asyncio.sleep(6)
    other.close()
    busy.close()


def page() -> None:
    floor_script = str(Path(__file__).with_name("floor.py"))
    with serving("bokeh", "serve", floor_script) as plain, serving("dashboard", "serve") as ours:
        with sync_playwright() as playwright:
            browser = playwright.chromium.launch(
                executable_path=shutil.which("chromium"), args=FLAGS
            )
            floors, times = [], {}
            for index, (case, (query, slider)) in enumerate(CASES.items()):
                if index % 2 == 0:
                    floors.append(step_times(browser, plain.url + "floor", None)[0])
                times[case] = step_times(browser, f"{ours.url}?{query}", slider)
        print(f"The floor's step takes {median(floors):.0f} ms.")
        for case, (step, last) in times.items():
            print(f"{case:20}{step / median(floors):.2f} times that; complete within {last:.0f} ms")
        asyncio.run(neighbour(ours.url))


if __name__ == "__main__":
    for part in (peer, growth, accuracy, page):
        if part.__name__ in sys.argv or len(sys.argv) == 1:
            part()
