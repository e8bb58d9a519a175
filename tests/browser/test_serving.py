"""How a page opens: late, under another name, in a queue, and after an edit."""

import os
import shutil
import socket
import sys
import time
from pathlib import Path

import pytest
from playwright.sync_api import expect

import dashboard
from dashboard.rendering.assets import asset
from tests.browser.driver import eventually, running

PANEL_SERVE = [sys.executable, "-m", "panel", "serve", "dashboard", "--address", "localhost"]


@pytest.mark.every_version
def test_a_refused_page_says_why(browser, server):
    """Chromium itself maps every name under .localhost to loopback."""
    page = browser.new_page()
    address = server.url.replace("localhost", "class.localhost")
    with page.expect_console_message(lambda message: "response code: 403" in message.text):
        page.goto(address)
    host = address.split("/")[2]
    expect(page.get_by_role("status")).to_contain_text(f"does not allow the name {host}")
    expect(page.get_by_role("status")).to_contain_text(f"--allow-websocket-origin {host}")
    page.close()


def test_a_page_that_waits_is_told_so(browser, server):
    page = browser.new_page()
    page.route_web_socket("**/ws", lambda _: None)
    page.route("**/status?*", lambda route: route.fulfill(json={"allowed": True, "waiting": 7}))
    page.goto(server.url)
    expect(page.get_by_role("status")).to_contain_text("yours is in the queue")
    page.close()


def localhost_has_ipv6():
    try:
        socket.create_server(("localhost", 0), family=socket.AF_INET6).close()
    except OSError:
        return False
    return True


def test_the_link_is_shown_once_and_no_process_outlives_a_killed_server(
    visit, tmp_path, monkeypatch
):
    shown = tmp_path / "shown.txt"
    opener = tmp_path / "opener.py"
    opener.write_text(f"import sys; open({str(shown)!r}, 'a').write(sys.argv[1])")
    monkeypatch.setenv("BROWSER", f"{Path(sys.executable).as_posix()} {opener.as_posix()} %s")
    command = [sys.executable, "-m", "dashboard", "serve", "--show", "--address", "localhost"]
    with running([*command, "--num-procs", "2"], tmp_path) as server:
        name = "[::1]" if localhost_has_ipv6() else "127.0.0.1"
        page = visit(url=server.url.replace("localhost", name))
        assert page.determinant == "3.0113e-6"
        assert shown.read_text("utf-8") == server.url
        assert server.url in server.log()
        page.page.close()

    def closed():
        with socket.socket() as client:
            assert client.connect_ex(("127.0.0.1", int(server.url.split(":")[2].strip("/")))) != 0

    eventually(closed)


def test_under_panel_serve_a_link_to_the_root_opens_outlives_its_session_and_reloads(
    browser, tmp_path, monkeypatch
):
    copy = tmp_path / "dashboard"
    shutil.copytree(Path(dashboard.__file__).parent, copy)
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join([str(tmp_path), os.getenv("PYTHONPATH", "")]))
    short_lived = ["--unused-session-lifetime", "500", "--check-unused-sessions", "100"]
    with running([*PANEL_SERVE, *short_lived, "--dev"], tmp_path) as server:
        page, requests = browser.new_page(), []
        page.on("request", lambda request: requests.append(request.url))
        page.route("**/panel.min.js*", lambda route: (time.sleep(2), route.continue_()), times=1)
        page.goto(f"{server.url}?alpha1=0.1&alpha2=0&Omega12=0&tau=0")
        expect(page.locator(".readout data")).to_have_attribute("value", "1.2369e-23")
        page.wait_for_function("Bokeh.documents[0].is_idle")
        assert [url for url in requests if url.startswith("http") and server.url not in url] == []

        source = copy / "server" / "session.py"
        source.write_text(source.read_text("utf-8").replace('TITLE = "esn2', 'TITLE = "edited'))
        page.wait_for_function("document.title.startsWith('edited')", timeout=60_000)
        expect(page.locator(".readout data")).to_have_attribute("value", "1.2369e-23")
        page.close()


def test_an_override_whose_part_has_gone_gives_way_with_one_logged_line(browser):
    page, errors = browser.new_page(), []
    page.on("console", lambda message: errors.append(message.text))
    results = page.evaluate(f"""() => {{
      class View {{ double(value) {{ return 2 * value }} }}
      const Bokeh = {{require: () => ({{View}})}}
      {asset("private.js")}
      override("", "View", "gone", () => ({{value() {{}}}}))
      override("", "View", "double", () => ({{value(value) {{ return this._gone.by * value }}}}))
      return [new View().double(2), new View().double(3)]
    }}""")
    page.close()
    assert (results, len(errors)) == ([4, 6], 2)
