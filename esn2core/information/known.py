"""The factor of the information that is left once some parameters are known.

That information is a submatrix, but near the singularity the assembled matrix has lost the digits
that its determinant and inverse need. The kept columns of the factor still have them, and a QR
factorisation with complete pivoting preserves them.
"""

from collections.abc import Sequence

import numpy as np

from esn2core.arrays import BoolArray, FloatArray
from esn2core.canonical import Scale
from esn2core.information.factor import DirectFactor
from esn2core.information.graded_svd import pivoted_triangle
from esn2core.information.moment_coordinates import MomentFactor


class ReducedFactor:
    """The columns of a factor that belong to the unknown parameters.

    `tau_has_no_effect` marks the points at which alpha is known to be 0 and tau is unknown.
    The model is then normal, so estimating tau costs the other parameters no precision.
    """

    def __init__(
        self, whole: DirectFactor | MomentFactor, kept: Sequence[int], tau_has_no_effect: BoolArray
    ) -> None:
        self._whole, self._kept, self._tau_has_no_effect = whole, list(kept), tau_has_no_effect

    def units(self, scale: Scale = "Omega") -> FloatArray:
        return self._whole.units(scale)[..., self._kept]

    def columns(self) -> FloatArray:
        return self._whole.columns()[..., self._kept]

    def gram(self) -> FloatArray:
        return self._whole.gram()[..., self._kept, :][..., self._kept]

    def inverse_rows(self) -> FloatArray:
        columns = self.columns()
        columns[..., -1, -1] += self._tau_has_no_effect  # that row and that column hold only zeros
        scales, sizes, rows, _ = _scaled_triangle(columns)
        divisors = np.where(sizes.all(axis=-1, keepdims=True), sizes, np.nan)
        inverse: FloatArray = np.linalg.inv(rows) / divisors[..., None, :] / scales[..., None]
        inverse[..., -1, :] = np.where(
            self._tau_has_no_effect[..., None], np.nan, inverse[..., -1, :]
        )
        return inverse

    def log_det(self, scale: Scale) -> FloatArray:
        scales, sizes, _, lengths = _scaled_triangle(self.columns())
        steps = self.units(scale)
        with np.errstate(divide="ignore"):
            # A row of zeros makes the matrix singular, whatever else is infinite.
            log_steps = np.log(np.where(np.isinf(steps[..., -1:]), np.inf, steps))
            half = np.log(sizes * lengths) + np.log(scales) - log_steps
        result: FloatArray = 2 * half.sum(axis=-1)
        return result


def _scaled_triangle(columns: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray, FloatArray]:
    """The largest entry of each column, and `pivoted_triangle` of the columns divided by it."""
    scales = np.abs(columns).max(axis=-2)
    scales += scales == 0
    return scales, *pivoted_triangle(columns / scales[..., None, :])
