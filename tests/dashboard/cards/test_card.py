from dataclasses import replace

import numpy as np
import pytest

from dashboard.cards.card import PlotCard, TextCard, new_card
from dashboard.components.visit import Visit
from dashboard.contents.content import Plot, Table
from dashboard.state.options import State
from esn2core import standard_errors


def shown_after(kind, work):
    class Failing(Plot if kind is PlotCard else Table):
        key = title = about = "failing"

        def inputs(self):
            return None

        def picture(self):
            return work()

        contents = picture

    visit = Visit.of(State())
    card = kind(Failing(visit.state, visit.store), visit)
    card.refresh()
    if kind is TextCard:
        return card.layout[-1].object
    return card.plot.picture.layers["message"].columns["text"][0].replace("\n", " ")


@pytest.mark.parametrize("kind", [PlotCard, TextCard])
def test_a_message_for_the_user_is_shown_and_not_logged(kind, caplog):
    assert "n must" in shown_after(kind, lambda: standard_errors([0, 1, 1, 0], n=-1))
    assert caplog.records == []


@pytest.mark.parametrize("kind", [PlotCard, TextCard])
def test_any_other_error_is_logged_and_the_card_says_that_it_failed(kind, caplog):
    shown = shown_after(kind, lambda: np.zeros(2) + np.zeros(3))
    assert "failed" in shown
    assert "broadcast" not in shown
    assert "broadcast" in caplog.text


def test_a_table_that_is_refused_becomes_a_notice(monkeypatch):
    card, notices = new_card("density", Visit.of(State())), []
    monkeypatch.setattr(card.visit.browser, "notify", notices.append)
    refused = replace(card.content.picture(), table=lambda: standard_errors([0, 1, 1, 0], n=-1))
    card.plot.show(refused)
    card._received({"save": "csv"})
    assert [notice[:17] for notice in notices] == ["Not saved: n must"]
