"""The search over the correlation, whose profile can have several peaks.

The correlation is tanh(s). The search scans s, and narrows every interval that holds a peak.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit

from esn2core.arrays import BoolArray, FloatArray
from esn2core.profiling.concave import Cases, Maxima, Problem
from esn2core.special import zeta

# The nodes on each side of the first guess. Far from it the profile changes slowly.
_DISTANCES = np.array([0, 0.5, 1, 1.6, 2.3, 3.1, 4, 5, 6.2, 7.6, 9.2, 11])
_OFFSETS = np.concatenate([-_DISTANCES[:0:-1], _DISTANCES])
_LARGEST = 14.0  # of |s|: the correlation is then within 1e-12 of 1
_TOLERANCE = 1e-7  # of the summed log-likelihood
_MOST_ROUNDS = 60


class _Nodes(NamedTuple):
    """Maxima at some places of the scan. `slope` is the derivative with respect to `place`."""

    point: NDArray[np.intp]
    place: FloatArray
    value: FloatArray
    slope: FloatArray
    x: FloatArray

    def take(self, which: BoolArray | NDArray[np.intp] | slice) -> _Nodes:
        return _Nodes._make(field[which] for field in self)


def _joined(*parts: _Nodes) -> _Nodes:
    return _Nodes._make(map(np.concatenate, zip(*parts, strict=True)))


def best_correlation(problem: Problem, points: Cases) -> tuple[Maxima, FloatArray]:
    """The highest maximum for each point, and its s."""
    nodes = _scan(problem, points)
    best = np.full(len(points.s), -np.inf)
    np.maximum.at(best, nodes.point, nodes.value)
    neighbours = nodes.point[:-1] == nodes.point[1:]
    low, high = nodes.take(slice(-1)).take(neighbours), nodes.take(slice(1, None)).take(neighbours)
    found = [nodes]
    for count in range(_MOST_ROUNDS):
        if not (wanted := _may_hold_the_peak(low, high, best[low.point], problem.n)).any():
            break
        low, high = low.take(wanted), high.take(wanted)
        # Halving now and then guards against a cubic that stays at one end.
        share = np.full(len(low.place), 0.5) if count % 4 == 3 else _peak_of_cubic(low, high)
        place = low.place + share * (high.place - low.place)
        start = low.x + share[:, None] * (high.x - low.x)
        found.append(middle := _solved(problem, points, low.point, place, start, best))
        np.maximum.at(best, middle.point, middle.value)
        low, high = _joined(low, middle), _joined(middle, high)
    nodes = _joined(*found)
    highest = np.flatnonzero(nodes.value == best[nodes.point])
    nodes = nodes.take(highest[np.unique(nodes.point[highest], return_index=True)[1]])
    return Maxima(nodes.value, nodes.slope, nodes.x), _at(problem, points, nodes.place)[0].s


def _at(problem: Problem, cases: Cases, place: FloatArray) -> tuple[Cases, FloatArray]:
    """The cases at these places of the scan, and ds / d(place).

    A known Omega12 fixes the sign of the correlation, and its size may be tiny. The place is then
    about half the logarithm of a small correlation.
    """
    if not problem.known.covariance:
        return cases._replace(s=place), np.ones(len(place))
    sign = np.sign(cases.covariance)
    return cases._replace(s=sign * np.logaddexp(0, 2 * place) / 2), sign * expit(2 * place)


def _solved(
    problem: Problem,
    points: Cases,
    point: NDArray[np.intp],
    place: FloatArray,
    start: FloatArray,
    rival: FloatArray,
) -> _Nodes:
    cases, rate = _at(problem, points.take(point), place)
    value, slope, x = problem.maximise(cases, start, rival[point])
    return _Nodes(point, place, value, slope * rate, x)


def _scan(problem: Problem, points: Cases) -> _Nodes:
    """The nodes of every point, in order."""
    count, (_, (along, across)) = len(points.s), problem.root
    sample_s = math.asinh(along * math.copysign(1, problem.root[0, 0]) / max(abs(across), 1e-6))
    guess = np.full(count, sample_s)
    if problem.known.covariance:
        guess = np.minimum(np.log(2 * np.abs(points.covariance)) / 2, 2)
    moments = _at(problem, points, guess)[0].moments()
    no_rival = np.full(count, -np.inf)
    centre = _solved(problem, points, np.arange(count), guess, np.hstack(moments), no_rival)
    reach = np.full(count, np.inf)
    if not problem.known.covariance and abs(across) > 1e-6:
        # Phi(t) < 1, so the likelihood is below the normal's divided by Phi(tau). The normal's
        # profile falls by log cosh of the distance from the sample's s.
        room = -1 - math.log(abs(across)) - zeta(0, points.tau) - centre.value
        reach = np.arccosh(np.exp(room.clip(0, 2 * _LARGEST)))
    # A node is needed if the one before it is within reach.
    before = np.interp(np.abs(_OFFSETS), _DISTANCES[1:], _DISTANCES[:-1], left=np.inf)
    places = guess[:, None] + _OFFSETS
    allowed = (places < _LARGEST) & (problem.known.covariance | (places > -_LARGEST))
    point, node = np.nonzero((before < reach[:, None]) & allowed)
    place = places[point, node]
    # Start from the centre's answer, moved as the model's moments move.
    sd, mean = _at(problem, points.take(point), place)[0].moments()
    old_sd, old_mean = (part[point] for part in moments)
    r, m = np.hsplit(centre.x[point], 2)
    start = np.hstack([r * sd / old_sd, mean + (m - old_mean) * sd / old_sd])
    nodes = _joined(centre, _solved(problem, points, point, place, start, centre.value))
    return nodes.take(np.lexsort([nodes.place, nodes.point]))


def _may_hold_the_peak(low: _Nodes, high: _Nodes, best: FloatArray, n: int) -> BoolArray:
    """Whether the profile rises inwards from each interval's higher end, and may pass `best`."""
    width, tolerance = high.place - low.place, _TOLERANCE / n
    rise = np.where(low.value >= high.value, low.slope, -high.slope)
    tangents = np.maximum(low.value + low.slope * width, high.value - high.slope * width)
    # The profile's curvature is about 1 for each row, so a slope g can gain about g^2 / 2.
    worthwhile = (rise > math.sqrt(2 * tolerance)) & (rise * width > tolerance)
    result: BoolArray = worthwhile & (tangents > best)
    return result


def _peak_of_cubic(low: _Nodes, high: _Nodes) -> FloatArray:
    """Where the cubic with both ends' values and slopes peaks, as a share of the interval."""
    width = high.place - low.place
    first, last = low.slope * width, high.slope * width
    middle = first + last - 3 * (high.value - low.value)
    with np.errstate(invalid="ignore", divide="ignore"):
        root = np.sqrt(middle**2 - first * last)
        share = 1 - (root + middle - last) / (first - last + 2 * root)
    return np.where((share > 0) & (share < 1), share, 0.5)
