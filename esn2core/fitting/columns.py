"""The columns of a user's covariates, from whatever kind of table holds them.

pandas, polars and pyarrow are not imported here. A caller who passes their objects has loaded them.
"""

import sys
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from esn2core.arrays import BoolArray, FloatArray, as_floats, column_names
from esn2core.errors import InputError


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    values: FloatArray  # the numbers, or the positions in `levels`; NaN where missing
    levels: tuple[str, ...] | None = None

    def rows(self, kept: BoolArray) -> "Column":
        return Column(self.name, self.values[kept], self.levels)

    def used_levels(self) -> tuple[str, ...]:
        return tuple(self.levels[int(i)] for i in np.unique(self.values)) if self.levels else ()

    def check_finite(self, kept: BoolArray, advice: str) -> None:
        for row in np.flatnonzero(~np.isfinite(self.values) & kept)[:1]:
            if np.isnan(self.values[row]):
                raise InputError(f"the covariate {self.name!r} is missing in row {row + 1}{advice}")
            raise InputError(f"the covariate {self.name!r} is infinite in row {row + 1}")

    def as_text(self) -> "Column":
        """The column as categories. If it holds numbers, each distinct number becomes a level."""
        if self.levels is not None:
            return self
        numbers, positions = np.unique(self.values, return_inverse=True)
        return Column(self.name, positions.astype(float), tuple(map(_level, numbers.tolist())))


def labelled_parts(covariates: Any) -> tuple[tuple[str, ...] | None, list[Any]]:
    """The labels and the columns of a table. The labels are None for a plain array."""
    kind = type(covariates)
    if isinstance(covariates, Mapping):
        return tuple(map(str, covariates)), list(covariates.values())
    if hasattr(kind, "columns"):
        if hasattr(kind, "iloc"):
            parts = [part for _, part in covariates.items()]
        elif hasattr(kind, "get_columns"):
            parts = covariates.get_columns()
        else:  # pyarrow's `columns` are the columns themselves
            parts = covariates.columns if hasattr(kind, "column_names") else _as_table(covariates).T
        return column_names(covariates) or positions(len(parts)), list(parts)
    if hasattr(kind, "name") or hasattr(kind, "categories") or hasattr(kind, "to_pylist"):
        return column_names(covariates), [covariates]
    return None, list(_as_table(covariates).T)


def positions(count: int) -> tuple[str, ...]:
    """The labels that pandas gives to columns without names."""
    return tuple(map(str, range(count)))


def _as_table(covariates: Any) -> Any:
    """An array of shape (n, n_covariates), of any dtype."""
    if not isinstance(covariates, np.ndarray):
        try:
            covariates = as_floats(covariates, "covariates")
        except InputError:  # some are text
            covariates = np.array(covariates, dtype=object)
    if covariates.ndim > 2:
        raise InputError(f"covariates must have shape (n, n_covariates), got {covariates.shape}")
    return covariates if covariates.ndim == 2 else covariates.reshape(-1, 1)


def read_column(name: str, part: Any) -> Column:
    if type(part).__module__.startswith("pyarrow"):
        part = part.to_pandas()  # which keeps the order of a dictionary's levels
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
    return Column(name, values)


def _text_column(name: str, cells: list[Any], categories: Any) -> Column:
    pandas = sys.modules.get("pandas")
    absent = (None, pandas.NA, pandas.NaT) if pandas else (None,)
    labels = {
        cell: _level(cell)
        for cell in set(cells)
        if not any(cell is mark for mark in absent) and cell == cell  # false for NaN
    }
    levels = sorted(set(labels.values())) if categories is None else map(_level, categories)
    places = {level: float(place) for place, level in enumerate(levels)}
    positions = {cell: places[label] for cell, label in labels.items()}
    return Column(name, np.array([positions.get(cell, np.nan) for cell in cells]), tuple(places))


def _level(cell: Any) -> str:
    if isinstance(cell, bytes):
        return cell.decode(errors="replace")
    return str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell)
