"""The one list of every plot and table."""

import pickle
from functools import lru_cache
from typing import Any

from dashboard.contents import explore, paper
from dashboard.contents.content import Content, Plot
from dashboard.contents.data import (
    best_fit,
    by_hand,
    farms,
    frontier,
    information,
    likelihood,
    regression,
    repeated,
    slants,
)
from dashboard.contents.data.common import FitContent
from dashboard.contents.singularity import cost, lost, removed, where
from dashboard.jobs import tasks
from dashboard.state.data.requests import FitRequest, RunRequest
from dashboard.state.data.results import BestFit
from dashboard.state.data.store import DataStore
from dashboard.state.data.work import Task
from dashboard.state.options import State
from esn2core import Experiment

_LISTED: tuple[type[Content], ...] = (
    *(explore.Density, explore.Selection, explore.OverAlpha, explore.OverTau, explore.Matrix),
    *(where.Atlas, where.SlantMap, where.SlantTauMap, where.Map, where.Spectrum),
    *(lost.Loadings, lost.Twins, lost.TwinTable, lost.FarTwin, lost.FarTwinTable),
    *(cost.Errors, cost.Correlations, cost.Versus, removed.Shape, removed.Determinants),
    paper.PaperFigure,
    *(by_hand.Scatter, by_hand.Score, by_hand.Likelihood),
    *(likelihood.LikelihoodProfile, likelihood.LikelihoodMap),
    *(information.Observed, information.Expected, regression.Unfitted),
    # The parts of a fit stand in the order of reading.
    *(best_fit.Verdict, regression.Regression),
    *(frontier.FrontierLine, frontier.Efficiencies, frontier.Estimates),
    *(best_fit.Summary, best_fit.Fitted, best_fit.FitShape, best_fit.Goodness),
    *(best_fit.DirectParameters, best_fit.Profile, best_fit.Limit, best_fit.Models),
    *(repeated.EstimateErrors, repeated.Spread, repeated.RepeatedShape, slants.Slants),
    repeated.LikelihoodRatios,
    *(farms.FarmSkewness, farms.FarmShape),
)
CONTENTS = {kind.key: kind for kind in _LISTED}
PLOTS: dict[str, type[Plot]] = {k: kind for k, kind in CONTENTS.items() if issubclass(kind, Plot)}
# The names that a lesson or a demo can ask for.
IN_LESSONS = tuple(key for key in CONTENTS if key not in ("figure", "unfitted"))
# The page and the report show those that suit a fit.
FIT_CONTENTS = tuple(k for k in _LISTED if issubclass(k, FitContent) and k.key in IN_LESSONS)


def content_of(name: str, state: State, store: DataStore | None = None) -> Content:
    """The named plot or table. Its `drawn` method always uses the state's current values.

    If it shows a fit or repeated samples that the store lacks, they are computed in this process.
    """
    kind, store = CONTENTS[name], store or DataStore(state)
    content = kind(state, store)
    content.check_variables()
    if kind.result_of == "fit" and kind is not regression.Unfitted and not store.current_fit:
        compute("fit", state, store)
    elif kind.result_of == "experiment" and not store.experiment:
        compute("experiment", state, store)
    return content


def compute(task: Task, state: State, store: DataStore) -> None:
    """Do what Fit or Run would, in this process."""
    if task == "fit":
        arguments = pickle.dumps(FitRequest.chosen(state, store.data).arguments)
        store.best_fit = BestFit(store.data, *_fitted(arguments))
    else:
        state.require_two_variables()
        store.experiment = _repeated(RunRequest.chosen(state))


@lru_cache(maxsize=2)
def _fitted(arguments: bytes) -> tuple[Any, ...]:
    """Cached, so that plots of the same data share a fit. Pickling makes the arguments hashable."""
    return tasks.fit(tasks.ignore_reply, *pickle.loads(arguments))


@lru_cache(maxsize=8)
def _repeated(run: RunRequest) -> Experiment:
    return tasks.experiment(tasks.ignore_reply, *run.arguments)
