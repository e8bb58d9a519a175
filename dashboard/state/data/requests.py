"""The settings that a fit or an experiment was run with.

A result is up to date as long as the state would make the same request. To add an option, add a
field here. The option is then sent to the worker, named above the results, and marks them as out of
date when it changes.
"""

from typing import Any, NamedTuple

from dashboard.notation import brief
from dashboard.state.data.dataset import Dataset
from dashboard.state.data.results import BestFit
from dashboard.state.options import State
from dashboard.state.point import Point
from esn2core.fitting.request import Request

_PENALTY_WORDS = {False: "α free", True: "α kept finite by a penalty"}


class FitRequest(NamedTuple):
    data: Dataset
    request: Request

    @classmethod
    def chosen(cls, state: State, data: Dataset) -> "FitRequest":
        if state.frontier != "none" and len(data.columns) == 1:
            return cls(data, Request.of_frontier(state.frontier, state.inefficiency))
        tau = state.point.tau if state.fit_tau == "held" else None
        return cls(data, Request(tau, state.penalty != "none"))

    @classmethod
    def of_fit(cls, best: BestFit) -> "FitRequest":
        """The request that produced this fit."""
        return cls(best.data, best.result.request)

    @property
    def arguments(self) -> tuple[Any, ...]:
        """The arguments of `tasks.fit`."""
        return self.data.sample, self.request

    @property
    def options(self) -> str:
        request = self.request
        if request.side:
            return f"a {request.side} frontier and {request.law} inefficiency"
        tau = "τ free" if request.tau is None else f"τ held at {brief(request.tau)}"
        return f"{tau}, {_PENALTY_WORDS[request.penalised]}"

    @property
    def words(self) -> str:
        return f"Results for {self.data.words}. Fitted with {self.options}."


class RunRequest(NamedTuple):
    """The settings of an experiment with repeated samples."""

    truth: Point
    n: int
    repetitions: int
    seed: int
    tau_known: bool
    penalised: bool

    @classmethod
    def chosen(cls, state: State) -> "RunRequest":
        held, penalised = state.fit_tau == "held", state.penalty != "none"
        return cls(state.point, state.n, state.repetitions, state.seed, held, penalised)

    @property
    def arguments(self) -> tuple[Any, ...]:
        """The arguments of `tasks.experiment`."""
        options = {"tau_known": self.tau_known, "penalised": self.penalised}
        return tuple(self.truth), self.n, self.repetitions, options | {"random_state": self.seed}

    @property
    def words(self) -> str:
        tau = "τ held at its true value" if self.tau_known else "τ free"
        return (
            f"Results for samples of {self.n:,} rows from seed {self.seed}, at {self.truth.words}. "
            f"Fitted with {tau}, {_PENALTY_WORDS[self.penalised]}."
        )


class Provenance(NamedTuple):
    """What a result came from, and whether anything that it depends on has changed since."""

    words: str
    stale: bool
