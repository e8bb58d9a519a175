"""The ranges that a visitor has zoomed to, one for each quantity on an axis.

Plots that share a quantity share its range, and so does that quantity's slider.
"""

import math
from collections.abc import Mapping

from dashboard.notation import brief, exact, quoted, read_number
from dashboard.state.point import VARIANCE_RANGE
from esn2core import InputError
from esn2core.parameters import ALPHA_STAR_MAX, TAU_MAX

Range = tuple[float, float]
Zoom = Mapping[str, Range]

LIMITS: dict[str, Range] = {
    "alpha1": (-ALPHA_STAR_MAX, ALPHA_STAR_MAX),
    "alpha2": (-ALPHA_STAR_MAX, ALPHA_STAR_MAX),
    "tau": (-TAU_MAX, TAU_MAX),
    "log_alpha_star": (-8.0, math.log10(ALPHA_STAR_MAX)),
    "correlation": (-1.0, 1.0),
    **dict.fromkeys(("Omega11", "Omega22", "Sigma11", "Sigma22"), (0.0, VARIANCE_RANGE[1])),
    **dict.fromkeys(("Omega12", "Sigma12"), (-VARIANCE_RANGE[1], VARIANCE_RANGE[1])),
    "skewness1": (-2.1, 2.1),
    "skewness2": (-2.1, 2.1),
    "skewness": (-1.0, 2.5),
    "kurtosis": (-1.0, 6.5),
    "sample_skewness": (-1.0, 1e3),  # a sample's skewness can lie far outside the ESN's range
    "sample_kurtosis": (-1e3, 1e6),
}
NARROWEST = 1e-6


def allowed(name: str, low: float, high: float) -> Range:
    """The nearest range within the limits, rounded to the digits that a pixel can show."""
    least, most = LIMITS[name]
    width = min(max(high - low, NARROWEST), most - least)
    low = min(max((low + high - width) / 2, least), most - width)
    decimals = 4 - math.floor(math.log10(width))
    return round(low, decimals) + 0.0, round(low + width, decimals) + 0.0


def write_zoom(zoom: Zoom) -> str:
    return ",".join(f"{name}:{exact(low)}:{exact(high)}" for name, (low, high) in zoom.items())


def read_zoom(text: str) -> Zoom:
    """Parse text such as `alpha1:-0.1:0.1,tau:0:2`."""
    zoom = {}
    for entry in filter(None, text.split(",")):
        name, *ends = entry.strip().split(":")
        if name not in LIMITS:
            raise InputError(f"{quoted(name)} is not one of {', '.join(LIMITS)}")
        if len(ends) != 2:
            raise InputError(f"{quoted(entry)} is not of the form {name}:low:high")
        (low, high), (least, most) = map(read_number, ends), LIMITS[name]
        if not (least <= low and high <= most and high - low >= 0.99 * NARROWEST):
            raise InputError(
                f"the range of {name} must lie between {brief(least)} and {brief(most)}, "
                f"go from low to high, and be at least {brief(NARROWEST)} wide"
            )
        zoom[name] = (low, high)
    return zoom
