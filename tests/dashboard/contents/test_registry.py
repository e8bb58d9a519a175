import subprocess
import sys

import panel as pn
import pytest

from dashboard.contents.content import Content
from dashboard.contents.held import held_words
from dashboard.contents.registry import CONTENTS, content_of
from dashboard.state.options import State
from dashboard.state.point import Point


def descendants(kind):
    return [each for child in kind.__subclasses__() for each in (child, *descendants(child))]


def test_every_plot_and_table_is_listed_once():
    kinds = [
        k for k in descendants(Content) if "key" in vars(k) and k.__module__.startswith("dash")
    ]
    assert set(kinds) == set(CONTENTS.values())


def test_pictures_and_tables_follow_a_state_with_no_widgets(monkeypatch):
    monkeypatch.setattr(pn.viewable.Viewable, "__init__", None)
    state = State(se_n=400)
    plot, table = content_of("det-tau", state), content_of("errors", state)
    before = table.drawn()
    state.point = Point(tau=-2.0)
    assert plot.drawn().layers["point"].columns["x"] == [-2.0]
    assert "n = 400" in table.drawn() != before


@pytest.mark.parametrize(
    ("varied", "words"),
    [
        ((), "At Ω₁₁ = 4, Ω₁₂ = 0.6, Ω₂₂ = 1, α₁ = 2, α₂ = 3, τ = 1."),
        (("alpha1", "tau"), "Held: Ω₁₁ = 4, Ω₁₂ = 0.6, Ω₂₂ = 1, α₂ = 3."),
        (("Omega11", "tau"), "Held: ρ = 0.3, Ω₂₂ = 1, α₁ = 2, α₂ = 3."),
        (("Omega11", "Omega12"), "Held: Ω₂₂ = 1, α₁ = 2, α₂ = 3, τ = 1."),
        (
            ("log_alpha_star", "correlation"),
            "Held: Ω₁₁ = 4, Ω₂₂ = 1, τ = 1, α in the direction (2, 3).",
        ),
    ],
)
def test_what_is_held_is_what_no_axis_moves(varied, words):
    assert held_words(Point(Omega11=4.0), "direct", *varied) == words


def test_the_page_and_the_notebook_import_no_matplotlib():
    script = """
import sys, esn2, esn2.notebook, dashboard.server.start
from dashboard.app import App
from dashboard.cards.enlarging import cards_in
for card in cards_in(App({})):
    card.content.for_print().sheet().plain()
assert "matplotlib" not in sys.modules
import matplotlib
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
