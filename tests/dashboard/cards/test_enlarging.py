import pytest

from dashboard.app import App
from dashboard.cards.enlarging import cards_in
from dashboard.state.options import State

SCREENS = [
    *({"view": "singularity", "singularity_part": p} for p in State.param.singularity_part.objects),
    *({"view": "data", "data_part": part} for part in State.param.data_part.objects),
    {"view": "explore"},
    {"view": "paper", "figure": "2"},
    {"view": "learn"},
]


def classes(app, prefix):
    boxes = app.layout.select(lambda item: any(prefix in css for css in item.css_classes))
    return [item.css_classes for item in boxes]


@pytest.mark.parametrize("query", SCREENS, ids=lambda query: "-".join(query.values()))
def test_every_card_can_be_enlarged_and_leaves_no_trace(query):
    app = App(query)
    cards = list(cards_in(app))
    assert (
        len({card.content.link_name for card in cards})
        == len(cards)
        == len(classes(app, "captioned"))
    )
    for card in cards:
        app.state.enlarge = (card.content.link_name,)
        assert classes(app, "enlarged-") == [card.layout.css_classes]
        assert [other for other in cards if not other.covered] == [card]
    app.state.enlarge = ()
    assert classes(app, "enlarged") == []


def test_a_covered_card_is_not_drawn_until_it_shows_again():
    app = App({"enlarge": "matrix,no-such-card"})
    density = next(cards_in(app))
    before = density.plot.picture
    app.state.point = app.state.point.moved(tau=0)
    assert density.plot.picture is before
    app.state.enlarge = ("no-such-card",)
    assert density.plot.picture is not before


def test_an_enlarged_panel_does_not_return_on_a_later_figure():
    app = App({"view": "paper", "figure": "2", "enlarge": "panel-2"})
    assert [card.covered for card in cards_in(app)] == [True, False]
    app.state.figure = 3
    app.state.figure = 4
    assert (app.state.enlarge, classes(app, "enlarged")) == ((), [])
