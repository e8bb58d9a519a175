"""The cards of `contents/singularity/lost.py`."""

from typing import Any

from dashboard.cards.card import PlotCard
from dashboard.cards.singularity.common import TableCard, stepped_entry
from dashboard.contents.singularity import lost

_STRIDES = {"Step back": lambda stride: stride - 0.25, "Step ahead": lambda stride: stride + 0.25}
_TAU_STEPS = {"Lower": lambda tau: tau - 1, "Higher": lambda tau: tau + 1}


class LoadingsCard(lost.Loadings, PlotCard):
    pass


class TwinsCard(lost.Twins, PlotCard):
    def options(self) -> list[Any]:
        return stepped_entry(self.visit, "stride", _STRIDES, width=4)


class TwinTableCard(lost.TwinTable, TableCard):
    pass


class FarTwinCard(lost.FarTwin, PlotCard):
    def options(self) -> list[Any]:
        return stepped_entry(self.visit, "twin_tau", _TAU_STEPS, width=3.5)


class FarTwinTableCard(lost.FarTwinTable, TableCard):
    pass
