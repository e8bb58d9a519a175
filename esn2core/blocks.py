"""Exact zeros and block structure of the bivariate information, decided from the parameters."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from esn2core.arrays import BoolArray
from esn2core.errors import InputError
from esn2core.parameters import Known, Parameters, kept_positions, single, unpack

_XI, _VARIANCE, _ALPHA = (0, 1), (2, 4), (5, 6)
_OMEGA12, _TAU = 3, 7


@dataclass(frozen=True)
class Block:
    """A diagonal block of the information matrix.

    Its parameters are orthogonal to those of every other block: the entries between them are 0.

    Attributes
    ----------
    name : str
        What the block describes, such as "univariate ESN".
    indices : tuple of int
        The ascending positions of its parameters in dp.
    """

    name: str
    indices: tuple[int, ...]


def structural_zeros(dp: ArrayLike, *, known: Known = ()) -> BoolArray:
    """Which entries of the bivariate information are exactly 0 by the form of the model.

    The answer follows from the parameters, with no threshold, so a tiny alpha1 does not count as
    0. `expected_information` may show rounding error at these entries. An entry that is not
    marked can still pass through 0 as the parameters change.

    Parameters
    ----------
    dp : array_like, shape (..., 8)
        The direct parameters (xi, Omega, alpha, tau), in the order of `parameter_names`.
    known : str or sequence of str, optional
        Parameters to leave out, such as "xi" or ["Omega12", "tau"]. See `expected_information`.

    Returns
    -------
    ndarray of bool, shape (..., 8, 8)
        True at the zeros. Known parameters have no row or column.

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
    kept = list(kept_positions(known, 2, "direct")[0])
    return (zeros | zeros.mT)[..., kept, :][..., kept]


def information_blocks(dp: ArrayLike, *, known: Known = ()) -> tuple[Block, ...]:
    """The diagonal blocks into which the information splits.

    Parameters
    ----------
    dp : array_like, shape (8,)
        The direct parameters of one bivariate distribution.
    known : str or sequence of str, optional
        Parameters to leave out, such as "xi" or ["Omega12", "tau"]. See `expected_information`.

    Returns
    -------
    tuple of Block
        The blocks depend on dp:

        - If alpha = 0, they are "location and shape" (xi and alpha), "scale" (Omega) and
          "no information" (tau).
        - Otherwise, if the two variables are independent, as at every `canonical_dp`, they are
          "univariate ESN", "cross" and "normal scale".
        - Otherwise there is one block, "all parameters".

        If the variables are independent, and Omega12 and the normal variable's alpha are both
        known, the blocks are those of `independence_partition`.

    Examples
    --------
    >>> from esn2core import information_blocks
    >>> [block.indices for block in information_blocks([0, 0, 1, 0, 1, 0, 2, 1])]
    [(1, 4, 6, 7), (0, 3, 5), (2,)]
    """
    parameters = single(_bivariate(dp))
    kept, _ = kept_positions(known, 2, "direct")
    for i in _normal_components(parameters):
        if _OMEGA12 not in kept and _ALPHA[i] not in kept:
            return _partition(parameters, i, kept)
    return restricted(_blocks(parameters), kept)


def restricted(blocks: Iterable[Block], kept: Collection[int]) -> tuple[Block, ...]:
    """The blocks with only the parameters in `kept`. Empty blocks are dropped."""
    left = (Block(block.name, tuple(i for i in block.indices if i in kept)) for block in blocks)
    return tuple(block for block in left if block.indices)


def _blocks(parameters: Parameters) -> tuple[Block, ...]:
    if not parameters.alpha.any():
        return (
            Block("location and shape", (*_XI, *_ALPHA)),
            Block("scale", (_VARIANCE[0], _OMEGA12, _VARIANCE[1])),
            Block("no information", (_TAU,)),
        )
    i = next(iter(_normal_components(parameters)), None)
    if i is None:
        return (Block("all parameters", tuple(range(8))),)
    return (
        Block("univariate ESN", (_XI[1 - i], _VARIANCE[1 - i], _ALPHA[1 - i], _TAU)),
        Block("cross", (_XI[i], _OMEGA12, _ALPHA[i])),
        Block("normal scale", (_VARIANCE[i],)),
    )


def independence_partition(
    dp: ArrayLike, *, known: Known = (), tau_known: bool = False
) -> tuple[Block, ...] | None:
    """Franco and Azzalini's split of the information into a normal block and an ESN block.

    It applies when one variable is normal and independent of the other. The blocks partition the
    6x6 matrix (5x5 with tau known) that remains when Omega12 and the normal variable's alpha are
    fixed at 0. They are not blocks of the full matrix, in which the normal variable's xi is not
    orthogonal to those two parameters. For the full matrix, see `information_blocks`.

    Parameters
    ----------
    dp : array_like, shape (8,)
        The direct parameters of one bivariate distribution.
    known : str or sequence of str, optional
        Parameters to leave out, such as "xi" or ["Omega12", "tau"]. See `expected_information`.
    tau_known : bool, default False
        The same as listing "tau" in `known`.

    Returns
    -------
    tuple of Block or None
        The normal block, and then the "ESN" block, which is named "SN" if tau is known to be 0.
        If both variables are normal, Y1 has the normal block. The result is None unless Omega12
        and at least one alpha are 0.

    Examples
    --------
    >>> from esn2core import independence_partition
    >>> independence_partition([0, 0, 1, 0, 1, 0, 2, 1])
    (Block(name='normal', indices=(0, 2)), Block(name='ESN', indices=(1, 4, 6, 7)))
    """
    parameters = single(_bivariate(dp))
    kept, _ = kept_positions(known, 2, "direct", tau_known=tau_known)
    normal = _normal_components(parameters)
    return _partition(parameters, normal[0], kept) if normal else None


def _partition(parameters: Parameters, i: int, kept: Collection[int]) -> tuple[Block, ...]:
    name = "SN" if _TAU not in kept and parameters.tau == 0 else "ESN"
    skewed = Block(name, (_XI[1 - i], _VARIANCE[1 - i], _ALPHA[1 - i], _TAU))
    return restricted([Block("normal", (_XI[i], _VARIANCE[i])), skewed], kept)


def _normal_components(parameters: Parameters) -> list[int]:
    """The indices of the variables that are normal and independent of the other variable."""
    return [i for i in (0, 1) if parameters.Omega[0, 1] == 0 and parameters.alpha[i] == 0]


def _bivariate(dp: ArrayLike) -> Parameters:
    parameters = unpack(dp)
    if parameters.k != 2:
        raise InputError(f"dp must be bivariate, of length 8, got length {np.shape(dp)[-1]}")
    return parameters
