"""The picture of a map: its bands, the point on it, and what the reader should know."""

import math
from functools import partial

from dashboard.notation import brief, from_log, scientific
from dashboard.plots.curves import log_scale_factor
from dashboard.plots.maps.axes import axis_for, axis_symbol, even, held_only, place_of
from dashboard.plots.maps.bands import bands_of
from dashboard.plots.maps.outside import REGION_NAMES
from dashboard.plots.maps.quantity import Quantity
from dashboard.rendering.appearance import Appearance
from dashboard.rendering.picture import Axis, Columns, Key, Picture, ghost_marker, markers, pointer
from dashboard.state.known import PLACE_OF, known_words
from dashboard.state.moves import NAMES, value_of
from dashboard.state.point import Point
from dashboard.state.zoom import Range
from esn2core.exploration.atlas import maximum
from esn2core.exploration.planes import LOG_SLANT, Plane, Region

HERE = "#e8351e"  # stands out on every colour of the map
_TABLE_SIDE = 61
_CANONICAL = Point(Omega12=0.0, alpha1=1.0, alpha2=0.0)


def map_picture(
    point: Point,
    plane: Plane,
    quantity: Quantity,
    appearance: Appearance,
    *,
    pin: Point | None = None,
    zoom: tuple[Range | None, Range | None] = (None, None),
    coarse: bool = False,
    name: str = "",
) -> Picture:
    """A map over a plane through the point. In print, the legend calls the point `name`.

    `coarse` uses fewer nodes for speed. It has no effect on an interpolated map.
    """
    x, y = axis_for(point, plane, plane.x, zoom[0]), axis_for(point, plane, plane.y, zoom[1])
    canonical = quantity.is_canonical(plane)
    atlas = canonical and LOG_SLANT in (plane.x, plane.y)  # which is the same for every point
    drawn = plane._replace(values=_CANONICAL) if atlas else plane
    bands = bands_of(
        held_only(drawn),
        x,
        y,
        quantity,
        appearance,
        zoomed=any(zoom),
        coarse=coarse and not canonical,
    )

    here = place_of(point, plane)
    across, up = (
        axis.at(0.012) if value == -math.inf and not ends else value
        for axis, value, ends in zip((x, y), here, zoom, strict=True)
    )
    dots: list[Columns] = [ghost_marker(*place_of(pin, plane), appearance)] if pin else []
    dots.append({"x": across, "y": up, "size": 15, "fill": HERE, "stroke": "#ffffff"})
    keys = [] if atlas else [Key(_held_words(point, plane), printed="")]
    if atlas and not quantity.target:
        peak = maximum()
        at = {LOG_SLANT: math.log10(peak.alpha_star), "tau": peak.tau}
        star = {"marker": "diamond", "size": 17, "fill": "#18212e"}
        dots.insert(0, {"x": at[plane.x], "y": at[plane.y], **star})
        highest = f"highest: {scientific(peak.log_det, 3)}"
        keys = [Key(highest, appearance["ink"], "diamond"), Key("D is det I at Ω = I")]
    elif canonical and not quantity.target:
        keys.append(Key(f"det I = {from_log(log_scale_factor(*point[2:5]), 3)} × D"))
    if -math.inf in here:
        keys.append(
            Key(f"α = 0 lies beyond the {'left' if plane.x == LOG_SLANT else 'lower'} edge")
        )

    shown = markers(dots, appearance, within=(x, y))
    in_sight = HERE in shown.columns["fill"]
    off = "" if in_sight else " (off the plot)"
    legend = [Key(f"current{off}", HERE, "circle", name + off)]
    if appearance["ghost"] in shown.columns["stroke"]:
        legend.append(Key("pinned", appearance["ghost"], "ring"))
    return Picture(
        appearance,
        x,
        y,
        {**bands.layers, "pointer": pointer(across, up, (x, y), appearance), "point": shown},
        [*legend, *keys, *map(Key, _remarks(plane, quantity)), *bands.keys],
        bands.colour_bar,
        lambda: quantity.table(drawn, even(x, _TABLE_SIDE), even(y, _TABLE_SIDE)[:, None]),
        reading=partial(_reading, plane, quantity, (x, y)),
        mark_words="The current point has α = 0" * (-math.inf in here),
    )


def _held_words(point: Point, plane: Plane) -> str:
    """The values of the shape coordinates that are on neither axis."""
    names, moved = NAMES[plane.coordinates], {plane.x, plane.y}
    if LOG_SLANT in moved:
        moved |= {*names[5:7]}
    if names[3] in moved:
        moved.add("correlation")
    return "at " + ", ".join(
        f"{axis_symbol(plane.coordinates, name)} = "
        + brief(float(f"{value_of(point, plane.coordinates, name):.3g}"))
        for name in (*names[5:], "correlation")
        if name not in moved
    )


def _remarks(plane: Plane, quantity: Quantity) -> list[str]:
    remarks = [known_words(quantity.known, quantity.coordinates)]
    if quantity.target:
        target = quantity.target
        remarks.append(f"for an asymptotic error in {target.symbol} of {brief(target.error)}")
    elif plane.coordinates != quantity.coordinates:
        remarks.append(f"in {quantity.coordinates} coordinates")
    if min(PLACE_OF.get(plane.x, 2), PLACE_OF.get(plane.y, 2)) < 2:
        remarks.append("the location has no effect")
    return list(filter(None, remarks))


def _reading(plane: Plane, quantity: Quantity, axes: tuple[Axis, Axis], *at: float) -> str:
    """The hover text. The position is rounded first, so the value matches the digits shown."""
    places, words = [], []
    for name, axis, value in zip((plane.x, plane.y), axes, at, strict=True):
        decimals = 2 - math.floor(math.log10((axis.high - axis.low) / 3))
        if name == LOG_SLANT:
            shown = float(f"{10**value:.{max(decimals + 1, 3)}g}")
            places.append(math.log10(shown))
        else:
            places.append(shown := round(value, decimals))
        words.append(f"{axis_symbol(plane.coordinates, name)} = {shown:z.12g}".replace("-", "−"))
    region = Region(int(plane.regions_at(*places)))
    value_words = REGION_NAMES[region] if region else quantity.words(plane, *places)
    return f"{', '.join(words)}\n{value_words}"
