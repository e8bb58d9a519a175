"""The Explore tab, and the few lines that say what it is about."""

from functools import cache
from typing import Any

import param

from dashboard.cards.card import new_card
from dashboard.cards.readout import Readout
from dashboard.components.assets import styled_by
from dashboard.components.html import coloured, paragraph
from dashboard.components.layout import Group, Part
from dashboard.components.visit import Visit
from dashboard.rendering.assets import asset
from dashboard.rendering.private import Messenger
from dashboard.state.options import State

# The numerator and its terms, by the number of variables.
_FORMULAS = {
    1: ("φ(y − ξ; Ω) Φ(α₀ + αz)", "z = (y − ξ) / √Ω,  α₀ = τ √(1 + α²)"),
    2: ("φ₂(y − ξ; Ω) Φ(α₀ + αᵀz)", "z = ω⁻¹(y − ξ),  α₀ = τ √(1 + α*²)"),
}
_SENTENCE = (
    "det I measures the information in the data. Near 0, the parameters are hard to tell apart."
)


class IntroductionText(Messenger):
    _esm = asset("dom.js", "introduction.js")

    words = param.String()


@cache
def _introduction(variables: int) -> str:
    above, where = _FORMULAS[variables]
    return (
        "<h2>The extended skew-normal density</h2>"
        '<div class="formula">f(y) =<span class="fraction">'
        f"<span>{coloured(above)}</span><span>{coloured('Φ(τ)')}</span></span></div>"
        f"{paragraph(where)}{paragraph(_SENTENCE, 'sentence')}"
    )


class Introduction(Part):
    """The density's formula, in the spare room below the sliders."""

    def __init__(self, state: State) -> None:
        super().__init__()
        words: Any = IntroductionText(**styled_by("menu.css", "introduction", "introduction.css"))
        words.receive(lambda _: state.param.update(view="learn", lesson="", step=1))
        self._state, self._text, self.layout = state, words, words

    def refresh(self) -> None:
        self._text.words = _introduction(self._state.variables)


class ExploreView(Group):
    def __init__(self, visit: Visit) -> None:
        cards = (new_card(key, visit) for key in ("density", "matrix", "det-alpha", "det-tau"))
        super().__init__("stack fill", Readout(visit.state), Group("grid", *cards))
