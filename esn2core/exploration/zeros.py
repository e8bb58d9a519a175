"""The blocks and exact zeros of the bivariate information, in every system of coordinates."""

import numpy as np
from numpy.typing import ArrayLike

from esn2core.arrays import BoolArray
from esn2core.blocks import Block, information_blocks, restricted, structural_zeros
from esn2core.parameters import Coordinates, Known, kept_positions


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
