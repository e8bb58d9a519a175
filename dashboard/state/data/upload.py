"""A user's own data: what the page keeps of a file, or of a notebook's array or data frame."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from dashboard.notation import quoted
from dashboard.state.data.dataset import Dataset
from dashboard.state.data.selection import Selection
from esn2core import InputError, Sample
from esn2core.arrays import as_floats, column_names
from esn2core.exploration.regression import complete
from esn2core.samples import Table

_PREVIEW_COLUMNS = 40
_FEWEST_ROWS = 5
_NOTEBOOK = "The notebook's data"


@dataclass(frozen=True)
class Preview:
    """The top left corner of a file, as the reader understood it."""

    file: str
    names: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    numeric: frozenset[str]
    width: int  # of the whole table

    @classmethod
    def of(cls, file: str, table: Table) -> "Preview":
        names = table.names[:_PREVIEW_COLUMNS]
        rows = tuple(row[:_PREVIEW_COLUMNS] for row in table.first_rows)
        numeric = frozenset(names).intersection(table.numeric_columns)
        return cls(file, names, rows, numeric, len(table.names))


class File(NamedTuple):
    name: str
    content: bytes
    options: Mapping[str, Any]  # the options of `read_table` that the visitor set

    def has_content_of(self, other: "File") -> bool:
        """Whether the two differ only in their options, or not at all."""
        return (self.name, self.content) == (other.name, other.content)


@dataclass(frozen=True, eq=False)
class Upload:
    """A file with its options, preview, columns and data, which therefore always agree.

    It has either `data`, or a `problem` that says why it has none.
    """

    file: File
    table: Table | None = None  # None if the file could not be read
    # None stands for the default columns. With no table, the choice waits until there is one.
    picked: Selection | None = None
    data: Dataset | None = None
    problem: str = ""

    @classmethod
    def of(cls, file: File, table: Table, picked: Selection | None = None) -> "Upload":
        try:
            # For the default columns, the reader adds a note on how it chose them.
            sample = picked.sample_of(table) if picked else table.sample()
        except InputError as error:
            return cls(file, table, picked, problem=str(error))
        words = (f"{name} {quoted(option_text(value))}" for name, value in file.options.items())
        options = (*words, *(picked.options if picked else ()))
        return cls(file, table, picked, Dataset(sample, file.name, options=options))

    def followed_by(self, file: File, table: Table) -> "Upload":
        """The next upload, with the columns of this one where that is possible."""
        picked = self.picked if self.picked and self.picked.is_in(table) else None
        first = Upload.of(file, table, picked)
        if first.data or file.has_content_of(self.file):
            return first
        if picked:
            other = Upload.of(file, table)
        elif self.data and self.selection.is_in(table):
            other = Upload.of(file, table, self.selection)
        else:
            return first
        return other if other.data else first

    @property
    def selection(self) -> Selection:
        return self.picked or Selection(self.table.default_columns if self.table else ())

    @cached_property
    def preview(self) -> Preview | None:
        return Preview.of(self.file.name, self.table) if self.table else None

    @property
    def words(self) -> str:
        """The file and its columns, as the subject of a sentence. It contains the user's text."""
        return f"{self.file.name}, with {self.selection.words}," if self.table else self.file.name


def option_text(value: object) -> str:
    return "; ".join(value) if isinstance(value, list) else str(value)


def from_frame(data: Any, columns: str | Sequence[str] | None, covariates: Any = None) -> Dataset:
    """A data set from a notebook's array, data frame or Sample.

    `columns` selects columns of a data frame, or names the columns of an array. `covariates` names
    other columns of the frame, or holds the covariates as `esn2core.fit` takes them.
    """
    if isinstance(data, Sample):
        if columns is not None or covariates is not None:
            raise InputError("a Sample has its own columns and covariates, so do not pass either")
        return Dataset(data, _NOTEBOOK)
    if named := _covariate_names(covariates):
        covariates = _columns_of(data, named)
        if columns is None:
            columns = [name for name in column_names(data) or () if name not in named]
    names = own = column_names(data)
    if columns is not None:
        names = (columns,) if isinstance(columns, str) else tuple(map(str, columns))
        if own and hasattr(type(data), "columns"):
            data = _columns_of(data, names)
    if names and len(names) > 2:
        raise InputError(f"name one or two of {_listed(names)} as columns=[...]")
    rows = as_floats(data, "data")
    if rows.ndim not in (1, 2) or rows.shape[1:] not in ((), (1,), (2,)):
        raise InputError(f"data must have shape (n, 2), (n, 1) or (n,), got {rows.shape}")
    values, kept = complete(data, covariates)
    count, k = values.shape
    if count < _FEWEST_ROWS:
        raise InputError(f"data must have at least {_FEWEST_ROWS} complete rows, got {count}")
    names = names or ("Y₁", "Y₂")[:k]
    if len(set(names)) != k or len(names) != k:
        raise InputError(f"data needs a different name for each of its {k} columns, got {names}")
    if both := [name for name in names if name in kept]:
        raise InputError(f"the column {both[0]!r} cannot be both fitted and a covariate")
    dropped = len(rows) - count
    note = f"Left out {dropped:,} {'row' if dropped == 1 else 'rows'} with a missing entry."
    import pandas as pd  # only a notebook needs it

    # A Categorical keeps the order of the levels, and so the reference level.
    coded = {
        name: pd.Categorical.from_codes(numbers.astype(int), list(levels)) if levels else numbers
        for name, (numbers, levels) in kept.items()
    }
    sample = Sample(values.copy(), names, (note,) if dropped else (), coded or None)
    return Dataset(sample, _NOTEBOOK)


def _covariate_names(covariates: Any) -> list[str]:
    """The column names in `covariates`, or [] if it holds the values themselves.

    A list of texts with repeats is taken as values.
    """
    listed = [covariates] if isinstance(covariates, str) else covariates
    are_texts = isinstance(listed, list | tuple) and all(isinstance(x, str) for x in listed)
    return list(listed) if are_texts and len(set(listed)) == len(listed) else []


def _columns_of(frame: Any, names: Sequence[str]) -> Any:
    own = column_names(frame) if hasattr(type(frame), "columns") else None
    if not own:
        raise InputError(f"data must be a data frame to have a column {names[0]!r}")
    if unknown := [name for name in names if name not in own]:
        raise InputError(f"data has no column {unknown[0]!r}: it has {_listed(own)}")
    return frame[[frame.columns[own.index(name)] for name in names]]


def _listed(names: Sequence[str]) -> str:
    return ", ".join(map(repr, names))
