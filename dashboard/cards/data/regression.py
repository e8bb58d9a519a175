"""The cards of `contents/data/regression.py`."""

from functools import partial
from typing import Any

from dashboard.cards.card import PlotCard
from dashboard.components.widgets import Choice
from dashboard.contents.data import regression


class AlongCard(regression.Along, PlotCard):
    def options(self) -> list[Any]:
        self._choices = {
            key: Choice(str(self.state.param[key].label), partial(setattr, self.state, key))
            for key in ("response", "along")
        }
        return [choice.widget for choice in self._choices.values()]

    def redraw(self) -> None:
        for (key, names), place in zip(self.names().items(), self.shown(), strict=True):
            numbered = {f"{i}. {name}": i for i, name in enumerate(names, 1)}
            self._choices[key].show(numbered, place + 1, visible=len(names) > 1)
        self.caption.has_options = any(each.widget.visible for each in self._choices.values())
        super().redraw()


class UnfittedCard(regression.Unfitted, AlongCard):
    pass


class RegressionCard(regression.Regression, AlongCard):
    pass
