import sys
from pathlib import Path

import pytest

from dashboard.notation import e_notation
from dashboard.state.point import Point
from esn2core import log_det_information
from tests.browser.driver import eventually, running


@pytest.mark.every_version
def test_a_drag_leaves_no_stale_number_under_a_thread_pool(visit, tmp_path):
    command = [sys.executable, "-m", "panel", "serve", "dashboard", "--address", "localhost"]
    with running([*command, "--num-threads", "4"], tmp_path, Path(__file__).parents[2]) as server:
        page = visit(url=server.url + "dashboard")
        mouse, handle = page.page.mouse, page.slider("α₁")

        def settled():
            alpha1 = round(float(handle.get_attribute("aria-valuenow")), 1)
            assert float(page.entry("α₁").input_value()) == alpha1
            assert page.determinant == e_notation(float(log_det_information(Point(alpha1=alpha1))))

        for pixels in (-50, 45) * 4:
            box = handle.bounding_box()
            x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
            mouse.move(x, y)
            mouse.down()
            mouse.move(x + pixels, y, steps=15)
            mouse.up()
            eventually(settled)
        assert "_pending_writes" not in server.log()
        assert "Traceback" not in server.log()
