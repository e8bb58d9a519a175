"""Exact zeros and block structure of the bivariate information, decided from the parameters."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from esn2core.arrays import BoolArray
from esn2core.errors import InputError
from esn2core.parameters import Parameters, single, unpack

_XI, _VARIANCE, _ALPHA = (0, 1), (2, 4), (5, 6)
_OMEGA12, _TAU = 3, 7


@dataclass(frozen=True)
class Block:
    """A group of parameters whose information is apart from the others'.

    Attributes
    ----------
    name : str
        What the group is, such as "univariate ESN".
    indices : tuple of int
        The ascending positions of its parameters in dp.
    """

    name: str
    indices: tuple[int, ...]


def structural_zeros(dp: ArrayLike) -> BoolArray:
    """Which entries of the bivariate information are 0 by the form of the model.

    It reads the parameters and uses no threshold, so a tiny alpha1 is not a zero one.
    `expected_information` may hold rounding error at these entries. Any other entry can still
    pass through 0 as the parameters move.

    Parameters
    ----------
    dp : array_like, shape (..., 8)
        The direct parameters.

    Returns
    -------
    ndarray of bool, shape (..., 8, 8)

    Examples
    --------
    >>> from esn2core import structural_zeros
    >>> print(structural_zeros([0, 0, 1, 0, 1, 0, 2, 1]).sum())
    38
    """
    parameters = _bivariate(dp)
    alpha, omega = parameters.alpha, parameters.omega
    correlation = parameters.Omega[..., 0, 1] / (omega[..., 0] * omega[..., 1])
    uncorrelated, skew_normal = parameters.Omega[..., 0, 1] == 0, parameters.tau == 0
    normal = (alpha == 0).all(axis=-1)
    zeros = np.zeros((*normal.shape, 8, 8), dtype=np.bool_)

    def mark(condition: BoolArray, rows: tuple[int, ...], columns: tuple[int, ...]) -> None:
        for row in rows:
            for column in columns:
                zeros[..., row, column] |= condition

    # At tau = 0 the skewing factor does not involve Omega12.
    mark(skew_normal, (_OMEGA12,), _ALPHA)
    mark(skew_normal & uncorrelated, (_OMEGA12,), _VARIANCE)
    mark(normal, (*_VARIANCE, _OMEGA12), (*_XI, *_ALPHA))
    mark(normal, (_TAU,), tuple(range(8)))
    for i, j in ((0, 1), (1, 0)):
        # With alpha_i = 0, Y_i given Y_j is a normal regression.
        regression = alpha[..., i] == 0
        mark(regression, (_VARIANCE[i],), (*_XI, *_ALPHA, _TAU))
        mark(regression, (_XI[i], _OMEGA12), (_ALPHA[j], _TAU))
        # If they are also uncorrelated, scores odd in Y_i are orthogonal to scores even in it.
        odd = (_XI[i], _OMEGA12, _ALPHA[i])
        skewed = (_XI[j], _VARIANCE[j], _ALPHA[j], _TAU)
        mark(regression & uncorrelated, (*odd, _VARIANCE[i]), skewed)
        mark(regression & uncorrelated, odd, (_VARIANCE[i],))
        # With delta_i = 0, Y_i is normal and independent of the selection.
        mark(alpha[..., i] + correlation * alpha[..., j] == 0, (_ALPHA[i],), (_XI[j], _TAU))
        # At tau = 0 this entry is a multiple of alpha_j - correlation alpha_i.
        mark(skew_normal & (alpha[..., j] == correlation * alpha[..., i]), (_XI[i],), (_OMEGA12,))
    return zeros | zeros.mT


def information_blocks(dp: ArrayLike) -> tuple[Block, ...]:
    """The diagonal blocks into which the full 8x8 information splits.

    Parameters
    ----------
    dp : array_like, shape (8,)
        The direct parameters of one bivariate distribution.

    Returns
    -------
    tuple of Block
        Independent components, as at every `canonical_dp`, give "univariate ESN", "cross" and
        "normal scale". alpha = 0 gives "location and shape" (xi and alpha), "scale" (Omega) and
        "no information" (tau). Any other point gives "all parameters".

    Examples
    --------
    >>> from esn2core import information_blocks
    >>> [block.indices for block in information_blocks([0, 0, 1, 0, 1, 0, 2, 1])]
    [(1, 4, 6, 7), (0, 3, 5), (2,)]
    """
    parameters = single(_bivariate(dp))
    if not parameters.alpha.any():
        return (
            Block("location and shape", (*_XI, *_ALPHA)),
            Block("scale", (_VARIANCE[0], _OMEGA12, _VARIANCE[1])),
            Block("no information", (_TAU,)),
        )
    i = _independent_normal_component(parameters)
    if i is None:
        return (Block("all parameters", tuple(range(8))),)
    return (
        Block("univariate ESN", (_XI[1 - i], _VARIANCE[1 - i], _ALPHA[1 - i], _TAU)),
        Block("cross", (_XI[i], _OMEGA12, _ALPHA[i])),
        Block("normal scale", (_VARIANCE[i],)),
    )


def independence_partition(dp: ArrayLike, *, tau_known: bool = False) -> tuple[Block, ...] | None:
    """The paper's split of the information into a normal and an ESN block.

    The blocks partition the 6x6 matrix (5x5 with tau known) that remains when Omega12 and the
    normal component's alpha are held at 0. They are not blocks of the full matrix, which ties the
    normal component's xi to those two; see `information_blocks`.

    Parameters
    ----------
    dp : array_like, shape (8,)
        The direct parameters of one bivariate distribution.
    tau_known : bool, default False
        Leave tau out. The second block is then named "SN" if tau is 0.

    Returns
    -------
    tuple of Block or None
        The normal block first, which is Y1's if both are normal. None unless Omega12 and one alpha
        are 0.

    Examples
    --------
    >>> from esn2core import independence_partition
    >>> independence_partition([0, 0, 1, 0, 1, 0, 2, 1])
    (Block(name='normal', indices=(0, 2)), Block(name='ESN', indices=(1, 4, 6, 7)))
    """
    parameters = single(_bivariate(dp))
    i = _independent_normal_component(parameters)
    if i is None:
        return None
    skewed = (_XI[1 - i], _VARIANCE[1 - i], _ALPHA[1 - i])
    name = "SN" if tau_known and parameters.tau == 0 else "ESN"
    return (
        Block("normal", (_XI[i], _VARIANCE[i])),
        Block(name, skewed if tau_known else (*skewed, _TAU)),
    )


def _independent_normal_component(parameters: Parameters) -> int | None:
    if parameters.Omega[0, 1] != 0:
        return None
    return next((i for i in (0, 1) if parameters.alpha[i] == 0), None)


def _bivariate(dp: ArrayLike) -> Parameters:
    parameters = unpack(dp)
    if parameters.k != 2:
        raise InputError(f"dp must be bivariate, of length 8, got length {np.shape(dp)[-1]}")
    return parameters
