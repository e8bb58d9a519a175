"""The blocks and exact zeros of the bivariate information, in every system of coordinates."""

from collections.abc import Collection

import numpy as np
from numpy.typing import ArrayLike

from esn2core.arrays import BoolArray
from esn2core.blocks import Block, information_blocks, restricted, structural_zeros
from esn2core.parameters import Coordinates, Known, kept_positions

_SWAPPED = (1, 0, 4, 3, 2, 6, 5, 7)  # the places in dp once Y1 and Y2 have changed places


def blocks_in(dp: ArrayLike, coordinates: Coordinates, known: Known = ()) -> tuple[Block, ...]:
    """`information_blocks` in any coordinates. `known` names parameters by their direct names.

    Independent variables give the same blocks in every system. At the normal, the scores of the
    moments are Hermite polynomials, and polynomials of different degrees are uncorrelated.
    """
    if coordinates == "direct" or np.asarray(dp)[5:7].any():
        return information_blocks(dp, known=known)
    blocks = (
        Block("mean", (0, 1)),
        Block("covariance", (2, 3, 4)),
        Block("skewness", (5, 6)),
        Block("no information" if coordinates == "centred" else "kurtosis", (7,)),
    )
    return restricted(blocks, kept_positions(known, 2, "direct")[0])


def zeros_in(dp: ArrayLike, coordinates: Coordinates) -> BoolArray:
    """`structural_zeros` at one dp. In other coordinates, only the zeros between the blocks."""
    if coordinates == "direct":
        return structural_zeros(dp)
    zeros = np.ones((8, 8), dtype=np.bool_)
    for block in blocks_in(dp, coordinates):
        zeros[np.ix_(block.indices, block.indices)] = False
    return zeros


def canonical_places(dp: ArrayLike, known: Collection[int]) -> dict[int, int]:
    """For each known place in dp that is also a row of the canonical information, that row.

    Independent variables are at most rescaled and swapped. Otherwise the canonical axes mix them,
    and only whole groups of parameters keep their rows. The slants also depend on the scale.
    """
    _, _, _, Omega12, _, alpha1, alpha2, _ = np.asarray(dp)
    if Omega12 == 0 and 0 in (alpha1, alpha2):
        return {place: _SWAPPED[place] if alpha2 else place for place in known}
    groups = ({0, 1}, {2, 3, 4}, {2, 3, 4, 5, 6}, {7})
    return {place: place for group in groups if group <= {*known} for place in group}
