"""The signed logarithmic colour scale of a matrix in the parameters' own units."""

import math
from typing import NamedTuple

import numpy as np

from dashboard.notation import power_of_ten
from esn2core.arrays import FloatArray

# An entry is white if it is this many powers of ten below the information on location and scale.
_DECADES_TO_WHITE = 6


class ColourScale(NamedTuple):
    """White up to a size of 10^floor, and the full colour of either sign at 10^top."""

    floor: int
    top: int

    @classmethod
    def of(cls, *matrices: FloatArray) -> "ColourScale":
        """The floor follows the diagonal, since other entries pass through 0 in a drag."""
        sizes = np.abs(np.array(matrices))
        sizes = np.where((sizes > 0) & (sizes < np.inf), sizes, np.nan)
        diagonals = np.log10(sizes.diagonal(axis1=1, axis2=2))
        if np.isnan(diagonals[:, :5]).all():
            return cls(-3, 1)
        least = max(np.nanmin(diagonals), np.nanmin(diagonals[:, :5]) - _DECADES_TO_WHITE)
        top = math.ceil(math.log10(np.nanmax(sizes)))
        return cls(top - 2 * math.ceil(max(top - least + 0.7, 4) / 2), top)

    def tones(self, values: FloatArray) -> FloatArray:
        """From −1 to 1, with infinite entries at the ends."""
        with np.errstate(divide="ignore"):
            height = (np.log10(np.abs(values)) - self.floor) / (self.top - self.floor)
        tones: FloatArray = np.sign(values) * np.clip(height, 0, 1)
        return tones

    def ticks(self) -> tuple[tuple[float, str], ...]:
        middle, top = _power((self.floor + self.top) // 2), _power(self.top)
        return (-1, f"−{top}"), (-0.5, f"−{middle}"), (0, "0"), (0.5, middle), (1, top)


def _power(exponent: int) -> str:
    return f"{10.0**exponent:g}" if -2 <= exponent <= 2 else power_of_ten(exponent)
