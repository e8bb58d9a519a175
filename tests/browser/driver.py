"""Starts servers, and drives the page as a visitor would."""

import json
import os
import socket
import subprocess
import time
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

import numpy as np
import pytest

from dashboard.state.links import parse_query, read_link, write_link
from dashboard.state.options import State
from dashboard.state.saved import JSON_FORMAT, JSON_VERSION

_PLOT = """card => [...Bokeh.index.query(view => view.model.type == "Figure")].find(view => {
  for (let up = view; up; up = up.parent)
    if (up.model.css_classes?.includes(`card-${card}`)) return view.el.checkVisibility()
})"""
_LAYER = f"""([card, layer]) => {{
  const plain = x => typeof x == "object" && x ? Array.from(x, plain) : x
  const data = ({_PLOT})(card)?.model.renderers.find(r => r.name == layer)?.data_source.data
  if (!data) return null
  const columns = data instanceof Map ? [...data] : Object.entries(data)
  return Object.fromEntries(columns.map(([name, column]) => [name, plain(column)]))
}}"""
_PIXEL = f"""([card, x, y]) => {{
  const view = ({_PLOT})(card), box = view.el.getBoundingClientRect()
  return [box.x + view.frame.x_scale.compute(x), box.y + view.frame.y_scale.compute(y)]
}}"""
_RANGES = f"""card => {{
  const {{x_range, y_range}} = ({_PLOT})(card).model
  return [x_range.start, x_range.end, y_range.start, y_range.end]
}}"""


def require(present, how_to_get_it):
    if not present:
        (pytest.fail if os.getenv("CI") else pytest.skip)(how_to_get_it)


def eventually(check, seconds=20):
    """Repeat a check until its assertions hold."""
    deadline = time.monotonic() + seconds
    while True:
        try:
            return check()
        except AssertionError:
            if time.monotonic() > deadline:
                raise
            time.sleep(0.05)


def closed(pages):
    """Close the pages, and return the faults that they had logged."""
    faults = [fault for page in pages for fault in page.faults]
    for page in pages:
        page.page.context.close()
    return faults


@dataclass
class Server:
    url: str
    process: subprocess.Popen
    log_file: Path

    def log(self):
        return self.log_file.read_text("utf-8")


@contextmanager
def running(command, folder, cwd=None):
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    log_file = folder / "server.log"
    with log_file.open("w") as log:
        process = subprocess.Popen(
            [*command, "--port", str(port)], cwd=cwd or folder, stdout=log, stderr=log
        )

    def listening():
        if process.poll() is not None:
            pytest.fail(log_file.read_text("utf-8"))
        with socket.socket() as client:
            assert client.connect_ex(("127.0.0.1", port)) == 0

    try:
        eventually(listening, 90)
        yield Server(f"http://localhost:{port}/", process, log_file)
    finally:
        process.kill()
        process.wait()


class Dashboard:
    def __init__(self, browser, url, query, size):
        self.faults = []
        context = browser.new_context(viewport={"width": size[0], "height": size[1]})
        page = self.page = context.new_page()
        own = (f"http://{urlsplit(url).netloc}/", "blob:", "data:")
        page.on("request", lambda r: r.url.startswith(own) or self.faults.append(r.url))
        page.on("console", lambda m: m.type == "error" and self.faults.append(m.text))
        page.on("pageerror", lambda error: self.faults.append(error.stack))
        page.goto(f"{url}?{query}")
        self.wait_until_drawn()

    def wait_until_drawn(self):
        self.page.wait_for_function("window.Bokeh?.documents[0]?.is_idle")
        self.button("Copy link").wait_for()

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def choose(self, name, card=None):
        (self.card(card) if card else self.page).get_by_role("radio", name=name, exact=True).check()

    def card(self, key):
        return self.page.locator(f".card-{key}:visible").first

    def slider(self, symbol):
        return self.page.get_by_role("slider", name=symbol)

    def entry(self, symbol):
        return self.page.get_by_role("textbox", name=f"{symbol} value")

    def type(self, symbol, text):
        self.entry(symbol).fill(text)
        self.entry(symbol).press("Enter")

    def layer(self, card, name):
        def drawn():
            data = self.page.evaluate(_LAYER, [card, name])
            assert data is not None, f"{card} has no layer {name}"
            return data

        return eventually(drawn)

    def ranges(self, card):
        return self.page.evaluate(_RANGES, card)

    def pixel(self, card, x, y):
        return self.page.evaluate(_PIXEL, [card, x, y])

    def resize(self, width, height):
        self.page.set_viewport_size({"width": width, "height": height})

    def load(self, link):
        """Go to another link's state by loading it as a file, which is quicker than a new page."""
        values, _ = read_link(parse_query(link))
        saved = {"format": JSON_FORMAT, "version": JSON_VERSION, "link": link}
        text = json.dumps(saved | {"dp": list(values["point"])})
        file = {"name": "saved.json", "mimeType": "application/json", "buffer": text.encode()}
        self.page.locator("input.saved").set_input_files(file)
        written = parse_query(write_link(State(**values)))
        keys = ("view", "enlarge", *parse_query(link))
        self.expect_link(**{key: written.get(key) for key in keys})

    def click_at(self, card, x, y):
        self.page.mouse.click(*self.pixel(card, x, y))

    def hover_at(self, card, x, y):
        self.page.mouse.move(*self.pixel(card, x, y), steps=3)

    @property
    def link(self):
        return dict(parse_qsl(urlsplit(self.page.evaluate("location.href")).query))

    @property
    def determinant(self):
        return self.page.locator(".readout data:visible").get_attribute("value")

    def expect_link(self, **wanted):
        def check():
            link = self.link
            assert {key: link.get(key) for key in wanted} == wanted, link

        eventually(check)

    def expect_layer(self, card, name, column, wanted, **tolerance):
        def check():
            np.testing.assert_allclose(self.layer(card, name)[column], wanted, **tolerance)

        eventually(check)

    def download(self, menu, choice):
        menu.click()
        with self.page.expect_download() as download:
            self.page.get_by_role("button", name=choice).click()
        return Path(download.value.path())

    def export(self, choice):
        return self.download(self.page.get_by_label("Export or load"), choice)

    def save(self, card, choice):
        return self.download(self.card(card).get_by_label("Save this plot"), choice)


class Recorded:
    """A page that may ask for nothing but the pages under one address."""

    def __init__(self, browser, home, size):
        self.faults = []
        viewport = {"width": size[0], "height": size[1]}
        offline = home.startswith("file:")
        page = self.page = browser.new_context(viewport=viewport, offline=offline).new_page()

        def requested(request):
            if not (request.is_navigation_request() and request.url.startswith(home)):
                self.faults.append(request.url)

        page.on("request", requested)
        page.on("console", lambda m: m.type in ("error", "warning") and self.faults.append(m.text))
        page.on("pageerror", lambda error: self.faults.append(error.stack))
        page.on("dialog", lambda dialog: self.faults.append(dialog.message))

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def link(self, name):
        return self.page.get_by_role("link", name=name, exact=True)

    def card(self, key):
        return self.page.locator(f".card-{key}")
