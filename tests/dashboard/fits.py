"""Best fits that several tests share, made in this process."""

from dataclasses import replace
from functools import cache

import numpy as np
from scipy import stats

from dashboard.components.visit import Visit
from dashboard.contents.registry import CONTENTS
from dashboard.jobs import tasks
from dashboard.state.data.dataset import Dataset
from dashboard.state.data.requests import FitRequest
from dashboard.state.data.results import BestFit
from dashboard.state.options import State
from esn2core import ESN, Sample, load_example
from esn2core.fitting.request import Request

AWKWARD_NAMES = ("</script><img src=x onerror=alert(1)>", "$$\\tau$$ =1+1 tau ⟦0⟧ -1e+05")


def _values(kind):
    generator = np.random.default_rng(1)
    if kind == "normal":  # evenly spread, so that no test can reject it by chance
        return stats.norm.ppf(stats.qmc.Halton(2, seed=0).random(100))
    if kind == "clusters":
        return generator.standard_normal((200, 2)) + 6 * (np.arange(200) % 2)[:, None]
    if kind == "cut":  # a normal, kept where y1 + y2 > 0.5
        y = generator.standard_normal((1200, 2))
        return y[y.sum(axis=1) > 0.5]
    if kind == "mild cut":  # kept where y1 + y2 > -1.5, which no skew-normal describes
        y = generator.standard_normal((3000, 2))
        return y[y.sum(axis=1) > -1.5]
    if kind == "offset":
        return ESN(1.7e9, 25.0, 4.0, 0.0).rvs(150, random_state=1)
    return load_example(kind).values


@cache
def _results(kind, tau):
    y = _values(kind)
    return y, *tasks.fit(tasks.ignore_reply, Sample(y, ("a", "b")[: y.shape[1]]), Request(tau))


def best_fit(kind, columns=("a", "b"), tau=None, notes=(), **described):
    y, result, checks = _results(kind, tau)
    columns = columns[: y.shape[1]]
    data = Dataset(Sample(y, columns, notes), **described)
    return BestFit(data, replace(result, columns=columns), checks)


def fit_of(sample, frontier=None, **asked):
    request = Request.of_frontier(*frontier) if frontier else Request(**asked)
    return BestFit(Dataset(sample), *tasks.fit(tasks.ignore_reply, sample, request))


def section(best, key):
    """The HTML of one of a fit's text cards."""
    visit = Visit.of(State(source="upload"))
    visit.store.param.update(upload=best.data, best_fit=best)
    return CONTENTS[key](visit.state, visit.store).contents()


def fit_now(app):
    """As the Fit button does, but in this process."""
    store = app.visit.store
    arguments = FitRequest.chosen(app.state, store.data).arguments
    store.best_fit = BestFit(store.data, *tasks.fit(tasks.ignore_reply, *arguments))
    return store.best_fit
