"""The user's names for the columns, covariates and levels, as a report writes them."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from esn2core.fitting.result import Result
from esn2core.fitting.wording.formatting import printable
from esn2core.fitting.wording.text import Span, Text

_MAX_LENGTH = 40
_LOGGED = re.compile(r"^(log|ln)|[\W_](log|ln)\b|_(log|ln)_", re.IGNORECASE)


def short_names(names: Iterable[str], longest: int = _MAX_LENGTH) -> list[str]:
    """Names on one line each. A long name keeps its start and the part that makes it distinct."""
    whole = [" ".join(printable(name).split()) for name in names]
    head, tail = longest // 2, (longest - 1) // 2

    def short(name: str) -> str:
        if len(name) <= longest:
            return name
        others = (other for other in whole if other != name)
        shared = max((_common_prefix_length(name, other) for other in others), default=0)
        start = len(name) - tail
        if head <= shared < start:
            start = max(shared - tail // 2, head)
            return f"{name[:head]}…{name[start : start + tail - 1]}…"
        return f"{name[:head]}…{name[start:]}"

    return list(map(short, whole))


def _common_prefix_length(one: str, other: str) -> int:
    differing = (i for i, pair in enumerate(zip(one, other, strict=False)) if pair[0] != pair[1])
    return next(differing, min(len(one), len(other)))


def may_be_logged(name: str) -> bool:
    """Guess from its name whether a column is a logarithm. Only a piece of advice depends on it."""
    return bool(_LOGGED.search(name))


def spans(names: Iterable[str]) -> tuple[Span, ...]:
    given = list(names)
    pairs = zip(given, short_names(given), strict=True)
    return tuple(Span(printable(name), short, is_name=True) for name, short in pairs)


@dataclass(frozen=True)
class Names:
    columns: tuple[Span, ...]
    covariates: tuple[Span, ...]  # as given
    slopes: tuple[Text, ...]  # one for each numeric covariate, and for each level but the first
    slope_covariates: tuple[Span, ...]  # the covariate of each slope

    @classmethod
    def of(cls, result: Result) -> "Names":
        variables, k = result.fit._coding.variables, len(result.columns)
        names = spans([*result.columns, *(variable.name for variable in variables)])
        slopes: list[Text] = []
        slope_covariates = []
        for name, variable in zip(names[k:], variables, strict=True):
            base, *others = spans(variable.levels or [""])
            compared = [(name, ": ", level, " against ", base) for level in others]
            slopes += compared or [name] * len(variable.names)
            slope_covariates += [name] * len(variable.names)
        return cls(names[:k], names[k:], tuple(slopes), tuple(slope_covariates))

    @property
    def subject(self) -> str:
        """The words for what the model describes."""
        return "the residuals" if self.slopes else "these data"

    def for_each_column(self, labels: Iterable[Text]) -> list[Text]:
        if len(self.columns) == 1:
            return list(labels)
        return [(label, ", for ", column) for label in labels for column in self.columns]
