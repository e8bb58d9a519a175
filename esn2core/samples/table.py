"""A file's columns, and the sample that one or two of them make."""

import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from esn2core.arrays import FloatArray
from esn2core.errors import InputError
from esn2core.samples.columns import Column
from esn2core.samples.limits import MIN_ROWS
from esn2core.samples.wording import counted, listed, quoted

ColumnChoice = str | int | Sequence[str | int] | None

_ROUNDING = 8 * np.finfo(np.float64).eps
_COLLINEAR = 1e-5  # sqrt(1 - r^2)


@dataclass(frozen=True, eq=False)
class Sample:
    """Finite `values` (n, k), the names of their `columns`, and `notes` on how they were read."""

    values: FloatArray
    columns: tuple[str, ...]
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Table:
    """A parsed file, from `read_table`. It keeps little but the numbers, and can be pickled."""

    _columns: tuple[Column, ...] = field(repr=False)
    _lines: NDArray[np.int32] = field(repr=False)  # (n,): where each row stands in the file
    _notes: tuple[str, ...] = field(repr=False)
    first_rows: tuple[tuple[str, ...], ...] = ()  # the text of their cells, one for each name

    @property
    def names(self) -> tuple[str, ...]:
        """The names of all columns, text included, in the file's order."""
        return tuple(column.name for column in self._columns)

    @property
    def numeric_columns(self) -> tuple[str, ...]:
        """The names that `sample` accepts, all different, in the file's order."""
        return tuple(column.name for column in self._columns if column.values is not None)

    @property
    def default_columns(self) -> tuple[str, ...]:
        """The first two numeric columns that are not a row index, or the only one."""
        numeric = [column for column in self._columns if column.values is not None]
        measured = [column for column in numeric if not column.is_index]
        return tuple(column.name for column in measured[:2] or numeric[:1])

    def sample(self, columns: ColumnChoice = None) -> Sample:
        """The complete rows of one or two columns, given by name or by position from 0.

        Positions count all of the file's columns, text and row names included.
        """
        chosen = self._choose(self.default_columns if columns is None else columns)
        names = tuple(column.name for column in chosen)
        notes = [*self._notes, *(self._default_notes() if columns is None else [])]
        values = np.column_stack([self._values(column) for column in chosen])
        complete = np.asarray(~np.isnan(values).any(axis=1))
        dropped = self._dropped_notes(chosen, ~complete)
        values = values[complete]
        if len(values) < MIN_ROWS:
            cause = (
                f"Too few rows: the file has {counted(len(values), 'row')} with numbers in "
                f"{listed(names)}, and at least {MIN_ROWS} are needed."
            )
            raise InputError(" ".join([cause, *dropped]))
        _check_spread(values, names)
        notes += [note for column in chosen for note in column.notes]
        return Sample(values, names, tuple(dict.fromkeys(notes + dropped)))

    def _choose(self, columns: ColumnChoice) -> list[Column]:
        several = isinstance(columns, Iterable) and not isinstance(columns, str)
        keys = list(columns) if several else [columns]  # type: ignore[arg-type]
        if len(keys) not in (1, 2):
            raise InputError(f"columns must be one or two names or positions, not {len(keys)}.")
        chosen = [self._find(key) for key in keys]
        if len(chosen) == 2 and chosen[0] is chosen[1]:
            raise InputError(f"columns must differ, but {quoted(chosen[0].name)} is given twice.")
        return chosen

    def _find(self, key: object) -> Column:
        offer = f"The numeric columns are {listed(self.numeric_columns)}."
        if isinstance(key, str):
            matches = [column for column in self._columns if column.name == key]
            matches = matches or [c for c in self._columns if _folded(c.name) == _folded(key)]
            if len(matches) == 1:
                return matches[0]
            if not key.isdecimal() or int(key) >= len(self._columns):
                raise InputError(f"The file has no column named {quoted(key)}. {offer}")
            key = int(key)  # a command line has only text
        if isinstance(key, bool) or not isinstance(key, int | np.integer):
            raise InputError(f"columns must be names or whole-number positions, not {key!r}.")
        if not 0 <= key < len(self._columns):
            raise InputError(
                f"Positions in columns run from 0 to {len(self._columns) - 1}, not {key}. {offer}"
            )
        return self._columns[key]

    def _values(self, column: Column) -> FloatArray:
        if column.values is None:
            content = (
                f"holds text, such as {column.first_text}" if column.first_text else "is empty"
            )
            raise InputError(
                f"Column {quoted(column.name)} is not numeric: it {content}. "
                f"The numeric columns are {listed(self.numeric_columns)}."
            )
        if column.problem:
            raise InputError(column.problem)
        infinite = np.isinf(column.values)
        if infinite.any():
            raise InputError(
                f"Column {quoted(column.name)} has {counted(int(infinite.sum()), 'infinite value')}"
                f" (first on line {self._lines[infinite][0]}). Correct such cells, or empty them "
                "to drop their rows."
            )
        return column.values

    def _default_notes(self) -> list[str]:
        """Which columns were taken, and why those before them were not."""
        names = self.default_columns
        order = [column.name for column in self._columns]
        last = order.index(names[-1]) if len(names) == 2 else len(order)
        passed = [column for column in self._columns[:last] if column.name not in names]
        indices = [column.name for column in passed if column.is_index]
        texts = [column for column in passed if column.first_text and not column.is_index]
        empty = [c.name for c in passed if not (c.is_index or c.first_text)]
        notes = []
        if indices:
            notes.append(f"Passed over {listed(indices)} as a row index.")
        if texts:
            notes.append(
                f"Passed over {listed([column.name for column in texts])} as text, "
                f"such as {texts[0].first_text}."
            )
        if empty:
            notes.append(f"Passed over {listed(empty)} as empty.")
        if len(names) == 1:
            notes.append(
                f"Found only one column to use, {listed(names)}: the sample is univariate."
            )
        elif len(self.numeric_columns) > 2:
            notes.append(
                f"Used {quoted(names[0])} and {quoted(names[1])}, of "
                f"{len(self.numeric_columns):,} numeric columns."
            )
        return notes

    def _dropped_notes(self, chosen: list[Column], dropped: NDArray[np.bool_]) -> list[str]:
        """Count each dropped row once, under the first cause that applies."""
        notes = []
        for column in chosen:
            if count := int(dropped[column.text_rows].sum()):
                notes.append(
                    f"Dropped {counted(count, 'row')} with text in column {quoted(column.name)}, "
                    f"such as {column.first_text}."
                )
                dropped[column.text_rows] = False
        if count := int(dropped.sum()):
            notes.append(
                f"Dropped {counted(count, 'row')} with a missing value "
                f"(first on line {self._lines[dropped][0]})."
            )
        return notes


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).strip().casefold()


def _check_spread(values: FloatArray, names: tuple[str, ...]) -> None:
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
