"""The plots and the whole page inside Jupyter. These two functions are public."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import holoviews as hv
import panel as pn
from numpy.typing import ArrayLike

from dashboard.app import App
from dashboard.arguments import requested_plot, selection_keys, starting_point
from dashboard.contents import registry
from dashboard.lessons.reading import lesson_files
from dashboard.rendering.composing import composable
from dashboard.rendering.picture import Key
from dashboard.state.data.upload import from_frame
from dashboard.state.links import parse_query, write_value
from dashboard.state.point import Point
from esn2core import ESN, InputError, Sample

__all__ = ["app", "plot"]

PLOTS = registry.PLOTS


def app(
    link: str = "",
    *,
    height: int = 860,
    data: ArrayLike | Sample | None = None,
    columns: str | Sequence[str] | None = None,
    covariates: Any = None,
    lessons: str | os.PathLike[str] | None = None,
    only: bool | str | Sequence[str] | None = None,
    title: str = "",
) -> pn.viewable.Viewable:
    """The whole dashboard, running in the notebook's kernel. Call `panel.extension()` first.

    Parameters
    ----------
    link : str, optional
        The state to open with: a link copied from the page, or its query string.
    height : int, default 860
        The height in pixels.
    data : array_like, data frame or Sample, optional
        One or two columns, on which the Data view opens. Rows with a missing entry are left out,
        with a note. For two columns, the sliders start at the normal distribution fitted to the
        data, unless the link sets them.
    columns : str or sequence of str, optional
        For a data frame, the columns to use. For an array, the names to give its columns.
    covariates : str, sequence of str, array_like, data frame or mapping, optional
        Names of other columns of the frame, or the covariates as `esn2core.fit` takes them.
    lessons : str or path, optional
        A folder of your own lessons, which follow the built-in ones in the Learn view.
    only : bool, str or sequence of str, optional
        The names of the lessons to show, in order. True or an empty list shows just your own.
    title : str, optional
        The course's title, which the Learn view shows above the lessons.

    Returns
    -------
    panel.viewable.Viewable
        The dashboard. Show it in one cell only, and call `app` again for another cell.

    Examples
    --------
    >>> from esn2 import notebook
    >>> from esn2core import load_example
    >>> page = notebook.app("view=singularity&tau=0")
    >>> page = notebook.app(data=load_example("engel_curve"))
    """
    if not isinstance(link, str):
        raise InputError("link must be text. Pass an array or a data frame as data=")
    query, folder = parse_query(link), _folder_of(lessons)
    course = folder, _chosen(only, folder), str(title)
    if data is None:
        return App(query | selection_keys(columns, covariates), height, *course).layout
    given = from_frame(data, columns, covariates)
    if query.keys().isdisjoint(Point._fields):
        query |= {
            name: write_value(value) for name, value in starting_point(given)._asdict().items()
        }
    part = "hand" if len(given.columns) == 2 and not given.covariates else "fit"
    page = App({"view": "data", "data_part": part} | query | {"source": "upload"}, height, *course)
    page.visit.store.upload = given
    return page.layout


def _chosen(only: bool | str | Sequence[str] | None, folder: Path | None) -> list[str] | None:
    if only is None or only is False:
        return None
    names = [] if only is True else [only] if isinstance(only, str) else list(map(str, only))
    if problems := lesson_files(folder, names)[1]:
        raise InputError(" ".join(problems))
    return names


def _folder_of(lessons: object) -> Path | None:
    """The absolute path, since the notebook may change its directory before Learn opens."""
    if lessons is None:
        return None
    if not isinstance(lessons, str | os.PathLike) or not Path(lessons).expanduser().is_dir():
        raise InputError(f"lessons must name a folder of Markdown files, and {lessons} is not one")
    return Path(lessons).expanduser().resolve()


def plot(
    name: str,
    dp: ArrayLike | ESN | None = None,
    *,
    data: ArrayLike | Sample | None = None,
    columns: str | Sequence[str] | None = None,
    covariates: Any = None,
    **options: object,
) -> hv.Overlay | hv.Layout:
    """One of the page's plots, as a HoloViews object.

    A plot that shows a fit runs the fit first. Later plots of the same data reuse it.

    Parameters
    ----------
    name : str
        The plot's name, such as "density", "atlas", "regression" or "efficiencies".
    dp : array_like of shape (8,) or (4,), or ESN, optional
        The direct parameters. The default is the normal distribution fitted to `data` if that has
        two columns, and otherwise the paper's example.
        The four parameters of a univariate ESN suit "density", "matrix", "det-alpha" and "det-tau".
    data, columns, covariates : optional
        As in `app`. Only the plots of a fit accept a single column.
    **options
        Link keys, such as ``maps="n"`` or ``frontier="production"``.

    Returns
    -------
    holoviews.Overlay
        The plot, for HoloViews' Bokeh backend. A figure of the paper with several panels is a
        Layout. To draw with Matplotlib, use `esn2.figure`.

    Examples
    --------
    >>> from esn2 import notebook
    >>> from esn2core import load_example
    >>> line = notebook.plot("regression", data=load_example("engel_curve"))
    >>> len(line.Points.I)
    235
    """
    asked, notes = requested_plot(name, dp, data, columns, covariates, options)
    panels = [
        composable(replace(picture, legend=[*picture.legend, *map(Key, notes)]), title)
        for title, picture in asked.panels()
    ]
    return panels[0] if len(panels) == 1 else hv.Layout(panels)
