"""Which columns of a table are in use, and the link keys that record this for an example."""

from collections.abc import Mapping
from typing import NamedTuple

from dashboard.notation import quoted
from esn2core import Sample
from esn2core.examples import EXAMPLES
from esn2core.exploration.regression import least_squares
from esn2core.samples import Table

SELECTION_KEYS = ("columns", "covariates", "log", "categorical")
_NONE = "none"

Names = tuple[str, ...]


class Selection(NamedTuple):
    columns: Names
    covariates: Names = ()
    log: Names = ()
    counts: Names = ()  # one, or none
    categorical: Names = ()

    @classmethod
    def linked(cls, example: str, keys: Mapping[str, str]) -> "Selection":
        """The example's default selection, overridden by any link keys that are set."""

        def names(key: str) -> Names:
            listed = (name.strip() for name in keys.get(key, "").split(","))
            given = tuple(filter(None, listed)) or getattr(EXAMPLES[example], key, ())
            return () if given == (_NONE,) else given

        selection = cls(**{key: names(key) for key in SELECTION_KEYS})
        # The example's default logarithms apply only to columns that are still used as numbers.
        numbers = {*selection.columns, *selection.covariates} - {*selection.categorical}
        own = tuple(name for name in selection.log if name in numbers)
        return selection if keys.get("log") else selection._replace(log=own)

    def link_keys(self, example: str) -> dict[str, str]:
        own, roles = EXAMPLES[example], self._asdict()
        return {
            key: "" if roles[key] == getattr(own, key, ()) else ",".join(roles[key]) or _NONE
            for key in SELECTION_KEYS
        }

    def changed(self, **roles: Names) -> "Selection":
        """The selection with these roles changed.

        A column that gets a new role loses its old one. A column that is no longer used loses its
        logarithm.
        """
        new = self._replace(**roles)
        columns = tuple(name for name in new.columns if name not in roles.get("counts", ()))
        counts = tuple(name for name in new.counts if name not in columns)
        covariates = tuple(name for name in new.covariates if name not in columns + counts)
        declared = set(new.categorical) - set(roles.get("log", ()))
        categorical = tuple(name for name in covariates if name in declared)
        logged = set(new.log) - set(categorical)
        log = tuple(name for name in columns + covariates if name in logged)
        return Selection(columns, covariates, log, counts, categorical)

    def returning_to(self, earlier: "Selection", covariates: Names) -> "Selection":
        """The selection with these covariates.

        A covariate that `earlier` had gets back its position, and its logarithm or category
        setting.
        """
        back = set(covariates) - set(self.covariates)
        order = dict.fromkeys([*earlier.covariates, *covariates])
        return self._replace(
            log=(*self.log, *back.intersection(earlier.log)),
            categorical=(*self.categorical, *back.intersection(earlier.categorical)),
        ).changed(covariates=tuple(name for name in order if name in covariates))

    def is_in(self, table: Table) -> bool:
        numeric = {*self.columns, *self.log, *self.counts} <= set(table.numeric_columns)
        return numeric and {*self.covariates, *self.categorical} <= set(table.covariate_columns)

    def sample_of(self, table: Table) -> Sample:
        counts = self.counts[0] if self.counts else None
        sample = table.sample(self.columns, self.covariates, self.log, counts, self.categorical)
        if sample.covariates:
            least_squares(sample)  # refuses what a fit would, such as collinear covariates
        return sample

    @property
    def words(self) -> str:
        """The chosen columns in words. It contains the user's text."""
        given = f" given {', '.join(map(quoted, self.covariates))}" if self.covariates else ""
        return " and ".join(map(quoted, self.columns)) + given

    @property
    def options(self) -> tuple[str, ...]:
        """The choices that the column names do not show, for `Dataset.options`."""
        counts = (f"counts {quoted(name)}" for name in self.counts)
        return (*counts, *(f"{quoted(name)} as a category" for name in self.categorical))
