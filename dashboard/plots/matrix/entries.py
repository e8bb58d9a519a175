"""A matrix whose entries may be outside the range of a float, and the text for each entry."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dashboard.notation import LN10, SYMBOLS_IN, e_notation, split_log
from dashboard.rendering.picture import Columns
from dashboard.state.known import Names, kept_places
from dashboard.state.point import Point
from esn2core import expected_information, log_information_diagonal, scaled_information
from esn2core.arrays import BoolArray, FloatArray
from esn2core.exploration.zeros import zeros_in
from esn2core.parameters import Coordinates

_RESOLVED = 1e-9  # of sqrt(I_ii I_jj): the accuracy of an entry
_ORDINARY = 1e100  # diagonal entries within this factor of 1 are far from under- and overflow


@dataclass(frozen=True)
class Entries:
    """A symmetric matrix stored as scaled * exp(log_unit), so that no entry underflows."""

    scaled: FloatArray
    log_unit: FloatArray
    zeros: BoolArray

    @classmethod
    def of(cls, matrix: FloatArray) -> "Entries":
        largest = np.sqrt(np.fmax.reduce(np.abs(matrix), axis=0))
        unit = np.outer(*[np.where(largest > 0, largest, 1.0)] * 2)
        return cls(matrix / unit, np.log(unit), np.zeros(matrix.shape, dtype=bool))

    @property
    def values(self) -> FloatArray:
        with np.errstate(over="ignore", invalid="ignore"):
            return np.where(
                self.zeros | (self.scaled == 0), 0.0, self.scaled * np.exp(self.log_unit)
            )

    def text(self, i: int, j: int, digits: int) -> str:
        """In e-notation, whatever its size."""
        scaled = self.scaled[i, j]
        if self.zeros[i, j] or scaled == 0 or math.isnan(scaled):
            return "0" if self.zeros[i, j] or scaled == 0 else ""
        sign = "-" if scaled < 0 else ""
        return sign + e_notation(math.log(abs(scaled)) + self.log_unit[i, j], digits)

    def table(
        self, order: Sequence[int] = range(8), coordinates: Coordinates = "direct", digits: int = 12
    ) -> Columns:
        names = list(SYMBOLS_IN[coordinates])
        columns = {names[j]: [self.text(i, j, digits) for i in order] for j in order}
        return {"parameter": [names[i] for i in order], **columns}

    def described(self, i: int, j: int) -> tuple[str, str]:
        """The text in a cell and in its tooltip, with no more digits than are known."""
        scaled, log_unit = float(self.scaled[i, j]), float(self.log_unit[i, j])
        if self.zeros[i, j]:
            return "0", "exactly 0, by the model's structure"
        if math.isnan(scaled):
            return "–", "undefined: at α = 0 there is no information about τ"
        if abs(scaled) < _RESOLVED:
            return "≈0", "below 10⁻⁹ of the scale of its row and column"
        sign = "−" if scaled < 0 else ""
        if log_unit == math.inf:
            return f"{sign}∞", f"{sign}∞: a skewness of 0 has infinite information"
        log_size = math.log(abs(scaled)) + log_unit
        digits = min(5, 1 + math.floor(math.log10(abs(scaled) / _RESOLVED)))
        if -3 * LN10 <= log_size < 4 * LN10 and digits >= 3:
            size = math.exp(log_size)
            decimals = (size < 99.95) + (size < 9.995) + (size < 0.0995)
            return f"{sign}{size:.{decimals}f}", f"{sign}{size:.{digits}g}"
        return "{}{}e{}".format(sign, *split_log(log_size, 1)), sign + e_notation(log_size, digits)


def information_entries(
    dp: Point | FloatArray,
    *,
    unit_diagonal: bool = False,
    coordinates: Coordinates = "direct",
    known: Names = (),
) -> Entries:
    """The information matrix of the parameters that are not known."""
    scaled, log_roots = _scaled_and_log_roots(dp, coordinates, known)
    zeros = zeros_in(dp, coordinates)[np.ix_(*[kept_places(known)] * 2)]
    if unit_diagonal:
        return Entries(scaled, np.zeros_like(scaled), zeros & ~np.isnan(scaled))
    # Beside infinite information, a correlation too small to resolve counts as exactly 0.
    infinite, none = log_roots == np.inf, log_roots == -np.inf
    zeros = zeros | ((infinite | infinite[:, None]) & (np.abs(scaled) < _RESOLVED))
    log_roots = np.where(none, 0.0, log_roots)
    return Entries(scaled, np.add.outer(log_roots, log_roots), zeros | none | none[:, None])


def _scaled_and_log_roots(
    dp: Point | FloatArray, coordinates: Coordinates, known: Names
) -> tuple[FloatArray, FloatArray]:
    """I_ij / sqrt(I_ii I_jj) and log sqrt(I_ii), from one call to the core where that will do."""
    matrix = expected_information(dp, coordinates=coordinates, known=known)
    diagonal = matrix.diagonal()
    if diagonal.min() > 1 / _ORDINARY and diagonal.max() < _ORDINARY:
        roots = np.sqrt(diagonal)
        return matrix / np.outer(roots, roots), np.log(roots)
    return (
        scaled_information(dp, coordinates=coordinates, known=known),
        log_information_diagonal(dp, coordinates=coordinates, known=known) / 2,
    )
