"""Which of a table's columns are in use, and how a link says so for an example."""

from collections.abc import Mapping
from typing import NamedTuple

from dashboard.notation import quoted
from esn2core import Sample
from esn2core.examples import EXAMPLES
from esn2core.samples import Table

SELECTION_KEYS = ("columns", "covariates", "log")
_NONE = "none"

Names = tuple[str, ...]


class Selection(NamedTuple):
    columns: Names
    covariates: Names = ()
    log: Names = ()
    counts: Names = ()  # one, or none

    @classmethod
    def linked(cls, example: str, keys: Mapping[str, str]) -> "Selection":
        """The example's own, but for the link keys that are set."""

        def names(key: str) -> Names:
            listed = (name.strip() for name in keys.get(key, "").split(","))
            given = tuple(filter(None, listed)) or getattr(EXAMPLES[example], key)
            return () if given == (_NONE,) else given

        selection = cls(*map(names, SELECTION_KEYS))
        # The example's own logarithms go only with the columns that are still in use.
        return selection if keys.get("log") else selection.changed(log=selection.log)

    def link_keys(self, example: str) -> dict[str, str]:
        own = EXAMPLES[example]
        return {
            key: "" if names == getattr(own, key) else ",".join(names) or _NONE
            for key, names in zip(SELECTION_KEYS, self, strict=False)
        }

    def changed(self, **roles: Names) -> "Selection":
        """A column has one role, so it leaves its old one. Only one in use keeps its logarithm."""
        new = self._replace(**roles)
        columns = tuple(name for name in new.columns if name not in roles.get("counts", ()))
        counts = tuple(name for name in new.counts if name not in columns)
        covariates = tuple(name for name in new.covariates if name not in columns + counts)
        log = tuple(name for name in columns + covariates if name in new.log)
        return Selection(columns, covariates, log, counts)

    def is_in(self, table: Table) -> bool:
        numeric = {*self.columns, *self.log, *self.counts} <= set(table.numeric_columns)
        return numeric and set(self.covariates) <= set(table.covariate_columns)

    def sample_of(self, table: Table) -> Sample:
        return table.sample(self.columns, self.covariates, self.log, *self.counts)

    @property
    def words(self) -> str:
        """It quotes the user."""
        given = f" given {', '.join(map(quoted, self.covariates))}" if self.covariates else ""
        return " and ".join(map(quoted, self.columns)) + given

    @property
    def options(self) -> tuple[str, ...]:
        """What the sample's own names do not say, for `Dataset.options`."""
        return tuple(f"counts {quoted(name)}" for name in self.counts)
