"""Turns the arguments of a script or a command into the plot that they ask for."""

import contextlib
from collections.abc import Mapping, Sequence
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike

from dashboard.contents.content import Plot
from dashboard.contents.data.common import FitPlot
from dashboard.contents.registry import PLOTS, content_of
from dashboard.state.data.dataset import Dataset
from dashboard.state.data.store import DataStore
from dashboard.state.data.upload import from_frame
from dashboard.state.links import OPTION_KEYS, parse_query, read_link, read_value, write_value
from dashboard.state.options import State
from dashboard.state.point import Point
from esn2core import ESN, InputError, Sample
from esn2core.arrays import FloatArray, as_floats, column_names
from esn2core.exploration.slices import normal_fit


def requested_plot(
    name: str,
    dp: ArrayLike | ESN | None,
    data: ArrayLike | Sample | None,
    columns: str | Sequence[str] | None,
    covariates: Any,
    options: Mapping[str, object],
    link: str = "",
) -> tuple[Plot, list[str]]:
    """The plot, and the notes from reading the data. `dp` and the options override the link."""
    if not isinstance(name, str) or name not in PLOTS:
        raise InputError(f"name must be one of {', '.join(PLOTS)}, got {name!r}")
    given = None if data is None else from_frame(data, columns, covariates)
    state = linked_state(link, given)
    _set_options(state, {**options, **({} if given else selection_keys(columns, covariates))})
    store = DataStore(state)
    if given:
        _check_takes(name, given)
        state.source, store.upload = "upload", given
    elif state.source == "upload" and PLOTS[name].shows_data:
        raise InputError("a link holds no uploaded file. Pass its data to esn2.figure as data=")
    if dp is not None:
        _set_point(state, _vector(dp), name, "variables" in options)
    notes = [*given.sample.warnings, *given.notes] if given else []
    return cast(Plot, content_of(name, state, store)), notes


def _set_point(state: State, dp: FloatArray, name: str, variables_given: bool) -> None:
    """The length of dp gives the number of variables, unless an option does."""
    point = Point.of_dp(dp.tolist())
    if len(dp) == 8:
        state.param.update(
            point=point.checked(), variables=state.variables if variables_given else 2
        )
        return
    if variables_given and state.variables == 2:
        raise InputError("variables=2 needs a dp of length 8")
    ESN.from_dp(dp)  # whose messages name the parameters of one variable
    # The density alone can be drawn beyond the page's range.
    state.param.update(point=point if name == "density" else point.checked(), variables=1)


def selection_keys(columns: Any, covariates: Any) -> dict[str, str]:
    """The link keys for `columns` and `covariates`, which without `data` apply to an example."""
    return {
        key: names if isinstance(names, str) else ",".join(map(str, names)) or "none"
        for key, names in {"columns": columns, "covariates": covariates}.items()
        if names is not None
    }


def starting_point(data: Dataset | None) -> Point:
    """The normal distribution fitted to two columns of data, or else the paper's example."""
    if data and len(data.columns) == 2:
        with contextlib.suppress(InputError):
            return Point.computed(normal_fit(data.residuals.values)).checked()
    return Point()


def linked_state(link: str, data: Dataset | None = None) -> State:
    """The state that a link describes.

    A bad key is an error. The page would use its default, but a script must not silently draw a
    different figure.
    """
    if not isinstance(link, str):
        raise InputError("link must be text, such as 'tau=-2&maps=n'")
    query, keys = parse_query(link.strip()), (*Point._fields, *OPTION_KEYS)
    if "?" not in link and "://" in link:  # the page's bare address
        query = {}
    if unknown := [key for key in query if key not in keys]:
        raise InputError(f"{unknown[0]} is not a link key. The keys are {', '.join(keys)}")
    values, problems = read_link(query)
    if problems:
        raise InputError(f"the link cannot be used. {' '.join(problems)}")
    if query.keys().isdisjoint(Point._fields):
        values["point"] = starting_point(data)
    return State(**values)


def _set_options(state: State, options: Mapping[str, object]) -> None:
    for key, value in options.items():
        if key in Point._fields:
            raise InputError(f"{key} is not an option. Give it in dp: {', '.join(Point._fields)}")
        if key not in OPTION_KEYS:
            raise InputError(f"{key} is not a link key. The options are {', '.join(OPTION_KEYS)}")
        text = write_value(tuple(value) if isinstance(value, list | np.ndarray) else value)
        try:
            setattr(state, key, read_value(key, text))
        except InputError as error:
            raise InputError(f"{key}: {error}") from None


def _check_takes(name: str, data: Dataset) -> None:
    if not PLOTS[name].shows_data:
        plots = ", ".join(key for key, kind in PLOTS.items() if kind.shows_data)
        raise InputError(f"the plot {name!r} takes no data. The plots that do are {plots}")
    if not issubclass(PLOTS[name], FitPlot) and len(data.columns) != 2:
        plots = ", ".join(key for key, kind in PLOTS.items() if issubclass(kind, FitPlot))
        raise InputError(f"the plot {name!r} needs two columns. One is enough for {plots}")


def _vector(dp: ArrayLike | ESN) -> FloatArray:
    rule = "dp must be one vector of length 8, or of length 4 for one variable"
    hint = "Pass an array or a data frame of observations as data="
    dp = dp.dp if isinstance(dp, ESN) else dp
    if column_names(dp) and np.ndim(dp) == 2:
        raise InputError(f"{rule}. {hint}")
    values = as_floats(dp, "dp")
    if values.shape not in ((4,), (8,)):
        raise InputError(f"{rule}, got shape {values.shape}. {hint}")
    return values
