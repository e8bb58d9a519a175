"""The levels at which a map is cut into bands, with their names and colours."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from dashboard.notation import LN10, brief, fixed, from_log, power_of_ten
from dashboard.rendering.appearance import Appearance
from dashboard.rendering.picture import ColourBar
from esn2core.arrays import FloatArray

_USUAL_LEVELS = (-100, -50, -30, -20, -15, -12, -10, -8, -7, -6.5, -6)  # for D
_USUAL_SIZES = (1, 2, 3, 4, 5, 6, 8, 10, 15, 20, 40)
_FEWEST_LEVELS = 4
_SPANNED = (0.005, 0.995)  # the quantiles that even levels span, since a dip may go to −∞
_FINEST_STEP = 1e-5  # the interpolants' error is 1e-6
_PLAIN_BELOW = 6  # log10 of the sample size from which it is written with a power of ten


@dataclass(frozen=True)
class Levels:
    """Contour levels: base-10 logarithms of the information, or of sample sizes if `sizes`."""

    title: str
    sizes: bool
    shift: int = 0  # added to the usual levels
    step: float | None = None  # if set, evenly spaced levels replace the usual ones
    first: int = 0  # the lowest even level, in steps

    @cached_property
    def values(self) -> tuple[float, ...]:
        if not self.step:
            return _USUAL_SIZES if self.sizes else tuple(k + self.shift for k in _USUAL_LEVELS)
        even = tuple((self.first + i) * self.step for i in range(len(_USUAL_LEVELS)))
        return _at_whole_sizes(even, self._decimals + 2) if self.sizes else even

    @property
    def _decimals(self) -> int:
        return max(0, -math.floor(math.log10(self.step or 1)))

    @cached_property
    def names(self) -> tuple[str, ...]:
        decimals = self._decimals
        if not self.sizes:
            return tuple(fixed(k, decimals) if self.step else brief(k) for k in self.values)
        if decimals:
            return tuple(
                f"{10**k:,.0f}" if k < _PLAIN_BELOW else from_log(k * LN10, decimals + 2)
                for k in self.values
            )
        return tuple(f"{10**k:.0f}" if 0 <= k < 3 else power_of_ten(int(k)) for k in self.values)

    def fitted(self, heights: FloatArray, *, movable: bool) -> "Levels":
        """Levels that suit these heights: evenly spaced, if too few usual ones fall among them.

        If `movable`, the usual levels are first shifted to end near the greatest height.
        """
        heights = heights[np.isfinite(heights)]
        if self.sizes:
            heights = np.maximum(heights, 0)  # a sample has at least one observation
        if not heights.size:
            return self
        low, high = np.quantile(heights, _SPANNED).tolist()
        usual = self
        if movable and not self.sizes:
            usual = replace(self, shift=math.floor(high) - int(_USUAL_LEVELS[-1]))
            lower, upper = np.quantile(heights, (0.25, 0.75)).tolist()
            if high - upper > upper - lower:  # the usual levels suit a dip, but not a high peak
                return self._even(*np.quantile(heights, (0.02, 0.95)).tolist())
        if sum(low < level < high for level in usual.values) >= _FEWEST_LEVELS:
            return usual
        return self._even(low, high)

    def _even(self, low: float, high: float) -> "Levels":
        least = max((high - low) / len(self.values), _FINEST_STEP)
        unit = 10.0 ** math.floor(math.log10(least))
        step = math.ceil(least / unit) * unit
        first = round((low + high) / 2 / step) - len(self.values) // 2
        return replace(self, step=step, first=max(first, 0) if self.sizes else first)

    @cached_property
    def band_names(self) -> tuple[str, ...]:
        between = (f"{low} to {high}" for low, high in pairwise(self.names))
        lowest = "at most" if self.sizes else "below"
        return (f"{lowest} {self.names[0]}", *between, f"above {self.names[-1]}")

    def colour_bar(self, appearance: Appearance) -> ColourBar:
        palette = appearance.ramp("map", len(self.values) + 1)
        bright_is_good = palette[::-1] if self.sizes else palette
        ticks = tuple(enumerate(self.names, start=1))
        return ColourBar(self.title, bright_is_good, 0, len(palette), ticks=ticks)


def _at_whole_sizes(levels: tuple[float, ...], digits: int) -> tuple[float, ...]:
    """The levels moved to distinct whole numbers of observations, with no more than `digits`."""
    size, moved = 0, []
    for level in levels:
        if level < _PLAIN_BELOW:
            size = max(round(float(f"{10**level:.{digits}g}")), size + 1)
        moved.append(math.log10(size) if level < _PLAIN_BELOW else level)
    return tuple(moved)
