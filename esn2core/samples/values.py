"""Checks of the numbers that were read, with the lines of the file in their messages."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from esn2core.arrays import FloatArray
from esn2core.errors import InputError
from esn2core.samples.body import MAX_ROWS
from esn2core.samples.cells import counted, quoted
from esn2core.samples.columns import Column

_ROUNDING = 8 * np.finfo(np.float64).eps
_COLLINEAR = 1e-5  # the smallest accepted sqrt(1 - correlation^2)
_COUNTS = re.compile(r"counts?|freq(uency|\.)?|n|f|number|tally|anzahl|häufigkeit", re.I)


def repeated_rows(name: str, counts: FloatArray, lines: NDArray[np.int32]) -> NDArray[np.intp]:
    """The position of each row, as many times as its count says."""
    for row in np.flatnonzero((counts < 0) | (counts != np.rint(counts)))[:1]:
        raise InputError(
            f"Counts must be whole numbers from 0, but column {quoted(name)} has {counts[row]:g} "
            f"on line {lines[row]}."
        )
    if counts.max(initial=0) > MAX_ROWS or counts.sum() > MAX_ROWS:
        raise InputError(f"The counts in {quoted(name)} exceed the limit of {MAX_ROWS:,} rows.")
    return np.repeat(np.arange(len(counts)), counts.astype(np.intp))


def find_counts_column(numeric: Sequence[Column]) -> str | None:
    """The name of the column of counts, if these columns look like a frequency table.

    That is the last column, if it holds whole numbers under a name such as count, and the one or
    two columns before it have no repeated row.
    """
    if len(numeric) not in (2, 3) or not _COUNTS.fullmatch(numeric[-1].name):
        return None
    table = np.array([column.values for column in numeric])
    table = table[:, ~np.isnan(table).any(axis=0)]
    whole = (table[-1] >= 0).all() and (table[-1] == np.rint(table[-1])).all()
    distinct = np.unique(table[:-1], axis=1).shape[1] == table.shape[1]
    return numeric[-1].name if whole and distinct else None


def logarithms(name: str, values: FloatArray, lines: NDArray[np.int32]) -> FloatArray:
    if len(rows := np.flatnonzero(values <= 0)):
        others = f", nor on {counted(len(rows) - 1, 'other line')}" if len(rows) > 1 else ""
        raise InputError(
            f"Column {quoted(name)} has no logarithm on line {lines[rows[0]]}, where it is "
            f"{values[rows[0]]:g}{others}. Only values above 0 have one."
        )
    return np.log(values)


def missing_code_notes(name: str, values: FloatArray) -> list[str]:
    """Point out repeated extreme values, such as -999, that may be codes for a missing value.

    A value gets a note if it is among the three lowest or highest distinct values, and a wide gap
    separates it from the rest. The gap must exceed both the distance from its inner edge to the
    median of the rest, and five times the median step between their distinct values. A code inside
    the range of the data, or one that occurs only once, gets no note.
    """
    notes = []
    for sign in (1, -1):
        ordered = np.sort(sign * values / 4)  # so that no difference overflows
        distinct, counts = np.unique(ordered, return_counts=True)
        for outer in range(min(3, len(distinct) - 3), 0, -1):
            rest, steps = ordered[counts[:outer].sum() :], np.diff(distinct[outer:])
            gap = rest[0] - distinct[outer - 1]
            if gap > np.median(rest) - rest[0] and gap / 5 > np.median(steps):
                codes = (f"{4 * sign * value + 0:.15g}" for value in distinct[:outer])
                notes += [
                    f"Column {quoted(name)} has {code} in {count:,} rows, far from its other "
                    f"values. If it marks a missing value, set missing={code}."
                    for code, count in zip(codes, counts, strict=False)
                    if count > 1
                ]
                break
    return notes


def check_spread(values: FloatArray, names: tuple[str, ...]) -> None:
    """Refuse a constant column or a collinear pair, to within rounding and in any units."""
    directions, noise = [], 0.0
    for name, column in zip(names, values.T, strict=True):
        scaled = column / (np.abs(column).max() or 1.0)
        if np.ptp(scaled) <= _ROUNDING:
            raise InputError(
                f"Column {quoted(name)} is constant: every value is {column[0]:g}. "
                "Choose a column that varies."
            )
        centred = scaled - scaled[0]
        centred -= centred.mean()
        directions.append(centred / centred.std())
        noise += np.finfo(np.float64).eps / centred.std()
    if len(directions) == 2:
        first, second = directions
        if np.std(second - np.mean(first * second) * first) <= _COLLINEAR + noise:
            raise InputError(
                f"Columns {quoted(names[0])} and {quoted(names[1])} are collinear: one is a "
                "linear function of the other. Choose another pair, or just one of them."
            )
