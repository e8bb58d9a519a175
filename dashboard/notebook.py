"""The plots and the whole page inside Jupyter. These two functions are public."""

import contextlib
import pickle
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

import holoviews as hv
import numpy as np
import panel as pn
from numpy.typing import ArrayLike

from dashboard.app import App
from dashboard.cards.card import PlotCard
from dashboard.cards.data.common import FitPlot
from dashboard.cards.data.repeated import ExperimentPlot
from dashboard.cards.registry import CARDS
from dashboard.components.visit import Visit
from dashboard.jobs import tasks
from dashboard.rendering.elements import to_holoviews
from dashboard.rendering.picture import Key
from dashboard.state.data.dataset import Dataset
from dashboard.state.data.requests import FitRequest, RunRequest
from dashboard.state.data.results import BestFit
from dashboard.state.data.upload import from_frame
from dashboard.state.links import OPTION_KEYS, parse_query, read_value, write_value
from dashboard.state.options import State
from dashboard.state.point import Point
from esn2core import InputError, Sample
from esn2core.arrays import as_floats, column_names
from esn2core.exploration.slices import normal_fit

__all__ = ["app", "plot"]

PLOTS: dict[str, Callable[[Visit], PlotCard]] = {
    key: card for key, card in CARDS.items() if issubclass(card, PlotCard)
}


def app(
    link: str = "",
    *,
    height: int = 860,
    data: ArrayLike | Sample | None = None,
    columns: str | Sequence[str] | None = None,
    covariates: Any = None,
) -> pn.viewable.Viewable:
    """The whole dashboard, running in the notebook's kernel. Call `panel.extension()` first.

    Parameters
    ----------
    link : str, optional
        Where it opens: a link from the page, or its query string.
    height : int, default 860
        In pixels.
    data : array_like, data frame or Sample, optional
        One or two columns, on which the Data view opens. Rows with a missing entry are left out,
        with a note. The sliders start at the normal fit, unless the link places them.
    columns : str or sequence of str, optional
        Chooses among the columns of a frame, and names those of an array.
    covariates : str, sequence of str, array_like, data frame or mapping, optional
        Names of other columns of the frame, or the covariates as `esn2core.fit` takes them.

    Returns
    -------
    panel.viewable.Viewable
        Show it in one cell only.

    Examples
    --------
    >>> from esn2 import notebook
    >>> from esn2core import load_example
    >>> page = notebook.app("view=singularity&tau=0")
    >>> page = notebook.app(data=load_example("engel_curve"))
    """
    if not isinstance(link, str):
        raise InputError("link must be text. Pass an array or a data frame as data=")
    query = parse_query(link)
    if data is None:
        return App(query | _link_keys(columns, covariates), height).layout
    given = from_frame(data, columns, covariates)
    if query.keys().isdisjoint(Point._fields):
        query |= {name: write_value(value) for name, value in _start(given)._asdict().items()}
    part = "hand" if len(given.columns) == 2 and not given.covariates else "fit"
    page = App({"view": "data", "data_part": part} | query | {"source": "upload"}, height)
    page.visit.store.upload = given
    return page.layout


def plot(
    name: str,
    dp: ArrayLike | None = None,
    *,
    data: ArrayLike | Sample | None = None,
    columns: str | Sequence[str] | None = None,
    covariates: Any = None,
    **options: object,
) -> hv.Overlay:
    """One of the page's plots. One of a fit runs it first, and the next ones reuse that fit.

    Parameters
    ----------
    name : str
        As a lesson names the plot, such as "density", "atlas", "regression" or "efficiencies".
    dp : array_like, shape (8,), optional
        The sliders' point. By default the normal fit of two columns, or else the paper's example.
    data, columns, covariates : optional
        As in `app`. Only the plots of a fit take one column.
    **options
        Link keys, such as ``maps="n"`` or ``frontier="production"``.

    Returns
    -------
    holoviews.Overlay

    Examples
    --------
    >>> from esn2 import notebook
    >>> from esn2core import load_example
    >>> line = notebook.plot("regression", data=load_example("engel_curve"))
    >>> len(line.Points.I)
    235
    """
    if name not in PLOTS:
        raise InputError(f"name must be one of {', '.join(PLOTS)}, got {name!r}")
    given = None if data is None else from_frame(data, columns, covariates)
    options |= {} if given else _link_keys(columns, covariates)
    visit = Visit.of(_state(_start(given) if dp is None else dp, options))
    card, state, store = PLOTS[name](visit), visit.state, visit.store
    if given:
        if not card.shows_data:
            takers = ", ".join(key for key in PLOTS if CARDS[key].shows_data)
            raise InputError(f"the plot {name!r} takes no data; these do: {takers}")
        if not isinstance(card, FitPlot) and len(given.columns) != 2:
            takers = ", ".join(key for key in PLOTS if issubclass(CARDS[key], FitPlot))
            raise InputError(f"the plot {name!r} needs two columns. One is enough for {takers}")
        state.source, store.upload = "upload", given
    if isinstance(card, FitPlot):
        arguments = pickle.dumps(FitRequest.chosen(state, store.data).arguments)
        store.best_fit = BestFit(store.data, *_fitted(arguments))
    elif isinstance(card, ExperimentPlot):
        store.experiment = tasks.experiment(tasks.unheard, *RunRequest.chosen(state).arguments)
    picture = card.picture()
    if given:
        remarks = map(Key, (*given.sample.warnings, *given.notes))
        picture = replace(picture, legend=[*picture.legend, *remarks])
    return to_holoviews(picture).opts(responsive=False, width=640, height=420, backend="bokeh")


@lru_cache(maxsize=2)
def _fitted(arguments: bytes) -> tuple[Any, ...]:
    """One fit serves all the plots of the same data. Its arguments are pickled, to be a key."""
    return tasks.fit(tasks.unheard, *pickle.loads(arguments))


def _link_keys(columns: Any, covariates: Any) -> dict[str, str]:
    """Without data, they choose among the columns of an example."""
    return {
        key: names if isinstance(names, str) else ",".join(map(str, names)) or "none"
        for key, names in {"columns": columns, "covariates": covariates}.items()
        if names is not None
    }


def _state(dp: ArrayLike, options: dict[str, object]) -> State:
    hint = "Pass an array or a data frame of observations as data="
    if column_names(dp) and np.ndim(dp) == 2:
        raise InputError(f"dp must be one vector of length 8. {hint}")
    values = as_floats(dp, "dp")
    if values.shape != (8,):
        raise InputError(f"dp must be one vector of length 8, got shape {values.shape}. {hint}")
    state = State(point=Point(*values.tolist()).checked())
    for key, value in options.items():
        if key not in OPTION_KEYS:
            raise InputError(f"{key} is not a link key")
        text = write_value(tuple(value) if isinstance(value, list | np.ndarray) else value)
        try:
            setattr(state, key, read_value(key, text))
        except InputError as error:
            raise InputError(f"{key}: {error}") from None
    return state


def _start(data: Dataset | None) -> Point:
    """The normal fit, so that the sliders' density lies on the data; else the paper's example."""
    if data and len(data.columns) == 2:
        with contextlib.suppress(InputError):
            return Point.computed(normal_fit(data.residuals.values)).checked()
    return Point()
