"""A categorical column: its levels, their order, and notes on levels that look like mistakes."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from unicodedata import normalize

import numpy as np
from numpy.typing import NDArray

from esn2core.arrays import FloatArray
from esn2core.samples.cells import AS_TEXT, Cell, Kind, kind_of, quoted, text_of

MAX_LEVELS = 100
# In a numeric column these words mean a missing value, but in a text column they are levels.
_LEVEL_WORDS = ("none", "nil")
_WHOLE = re.compile(r"(-?\d+)[.,]0{1,2}")
_LEADING_NUMBER = re.compile(r"([<>≤≥]?)=? ?([-+]?\d{1,15}(?:\.\d+)?)")
_MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_DATE = re.compile(
    r"(\d{4}([-/.])\d\d?\2\d\d?|\d\d?([-/.]) ?\d\d?\3 ?\d\d(\d\d)?"
    r"|\d{4}[-m](0\d|1[0-2])|\d{4}-?q[1-4]"
    rf"|(\d\d?[-. ]*)?{_MONTH}[-, ]*(\d\d?,? )?\d\d(\d\d)?)([ t]\d\d?:\d\d.*)?",
    re.IGNORECASE,
)
DATE_ADVICE = (
    "To fit a trend, turn them into a number first, such as the days since the first date."
)


@dataclass(frozen=True, eq=False)
class Category:
    """The levels of a column, and the level of each row.

    Every cell that is not empty has a level. With more than MAX_LEVELS, `levels` is empty.
    """

    levels: tuple[str, ...] = ()
    # Each row's index into `levels`, or -1 for an empty cell.
    of_row: NDArray[np.int8] = field(default_factory=lambda: np.empty(0, np.int8))
    # For each level, whether it is a word such as NA. Such a word counts as a missing value unless
    # the user declares the column categorical.
    doubtful: tuple[bool, ...] = ()
    ordered: bool = False  # whether the file gives the levels this order

    @classmethod
    def of_cells(cls, cells: Sequence[Cell], of_row: NDArray[np.int8]) -> "Category":
        """Build it from the distinct `cells`, and from each row's index into them."""
        keys = [(_level(cell), _is_doubtful(cell)) for cell in cells]
        kept = list(dict.fromkeys(key for key in keys if key[0]))
        indices = np.array([kept.index(key) if key[0] else -1 for key in keys], np.int8)
        return cls(tuple(k[0] for k in kept), indices[of_row], tuple(k[1] for k in kept))

    @classmethod
    def of_codes(cls, values: FloatArray, labels: Mapping[float, str]) -> "Category":
        """Build it from numeric codes and their labels, with the levels in the order of the codes.

        If several codes share a label, each level has its code in brackets after the label.
        """
        codes = np.unique(values[~np.isnan(values)])
        if len(codes) > MAX_LEVELS:
            return cls()
        texts = [_level(labels.get(code) or code) for code in codes.tolist()]
        levels = [
            f"{text} ({text_of(code)})" if texts.count(text) > 1 else text
            for text, code in zip(texts, codes.tolist(), strict=True)
        ]
        of_row = np.where(np.isnan(values), -1, np.searchsorted(codes, values)).astype(np.int8)
        return cls(tuple(levels), of_row, (False,) * len(levels), ordered=True)

    @property
    def certain(self) -> tuple[str, ...]:
        """The levels that cannot be mistaken for a missing value."""
        return tuple(x for x, doubt in zip(self.levels, self.doubtful, strict=True) if not doubt)

    def indices(self, *, declared: bool) -> FloatArray:
        """Each row's index into `levels`, or NaN if its value is missing.

        `declared` says that the user named the column in `categorical`, so that even NA is a level.
        """
        missing = [doubt and not declared for doubt in self.doubtful]
        result: FloatArray = np.where([*missing, True], np.nan, np.arange(len(missing) + 1))
        return result[self.of_row]

    def order(self, *, declared: bool) -> list[str]:
        """The levels in the file's order if it gives one, and otherwise sorted.

        In a declared category, levels that begin with a number are sorted by that number.
        """
        if self.ordered:
            return list(self.levels)
        return sorted(set(self.levels), key=_by_number if declared else None)


def are_dates(texts: Sequence[str]) -> bool:
    return sum(bool(_DATE.fullmatch(text)) for text in texts) > len(texts) / 2


def labels_restate_codes(labels: Mapping[float, str]) -> bool:
    """Whether the labels only repeat their codes, as '1 child' and '2 children' do."""
    units = set()
    for code, label in labels.items():
        number = _LEADING_NUMBER.match(label.strip())
        if not number or number[1] or float(number[2]) != code:
            return False
        units.add(label.strip()[number.end() :].strip().casefold())
    shortest = min(units, key=len, default="")
    return len(units) <= 2 and all(
        unit.startswith(shortest) and (shortest or not unit) for unit in units
    )


def level_notes(name: str, category: Category, *, declared: bool) -> list[str]:
    levels = category.levels if declared else category.certain
    first: dict[str, str] = {}
    notes = [
        f"Column {name} has both {quoted(other)} and {quoted(level)}, which count as two levels."
        for level in levels
        if (other := first.setdefault(level.casefold().replace(" ", "").rstrip("."), level))
        != level
    ]
    notes += [
        f"In column {name}, took {quoted(level)} as a level. If it marks a missing value, set "
        f"missing={level}."
        for level in levels
        if kind_of(level) is Kind.MISSING and level.lower() not in _LEVEL_WORDS
    ]
    if not declared and are_dates(levels):
        notes.append(
            f"Column {name} holds dates, such as {quoted(levels[0])}. Each date was taken as a "
            f"level of a category. {DATE_ADVICE} If you meant them as levels, set "
            f"categorical to {name}."
        )
    return notes


def _level(cell: Cell) -> str:
    text = normalize("NFC", " ".join(text_of(cell).split()))
    return whole[1] if (whole := _WHOLE.fullmatch(text)) else text


def _is_doubtful(cell: Cell) -> bool:
    marked = isinstance(cell, str) and AS_TEXT in cell
    return kind_of(cell) is Kind.MISSING and not marked and _level(cell).lower() not in _LEVEL_WORDS


def _by_number(level: str) -> tuple[bool, float, int, str]:
    if number := _LEADING_NUMBER.match(level):
        return False, float(number[2]), {"<": -1, "≤": -1, "": 0}.get(number[1], 1), level
    return True, 0.0, 0, level
