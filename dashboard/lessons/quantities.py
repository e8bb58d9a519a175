"""The numbers that a lesson's text can ask the core for."""

import math
import sys
from collections.abc import Callable
from itertools import product
from typing import NamedTuple

import numpy as np

from dashboard.notation import PLACES, count, from_log, significant
from dashboard.plots.data.farms import wrong_share, wrong_share_text
from dashboard.plots.shape.map import error_at
from dashboard.plots.shape.twins import far_twin_of, observations_text
from dashboard.plots.weakest_direction import distance_text, twin_of
from dashboard.state.data.dataset import simulated
from dashboard.state.known import Names, kept_places, known_in
from dashboard.state.options import State
from dashboard.state.point import Point, mean_of
from esn2core import (
    InputError,
    expected_information,
    log_det_information,
    log_information_eigenvalues,
    log_standard_errors,
    observed_information,
    scaled_information,
    zeta,
)
from esn2core.exploration.farms import MEAN_INEFFICIENCY
from esn2core.exploration.shape_map import shape_of
from esn2core.exploration.sharp_cut import log_size_to_avoid_a_cut


class Number(NamedTuple):
    value: float  # unrounded, for checking an answer; NaN if a double cannot hold it
    text: str
    is_share: bool = False


Quantity = Callable[[State], Number]
_LARGEST_LOG = math.log(sys.float_info.max)


def needs_two_variables(name: str) -> bool:
    """Whether the quantity is about Y₂, or comes from a plot that needs two variables."""
    return "2" in name or name.startswith(("twin_", "distance", "leaf_"))


def _known(state: State) -> Names:
    return known_in(state.known, "direct", state.variables)


def _rounded(value: float, digits: int = 3) -> Number:
    return Number(float(value), significant(float(value), digits))


def _exp(log_value: float) -> float:
    return (
        math.exp(log_value) if abs(log_value) < _LARGEST_LOG or log_value == -math.inf else math.nan
    )


def _of_log(log_value: float, digits: int) -> Number:
    return Number(_exp(log_value), from_log(float(log_value), digits))


def _count(log_value: float) -> Number:
    """Whole observations, rounded up."""
    return Number(float(np.maximum(1, np.ceil(_exp(log_value)))), count(float(log_value)))


def _worded(value: float, write: Callable[[float], str]) -> Number:
    return Number(float(value), write(value))


def _plain(compute: Callable[[Point], float]) -> Quantity:
    return lambda state: _rounded(compute(state.shown_point))


def _component(i: int) -> dict[str, Quantity]:
    return {
        f"mean{i + 1}": _plain(lambda point: mean_of(point)[i]),
        f"sd{i + 1}": _plain(lambda point: math.sqrt(point.distribution.cov()[i, i])),
        f"skewness{i + 1}": _plain(lambda point: point.distribution.skewness()[i]),
        f"delta{i + 1}": _plain(lambda point: point.distribution.delta[i]),
    }


def _entry(i: int, j: int) -> dict[str, Quantity]:
    pair = f"{Point._fields[i]}_{Point._fields[j]}"
    return {
        f"information_{pair}": _plain(lambda point: expected_information(point)[i, j]),
        f"scaled_{pair}": lambda state: _rounded(scaled_information(state.shown_point)[i, j], 4),
    }


def _error(i: int) -> dict[str, Quantity]:
    def error(state: State) -> Number:
        kept = kept_places(state.known, state.variables)
        if i not in kept:
            raise InputError(f"{Point._fields[i]} is known, so it has no standard error")
        errors = log_standard_errors(state.dp, state.se_n, known=_known(state))
        return _of_log(errors[kept.index(i)], 3)

    return {f"se_{Point._fields[i]}": error}


def _twin(i: int) -> dict[str, Quantity]:
    return {
        f"twin_{Point._fields[i]}": lambda state: _rounded(
            far_twin_of(state.point, state.twin_tau).point[i]
        )
    }


def _curvature(state: State) -> float:
    """Of the log-likelihood along α₁, for the rows that its plot uses."""
    rows = simulated((state.truth or state.point).dp(state.variables), state.n, state.seed).drawn
    place = PLACES[state.variables].index(5)
    return float(observed_information(state.dp, rows)[place, place])


QUANTITIES: dict[str, Quantity] = {
    "det": lambda state: _of_log(
        float(
            log_det_information(state.dp, known=state.known_names, coordinates=state.coordinates)
        ),
        2,
    ),
    "alpha_star": _plain(lambda point: point.distribution.alpha_star),
    "share": lambda state: _of_log(float(zeta(0, state.point.tau)), 3)._replace(is_share=True),
    "smallest_eigenvalue": lambda state: _of_log(
        log_information_eigenvalues(state.dp, known=_known(state))[0], 2
    ),
    "curvature": lambda state: _rounded(_curvature(state)),
    "expected_curvature": lambda state: _rounded(
        state.n * expected_information(state.shown_point)[5, 5]
    ),
    "distance": lambda state: _worded(
        twin_of(state.point, state.stride, _known(state))[1], distance_text
    ),
    "observations": lambda state: _count(float(state.chosen_target.log_size(state.dp))),
    "observations_for_finite_slant": lambda state: _count(
        log_size_to_avoid_a_cut(state.shown_point.distribution.alpha_star, state.point.tau)
    ),
    "total_skewness": _plain(lambda point: float(shape_of(point)[0])),
    "kurtosis": _plain(lambda point: float(shape_of(point)[1])),
    "leaf_observations": lambda state: _count(error_at(state.point.shape, 1).log_size),
    "wrong_skewness": lambda state: Number(
        wrong_share(state.n), wrong_share_text(state.n), is_share=True
    ),
    "mean_inefficiency": lambda state: _rounded(MEAN_INEFFICIENCY),
    "twin_observations": lambda state: _worded(
        far_twin_of(state.point, state.twin_tau).observations, observations_text
    ),
}
for _group in (
    *map(_component, range(2)),
    *map(_error, range(8)),
    *map(_twin, range(8)),
    *(_entry(i, j) for i, j in product(range(8), repeat=2)),
):
    QUANTITIES |= _group
