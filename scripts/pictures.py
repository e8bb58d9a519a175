"""Takes the pictures of the README and the manual from the running page.

python -m scripts.pictures
"""

import io
import shutil
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import Browser, Page, sync_playwright

import esn2
from benchmarks.browser import FLAGS
from benchmarks.servers import serving
from dashboard.lessons.reading import load_lessons
from dashboard.recording.course import Course
from dashboard.recording.limits import MAX_MEGABYTES

FOLDER = Path(__file__).parents[1] / "docs" / "pictures"
# name: the link, then a button to press and the text that shows when it has done its work
SCENES = {
    "explore": ("alpha1=4&alpha2=0&tau=0&Omega12=0", None),
    "shape-map": (
        "view=singularity&singularity_part=removed&Omega12=0.3&alpha1=2"
        "&alpha2=1&tau=0&coordinates=cumulant",
        None,
    ),
    "known": (
        "view=singularity&known=xi&maps=n&map_x=alpha1&map_y=tau&Omega12=0&alpha1=1&alpha2=0&tau=0",
        None,
    ),
    "likelihood": ("view=data&data_part=likelihood&Omega12=0&alpha1=0&alpha2=0&tau=0", None),
    "data": ("view=data&data_part=fit&source=nhanes", ("Fit", "Summary, with 95% intervals")),
    "regression": ("view=data&data_part=fit&source=engel_curve", ("Fit", "least squares")),
}
PRINTED = "alpha2=0&tau_values=-2,0"
LESSON = "7-cost"
ANIMATED = "text=large&Omega12=0.3&alpha1=4&alpha2=0&tau=0"
FRAMES, PRESSES = 20, 2  # each press of a key takes 0.1 from the slant


def opened(browser: Browser, url: str, width: int, height: int) -> Page:
    page = browser.new_page(viewport={"width": width, "height": height})
    page.goto(url)
    page.wait_for_function("window.Bokeh?.documents[0]?.is_idle")
    return page


def animate(page: Page) -> None:
    """The slant falls to 0 and rises again."""
    page.get_by_role("slider", name="α₁").focus()
    shots = []
    for frame in range(FRAMES + 1):
        for _ in range(PRESSES if frame else 0):
            page.keyboard.press("ArrowLeft")
        page.wait_for_timeout(700)
        shots.append(Image.open(io.BytesIO(page.screenshot())).convert("RGB"))
    # One palette for all, so that a frame holds only what has changed.
    palette = shots[FRAMES // 2].quantize(255, Image.Quantize.FASTOCTREE)
    first, *rest = (shot.quantize(palette=palette, dither=Image.Dither.NONE) for shot in shots)
    pauses = [1200, *[150] * (FRAMES - 1)] * 2
    frames = [*rest, *rest[-2::-1]]
    first.save(FOLDER / "slider.gif", save_all=True, append_images=frames, duration=pauses, loop=0)


def photograph_course(browser: Browser) -> None:
    with tempfile.TemporaryDirectory() as folder:
        lessons = load_lessons()[0]
        Course(lessons, Path(folder), MAX_MEGABYTES).write(lambda: None)
        page = opened(browser, Path(folder, f"{LESSON}.html").as_uri(), 1280, 720)
        page.wait_for_timeout(1500)
        page.screenshot(path=FOLDER / "course.png")


def main() -> None:
    with serving("dashboard", "serve") as server, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=FLAGS)
        for name, (link, action) in SCENES.items():
            page = opened(browser, f"{server.url}?{link}", 1440, 900)
            if action:
                page.get_by_role("button", name=action[0], exact=True).click()
                page.get_by_text(action[1]).filter(visible=True).first.wait_for()
                page.get_by_role("progressbar").wait_for(state="hidden")
            page.wait_for_timeout(2500)
            page.screenshot(path=FOLDER / f"{name}.png")
        animate(opened(browser, f"{server.url}?{ANIMATED}", 1280, 720))
        photograph_course(browser)
    esn2.figure("det-alpha", link=PRINTED).savefig(FOLDER / "printed.png", dpi=150)


if __name__ == "__main__":
    main()
