import os
import shutil
import sys

import pytest

from tests.browser.driver import Dashboard, Recorded, closed, require, running

CHROMIUM_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@pytest.fixture(scope="session")
def browser():
    # The shell is Chromium without its windows, and opens a page in two thirds of the time.
    names = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
    path = os.getenv("ESN2_CHROMIUM") or next(filter(None, map(shutil.which, names)), None)
    require(
        path,
        "Browser tests need Chromium: run `apt-get install chromium`, or set ESN2_CHROMIUM to "
        "the path of Chromium or Chrome.",
    )
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=15_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=CHROMIUM_FLAGS)


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    """`esn2 serve`, started outside the checkout."""
    command = [sys.executable, "-m", "dashboard", "serve"]
    with running(command, tmp_path_factory.mktemp("server")) as started:
        yield started


@pytest.fixture
def visit(browser, server):
    """Opens pages. Afterwards none may have logged an error or called another server."""
    pages = []
    logged = len(server.log())

    def open_page(query="", size=(1440, 900), url=None):
        pages.append(Dashboard(browser, url or server.url, query, size))
        return pages[-1]

    yield open_page
    assert closed(pages) == []
    assert "Traceback" not in server.log()[logged:]


@pytest.fixture
def show(browser):
    pages = []

    def open_page(url, size=(1440, 900)):
        pages.append(Recorded(browser, url.rpartition("/")[0], size))
        pages[-1].page.goto(url)
        return pages[-1]

    yield open_page
    assert closed(pages) == []
