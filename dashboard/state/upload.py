"""What the page keeps of an uploaded file."""

from dataclasses import dataclass

from esn2core.page import Table

_PREVIEW_COLUMNS = 40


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


def default_columns(table: Table) -> tuple[str, ...]:
    """The two columns of an upload that the page starts with."""
    return table.default_columns if len(table.default_columns) == 2 else table.numeric_columns[:2]
