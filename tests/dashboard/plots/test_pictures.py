import math
import re

import numpy as np
import pytest
from hypothesis import Phase, given, settings

from dashboard.cards.readout import readout
from dashboard.components.visit import Visit
from dashboard.contents.registry import CONTENTS, FIT_CONTENTS, IN_LESSONS
from dashboard.plots.density import PROBABILITIES, density_picture
from dashboard.rendering.appearance import Appearance
from dashboard.rendering.description import describe
from dashboard.state.options import State
from dashboard.state.point import Point
from esn2core import InputError
from tests.dashboard.points import points

NEED_A_FIT = {kind.key for kind in FIT_CONTENTS}
NEED_A_RUN = {"experiment", "spread", "repeated-shape", "slants", "likelihood-ratios"}
TWINS = {"twins", "twin-table", "far-twin", "far-twin-table"}  # a twin may be out of range
MAY_DECLINE = {"correlations", "atlas", "map-tau", "map"} | NEED_A_FIT | NEED_A_RUN | TWINS


def encloses(ring_x, ring_y, x, y):
    """The even-odd rule."""
    x0, x1, y0, y1 = ring_x, np.roll(ring_x, 1), ring_y, np.roll(ring_y, 1)
    spans = (y0 > y) != (y1 > y)
    return np.sum(x < x0[spans] + (y - y0[spans]) * (x1 - x0)[spans] / (y1 - y0)[spans]) % 2 == 1


@pytest.fixture(scope="module")
def cards():
    visit = Visit.of(State(n=20))
    return visit.state, {key: CONTENTS[key](visit.state, visit.store) for key in IN_LESSONS}


@settings(max_examples=40, deadline=None, derandomize=True, phases=[Phase.generate])
@given(point=points, pin=points)
def test_every_card_draws_anywhere_in_the_range(cards, point, pin):
    state, built = cards
    turn = hash(point) % 2
    state.param.update(
        point=point,
        pin=pin,
        truth=point,
        eigen_along=("alpha", "tau")[turn],
        alpha_scale=("log", "linear")[turn],
        maps=("det", "n")[turn],
        coordinates=("direct", "centred", "cumulant")[hash(pin) % 3],
    )
    assert "nan" not in readout(point, state.coordinates)
    for key, card in built.items():
        try:
            drawn = card.drawn()
        except InputError:
            if key in MAY_DECLINE:
                continue
            raise
        if isinstance(drawn, str):
            assert "nan" not in drawn
            continue
        for axis in (drawn.x, drawn.y):
            assert -math.inf < axis.low < axis.high < math.inf, key
        assert not re.search(r"\bnan\b|undefined,", describe(drawn)), key
        if key in ("det-alpha", "det-tau"):
            assert drawn.y.low <= drawn.layers["point"].columns["y"][-1] <= drawn.y.high


def test_the_drawn_contours_enclose_their_stated_probabilities():
    point = Point(tau=-2.0, alpha1=-6.0)
    draws = point.distribution.rvs(4000, random_state=0)
    shapes = density_picture(point, None, Appearance()).layers["density"].columns
    for probability, xs, ys in zip(PROBABILITIES, shapes["xs"], shapes["ys"], strict=False):
        share = np.mean([encloses(xs[0][0], ys[0][0], *draw) for draw in draws])
        assert share == pytest.approx(probability, abs=0.025)
