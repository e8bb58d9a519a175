"""What is lost: the weakest direction, a short step along it, and the far twin."""

import math
from functools import partial

from dashboard.components import html
from dashboard.contents.content import Plot
from dashboard.contents.held import held_words, point_words
from dashboard.contents.singularity.common import IN_DIRECT, DirectPlot, FillingTable
from dashboard.notation import SYMBOLS, SYMBOLS_IN, brief, compact, significant
from dashboard.plots.shape.twins import far_twin_of, observations_text, two_densities
from dashboard.plots.weakest_direction import distance_text, loadings_picture, twin_of
from dashboard.rendering.picture import Picture
from dashboard.state.known import known_in, known_words
from dashboard.state.point import Point
from esn2core.parameters import Coordinates


class Loadings(DirectPlot):
    key = "loadings"
    wide = True
    title = "The weakest direction"
    about = (
        "The change of the parameters about which the data say least. It is the eigenvector of the "
        "smallest eigenvalue of the information, with one bar for each parameter. Changes in ξ and "
        "Ω are relative to the scales of Y₁ and Y₂, so the bars do not depend on the units."
    )

    def inputs(self) -> object:
        return super().inputs(), self.state.point.shape

    def held(self) -> str:
        return held_words(self.state.point, "direct")

    def direct_picture(self) -> Picture:
        return loadings_picture(self.state.point, self.state.appearance, self.known)


class Twins(DirectPlot):
    key = "twins"
    title = "Two densities, one step apart"
    about = (
        "The filled contours are the current density. The dashed contours are the density after "
        "the parameters take a step along the weakest direction. The legend gives the total "
        "variation distance: the most by which the two densities disagree about the probability of "
        "any event."
    )

    def inputs(self) -> object:
        return super().inputs(), self.state.point, self.state.stride

    def held(self) -> str:
        known = f", with {known_words(self.known, 'direct')}" if self.known else ""
        step = f"The step is {brief(self.state.stride)} along the weakest direction{known}."
        return f"At {point_words(self.state.point, 'direct')}. {step}"

    def direct_picture(self) -> Picture:
        state = self.state
        twin, distance = twin_of(state.point, state.stride, self.known)
        remark = f"distance {distance_text(distance)}"
        return two_densities(
            state.point, twin, "stepped", ("after the step", remark), self.framing, state.appearance
        )


class TwinTable(FillingTable):
    key = "twin-table"
    title = "Parameters of the two densities"
    about = "The parameters of the two densities, before and after the step."

    def inputs(self) -> object:
        return self.state.point, self.state.stride, self.state.coordinates, self.state.known

    def contents(self) -> str:
        point = self.state.point
        twin, distance = twin_of(point, self.state.stride, known_in(self.state.known, "direct"))
        rows = [
            (symbol, *(significant(value, self.digits or 4) for value in pair))
            for symbol, *pair in zip(SYMBOLS.values(), point, twin, strict=True)
        ]
        note = f"Total variation distance: {distance_text(distance)}."
        if self.state.coordinates != "direct":
            note += f" {IN_DIRECT}"
        return html.table(("Parameter", "current", "after the step"), rows) + html.paragraph(note)


class FarTwin(Plot):
    key = "far-twin"
    ignores_known = True
    title = "The density and its far twin"
    about = (
        "The filled contours are the current density. The dashed contours are its far twin: the "
        "ESN with the same mean, covariance and skewness, but with another τ. If that τ cannot "
        "give so much skewness, the twin has as much as possible."
    )

    def inputs(self) -> object:
        return self.state.point, self.state.twin_tau

    def picture(self) -> Picture:
        state = self.state
        twin = far_twin_of(state.point, state.twin_tau)
        name = f"{'twin' if twin.exact else 'nearest match'} at τ = {brief(state.twin_tau)}"
        remark = "the same distribution"
        if twin.observations != math.inf:
            remark = f"observations to tell them apart: {observations_text(twin.observations)}"
        return two_densities(
            state.point, twin.point, "twin", (name, remark), self.framing, state.appearance
        )


class FarTwinTable(FillingTable):
    key = "far-twin-table"
    title = "The twins' parameters"
    about = (
        "The parameters of the density and of its twin, in direct and in cumulant coordinates. "
        "Suppose that a sample comes from one of the two, and you pick the one with the higher "
        "likelihood. With the stated number of observations, you are right 95% of the time. A test "
        "that must also estimate the parameters needs more observations."
    )

    def inputs(self) -> object:
        return self.state.point, self.state.twin_tau

    def contents(self) -> str:
        point, tau = self.state.point, self.state.twin_tau
        twin = far_twin_of(point, tau)
        tables = "".join(
            _both(point, twin.point, system, self.digits) for system in ("direct", "cumulant")
        )
        if twin.observations == math.inf:
            finding = "They are the same distribution: no sample tells them apart."
        elif math.isnan(twin.observations):
            finding = "They differ by too little to compute the observations needed."
        else:
            about = "about " if twin.observations >= 100 else ""
            noun = "observation" if twin.observations == 1 else "observations"
            finding = (
                f"Telling them apart takes {about}{observations_text(twin.observations)} {noun}."
            )
        note = "They share mean, covariance and skewness."
        if not twin.exact:
            note = f"τ = {brief(tau)} allows less skewness, so this is the nearest match."
        return (
            html.paragraph(finding, "finding")
            + f'<div class="tables">{tables}</div>'
            + html.paragraph(note, "small muted" if twin.exact else "small warning")
        )


def _both(point: Point, twin: Point, coordinates: Coordinates, digits: int | None) -> str:
    write = partial(significant, digits=digits) if digits else compact
    columns = (map(write, each.values_in(coordinates)) for each in (point, twin))
    rows = zip(SYMBOLS_IN[coordinates].values(), *columns, strict=True)
    return html.table((coordinates, "current", "twin"), rows)
