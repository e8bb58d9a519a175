"""From the covariates that a user gives to columns of numbers, with indicators for text.

pandas and polars are never imported here: whoever passes their objects has imported them.
"""

import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from esn2core.arrays import BoolArray, FloatArray, as_floats, column_names
from esn2core.errors import InputError
from esn2core.likelihood import NanPolicy, as_sample
from esn2core.samples import Sample

Data: TypeAlias = "ArrayLike | Sample"
Covariates: TypeAlias = "ArrayLike | Mapping[str, ArrayLike] | None"

# Each indicator counts. A step of the fit costs the square of their number for every row.
MOST_COVARIATES = 30
_ROUNDING = 8 * np.finfo(np.float64).eps


@dataclass(frozen=True)
class Variable:
    """One column of the covariates as given."""

    name: str
    levels: tuple[str, ...] = ()  # of text; the first has no slope
    constant: float | None = None  # the one value of a column that the intercept stands for

    @property
    def names(self) -> tuple[str, ...]:
        """Those of its slopes."""
        if self.levels:
            return tuple(f"{self.name}_{level}" for level in self.levels[1:])
        return (self.name,) if self.constant is None else ()


@dataclass(frozen=True)
class Coding:
    """How a fit turned its covariates into numbers, so that new ones can be treated alike."""

    variables: tuple[Variable, ...] = ()

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(name for variable in self.variables for name in variable.names)

    def design(self, covariates: Covariates) -> FloatArray:
        """New covariates as numbers, (q, m). Named columns are found by name."""
        if covariates is None and not self.names:
            return np.empty((0, 1))
        wanted = [variable.name for variable in self.variables]
        if covariates is None or not wanted:
            raise InputError(f"this fit takes {_listed(wanted) or 'no covariates'}")
        columns = _by_name(covariates, wanted)
        if columns is None:
            table = _as_table(covariates)
            # A plain vector is one row of several covariates, or several rows of one.
            table = table.T if table.shape == (len(wanted), 1) else table
            if table.shape[1] != len(wanted):
                raise InputError(
                    f"covariates must have a column for each of {_listed(wanted)}, "
                    f"got {table.shape[1]}"
                )
            columns = list(map(_read, wanted, table.T))
        _check_lengths(columns, len(columns[0].values), f"the covariate {wanted[0]!r}")
        for column, variable in zip(columns, self.variables, strict=True):
            column.check_finite(np.full(len(column.values), True), "")
            column.check_like(variable)
        return _design(columns, self.variables, len(columns[0].values))


@dataclass(frozen=True, eq=False)
class _Column:
    name: str
    values: FloatArray  # the numbers, or the positions in `levels`; NaN where missing
    levels: tuple[str, ...] | None = None

    def rows(self, kept: BoolArray) -> "_Column":
        return _Column(self.name, self.values[kept], self.levels)

    def used_levels(self) -> tuple[str, ...]:
        return tuple(self.levels[int(i)] for i in np.unique(self.values)) if self.levels else ()

    def variable(self) -> Variable:
        levels, n = self.used_levels(), len(self.values)
        if len(levels) > max(n / 2, 2):
            raise InputError(
                f"the covariate {self.name!r} is text with {len(levels):,} levels in {n:,} rows, "
                f"such as {levels[0]!r}: it labels the rows, or holds numbers written as text"
            )
        low, high = float(self.values.min()), float(self.values.max())
        constant = not levels and high - low <= _ROUNDING * max(-low, high)
        return Variable(self.name, levels, low if constant else None)

    def check_finite(self, kept: BoolArray, advice: str) -> None:
        for row in np.flatnonzero(~np.isfinite(self.values) & kept)[:1]:
            if np.isnan(self.values[row]):
                raise InputError(f"the covariate {self.name!r} is missing in row {row + 1}{advice}")
            raise InputError(f"the covariate {self.name!r} is infinite in row {row + 1}")

    def check_like(self, variable: Variable) -> None:
        name = f"the covariate {self.name!r}"
        if self.levels and not variable.levels:
            raise InputError(f"{name} must hold numbers, as in the fit, got {self.levels[0]!r}")
        if variable.constant is not None and not np.allclose(self.values, variable.constant):
            raise InputError(f"{name} was always {variable.constant:g} in the fit: it has no slope")
        for level in self.as_text().used_levels() if variable.levels else ():
            if level not in variable.levels:
                raise InputError(f"{name} has no level {level!r}, only {_listed(variable.levels)}")

    def as_text(self) -> "_Column":
        """Numbers may name the levels of a categorical column."""
        if self.levels is not None:
            return self
        numbers, positions = np.unique(self.values, return_inverse=True)
        return _Column(self.name, positions.astype(float), tuple(map(_level, numbers.tolist())))


class Rows(NamedTuple):
    """Those that a fit uses."""

    y: FloatArray  # (n, k)
    design: FloatArray  # (q, n): the covariates as numbers
    coding: Coding
    kept: BoolArray  # for each row that was given


def complete_rows(y: Data, covariates: Covariates, nan_policy: NanPolicy) -> Rows:
    if isinstance(y, Sample):
        covariates = y.covariates if covariates is None else covariates
        y = y.values
    rows = as_sample(y, nan_policy=nan_policy)
    every = as_floats(y, "y").reshape(-1, rows.shape[1])
    kept = np.asarray(~np.isnan(every).any(axis=1))
    if covariates is None:
        return Rows(rows, np.empty((0, len(rows))), Coding(), kept)
    columns = _columns(covariates)
    _check_lengths(columns, len(every), "y")
    _check_indexes(y, covariates)
    for column in columns if nan_policy == "omit" else ():
        kept &= ~np.isnan(column.values)
    for column in columns:
        column.check_finite(kept, ": remove such rows, or give nan_policy='omit'")
    if not kept.any():
        raise InputError("no row is complete: each has a missing entry in y or the covariates")
    columns = [column.rows(kept) for column in columns]
    coding = Coding(tuple(column.variable() for column in columns))
    if len(coding.names) > MOST_COVARIATES:
        widest = max(coding.variables, key=lambda variable: len(variable.names))
        part = f", {len(widest.names):,} of them for {widest.name!r}" if widest.levels else ""
        raise InputError(_too_many(len(coding.names)) + part)
    return Rows(every[kept], _design(columns, coding.variables, int(kept.sum())), coding, kept)


def _design(columns: Sequence[_Column], variables: Sequence[Variable], n: int) -> FloatArray:
    rows = []
    for column, variable in zip(columns, variables, strict=True):
        if variable.levels:
            text = column.as_text()
            places = {level: place for place, level in enumerate(text.levels or ())}
            rows += [text.values == places.get(level, -1) for level in variable.levels[1:]]
        elif variable.constant is None:
            rows.append(column.values)
    return np.array(rows, dtype=np.float64).reshape(len(rows), n)


def _columns(covariates: Any) -> list[_Column]:
    if isinstance(covariates, Mapping):
        names, parts = list(map(str, covariates)), list(covariates.values())
    else:
        if hasattr(type(covariates), "iloc") and covariates.ndim == 2:
            parts = [part for _, part in covariates.items()]
        elif hasattr(type(covariates), "get_columns"):
            parts = covariates.get_columns()
        elif hasattr(type(covariates), "name"):
            parts = [covariates]
        else:
            parts = _as_table(covariates).T
        names = list(column_names(covariates) or (f"x{j + 1}" for j in range(len(parts))))
    if len(parts) > MOST_COVARIATES + 1:  # one may be the intercept
        raise InputError(f"{_too_many(len(parts))}. A row must be one observation")
    if repeated := [name for name in names if names.count(name) > 1]:
        raise InputError(f"the covariate {repeated[0]!r} is given twice")
    return list(map(_read, names, parts))


def _by_name(covariates: Any, wanted: Sequence[str]) -> list[_Column] | None:
    """None if the covariates have no names, or the fit's had none."""
    if hasattr(type(covariates), "iloc") and set(wanted) <= set(map(str, covariates.axes[-1])):
        covariates = dict(covariates.items())  # a frame, or one row of it
    if not isinstance(covariates, Mapping):
        names = column_names(covariates)
        if names is None or (wanted[0] == "x1" and "x1" not in names):
            return None
        several = hasattr(type(covariates), "columns")
        parts = [covariates[key] for key in covariates.columns] if several else [covariates]
        covariates = dict(zip(names, parts, strict=True))
    given = {str(name): part for name, part in covariates.items()}
    if absent := [name for name in wanted if name not in given]:
        raise InputError(f"covariates has no column {absent[0]!r}: it has {_listed(list(given))}")
    return [_read(name, given[name]) for name in wanted]


def _as_table(covariates: Any) -> Any:
    """(n, columns), of any dtype."""
    if not isinstance(covariates, np.ndarray):
        try:
            covariates = as_floats(covariates, "covariates")
        except InputError:  # some are text
            covariates = np.array(covariates, dtype=object)
    if covariates.ndim > 2:
        raise InputError(f"covariates must have shape (n, q), got {covariates.shape}")
    return covariates if covariates.ndim == 2 else covariates.reshape(-1, 1)


def _read(name: str, part: Any) -> _Column:
    dtype = getattr(part, "dtype", None)
    categories = getattr(dtype, "categories", None)
    if type(dtype).__name__ not in ("CategoricalDtype", "Enum"):
        categories = None
    items = part if isinstance(part, np.ndarray) else None
    if categories is not None or type(part).__module__.startswith(("pandas", "polars")):
        is_text = categories is not None or np.asarray(part).dtype.kind in "OUT"
        items = np.array(list(part), dtype=object) if is_text else None
    elif items is None:
        items = np.array(part, dtype=object)
    if items is not None and items.ndim <= 1 and items.dtype.kind in "OUST":
        cells = np.atleast_1d(items).tolist()
        if categories is not None or any(isinstance(cell, str | bytes) for cell in cells):
            return _text_column(name, cells, categories)
    values = np.atleast_1d(as_floats(part, f"the covariate {name!r}"))
    if values.ndim != 1:
        raise InputError(f"the covariate {name!r} must be one column, got shape {values.shape}")
    return _Column(name, values)


def _text_column(name: str, cells: list[Any], categories: Any) -> _Column:
    pandas = sys.modules.get("pandas")
    absent = (None, pandas.NA, pandas.NaT) if pandas else (None,)
    labels = {
        cell: _level(cell)
        for cell in set(cells)
        if not any(cell is mark for mark in absent) and cell == cell  # NaN is not itself
    }
    levels = sorted(set(labels.values())) if categories is None else map(_level, categories)
    places = {level: float(place) for place, level in enumerate(levels)}
    positions = {cell: places[label] for cell, label in labels.items()}
    return _Column(name, np.array([positions.get(cell, np.nan) for cell in cells]), tuple(places))


def _level(cell: Any) -> str:
    if isinstance(cell, bytes):
        return cell.decode(errors="replace")
    return str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell)


def _check_lengths(columns: Sequence[_Column], n: int, owner: str) -> None:
    for column in columns:
        if len(column.values) != n:
            raise InputError(
                f"the covariate {column.name!r} has {len(column.values):,} rows, and {owner} has "
                f"{n:,}: their lengths must match"
            )


def _check_indexes(y: Any, covariates: Any) -> None:
    parts = covariates.values() if isinstance(covariates, Mapping) else [covariates]
    indexes = [part.index for part in (y, *parts) if hasattr(type(part), "iloc")]
    if not all(index.equals(indexes[0]) for index in indexes):
        raise InputError(
            "y and the covariates have different indexes, so their rows may not match: align "
            "them, or pass arrays to pair them by position"
        )


def _too_many(count: int) -> str:
    return f"a fit takes at most {MOST_COVARIATES} covariates, counting indicators, got {count:,}"


def _listed(names: Sequence[str]) -> str:
    return ", ".join(map(repr, names))
