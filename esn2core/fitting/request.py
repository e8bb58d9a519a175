"""What an analysis is asked for, apart from its data."""

import math
from dataclasses import dataclass
from typing import Literal, TypeAlias

from esn2core.arrays import as_floats
from esn2core.errors import InputError
from esn2core.parameters import TAU_MAX

Side: TypeAlias = Literal["production", "cost"]
Law: TypeAlias = Literal["truncated-normal", "half-normal", "exponential"]

# The angle at which the longer tail points.
SIDES: dict[Side, float] = {"production": math.pi, "cost": 0.0}
# The value of tau for each distribution of inefficiency. None leaves it free.
LAWS: dict[Law, float | None] = {
    "truncated-normal": None,
    "half-normal": 0.0,
    "exponential": -TAU_MAX,
}


@dataclass(frozen=True)
class Request:
    """The options of a fit. Only a frontier has a `side` and a `law`, and its law sets `tau`."""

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
        """Whether the user has said which model to show, overruling the choice of the tests."""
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
    """Refuse text such as "none", or a penalty function, since `bool` would make either true."""
    if isinstance(penalised, str | bytes) or callable(penalised):
        raise InputError(f"penalised must be True or False, got {penalised!r}")
    return bool(penalised)
