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
from esn2core.samples.categories import DATE_ADVICE, MOST_LEVELS, Category, level_notes
from esn2core.samples.cells import counted, folded, listed, quoted, text_of
from esn2core.samples.columns import Column
from esn2core.samples.layout import MIN_ROWS
from esn2core.samples.losses import Dropped, losses_of
from esn2core.samples.values import (
    check_spread,
    counts_among,
    far_value_notes,
    logarithms,
    repeats,
)
from esn2core.stored import Stored

ColumnChoice = str | int | Sequence[str | int] | None


@dataclass(frozen=True, eq=False)
class Sample(Stored):
    """The complete rows of a file's chosen columns.

    Give the whole of it to `analyse`, `fit` or `frontier`, which then use its names, covariates
    and warnings.

    Attributes
    ----------
    values : ndarray, shape (n, k)
        Finite numbers, in one or two columns.
    columns : tuple of str
        Their names, as in the file: escape them where you show them. A logarithm's is log(name).
    notes : tuple of str
        The guesses made in reading, and the rows left out.
    covariates : dict or None
        Each name with its n numbers or texts. Levels with an order of their own, such as Stata's
        labels, are a pandas Categorical.
    lines : ndarray of int, shape (n,)
        Where each row stands in the file, from 1.
    warnings : tuple of str
        Why the rows left out may cut the sample.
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
    _slipped: int = field(default=0, repr=False)  # rows dropped for their number of cells

    @property
    def names(self) -> tuple[str, ...]:
        """The names of all columns, text included, in the file's order."""
        return tuple(column.name for column in self._columns)

    @property
    def numeric_columns(self) -> tuple[str, ...]:
        """The names that `sample` accepts, all different, in the file's order."""
        return tuple(column.name for column in self._columns if column.values is not None)

    @property
    def covariate_columns(self) -> tuple[str, ...]:
        """The names that `sample` accepts as covariates: those, and text with few levels."""
        return tuple(c.name for c in self._columns if c.values is not None or c.category.certain)

    @property
    def category_columns(self) -> tuple[str, ...]:
        """The covariates that have few enough values to be categories, and would change as such."""
        return tuple(
            c.name
            for c in self._columns
            if c.category.certain and (not c.is_text or any(c.category.doubtful) or c.dated)
        )

    @cached_property
    def counts_column(self) -> str | None:
        """The column of counts, if this looks like a frequency table."""
        return counts_among([column for column in self._columns if column.values is not None])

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
        and row names included. Those in `log` are taken in natural logarithms, and named log(...).
        The column `counts` says how many times each row occurs. In a covariate that is
        `categorical`, every cell that is not empty is a level.
        """
        notes = list(self._notes)
        explaining = self._choose(covariates, "covariates", self.covariate_columns, notes)
        counting = self._choose(counts, "counts", self.numeric_columns, notes)
        if len(counting) > 1:
            raise InputError("counts must be one name or position.")
        if columns is None:
            columns = self._defaults(explaining + counting)
            notes += self._default_notes(columns, explaining + counting)
        chosen = self._choose(columns, "columns", self.numeric_columns, notes)
        if len(chosen) not in (1, 2):
            raise InputError(f"columns must be one or two names or positions, not {len(chosen)}.")
        if both := [column.name for column in chosen if column in explaining]:
            raise InputError(f"Column {quoted(both[0])} cannot be both fitted and a covariate.")
        used, logged = chosen + explaining, self._choose(log, "log", self.numeric_columns, notes)
        if counting and counting[0] in used:
            raise InputError(f"Column {quoted(counting[0].name)} holds the counts, and no values.")
        if not counting and (name := self.counts_column):
            notes.append(
                f"This looks like a frequency table. If so, set counts to {quoted(name)}, to "
                "repeat each row."
            )
        declared = self._choose(categorical, "categorical", self.covariate_columns, notes)
        for column in declared:
            if column not in explaining or column in logged:
                why = "is taken in logarithms" if column in explaining else "is not a covariate"
                raise InputError(f"categorical names {quoted(column.name)}, which {why}.")
        if unused := [column.name for column in logged if column not in used]:
            raise InputError(
                f"log names {quoted(unused[0])}, which is neither fitted nor a covariate."
            )

        as_text = [c for c in explaining if c in declared or (c.is_text and c not in logged)]
        numbers = [
            self._places(c, declared=c in declared) if c in as_text else self._values(c)
            for c in used + counting
        ]
        complete = np.asarray(~np.isnan(numbers).any(axis=0))
        rows, weights = np.flatnonzero(complete), None
        if counting:
            rows = rows[repeats(counting[0].name, numbers[-1][rows], self._lines[rows])]
            # A lost row whose count cannot be used stands for one observation.
            weights = np.where(numbers[-1] >= 0, np.minimum(numbers[-1], MAX_ROWS), 1.0)
        advice = [x for c in explaining if c not in declared for x in self._advice(c, ~complete)]
        lost = Dropped(~complete, self._lines, weights, self._slipped)
        as_numbers = [column for column in used + counting if column not in as_text]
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
                notes += [*column.notes, *far_value_notes(column.name, values)]
            if column in explaining and (values == values[0]).all():
                constant = quoted(text_of(values[0]))
                notes.append(
                    f"Dropped the covariate {name}, which is {constant} in every row used."
                )
                continue
            names.append(f"log({column.name})" if column in logged else column.name)
            taken.append(logarithms(column.name, values, lines) if column in logged else values)
        if len(set(names)) < len(names):
            raise InputError(f"Two of the columns would have one name: {listed(names)}.")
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
            raise InputError(f"{option} must differ, but {quoted(twice[0])} is given twice.")
        return chosen

    def _places(self, column: Column, *, declared: bool) -> FloatArray:
        """Each row's among the column's levels."""
        if column.category.levels if declared else column.category.certain:
            return column.category.places(declared=declared)
        name, cause = quoted(column.name), "is empty"
        if column.values is not None:
            raise InputError(
                f"Column {name} cannot be a category: it has over {MOST_LEVELS} values."
            )
        if column.dated:
            raise InputError(
                f"Column {name} cannot be a covariate: it holds over {MOST_LEVELS} different "
                f"dates, such as {column.first_text}. {DATE_ADVICE}"
            )
        if column.first_text:
            cause = f"has over {MOST_LEVELS} different texts"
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
        """Which columns were taken, and why those before them were not."""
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
        causes["labelled codes"] = labelled
        notes = [f"Passed over {listed(found)} as {why}." for why, found in causes.items() if found]
        if len(names) == 1 and not covariates:
            notes.append(f"Found only one column to use, {listed(names)}: a univariate sample.")
        elif (count := len(self.numeric_columns)) > 2 or covariates:
            notes.append(f"Used {' and '.join(map(quoted, names))}, of {count:,} numeric columns.")
        return notes

    def _advice(self, column: Column, dropped: NDArray[np.bool_]) -> list[str]:
        """For a covariate that lost rows, which it would keep as a category."""
        category = column.category
        if not category.levels:
            return []
        lost = np.isnan(category.places(declared=False)) & (category.of_row >= 0)
        if not column.is_text:
            lost[:] = False
            lost[column.text_rows] = True
        return [
            f"Column {quoted(column.name)} has {quoted(category.levels[category.of_row[row]])} on "
            f"line {self._lines[row]}. If that is a level of a category, set categorical to "
            f"{quoted(column.name)} to keep such rows."
            for row in np.flatnonzero(lost & dropped)[:1]
        ]


def _texts(category: Category, places: FloatArray, *, declared: bool) -> Any:
    """An array of the levels, or a pandas Categorical if a fit must not sort them."""
    texts = np.array(category.levels, dtype=object)[places.astype(np.intp)]
    used = set(texts.tolist())
    order = [level for level in category.order(declared=declared) if level in used]
    if order == sorted(order):
        return texts
    import pandas as pd

    return pd.Categorical(texts, categories=order)


def find(key: object, names: Sequence[str], noun: str, offer: str, notes: list[str]) -> int:
    """Where a column or sheet is. Text is a name if one matches, and otherwise a position."""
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
