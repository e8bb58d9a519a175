"""The density, the determinant curves and the information matrix."""

from typing import Any

from dashboard.cards.card import PlotCard
from dashboard.components.widgets import option_entry, segments, select
from dashboard.notation import SYMBOLS, brief
from dashboard.plots.curves import Curve, curves_picture, reach_for
from dashboard.plots.density import density_picture, selection_picture
from dashboard.plots.matrix import information_picture
from dashboard.rendering.appearance import SERIES
from dashboard.rendering.picture import Key, Picture
from dashboard.state.point import Point


def snapped(value: float) -> float:
    """A click lands on the slider's steps, and so can land on 0."""
    return round(value, 1) + 0.0


class DensityCard(PlotCard):
    key = "density"
    title = "Density"
    about = (
        "Each contour encloses the stated share of the probability. The strips above and to the "
        "right are the marginal densities of Y₁ and Y₂. Skewing and selection pull the mean away "
        "from ξ."
    )

    def inputs(self) -> object:
        return self.state.point, self.state.pin

    def picture(self) -> Picture:
        return density_picture(self.state.point, self.state.pin, self.state.appearance)


class SelectionCard(PlotCard):
    key = "selection"
    title = "Normal draws, partly seen"
    about = (
        "The dots come from a normal distribution. Each has a hidden value, correlated with its "
        "position by δ, and is seen only if that value exceeds −τ. The seen dots follow the ESN."
    )

    def inputs(self) -> object:
        return self.state.point

    def picture(self) -> Picture:
        return selection_picture(self.state.point, self.state.appearance)


class _DeterminantCard(PlotCard):
    clickable = True
    along: str

    def family(self) -> str:
        """The parameter that differs between the thin curves."""
        raise NotImplementedError

    def scale(self) -> str:
        raise NotImplementedError

    def values(self) -> tuple[float, ...]:
        values: tuple[float, ...] = getattr(self.state, f"{self.family()}_values")
        return values

    def inputs(self) -> object:
        return self.state.point.shape, self.state.pin, self.family(), self.values(), self.scale()

    def picture(self) -> Picture:
        point, appearance, family = self.state.point, self.state.appearance, self.family()
        curves = [Curve(Key("current", appearance["ink"], "bold"), point)] + [
            Curve(
                Key(f"{SYMBOLS[family]} = {brief(value)}", colour),
                point._replace(**{family: value}),
            )
            for value, colour in zip(self.values(), SERIES, strict=False)
        ]
        reach = reach_for(self.along, getattr(point, self.along))
        log = self.scale() == "log"
        return curves_picture(
            curves, self.along, reach, appearance, log=log, current=point, pin=self.state.pin
        )

    def point_at(self, x: float, y: float) -> Point:
        reach = reach_for(self.along, getattr(self.state.point, self.along))
        return self.state.point.moved(**{self.along: snapped(min(max(x, -reach), reach))})


class AlphaCard(_DeterminantCard):
    key = "det-alpha"
    along = "alpha1"
    title = "det I as α₁ varies"
    about = (
        "The determinant of the information: the lower it is, the less the data can tell the "
        "eight parameters apart. It reaches 0 only where α₁ and α₂ are both 0. Type your own "
        "values for the thin curves, and click the plot to move α₁ there."
    )

    def options(self) -> list[Any]:
        state, notify = self.state, self.visit.browser.notify
        self._lists = {
            family: option_entry(state, f"{family}_values", notify, "list unlabelled", 7.5)
            for family in ("tau", "alpha2")
        }
        family = segments(state.param.alpha_family, "push")
        return [segments(state.param.alpha_scale), family, *self._lists.values()]

    def family(self) -> str:
        return str(self.state.alpha_family)

    def scale(self) -> str:
        return str(self.state.alpha_scale)

    def redraw(self) -> None:
        for family, entry in self._lists.items():
            entry.visible = family == self.family()
        super().redraw()


class TauCard(_DeterminantCard):
    key = "det-tau"
    along = "tau"
    title = "det I as τ varies"
    about = (
        "The determinant falls away on both sides: slowly as selection grows harsh, and very fast "
        "as it stops selecting at all. Type your own values of α₁ for the thin curves, and click "
        "the plot to move τ there."
    )

    def options(self) -> list[Any]:
        values = option_entry(
            self.state, "alpha1_values", self.visit.browser.notify, "list push", 7.5
        )
        return [segments(self.state.param.tau_scale), values]

    def family(self) -> str:
        return "alpha1"

    def scale(self) -> str:
        return str(self.state.tau_scale)


class MatrixCard(PlotCard):
    key = "matrix"
    title = "Information in one observation"
    about = (
        "A diagonal entry says how sharply one parameter shows in the data when the rest are "
        "known. With a unit diagonal, an entry near ±1 marks two parameters that mimic each other. "
        "Canonical coordinates turn the plane so that all the skewness lies along Y₁; there the "
        "matrix always splits into blocks of 4, 3 and 1."
    )

    def options(self) -> list[Any]:
        choices = self.state.param
        order = select(choices.matrix_order, "unlabelled push")
        return [segments(choices.matrix_scale), segments(choices.matrix_axes), order]

    def inputs(self) -> object:
        state = self.state
        return state.point.shape, state.matrix_scale, state.matrix_axes, state.matrix_order

    def picture(self) -> Picture:
        state = self.state
        return information_picture(
            state.point,
            state.appearance,
            unit_diagonal=state.matrix_scale == "unit",
            canonical=state.matrix_axes == "canonical",
            order=state.matrix_order,
        )
