"""The pickers for a table's columns, covariates, logarithms and counts."""

from functools import partial

from dashboard.components.widgets import Checklist, Choice
from dashboard.state.data.selection import Names
from dashboard.state.data.store import DataStore

# The reader trims names, so no column has this one.
_NONE = {"none ": ""}


class ColumnPickers:
    def __init__(self, store: DataStore) -> None:
        self._store = store
        self._shown: object = ()
        self._first = Choice("Y₁", partial(self._column_chosen, 0))
        self._second = Choice("Y₂", partial(self._column_chosen, 1))
        self._covariates = Checklist("Covariates", partial(self._choose, "covariates"))
        self._log = Checklist("Logarithms", partial(self._choose, "log"))
        self.counts = Choice("counts", lambda name: self._choose("counts", (name,) if name else ()))
        self.widgets = [self._first.widget, self._second.widget, self._covariates, self._log]

    def _column_chosen(self, place: int, name: str) -> None:
        columns = [*self._store.selection.columns, ""][:2]
        if name == columns[1 - place]:  # they change places
            columns[1 - place] = columns[place]
        columns[place] = name
        self._choose("columns", tuple(filter(None, columns)))

    def _choose(self, role: str, names: Names) -> None:
        self._store.choose(self._store.selection.changed(**{role: names}))
        self.refresh()  # the store announces nothing if it repeats its last refusal

    def refresh(self, *, visible: bool = True) -> None:
        table = self._store.source_table if visible else None
        shown = table and (table, self._store.selection)
        if shown == self._shown:  # as at every step of a slider
            return
        self._shown = shown
        if table is None:
            for widget in (*self.widgets, self.counts.widget):
                widget.visible = False
            return
        columns, covariates, log, counts = self._store.selection
        numeric = {name: name for name in table.numeric_columns}
        first, second, *_ = *columns, "", ""
        self._first.show(numeric, first)
        # With one column, the first cannot change places with the second.
        seconds = {name: name for name in numeric if second or name != first}
        self._second.show(_NONE | seconds, second, visible=len(numeric) > 1)
        others = [name for name in table.covariate_columns if name not in columns + counts]
        self._covariates.offer(others, covariates)
        self._log.offer([name for name in columns + covariates if name in numeric], log)
        counting = {name: name for name in numeric if name != first}
        self.counts.show(_NONE | counting, "".join(counts), visible=len(numeric) > 1)
