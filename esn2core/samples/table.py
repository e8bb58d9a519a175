"""A file's columns, and the sample that one or two of them make."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from esn2core.arrays import FloatArray
from esn2core.errors import InputError
from esn2core.samples.body import MAX_ROWS
from esn2core.samples.categories import DATE_ADVICE, MAX_LEVELS, Category, level_notes
from esn2core.samples.cells import counted, folded, listed, quoted, text_of
from esn2core.samples.columns import Column
from esn2core.samples.layout import MIN_ROWS
from esn2core.samples.losses import Dropped, losses_of
from esn2core.samples.values import (
    check_spread,
    find_counts_column,
    logarithms,
    missing_code_notes,
    repeated_rows,
)
from esn2core.stored import Stored

ColumnChoice = str | int | Sequence[str | int] | None


@dataclass(frozen=True, eq=False)
class Sample(Stored):
    """The complete rows of a file's chosen columns.

    Pass the Sample itself to `analyse`, `fit` or `frontier`, so that they use its names,
    covariates and warnings as well as its values.

    Attributes
    ----------
    values : ndarray, shape (n, k)
        Finite numbers, in one or two columns.
    columns : tuple of str
        The column names as in the file, so escape them before you show them in HTML. A column
        taken in logarithms is named log(name).
    notes : tuple of str
        The guesses made in reading, and the rows left out.
    covariates : dict or None
        Maps each covariate's name to its n numbers or texts. A covariate whose levels are not in
        alphabetical order, such as Stata's value labels, is a pandas Categorical.
    lines : ndarray of int, shape (n,)
        The line of the file that each row came from, counted from 1.
    warnings : tuple of str
        Warnings that leaving out rows may have truncated the sample.
    """

    values: FloatArray
    columns: tuple[str, ...]
    notes: tuple[str, ...] = ()
    covariates: dict[str, NDArray[Any]] | None = field(default=None, repr=False)
    lines: NDArray[np.int32] | None = field(default=None, repr=False)
    warnings: tuple[str, ...] = field(default=(), repr=False)
    _may_be_cut: bool = field(default=False, repr=False)


@dataclass(frozen=True, eq=False)
class Table:
    """A parsed file, from `read_table`. It keeps little but the numbers, and can be pickled."""

    _columns: tuple[Column, ...] = field(repr=False)
    _lines: NDArray[np.int32] = field(repr=False)  # (n,): where each row stands in the file
    _notes: tuple[str, ...] = field(repr=False)
    first_rows: tuple[tuple[str, ...], ...] = ()  # the text of their cells, one for each name
    _misaligned: int = field(default=0, repr=False)  # rows dropped for too many or too few cells

    @property
    def names(self) -> tuple[str, ...]:
        """The names of all columns, text included, in the file's order."""
        return tuple(column.name for column in self._columns)

    @property
    def numeric_columns(self) -> tuple[str, ...]:
        """The names of the columns that `sample` can fit, all different, in the file's order."""
        return tuple(column.name for column in self._columns if column.values is not None)

    @property
    def covariate_columns(self) -> tuple[str, ...]:
        """The names of the possible covariates: numeric columns, and text with few levels."""
        return tuple(c.name for c in self._columns if c.values is not None or c.category.certain)

    @property
    def category_columns(self) -> tuple[str, ...]:
        """The covariates with few values for which `categorical` would make a difference."""
        return tuple(
            c.name
            for c in self._columns
            if c.category.certain and (not c.is_text or any(c.category.doubtful) or c.dated)
        )

    @cached_property
    def counts_column(self) -> str | None:
        """The column of counts, if this looks like a frequency table."""
        return find_counts_column([column for column in self._columns if column.values is not None])

    @property
    def default_columns(self) -> tuple[str, ...]:
        """The first two numeric columns that are not a row index, or the only one."""
        return self._defaults([])

    def sample(
        self,
        columns: ColumnChoice = None,
        covariates: ColumnChoice = None,
        log: ColumnChoice = None,
        counts: str | int | None = None,
        categorical: ColumnChoice = None,
    ) -> Sample:
        """The complete rows of one or two columns and of any covariates.

        Each is given by name or by position from 0, which counts all of the file's columns, text
        and row names included. The columns in `log` are taken in natural logarithms, and named
        log(...). The column `counts` says how many times each row occurs. In a covariate that is
        `categorical`, every cell that is not empty is a level.
        """
        notes = list(self._notes)
        explanatory = self._choose(covariates, "covariates", self.covariate_columns, notes)
        count_columns = self._choose(counts, "counts", self.numeric_columns, notes)
        if len(count_columns) > 1:
            raise InputError("counts must be one name or position.")
        if columns is None:
            columns = self._defaults(explanatory + count_columns)
            notes += self._default_notes(columns, explanatory + count_columns)
        chosen = self._choose(columns, "columns", self.numeric_columns, notes)
        if len(chosen) not in (1, 2):
            raise InputError(f"columns must be one or two names or positions, not {len(chosen)}.")
        if both := [column.name for column in chosen if column in explanatory]:
            raise InputError(f"Column {quoted(both[0])} cannot be both fitted and a covariate.")
        used, logged = chosen + explanatory, self._choose(log, "log", self.numeric_columns, notes)
        if count_columns and count_columns[0] in used:
            raise InputError(
                f"Column {quoted(count_columns[0].name)} holds the counts, so it cannot also be "
                "fitted or be a covariate."
            )
        if not count_columns and (name := self.counts_column):
            notes.append(
                f"This looks like a frequency table. If so, set counts to {quoted(name)}, to "
                "repeat each row."
            )
        declared = self._choose(categorical, "categorical", self.covariate_columns, notes)
        for column in declared:
            if column not in explanatory or column in logged:
                why = "is taken in logarithms" if column in explanatory else "is not a covariate"
                raise InputError(f"categorical includes {quoted(column.name)}, which {why}.")
        if unused := [column.name for column in logged if column not in used]:
            raise InputError(
                f"log includes {quoted(unused[0])}, which is neither fitted nor a covariate."
            )

        as_text = [c for c in explanatory if c in declared or (c.is_text and c not in logged)]
        numbers = [
            self._level_indices(c, declared=c in declared) if c in as_text else self._values(c)
            for c in used + count_columns
        ]
        complete = np.asarray(~np.isnan(numbers).any(axis=0))
        rows, weights = np.flatnonzero(complete), None
        if count_columns:
            rows = rows[repeated_rows(count_columns[0].name, numbers[-1][rows], self._lines[rows])]
            # A lost row whose count cannot be used stands for one observation.
            weights = np.where(numbers[-1] >= 0, np.minimum(numbers[-1], MAX_ROWS), 1.0)
        advice = [x for c in explanatory if c not in declared for x in self._advice(c, ~complete)]
        lost = Dropped(~complete, self._lines, weights, self._misaligned)
        as_numbers = [column for column in used + count_columns if column not in as_text]
        dropped, losses = losses_of(lost, chosen, as_numbers, advice)
        if (count := len(rows)) < MIN_ROWS:
            cause = (
                f"Too few rows: the file has {counted(count, 'row')} with numbers in "
                f"{listed([column.name for column in used])}, and at least {MIN_ROWS} are needed."
            )
            raise InputError(" ".join(dict.fromkeys([cause, *dropped, *advice])))
        lines, names, taken = self._lines[rows], [], []
        for column, part in zip(used, numbers, strict=False):
            values, name = part[rows], quoted(column.name)
            if column in as_text:
                notes += level_notes(name, column.category, declared=column in declared)
                values = _texts(column.category, values, declared=column in declared)
            else:
                notes += [*column.notes, *missing_code_notes(column.name, values)]
            if column in explanatory and (values == values[0]).all():
                constant = quoted(text_of(values[0]))
                notes.append(
                    f"Dropped the covariate {name}, which is {constant} in every row used."
                )
                continue
            names.append(f"log({column.name})" if column in logged else column.name)
            taken.append(logarithms(column.name, values, lines) if column in logged else values)
        if len(set(names)) < len(names):
            raise InputError(f"Two of the columns would have the same name: {listed(names)}.")
        k = len(chosen)
        fitted, others = np.column_stack(taken[:k]), dict(zip(names[k:], taken[k:], strict=True))
        check_spread(fitted, tuple(names[:k]))
        remarks = tuple(dict.fromkeys(notes + dropped))
        return Sample(fitted, tuple(names[:k]), remarks, others or None, lines, *losses)

    def _defaults(self, covariates: list[Column]) -> tuple[str, ...]:
        numeric = [c for c in self._columns if c.values is not None and c not in covariates]
        measured = [column for column in numeric if not (column.is_index or column.labelled)]
        if not numeric:
            raise InputError("No numeric column is left to fit: each has another use.")
        return tuple(column.name for column in measured[:2] or numeric[:1])

    def _choose(
        self, keys: ColumnChoice, option: str, offered: tuple[str, ...], notes: list[str]
    ) -> list[Column]:
        several = isinstance(keys, Iterable) and not isinstance(keys, str)
        each = list(keys) if several else [] if keys is None else [keys]  # type: ignore[arg-type]
        kind = (
            "possible covariates" if option in ("covariates", "categorical") else "numeric columns"
        )
        offer = f"The {kind} are {listed(offered)}."
        chosen = [self._columns[find(key, self.names, "column", offer, notes)] for key in each]
        if twice := [column.name for column in chosen if chosen.count(column) > 1]:
            raise InputError(f"{quoted(twice[0])} is given twice in {option}.")
        return chosen

    def _level_indices(self, column: Column, *, declared: bool) -> FloatArray:
        """Each row's index among the column's levels, or NaN if its value is missing."""
        if column.category.levels if declared else column.category.certain:
            return column.category.indices(declared=declared)
        name, cause = quoted(column.name), "is empty"
        if column.values is not None:
            raise InputError(
                f"Column {name} cannot be a category: it has over {MAX_LEVELS} values."
            )
        if column.dated:
            raise InputError(
                f"Column {name} cannot be a covariate: it holds over {MAX_LEVELS} different "
                f"dates, such as {column.first_text}. {DATE_ADVICE}"
            )
        if column.first_text:
            cause = f"has over {MAX_LEVELS} different texts"
        raise InputError(f"Column {name} cannot be a covariate: it {cause}.")

    def _values(self, column: Column) -> FloatArray:
        if column.values is None:
            content = f"has text, such as {column.first_text}" if column.first_text else "is empty"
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

    def _default_notes(self, names: Sequence[str], covariates: list[Column]) -> list[str]:
        """Notes on which columns were chosen by default, and why earlier ones were skipped."""
        last = self.names.index(names[-1]) if len(names) == 2 else None
        passed = [
            column
            for column in self._columns[:last]
            if column.name not in names and column not in covariates
        ]
        indices = [column.name for column in passed if column.is_index]
        texts = {c.name: c.first_text for c in passed if c.first_text and not c.is_index}
        labelled = [c.name for c in passed if c.labelled and not c.is_index]
        empty = [c.name for c in passed if not (c.is_index or c.first_text or c.labelled)]
        example = next(iter(texts.values()), "")
        causes = {"a row index": indices, f"text, such as {example}": list(texts), "empty": empty}
        causes["codes with value labels"] = labelled
        notes = [f"Skipped {listed(found)} as {why}." for why, found in causes.items() if found]
        if len(names) == 1 and not covariates:
            notes.append(f"Found only one column to fit, {listed(names)}.")
        elif (count := len(self.numeric_columns)) > 2 or covariates:
            notes.append(f"Used {' and '.join(map(quoted, names))}, of {count:,} numeric columns.")
        return notes

    def _advice(self, column: Column, dropped: NDArray[np.bool_]) -> list[str]:
        """Suggest declaring this covariate categorical, if that would keep some dropped rows."""
        category = column.category
        if not category.levels:
            return []
        lost = np.isnan(category.indices(declared=False)) & (category.of_row >= 0)
        if not column.is_text:
            lost[:] = False
            lost[column.text_rows] = True
        return [
            f"Column {quoted(column.name)} has {quoted(category.levels[category.of_row[row]])} on "
            f"line {self._lines[row]}. If that is a level of a category, set categorical to "
            f"{quoted(column.name)} to keep such rows."
            for row in np.flatnonzero(lost & dropped)[:1]
        ]


def _texts(category: Category, indices: FloatArray, *, declared: bool) -> Any:
    """Each row's level. It is a pandas Categorical if the levels are not in sorted order."""
    texts = np.array(category.levels, dtype=object)[indices.astype(np.intp)]
    used = set(texts.tolist())
    order = [level for level in category.order(declared=declared) if level in used]
    if order == sorted(order):
        return texts
    import pandas as pd

    return pd.Categorical(texts, categories=order)


def find(key: object, names: Sequence[str], noun: str, offer: str, notes: list[str]) -> int:
    """The position of a column or sheet. A string is tried as a name, and then as a position."""
    if isinstance(key, str):
        matches = [i for i, name in enumerate(names) if name == key]
        matches = matches or [i for i, name in enumerate(names) if folded(name) == folded(key)]
        is_position = key.isdecimal() and len(key) < 10 and int(key) < len(names)
        if len(matches) == 1:
            if is_position and int(key) != matches[0]:
                notes.append(f"Took {quoted(key)} as the name of a {noun}, not as a position.")
            return matches[0]
        if not is_position:
            raise InputError(f"The file has no {noun} named {quoted(key)}. {offer}")
        key = int(key)
    if isinstance(key, bool) or not isinstance(key, int | np.integer):
        raise InputError(f"A {noun} is given by its name or a whole-number position, not {key!r}.")
    if not 0 <= key < len(names):
        hint = f"For the {noun} of that name, write '{key}'." if str(key) in names else offer
        raise InputError(f"Positions of {noun}s run from 0 to {len(names) - 1}, not {key}. {hint}")
    return int(key)
