"""The density of a univariate ESN, which only Python can ask for."""

from dashboard.contents.content import Plot
from dashboard.notation import brief
from dashboard.plots.univariate import univariate_picture
from dashboard.rendering.picture import Picture
from dashboard.state.data.store import DataStore
from dashboard.state.options import State
from esn2core import ESN


class UnivariateDensity(Plot):
    key = "density"
    title = "Density"

    def __init__(self, state: State, distribution: ESN) -> None:
        super().__init__(state, DataStore(state))
        self._distribution = distribution

    def picture(self) -> Picture:
        return univariate_picture(self._distribution, self.state.appearance)

    def held(self) -> str:
        pairs = zip("ξΩατ", self._distribution.dp.tolist(), strict=True)
        return f"At {', '.join(f'{symbol} = {brief(value)}' for symbol, value in pairs)}."

    def link(self) -> str:
        return ""  # the page has no such plot
