"""The eigenvalues along α* or τ, with the slopes that they tend to."""

import math

import numpy as np

from dashboard.notation import LN10, brief, raised
from dashboard.plots.axes import log_slant, slant_axis, tau_axis
from dashboard.plots.curves import power_axis
from dashboard.rendering.appearance import SERIES, Appearance
from dashboard.rendering.picture import (
    Axis,
    Columns,
    Key,
    Picture,
    labels,
    lines,
    markers,
    path,
    pointer,
)
from dashboard.state.known import Names, kept_places, known_words
from dashboard.state.point import Point
from dashboard.state.zoom import Range
from esn2core import InputError, log_information_eigenvalues
from esn2core.arrays import FloatArray
from esn2core.exploration.slices import gaussian_decay_rate, varied, with_alpha_star
from esn2core.parameters import Coordinates

_COLOURS = (SERIES[4], SERIES[1], SERIES[0])
_NAMES = ("smallest", "second", "third")
_POINTS = 37
NUMBERS = ("none", "one", "two", "three", "four", "five", "six", "seven", "eight")
# Each limiting power is measured as a log-log slope between two values near the limit. The slope
# along τ converges fastest at α* = 1, and the slope for a large α* converges fastest at a small τ.
_TO_ZERO, _TO_INFINITY, _TO_THE_LEFT = (2e-6, 4e-6), (990.0, 900.0), (-30.0, -29.0)
_POWER_TOLERANCE = 0.3  # a slope is drawn if this near a possible power, in steps between powers

Guide = tuple[str, int, FloatArray, FloatArray]  # name, eigenvalue's index, x and log10 shape


def spectrum_picture(
    point: Point,
    along: str,
    appearance: Appearance,
    zoom: Range | None = None,
    coordinates: Coordinates = "direct",
    known: Names = (),
) -> Picture:
    """The eigenvalues along α* or τ. A zoomed plot omits the limiting slopes."""
    alpha_star = point.distribution.alpha_star
    if along == "tau":
        x_axis, here = tau_axis(point, zoom), point.tau
        probes = varied(with_alpha_star(point, 1.0), tau=_TO_THE_LEFT)
    else:
        x_axis, here = slant_axis(point, zoom, -3), log_slant(point)
        mild = point._replace(tau=min(max(point.tau, -1.0), 1.0))
        probes = np.vstack([with_alpha_star(point, _TO_ZERO), with_alpha_star(mild, _TO_INFINITY)])
    x = np.linspace(x_axis.low, x_axis.high, _POINTS)
    line = varied(point, tau=x) if along == "tau" else with_alpha_star(point, 10**x)
    logs = log_information_eigenvalues(  # one call costs less than three
        np.vstack([line, point, probes]), known=known, coordinates=coordinates, invalid="nan"
    )
    spectra, (now,), limits = np.split(logs / LN10, [_POINTS, _POINTS + 1])
    finite = spectra[np.isfinite(spectra)]
    if not finite.size:
        raise InputError("Along this line, no eigenvalue is both finite and above 0.")
    y_axis = power_axis("eigenvalue", finite.min(), finite.max())
    guides = []
    if along != "tau" and not zoom:
        guides = _alpha_guides(x_axis, limits)
    elif alpha_star and not zoom:
        # The scores of α and τ vanish with the selection, and no others do.
        fading = coordinates == "direct" and kept_places(known)[-1] >= 5
        guides = _tau_guides(x_axis.high, limits, alpha_star if fading else None)
    heights = np.where(np.isfinite(spectra), spectra, np.nan)

    precision = float if zoom else np.float32
    colours = [*_COLOURS, *[appearance["ghost"]] * 5][: len(now)]
    names = [*_NAMES, *["one of the others"] * 5][: len(now)]
    rows = [
        path(x, column, precision, stroke=colour, stroke_width=3.0 if rank < 3 else 1.0, name=name)
        for rank, (column, colour, name) in enumerate(zip(heights.T, colours, names, strict=True))
    ][::-1]
    drawn, words = _drawn_guides(guides, x, spectra, x_axis, y_axis, appearance)

    dots = [
        {"x": here, "y": value, "size": 10, "fill": colour}
        for value, colour in zip(now, colours, strict=True)
        if math.isfinite(value) and x_axis.holds(here)
    ]
    legend = [Key(name, colour, "bold") for name, colour in zip(names, _COLOURS, strict=False)]
    if len(now) > len(_COLOURS):
        legend.append(Key(f"other {NUMBERS[len(now) - len(_COLOURS)]}", appearance["ghost"]))
    if guides:
        legend.append(Key("limiting slope", appearance["ink"], "dashed"))
    legend += map(Key, _remarks(now, not alpha_star, coordinates, known))

    def table() -> Columns:
        first = {"tau": x} if along == "tau" else {"alpha_star": 10**x}
        return first | {f"log10_eigenvalue_{i + 1}": values for i, values in enumerate(spectra.T)}

    tooltips = (("line", "@name"), ("height", "$snap_y{power}"))
    layers = {
        "eigenvalues": lines([*rows, *drawn], tooltips),
        "slopes": labels(words, appearance, 1.0, fit=(20, 11)),
        "pointer": pointer(here, y_axis.high, (x_axis, y_axis), appearance),
        "point": markers(dots[::-1], appearance),
    }
    return Picture(appearance, x_axis, y_axis, layers, legend, table=table)


def _remarks(now: FloatArray, normal: bool, coordinates: Coordinates, known: Names) -> list[str]:
    def counted(value: float) -> str:
        number = int((now == value).sum())
        return f"{NUMBERS[number]} {'are' if number > 1 else 'is'}"

    remarks = [known_words(known, coordinates)] if known else []
    if coordinates != "direct":
        remarks.append(f"in {coordinates} coordinates")
    if normal:
        remarks.append(f"At α = 0 {counted(-np.inf)} exactly 0.")
    if np.inf in now:
        remarks.append(f"Here {counted(np.inf)} infinite.")
    return remarks


def _powers(
    symbol: str, spectra: FloatArray, between: tuple[float, float], step: int = 1
) -> list[tuple[str, int, int]]:
    """The powers at which eigenvalues vanish, as (label, index of the eigenvalue to mark, power).

    `spectra` holds the eigenvalues at the two values `between`, of which the first is nearer to
    the limit. Every power is a multiple of `step`.
    """
    with np.errstate(invalid="ignore"):
        change = spectra[0] - spectra[1]
        slopes = change / math.log10(between[0] / between[1]) / step
        powers = step * np.where(
            (np.abs(slopes - slopes.round()) < _POWER_TOLERANCE) & (change < 0), slopes.round(), 0
        )
    found = []
    for power in dict.fromkeys(powers[powers != 0].astype(int).tolist()):
        ranks = np.flatnonzero(powers == power).tolist()
        times = ["", ", twice"][len(ranks) - 1] if len(ranks) < 3 else f", {len(ranks)} times"
        found.append((f"{symbol}{raised(power)}{times}", ranks[-1] if ranks[0] else 0, power))
    return found


def _alpha_guides(axis: Axis, limits: FloatArray) -> list[Guide]:
    left, right = np.array([axis.low, axis.low + 1.3]), np.array([axis.high, axis.high - 1])
    ends = (
        (left, _powers("α*", limits[:2], _TO_ZERO)),
        (right, _powers("α*", limits[2:], _TO_INFINITY)[:1]),  # there is room for one name
    )
    return [(name, rank, x, power * x) for x, powers in ends for name, rank, power in powers]


def _tau_guides(half_width: float, limits: FloatArray, alpha_star: float | None) -> list[Guide]:
    outward = half_width * np.linspace(1, 0.6, 9)
    guides = [
        (name, rank, -outward, power * np.log10(outward))
        for name, rank, power in _powers("|τ|", limits, _TO_THE_LEFT, step=2)
    ]
    if alpha_star:
        rate = gaussian_decay_rate(alpha_star)
        guides.append((f"exp(−{brief(round(rate, 2))} τ²)", 0, outward, -rate * outward**2 / LN10))
    return guides


def _drawn_guides(
    guides: list[Guide],
    x: FloatArray,
    spectra: FloatArray,
    x_axis: Axis,
    y_axis: Axis,
    appearance: Appearance,
) -> tuple[list[Columns], list[Columns]]:
    """The dashed lines and their labels. A line lies above its curve, or below the lowest curve."""
    rows: list[Columns] = []
    words: list[Columns] = []
    gap = 0.03 * (y_axis.high - y_axis.low)
    for name, rank, along, shape in guides:
        at_left = along[0] == x[0]
        side = -1 if rank == 0 else 1
        height = shape - shape[0] + spectra[0 if at_left else -1, rank] + side * gap
        style = {"stroke": appearance["ink"], "dash": "dashed", "stroke_width": 1.5}
        rows.append(path(along, height, name=name, **style))
        # The name goes past the inner end of a guide below, and over the whole of a guide above.
        nudge = 0.012 * (x_axis.high - x_axis.low) * (1 if at_left else -1)
        words.append(
            {
                "x": along[-1 if side < 0 else 0] + nudge,
                "y": height[-1] + side * gap,
                "text": name,
                "align": "left" if at_left else "right",
            }
        )
    return rows, words
