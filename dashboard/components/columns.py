"""The pickers for a table's columns, covariates, categories, logarithms and counts."""

from functools import partial
from typing import Any

from dashboard.components.widgets import Checklist, Choice
from dashboard.state.data.selection import Names
from dashboard.state.data.store import DataStore

# The trailing space keeps this label distinct from any column name, since names are trimmed.
_NONE = {"none ": ""}


class ColumnPickers:
    def __init__(self, store: DataStore) -> None:
        self._store = store
        self._shown: object = ()
        self._first = Choice("Y₁", partial(self._column_chosen, 0))
        self._second = Choice("Y₂", partial(self._column_chosen, 1))
        self._covariates = Checklist("Covariates", partial(self._choose, "covariates"))
        self._categories = Checklist("Categories", partial(self._choose, "categorical"))
        self._log = Checklist("Logarithms", partial(self._choose, "log"))
        self._lists = self._covariates, self._categories, self._log
        # Two pickers for the counts. The first is among the file's options. The second replaces it,
        # next to the column pickers, if the table looks like a frequency table.
        self.counts, self._likely_counts = (Choice("counts", self._counts_chosen) for _ in range(2))
        self.widgets: list[Any] = [
            self._first.widget,
            self._second.widget,
            self._likely_counts.widget,
        ]
        self.widgets += self._lists

    def _column_chosen(self, place: int, name: str) -> None:
        columns = [*self._store.selection.columns, ""][:2]
        if name == columns[1 - place]:  # they change places
            columns[1 - place] = columns[place]
        columns[place] = name
        self._choose("columns", tuple(filter(None, columns)))

    def _counts_chosen(self, name: str) -> None:
        """Set the counts column. If it was the only fitted column, fit another one instead."""
        table, selection = self._store.source_table, self._store.selection
        if table and selection.columns == (name,):
            others = tuple(other for other in table.numeric_columns if other != name)
            self._choose("counts", (name,), columns=others[-1:])
        else:
            self._choose("counts", (name,) if name else ())

    def _choose(self, role: str, names: Names, **others: Names) -> None:
        if role == "covariates":
            self._store.choose_covariates(names)
        else:
            self._store.choose(self._store.selection.changed(**{role: names}, **others))
        # A refused choice leaves the store unchanged, so force the pickers back to its values.
        self._shown = ()
        self.refresh()
        for checklist in self._lists:
            checklist.send(restore=True)

    def refresh(self, *, visible: bool = True) -> None:
        table = self._store.source_table if visible else None
        shown = table and (table, self._store.selection)
        if shown == self._shown:  # nothing changed, as when a slider moves
            return
        self._shown = shown
        if table is None:
            for widget in (*self.widgets, self.counts.widget):
                widget.visible = False
            return
        columns, covariates, log, counts, categorical = self._store.selection
        numeric = {name: name for name in table.numeric_columns}
        first, second, *_ = *columns, "", ""
        self._first.show(numeric, first)
        # With one column, the first cannot change places with the second.
        seconds = {name: name for name in numeric if second or name != first}
        self._second.show(_NONE | seconds, second, visible=len(numeric) > 1)
        others = [name for name in table.covariate_columns if name not in columns + counts]
        self._covariates.offer(others, covariates)
        self._log.offer([name for name in columns + covariates if name in numeric], log)
        possible = {*table.category_columns, *categorical}
        self._categories.offer([name for name in covariates if name in possible], categorical)
        likely, counted = table.counts_column is not None, "".join(counts)
        self.counts.show(_NONE | numeric, counted, visible=len(numeric) > 1 and not likely)
        self._likely_counts.show(_NONE | numeric, counted, visible=likely)
