"""Turns a user's covariates into a design matrix, with indicator variables for text."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from esn2core.arrays import BoolArray, FloatArray, as_floats
from esn2core.errors import InputError
from esn2core.fitting.columns import Column, labelled_parts, positions, read_column
from esn2core.likelihood import NanPolicy, as_sample
from esn2core.samples import Sample
from esn2core.samples.categories import DATE_ADVICE, are_dates

Data: TypeAlias = "ArrayLike | Sample"
Covariates: TypeAlias = "ArrayLike | Mapping[str, ArrayLike] | None"

# Each indicator counts as one. A step of the fit takes time proportional to n * n_covariates^2.
MOST_COVARIATES = 30
_ROUNDING = 8 * np.finfo(np.float64).eps


@dataclass(frozen=True)
class Variable:
    """One column of the covariates as given."""

    name: str
    levels: tuple[str, ...] = ()  # if it is text; the first level is the baseline, with no slope
    constant: float | None = None  # its value if it never varies; the intercept then absorbs it

    @classmethod
    def of(cls, column: Column) -> "Variable":
        levels, n = column.used_levels(), len(column.values)
        if len(levels) > max(n / 2, 2):
            cause = "it may identify the rows, or hold numbers written as text"
            raise InputError(
                f"the covariate {column.name!r} is text with {len(levels):,} levels in {n:,} rows, "
                f"such as {levels[0]!r}{_about_dates(levels) or f': {cause}'}"
            )
        low, high = float(column.values.min()), float(column.values.max())
        constant = not levels and high - low <= _ROUNDING * max(-low, high)
        return cls(column.name, levels, low if constant else None)

    def check(self, column: Column) -> None:
        """Refuse new values that the fit has no slope for."""
        name = f"the covariate {self.name!r}"
        if column.levels and not self.levels:
            raise InputError(f"{name} must hold numbers, as in the fit, got {column.levels[0]!r}")
        if self.constant is not None and not np.allclose(column.values, self.constant):
            raise InputError(f"{name} was always {self.constant:g} in the fit: it has no slope")
        for level in column.as_text().used_levels() if self.levels else ():
            if level not in self.levels:
                raise InputError(f"{name} has no level {level!r}, only {_listed(self.levels)}")

    @property
    def names(self) -> tuple[str, ...]:
        """The names of its slopes."""
        if self.levels:
            return tuple(f"{self.name}_{level}" for level in self.levels[1:])
        return (self.name,) if self.constant is None else ()


@dataclass(frozen=True)
class Coding:
    """How a fit turned its covariates into numbers, so that new ones can be treated alike."""

    variables: tuple[Variable, ...] = ()
    labels: tuple[str, ...] = ()  # of the columns as given; a plain array has none

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(name for variable in self.variables for name in variable.names)

    def design(self, covariates: Covariates) -> FloatArray:
        """The design matrix for m rows of new covariates, shape (n_covariates, m)."""
        if covariates is None and not self.names:
            return np.empty((0, 1))
        wanted = tuple(variable.name for variable in self.variables)
        if covariates is None or not wanted:
            raise InputError(f"this fit takes {_listed(wanted) or 'no covariates'}")
        labels, parts = _new_parts(covariates, wanted)
        if labels is not None and (keys := self._keys(labels, isinstance(covariates, Mapping))):
            if absent := [key for key in keys if key not in labels]:
                raise InputError(
                    f"covariates has no column {absent[0]!r}: it has {_listed(labels)}"
                )
            if repeated := [key for key in keys if labels.count(key) > 1]:
                raise InputError(f"the covariate {repeated[0]!r} is given twice")
            parts = [parts[labels.index(key)] for key in keys]
        if len(parts) != len(wanted):
            raise InputError(
                f"covariates must have a column for each of {_listed(wanted)}, got {len(parts)}"
            )
        columns = list(map(read_column, wanted, parts))
        _check_lengths(columns, len(columns[0].values), f"the covariate {wanted[0]!r}")
        for column, variable in zip(columns, self.variables, strict=True):
            column.check_finite(np.full(len(column.values), True), "")
            variable.check(column)
        return _design(columns, self.variables, len(columns[0].values))

    def _keys(self, labels: tuple[str, ...], is_mapping: bool) -> tuple[str, ...]:
        """The labels to look for in new covariates.

        The result is empty if the columns must be matched by position, because either the fitted
        or the new covariates have no names.
        """
        names = tuple(variable.name for variable in self.variables)
        fitted = self.labels or (() if names == _default_names(len(names)) else names)
        for keys in (names, fitted):
            if not set(keys).isdisjoint(labels):
                return keys
        unnamed = labels == positions(len(labels)) or fitted in ((), positions(len(fitted)))
        return () if unnamed and not is_mapping else names


class Rows(NamedTuple):
    """The rows that a fit uses."""

    y: FloatArray  # (n, k)
    design: FloatArray  # (n_covariates, n): the covariates as numbers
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
    labels, columns = _columns(covariates)
    _check_lengths(columns, len(every), "y")
    _check_indexes(y, covariates)
    for column in columns if nan_policy == "omit" else ():
        kept &= ~np.isnan(column.values)
    for column in columns:
        column.check_finite(kept, ": remove such rows, or give nan_policy='omit'")
    if not kept.any():
        raise InputError("no row is complete: each has a missing entry in y or the covariates")
    columns = [column.rows(kept) for column in columns]
    coding = Coding(tuple(map(Variable.of, columns)), labels)
    if len(coding.names) > MOST_COVARIATES:
        widest = max(coding.variables, key=lambda variable: len(variable.names))
        part = f", {len(widest.names):,} of them for {widest.name!r}" if widest.levels else ""
        raise InputError(_too_many(len(coding.names)) + part + _about_dates(widest.levels))
    return Rows(every[kept], _design(columns, coding.variables, int(kept.sum())), coding, kept)


def _design(columns: Sequence[Column], variables: Sequence[Variable], n: int) -> FloatArray:
    rows = []
    for column, variable in zip(columns, variables, strict=True):
        if variable.levels:
            text = column.as_text()
            places = {level: place for place, level in enumerate(text.levels or ())}
            rows += [text.values == places.get(level, -1) for level in variable.levels[1:]]
        elif variable.constant is None:
            rows.append(column.values)
    return np.array(rows, dtype=np.float64).reshape(len(rows), n)


def _columns(covariates: Any) -> tuple[tuple[str, ...], list[Column]]:
    """The labels that the covariates came with, if any, and their columns."""
    labels, parts = labelled_parts(covariates)
    if len(parts) > MOST_COVARIATES + 1:  # one may be the intercept
        raise InputError(f"{_too_many(len(parts))}. Check that each row is one observation")
    unnamed = labels == positions(len(parts)) and not isinstance(covariates, Mapping)
    names = _default_names(len(parts)) if unnamed or labels is None else labels
    if repeated := [name for name in names if names.count(name) > 1]:
        raise InputError(f"the covariate {repeated[0]!r} is given twice")
    return labels or (), list(map(read_column, names, parts))


def _default_names(count: int) -> tuple[str, ...]:
    return tuple(f"x{j + 1}" for j in range(count))


def _new_parts(covariates: Any, wanted: Sequence[str]) -> tuple[tuple[str, ...] | None, list[Any]]:
    """As `labelled_parts`, but a vector is one row if there are several covariates."""
    if hasattr(type(covariates), "iloc") and covariates.ndim == 1:
        index = tuple(map(str, covariates.index))
        if len(wanted) > 1 or wanted[0] in index:
            has_names = any(isinstance(label, str) for label in covariates.index)
            labelled = has_names or sorted(index) == sorted(positions(len(index)))
            return index if labelled else None, list(covariates)
    labels, parts = labelled_parts(covariates)
    if labels is None and len(parts) == 1 and len(parts[0]) == len(wanted) > 1:
        return None, list(parts[0])
    return labels, parts


def _check_lengths(columns: Sequence[Column], n: int, owner: str) -> None:
    for column in columns:
        if len(column.values) != n:
            raise InputError(
                f"the covariate {column.name!r} has {len(column.values):,} rows, and {owner} has "
                f"{n:,}: their lengths must match"
            )


def _check_indexes(y: Any, covariates: Any) -> None:
    parts = covariates.values() if isinstance(covariates, Mapping) else [covariates]
    indexes = [part.index for part in (y, *parts) if hasattr(type(part), "iloc")]
    others = [index for index in indexes if not index.equals(indexes[0])]
    # `equals` is false for equal integers if only one index has a pandas dtype, such as Int64.
    if any(index.tolist() != indexes[0].tolist() for index in others):
        raise InputError(
            "y and the covariates have different indexes, so their rows may not match: align "
            "them, or pass arrays to pair them by position"
        )


def _too_many(count: int) -> str:
    return f"a fit takes at most {MOST_COVARIATES} covariates, counting indicators, got {count:,}"


def _about_dates(levels: Sequence[str]) -> str:
    return f". Those are dates. {DATE_ADVICE}" if are_dates(levels) else ""


def _listed(names: Sequence[str]) -> str:
    return ", ".join(map(repr, names))
