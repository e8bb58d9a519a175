"""What a map shows: its heights, the number at one place, and the table behind it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from dashboard.notation import LN10, count, from_log
from dashboard.plots.curves import log_scale_factor
from dashboard.rendering.picture import Columns
from dashboard.state.known import Names, Target
from dashboard.state.moves import NAMES
from dashboard.state.point import Point
from esn2core import log_det_information
from esn2core.arrays import FloatArray
from esn2core.exploration.atlas import log_canonical_det, log_tau_error
from esn2core.exploration.planes import LOG_SLANT, Plane
from esn2core.exploration.slices import alpha_star_of, varied
from esn2core.parameters import ALPHA_STAR_MAX, Coordinates
from esn2core.precision import log_size_for, log_smallest_eigenvalue

_SHAPE_AXES = {LOG_SLANT, "alpha1", "alpha2", "tau"}
_LEAST_SLANT = 1e-18  # a smaller α* is 0 with rounding error


@dataclass(frozen=True)
class Quantity:
    """The determinant, the smallest eigenvalue, or the observations that the target needs."""

    kind: str = "det"  # a value of the link key `maps`
    coordinates: Coordinates = "direct"
    known: Names = ()
    target: Target | None = None

    def is_canonical(self, plane: Plane) -> bool:
        """Whether α* and τ alone decide the map. It is then interpolated, and shows D for det I."""
        of_shape = self.target.name == "tau" if self.target else self.kind == "det"
        plain = self.coordinates == "direct" and not self.known
        return of_shape and plain and {plane.x, plane.y} <= _SHAPE_AXES

    def title(self, plane: Plane) -> str:
        if self.kind == "det":
            return "log₁₀ D" if self.is_canonical(plane) else "log₁₀ det I"
        return "observations" if self.target else "log₁₀ eigenvalue"

    def exact(self, dp: FloatArray) -> FloatArray:
        """The natural logarithm of the quantity, or NaN where dp is NaN."""
        if self.target:
            return self.target.log_size(dp, "nan")
        function = log_det_information if self.kind == "det" else log_smallest_eigenvalue
        return function(dp, known=self.known, coordinates=self.coordinates, invalid="nan")

    def interpolated(self, alpha_star: ArrayLike, tau: ArrayLike) -> FloatArray:
        """The heights of a canonical map."""
        if self.target:
            return log_size_for(log_tau_error(alpha_star, tau), self.target.error) / LN10
        return log_canonical_det(alpha_star, tau) / LN10

    def heights(self, plane: Plane, x: FloatArray, y: FloatArray) -> FloatArray:
        """Base-10 logarithms, with NaN outside the family."""
        if self.is_canonical(plane):
            return self.interpolated(*_shape_at(plane, x, y))
        return self.exact(plane.dp_at(x, y)) / LN10

    def words(self, plane: Plane, x: float, y: float) -> str:
        """The value at one place inside the family, from the exact routine."""
        value = float(self.exact(plane.dp_at(x, y)))
        if np.isnan(value):
            return "too near α = 0 to compute"
        if self.target:
            return f"observations for {self.target.symbol}: {count(value)}"
        if self.kind != "det":
            return f"smallest eigenvalue = {from_log(value, 3)}"
        words = f"det I = {from_log(value, 3)}"
        if self.is_canonical(plane) and (factor := log_scale_factor(*plane.values[2:5])):
            words += f"\nD = {from_log(value - factor, 3)}"
        return words

    def table(self, plane: Plane, x: FloatArray, y: FloatArray) -> Columns:
        """Exact values over a grid, without the points that lie outside the family or the range."""
        values = plane.values_at(x, y).reshape(-1, 8)
        canonical = self.is_canonical(plane)
        dp = values if canonical else plane.dp_at(x, y).reshape(-1, 8)
        alpha_star = alpha_star_of(dp[:, 3] / np.sqrt(dp[:, 2] * dp[:, 4]), dp[:, 5], dp[:, 6])
        table = dict(
            zip((*NAMES[plane.coordinates], *Point._fields), (*values.T, *dp.T), strict=True)
        )
        table["alpha_star"] = alpha_star
        if canonical:  # the canonical form is accurate even where tiny slants cancel
            inside = (alpha_star == 0) | (
                (alpha_star > _LEAST_SLANT) & (alpha_star <= ALPHA_STAR_MAX)
            )
            slant = np.where(inside, alpha_star, np.nan)
            dp = varied(Point(Omega12=0.0, alpha2=0.0), alpha1=slant, tau=dp[:, 7])
        log_det = Quantity("det", self.coordinates, self.known).exact(dp)
        if canonical:
            table["log10_D"] = log_det / LN10
            log_det = log_det + log_scale_factor(*plane.values[2:5])
        table["log10_det_I"] = log_det / LN10
        if self.kind != "det":
            name = "log10_observations" if self.target else "log10_smallest_eigenvalue"
            table[name] = self.exact(dp) / LN10
        return {name: column[~np.isnan(log_det)] for name, column in table.items()}


def _shape_at(plane: Plane, x: FloatArray, y: FloatArray) -> tuple[ArrayLike, ArrayLike]:
    """α* and τ over the grid. They are not broadcast to its full shape, which is much faster."""
    at = Point(*plane.values)
    moved = at._asdict() | {plane.x: x, plane.y: y}
    if LOG_SLANT in moved:
        return 10 ** moved[LOG_SLANT], moved["tau"]
    return alpha_star_of(at.correlation, moved["alpha1"], moved["alpha2"]), moved["tau"]
