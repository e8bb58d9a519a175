"""What an analysis is asked for, apart from its data."""

import math
from dataclasses import dataclass
from typing import Literal, TypeAlias

from esn2core.arrays import as_floats
from esn2core.errors import InputError
from esn2core.parameters import TAU_MAX

Side: TypeAlias = Literal["production", "cost"]
Law: TypeAlias = Literal["truncated-normal", "half-normal", "exponential"]

# The direction of the longer tail, and the tau that each law holds.
SIDES: dict[Side, float] = {"production": math.pi, "cost": 0.0}
LAWS: dict[Law, float | None] = {
    "truncated-normal": None,
    "half-normal": 0.0,
    "exponential": -TAU_MAX,
}


@dataclass(frozen=True)
class Request:
    """A frontier has a side and a law, which sets its tau."""

    tau: float | None = None
    penalised: bool = False
    side: Side | None = None
    law: Law | None = None

    @classmethod
    def of_fit(cls, tau: float | None, penalised: bool) -> "Request":
        return cls(checked_tau(tau), checked_penalised(penalised))

    @classmethod
    def of_frontier(cls, side: Side, law: Law) -> "Request":
        for option, value, allowed in (("side", side, SIDES), ("inefficiency", law, LAWS)):
            if not isinstance(value, str) or value not in allowed:
                raise InputError(f"{option} must be one of {', '.join(allowed)}, got {value!r}")
        return cls(LAWS[law], False, side, law)

    @property
    def angle(self) -> float | None:
        """The skewing direction, if it is held."""
        return SIDES[self.side] if self.side else None

    @property
    def names_a_model(self) -> bool:
        """Whether the user has said which model to show, in place of the one that tests choose."""
        return self != Request()


def checked_tau(tau: float | None) -> float | None:
    if tau is None:
        return None
    value = as_floats(tau, "tau")
    if isinstance(tau, bool) or value.ndim or not abs(value) <= TAU_MAX:
        raise InputError(
            f"tau must be None or one number from {-TAU_MAX:g} to {TAU_MAX:g}, got {tau!r}"
        )
    return float(value)


def checked_penalised(penalised: object) -> bool:
    """Text such as "none" would count as true, and so would a penalty of the user's own."""
    if isinstance(penalised, str | bytes) or callable(penalised):
        raise InputError(f"penalised must be True or False, got {penalised!r}")
    return bool(penalised)
