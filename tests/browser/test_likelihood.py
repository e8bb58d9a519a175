import numpy as np
import pytest

from dashboard.contents.registry import content_of
from dashboard.state.options import State
from dashboard.state.point import Point
from tests.browser.driver import eventually


@pytest.mark.every_version
def test_the_map_follows_quick_changes_and_a_click_moves_the_sliders(visit):
    page = visit("view=data&data_part=likelihood&n=100")

    def expect_map(point):
        state = State(point=point, truth=Point(), n=100)
        wanted = content_of("likelihood-map", state).drawn().layers["regions"].columns["xs"]

        def check():
            assert page.layer("likelihood-map", "status")["text"] == []
            drawn = page.layer("likelihood-map", "regions")
            assert set(drawn["fill_alpha"]) == {1}
            np.testing.assert_allclose(drawn["xs"][0][0][0], wanted[0][0][0], atol=1e-6)

        eventually(check)

    expect_map(Point())
    for tau in ("-1", "2", "-3", "0.5"):
        page.type("τ", tau)
    expect_map(Point(tau=0.5))
    page.click_at("likelihood-map", 1, 2)
    page.expect_link(alpha1="1", alpha2="2", tau="0.5")
    assert page.link["xi1"] != "0"
