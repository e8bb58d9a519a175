"""A common interface to the factor of the information in every system of coordinates."""

from collections.abc import Callable
from typing import NamedTuple, Protocol

from numpy.typing import ArrayLike

from esn2core.arrays import FloatArray, as_floats
from esn2core.canonical import Scale
from esn2core.information.domain import (
    ALPHA_STAR_FLOOR,
    ALPHA_STAR_FLOOR_IF_KNOWN,
    Invalid,
    over_batch,
)
from esn2core.information.factor import DirectFactor
from esn2core.information.known import ReducedFactor
from esn2core.information.moment_coordinates import MomentFactor
from esn2core.parameters import (
    Coordinates,
    Known,
    Parameters,
    check_coordinates,
    dimension,
    kept_positions,
)


class Factor(Protocol):
    """I = F'F / (units units'), for the m parameters that are not known."""

    def units(self, scale: Scale = "Omega") -> FloatArray:
        """The unit in which F measures each parameter, (..., m)."""

    def columns(self) -> FloatArray:
        """F, (..., p, m)."""

    def inverse_rows(self) -> FloatArray:
        """G, with m rows, such that G G' is the inverse of F'F. It is NaN if F'F is singular."""

    def gram(self) -> FloatArray:
        """F'F, (..., m, m). It need not be accurate enough for a determinant or an inverse."""

    def log_det(self, scale: Scale) -> FloatArray:
        """log det I, (...)."""


class Estimated(NamedTuple):
    """Which parameters are estimated, and in which coordinates."""

    coordinates: Coordinates
    tau_known: bool
    kept: tuple[int, ...] | None  # their positions in dp, if anything but tau is known

    @classmethod
    def of(
        cls, dp: FloatArray, coordinates: Coordinates, known: Known, tau_known: bool
    ) -> "Estimated":
        check_coordinates(coordinates)
        if (isinstance(known, tuple) and not known) or dp.ndim == 0:
            return cls(coordinates, tau_known, None)
        p = dp.shape[-1]
        kept, tau_known = kept_positions(known, dimension(p), coordinates, tau_known=tau_known)
        return cls(coordinates, tau_known, None if len(kept) == p - tau_known else kept)

    @property
    def least_alpha_star(self) -> float:
        return ALPHA_STAR_FLOOR_IF_KNOWN if self.kept else ALPHA_STAR_FLOOR

    def factor(self, parameters: Parameters) -> Factor:
        direct, k = self.coordinates == "direct", parameters.k
        whole = (
            DirectFactor(parameters, self.tau_known)
            if direct
            else MomentFactor(parameters, self.coordinates, self.tau_known)
        )
        if self.kept is None:
            return whole
        last = k * (k + 5) // 2
        only_tau = [place for place in self.kept if place >= last - k] == [last]
        return ReducedFactor(whole, self.kept, (parameters.alpha_star == 0) & (direct and only_tau))


def from_factor(
    function: Callable[[Factor], FloatArray],
    dp: ArrayLike,
    coordinates: Coordinates,
    known: Known,
    tau_known: bool,
    invalid: Invalid,
) -> FloatArray:
    """Apply a function of the factor to dp (..., p)."""
    dp = as_floats(dp, "dp")
    estimated = Estimated.of(dp, coordinates, known, tau_known)
    return over_batch(
        lambda point: function(estimated.factor(point)), dp, invalid, estimated.least_alpha_star
    )
