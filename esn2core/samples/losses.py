"""Notes on the rows left out, and warnings that leaving them out may truncate the sample."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from esn2core.arrays import BoolArray, FloatArray
from esn2core.samples.cells import Unparsed, counted, quoted
from esn2core.samples.columns import Column

_WARNING_SHARE = 0.03  # warn if more than this share of the rows is left out
_CONSEQUENCE = "which the model can mistake for skewness."


class Losses(NamedTuple):
    warnings: tuple[str, ...]
    may_cut: bool  # whether the sample may be truncated; False if the lost cells were only empty


NO_LOSSES = Losses((), may_cut=False)


class Dropped(NamedTuple):
    """Which rows of a table were left out."""

    rows: BoolArray  # whether each was left out
    lines: NDArray[np.int32]
    counts: FloatArray | None  # how many observations each stands for, in a frequency table
    misaligned: int  # how many further rows were dropped for having too many or too few cells

    def weight(self, rows: BoolArray | NDArray[np.int32]) -> int:
        return int((np.ones(len(self.rows)) if self.counts is None else self.counts)[rows].sum())

    def words(self, rows: BoolArray) -> str:
        observations = f" ({counted(self.weight(rows), 'observation')})"
        return counted(int(rows.sum()), "row") + observations * (self.counts is not None)


def losses_of(
    dropped: Dropped, fitted: Sequence[Column], numbers: Sequence[Column], advice: Sequence[str]
) -> tuple[list[str], Losses]:
    """Return the notes on the dropped rows, and the warnings.

    `numbers` holds every column that was read as numbers. `advice` holds sentences that tell the
    user how to keep some of the rows.
    """
    notes, empty = [], dropped.rows.copy()
    for column in numbers:  # each row counts once, under the first cause that applies
        with_text = np.zeros_like(empty)
        with_text[column.text_rows] = empty[column.text_rows]
        if with_text.any():
            notes.append(
                f"Dropped {dropped.words(with_text)} with text in column {quoted(column.name)}, "
                f"such as {column.first_text}."
            )
        empty &= ~with_text
    if empty.any():
        first = dropped.lines[empty][0]
        notes.append(
            f"Dropped {dropped.words(empty)} with a missing value (first on line {first})."
        )

    causes = [
        (column.name, kind, dropped.weight(rows), example)
        for column in fitted
        for kind, (rows, example) in column.unparsed.items()
    ]
    warnings = [_warning(*cause) for cause in causes if cause[2]]
    lost = dropped.weight(dropped.rows) + dropped.misaligned
    total, unparsed = lost + dropped.weight(~dropped.rows), lost - dropped.weight(empty)
    noun, many = (
        "rows" if dropped.counts is None else "observations",
        max(_WARNING_SHARE * total, 1),
    )
    if may_cut := unparsed - sum(cause[2] for cause in causes) > many:
        general = (
            f"{unparsed:,} of {total:,} {noun} ({unparsed / total:.0%}) could not be read and were "
            f"left out. If they lie in one tail, the sample is truncated, {_CONSEQUENCE}"
        )
    elif not warnings and lost > many:
        general = (
            f"{lost:,} of {total:,} {noun} ({lost / total:.0%}) lack a value and were left out. "
            f"If those values were mostly high or low, the sample is truncated, {_CONSEQUENCE}"
        )
    else:
        return [*notes, *advice], Losses(tuple(warnings), may_cut=bool(warnings))
    may_cut |= bool(warnings)
    return notes, Losses((*warnings, " ".join([general, *advice])), may_cut)


def _warning(name: str, kind: Unparsed, count: int, example: str) -> str:
    one = count == 1
    values = f"{count:,} {'value' if one else 'values'} of {quoted(name)}"
    leaving = f"Leaving {'it' if one else 'them'} out"
    if kind is Unparsed.NUMBER:
        look = "looks like a number" if one else "look like numbers"
        return (
            f"{values} {look} but could not be read, such as {example}. {leaving} may "
            f"truncate the sample, {_CONSEQUENCE} Correct such cells, or list them in the option "
            "missing."
        )
    return (
        f"{values} {'lies' if one else 'lie'} {kind.value} a limit, such as {example}. {leaving} "
        f"truncates the sample, {_CONSEQUENCE}"
    )
