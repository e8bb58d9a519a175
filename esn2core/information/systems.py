"""One view of the information for every system of coordinates."""

from collections.abc import Callable
from typing import Protocol

from numpy.typing import ArrayLike

from esn2core.arrays import FloatArray
from esn2core.canonical import Scale
from esn2core.information.domain import over_batch
from esn2core.information.factor import DirectFactor
from esn2core.information.moment_coordinates import MomentFactor
from esn2core.parameters import Coordinates, Parameters, check_coordinates


class Factor(Protocol):
    """I = F'F / (units units'), for q parameters: p, or p - 1 with tau known."""

    def units(self, scale: Scale = "Omega") -> FloatArray:
        """The change in each parameter, (..., q), that one step of F's column stands for."""

    def columns(self) -> FloatArray:
        """F, (..., p, q)."""

    def inverse_rows(self) -> FloatArray:
        """G, (..., q, p), with G G' the inverse of F'F; NaN where there is none."""

    def gram(self) -> FloatArray:
        """F'F, (..., q, q), by a route that need be accurate for the entries alone."""

    def log_det(self, scale: Scale) -> FloatArray:
        """log det I, (...)."""


def factor_of(parameters: Parameters, coordinates: Coordinates, tau_known: bool) -> Factor:
    if isinstance(coordinates, str) and coordinates == "direct":
        return DirectFactor(parameters, tau_known)
    check_coordinates(coordinates)
    return MomentFactor(parameters, coordinates, tau_known)


def from_factor(
    function: Callable[[Factor], FloatArray],
    dp: ArrayLike,
    coordinates: Coordinates,
    tau_known: bool,
) -> FloatArray:
    """Apply a function of the factor to dp (..., p)."""
    return over_batch(lambda point: function(factor_of(point, coordinates, tau_known)), dp)
