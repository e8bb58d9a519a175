"""Distributions and reference rows for the tests of the distribution and its geometry."""

import json
from pathlib import Path

import numpy as np
from hypothesis import settings
from hypothesis import strategies as st

from esn2core.distribution import ESN

quick = settings(max_examples=40, derandomize=True, deadline=None)

EXAMPLE = ESN.from_dp([0, 0, 1, 0.6, 1, 2, 3, 1])
TRIVARIATE = ESN([1, -2, 0.5], [[2, 0.6, -0.4], [0.6, 1, 0.2], [-0.4, 0.2, 3]], [2, -3, 1], -0.7)
# (alpha*, tau): normal, nearly normal, ordinary, and each kind of limit.
SHAPES = [
    (0, 0),
    (1e-6, -30),
    (2, 1),
    (3, -9),
    (30, 3),
    (1000, -30),
    (1000, 0),
    (1000, 1.5),
    (5, 30),
]


def reference(name):
    return json.loads((Path(__file__).parents[1] / "reference" / f"{name}.json").read_text("utf-8"))


def bivariate(a, tau, correlation=0.5, angle=1.0, scales=(2.0, 0.5)):
    """The ESN with alpha* = a, whose whitened slant points along the angle."""
    matrix = np.array([[1, correlation], [correlation, 1]])
    slant = a * np.array([np.cos(angle), np.sin(angle)])
    alpha = np.linalg.solve(np.linalg.cholesky(matrix).T, slant)
    return ESN(np.multiply(scales, [1, -2]), matrix * np.outer(scales, scales), alpha, tau)


def powers_of_ten(low, high):
    return st.floats(low, high).map(lambda exponent: 10.0**exponent)


alpha_stars = st.sampled_from([0.0, 1000.0]) | powers_of_ten(-6, 3)
taus = st.floats(-30, 30) | st.floats(-3, 3)
bivariates = st.builds(
    bivariate,
    alpha_stars,
    taus,
    st.floats(-0.9999, 0.9999),
    st.floats(-np.pi, np.pi),
    st.tuples(powers_of_ten(-3, 3), powers_of_ten(-3, 3)),
)
