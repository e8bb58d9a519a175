"""Takes the README's pictures from the running page.

python -m scripts.pictures
"""

import shutil
from pathlib import Path

from playwright.sync_api import sync_playwright

from benchmarks.browser import FLAGS
from benchmarks.servers import serving

FOLDER = Path(__file__).parents[1] / "docs" / "pictures"
# name: the link, then a button to press and the text that shows when it has done its work
SCENES = {
    "explore": ("alpha1=3&alpha2=0&tau=0&Omega12=0.4", None),
    "shape-map": (
        "view=singularity&singularity_part=removed&Omega12=0.3&alpha1=2"
        "&alpha2=1&tau=0&coordinates=cumulant",
        None,
    ),
    "singularity": ("view=singularity&theme=dark&alpha1=1.5&alpha2=0&tau=0", None),
    "data": (
        "view=data&n=600&alpha1=8&alpha2=3&Omega12=0.3&tau=-1",
        ("Fit", "Summary, with 95% intervals"),
    ),
    "learn": ("view=learn&lesson=2-selection&Omega12=0.3&alpha1=4&alpha2=2&tau=-0.3", None),
}


def main() -> None:
    with serving("dashboard", "serve") as server, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=FLAGS)
        for name, (link, action) in SCENES.items():
            page = browser.new_page(viewport={"width": 1440, "height": 900})
            page.goto(f"{server.url}?{link}")
            page.wait_for_function("window.Bokeh?.documents[0]?.is_idle")
            if action:
                page.get_by_role("button", name=action[0], exact=True).click()
                page.get_by_text(action[1]).wait_for()
                page.get_by_role("progressbar").wait_for(state="hidden")
            page.wait_for_timeout(2500)
            page.screenshot(path=FOLDER / f"{name}.png")


if __name__ == "__main__":
    main()
