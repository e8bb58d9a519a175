"""The eight parameters that the sliders hold, and the range that the page accepts."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from dashboard.notation import PLACES, SYMBOLS, brief
from esn2core import ESN, InputError, to_coordinates
from esn2core.arrays import FloatArray
from esn2core.information.domain import check_range
from esn2core.parameters import ALPHA_STAR_MAX, TAU_MAX, Coordinates

PAGE_CORRELATION_MAX = 0.9999
# Wide enough for data in any everyday unit, narrow enough for doubles to draw the density.
LOCATION_MAX = 1e12
VARIANCE_RANGE = (1e-18, 1e24)
_ROUNDING = 1 + 1e-9
# Below this share of its scale, a value is rounding error. Conversions leave up to 3e-13.
_NOISE = 1e-11


class Point(NamedTuple):
    """The direct parameters of a bivariate ESN. The defaults are the paper's example."""

    xi1: float = 0.0
    xi2: float = 0.0
    Omega11: float = 1.0
    Omega12: float = 0.6
    Omega22: float = 1.0
    alpha1: float = 2.0
    alpha2: float = 3.0
    tau: float = 1.0

    @staticmethod
    def computed(dp: FloatArray) -> "Point":
        """A point from computed values, with rounding errors near 0 set to exactly 0."""
        return Point(*without_noise(dp))

    @staticmethod
    def of_dp(dp: Sequence[float]) -> "Point":
        """A point from eight values, or from the four of a univariate ESN."""
        if len(dp) == 8:
            return Point(*dp)
        xi, Omega, alpha, tau = dp
        return Point(xi, 0.0, Omega, 0.0, 1.0, alpha, 0.0, tau)

    def dp(self, variables: int) -> tuple[float, ...]:
        """The vector for esn2core, which is (ξ₁, Ω₁₁, α₁, τ) for one variable."""
        return self if variables == 2 else tuple(self[place] for place in PLACES[1])

    def shown(self, variables: int) -> "Point":
        """For one variable, the point whose Y₂ is an independent standard normal.

        Its Y₁ is then the univariate ESN in every coordinate system, and stays so when it moves.
        """
        point = self if variables == 2 else Point.of_dp(self.dp(1))
        return self if point == self else point

    def with_univariate(self, other: "Point") -> "Point":
        """A copy with the ξ₁, Ω₁₁, α₁ and τ of `other`, which keeps its own correlation.

        α₂ becomes 0 if the two slants together would be out of range.
        """
        own = self._replace(
            xi1=other.xi1, Omega11=other.Omega11, alpha1=other.alpha1, tau=other.tau
        )
        own = own._replace(Omega12=self.Omega12 * math.sqrt(other.Omega11 / self.Omega11))
        try:
            return own.checked()
        except InputError:
            return own._replace(alpha2=0.0)

    @property
    def scales(self) -> tuple[float, float]:
        return math.sqrt(self.Omega11), math.sqrt(self.Omega22)

    @property
    def correlation(self) -> float:
        return self.Omega12 / math.prod(self.scales)

    @property
    def shape(self) -> "Point":
        """The point with its location set to 0. The information does not depend on location."""
        return self._replace(xi1=0.0, xi2=0.0)

    @property
    def words(self) -> str:
        groups = {"ξ": self[:2], "Ω": self[2:5], "α": self[5:7]}
        lists = (f"{name} = ({', '.join(map(brief, group))})" for name, group in groups.items())
        return f"{', '.join(lists)}, τ = {brief(self.tau)}"

    @property
    def distribution(self) -> ESN:
        return _distribution(self)

    def values_in(self, coordinates: Coordinates) -> tuple[float, ...]:
        """The eight values that stand for this point, in the order of `SYMBOLS_IN`."""
        return tuple(self) if coordinates == "direct" else _values_in(self, coordinates)

    def moved(self, **changes: float) -> "Point":
        """A checked copy with these changes.

        `correlation` may be among them. Changing a scale keeps the correlation.
        """
        for name, value in changes.items():
            check_bounds(name, value)
        correlation = changes.pop("correlation", None)
        if correlation is None and changes.keys() & {"Omega11", "Omega22"}:
            correlation = self.correlation
        point = self._replace(**{name: float(value) for name, value in changes.items()})
        if correlation is not None and "Omega12" not in changes:
            point = point._replace(Omega12=correlation * math.prod(point.scales))
        return point.checked()

    def checked(self) -> "Point":
        """This point, or an InputError that names the rule it breaks."""
        for name, value in self._asdict().items():
            check_bounds(name, value)
        if abs(self.correlation) > PAGE_CORRELATION_MAX * _ROUNDING:
            bound = brief(PAGE_CORRELATION_MAX * math.prod(self.scales))
            raise InputError(
                f"Ω₁₂ must lie within ±{bound}, which is a correlation of ±{PAGE_CORRELATION_MAX}"
            )
        alpha_star = self.distribution.alpha_star
        if alpha_star > ALPHA_STAR_MAX * _ROUNDING:
            raise InputError(
                f"α* must be at most {ALPHA_STAR_MAX:g}, and these values make it {alpha_star:.6g}"
            )
        check_range(self)
        return self


class PointWithCoordinates(Point):
    """A point that remembers the coordinates it was made from.

    Without them, each step of a drag would convert back and forth, and rounding would build up.
    """

    _made_from: tuple[Coordinates, tuple[float, ...]] | None = None

    @classmethod
    def of(
        cls, point: Point, coordinates: Coordinates, values: tuple[float, ...]
    ) -> "PointWithCoordinates":
        placed = cls(*point)
        placed._made_from = coordinates, values
        return placed

    def values_in(self, coordinates: Coordinates) -> tuple[float, ...]:
        if self._made_from and self._made_from[0] == coordinates:
            return self._made_from[1]
        return super().values_in(coordinates)


_distribution = lru_cache(maxsize=256)(ESN.from_dp)


@lru_cache(maxsize=256)
def _values_in(point: Point, coordinates: Coordinates) -> tuple[float, ...]:
    return without_noise(to_coordinates(point, coordinates), coordinates)


def without_noise(values: FloatArray, coordinates: Coordinates = "direct") -> tuple[float, ...]:
    """Eight computed values, with 0 for any that is only rounding error."""
    at = Point(*values.tolist())
    first, second = at.scales
    # A centred skewness is of the order of the slant cubed, and so is its rounding error.
    slant = _NOISE ** (3 if coordinates == "centred" else 1) * math.hypot(at.alpha1, at.alpha2)
    last = 0.0 if coordinates == "cumulant" else _NOISE  # near the normal, κ is truly tiny
    floors = _NOISE * first, _NOISE * second, 0, _NOISE * first * second, 0, slant, slant, last
    return tuple(0.0 if abs(v) < floor else v for v, floor in zip(at, floors, strict=True))


def mean_of(point: Point) -> tuple[float, ...]:
    """The mean as the centred sliders show it, without computing the other six coordinates."""
    pairs = zip(point.distribution.mean().tolist(), point.scales, strict=True)
    return tuple(0.0 if abs(mean) < _NOISE * scale else mean for mean, scale in pairs)


def check_bounds(name: str, value: float, symbol: str = "") -> None:
    """Check the rules that one parameter must meet, whatever the others are."""
    low, high = _BOUNDS[name]
    if low <= value <= high:
        return
    symbol = symbol or SYMBOLS.get(name, "ρ")
    if low > 0 >= value:
        raise InputError(f"{symbol} must be positive, as a variance is")
    if name == "correlation" and abs(value) >= 1:
        raise InputError(f"{symbol} is a correlation, so it must lie strictly between −1 and 1")
    raise InputError(f"{symbol} must lie between {brief(low)} and {brief(high)}")


_BOUNDS = {
    "xi1": (-LOCATION_MAX, LOCATION_MAX),
    "xi2": (-LOCATION_MAX, LOCATION_MAX),
    "Omega11": VARIANCE_RANGE,
    "Omega12": (-VARIANCE_RANGE[1], VARIANCE_RANGE[1]),
    "Omega22": VARIANCE_RANGE,
    "correlation": (-PAGE_CORRELATION_MAX, PAGE_CORRELATION_MAX),
    # Near a correlation of ±1, two large slants can cancel and give a moderate α*.
    "alpha1": (-1e5, 1e5),
    "alpha2": (-1e5, 1e5),
    "tau": (-TAU_MAX, TAU_MAX),
}

PRESETS = {
    "The paper's example": Point(),
    "Normal": Point(alpha1=0.0, alpha2=0.0, tau=0.0),
    "Skew-normal": Point(tau=0.0),
    "Independent components": Point(Omega12=0.0, alpha1=0.0, alpha2=2.0),
    "Near-singular": Point(Omega12=0.0, alpha1=0.1, alpha2=0.0, tau=0.0),
    "Heavy selection": Point(tau=-5.0),
}
