"""Notes on the rows left out, and warnings that they may cut the sample."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from esn2core.arrays import BoolArray, FloatArray
from esn2core.samples.cells import Unread, counted, quoted
from esn2core.samples.columns import Column

_MOST_LOST_SHARE = 0.03
_CUT = "and a cut is just what this model detects."


class Losses(NamedTuple):
    warnings: tuple[str, ...]
    may_cut: bool  # False if cells are merely empty


NO_LOSSES = Losses((), may_cut=False)


class Dropped(NamedTuple):
    """What became of a table's rows."""

    rows: BoolArray  # whether each was left out
    lines: NDArray[np.int32]
    counts: FloatArray | None  # how many observations each stands for, in a frequency table
    slipped: int  # others, dropped for their number of cells

    def weight(self, rows: BoolArray | NDArray[np.int32]) -> int:
        return int((np.ones(len(self.rows)) if self.counts is None else self.counts)[rows].sum())

    def words(self, rows: BoolArray) -> str:
        observations = f" ({counted(self.weight(rows), 'observation')})"
        return counted(int(rows.sum()), "row") + observations * (self.counts is not None)


def losses_of(
    dropped: Dropped, fitted: Sequence[Column], numbers: Sequence[Column], advice: Sequence[str]
) -> tuple[list[str], Losses]:
    """`numbers` are all the columns that were read as numbers, and `advice` may keep some rows."""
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
        for kind, (rows, example) in column.unread.items()
    ]
    warnings = [_warning(*cause) for cause in causes if cause[2]]
    lost = dropped.weight(dropped.rows) + dropped.slipped
    total, unread = lost + dropped.weight(~dropped.rows), lost - dropped.weight(empty)
    noun, many = (
        "rows" if dropped.counts is None else "observations",
        max(_MOST_LOST_SHARE * total, 1),
    )
    if may_cut := unread - sum(cause[2] for cause in causes) > many:
        general = (
            f"{unread:,} of {total:,} {noun} ({unread / total:.0%}) could not be read and were "
            f"left out. If they lie in one tail, that cuts the sample, {_CUT}"
        )
    elif not warnings and lost > many:
        general = (
            f"{lost:,} of {total:,} {noun} ({lost / total:.0%}) lack a value and were left out. "
            f"If those values were mostly high or low, that cuts the sample, {_CUT}"
        )
    else:
        return [*notes, *advice], Losses(tuple(warnings), may_cut=bool(warnings))
    may_cut |= bool(warnings)
    return notes, Losses((*warnings, " ".join([general, *advice])), may_cut)


def _warning(name: str, kind: Unread, count: int, example: str) -> str:
    one = count == 1
    values = f"{count:,} {'value' if one else 'values'} of {quoted(name)}"
    leaving = f"Leaving {'it' if one else 'them'} out"
    if kind is Unread.NUMBER:
        look = "looks like a number" if one else "look like numbers"
        return (
            f"{values} {look} but could not be read, such as {example}. {leaving} may cut the "
            f"sample, {_CUT} Correct such cells, or name them in missing."
        )
    return (
        f"{values} {'lies' if one else 'lie'} {kind.value} a limit, such as {example}. {leaving} "
        f"cuts the sample, {_CUT}"
    )
