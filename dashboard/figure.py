"""Any plot as a Matplotlib figure. The one function here is public, as `esn2.figure`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from dashboard.arguments import requested_plot
from dashboard.printing.figure import draw_on, own_figure
from dashboard.printing.files import DRAWING
from esn2core import ESN, InputError, Sample

_INCHES, _POINTS = (1, 50), (4, 72)


def figure(
    name: str,
    dp: ArrayLike | ESN | None = None,
    *,
    ax: Axes | Sequence[Axes] | None = None,
    link: str = "",
    size: tuple[float, float] | None = None,
    font_size: float | None = None,
    title: str | bool | None = None,
    data: ArrayLike | Sample | None = None,
    columns: str | Sequence[str] | None = None,
    covariates: Any = None,
    **options: object,
) -> Figure:
    """Draw one of the page's plots for print.

    It needs no display, and changes no Matplotlib setting.

    Parameters
    ----------
    name : str
        As in `esn2.notebook.plot`, such as "density", "det-alpha" or "matrix".
    dp : array_like of shape (8,) or (4,), or ESN, optional
        The direct parameters. By default they come from `link`. If it has none, they are the normal
        distribution fitted to two columns of `data`, or else the paper's example.
        The four parameters of a univariate ESN suit "density", "matrix", "det-alpha" and "det-tau".
    ax : matplotlib.axes.Axes, optional
        The axes to draw on, instead of a new figure. For a figure of the paper with several panels,
        pass a sequence with one Axes for each panel.
    link : str, optional
        A link from the page, or its query string. `dp` and the options override its keys.
    size : (float, float), optional
        The width and the height in inches, including the legend. The default is 3.3 × 3 for a
        journal's column, or 6.8 × 3 for several panels. With ``text="large"`` it is 4.25 × 3, for a
        slide.
    font_size : float, optional
        In points. By default 8, or 9 for a slide, or Matplotlib's ``font.size`` on your own axes.
    title : str or bool, optional
        Text may hold a formula between dollar signs. True uses the title that the plot has on the
        page. By default there is no title.
    data, columns, covariates : optional
        As in `esn2.notebook.plot`.
    **options
        Link keys, such as ``maps="n"`` or ``known="tau"``.

    Returns
    -------
    matplotlib.figure.Figure
        The figure that contains `ax`. Without `ax`, a new figure whose ``savefig`` embeds the fonts
        and stores the link in the file.

    Examples
    --------
    >>> import esn2
    >>> drawn = esn2.figure("det-alpha", [0, 0, 1, 0.4, 1, 2, 0, 1], tau_values=[-2, 0])
    >>> [text.get_text() for text in drawn.legends[0].get_texts()]
    ['τ = 1', 'τ = −2', 'τ = 0']
    >>> drawn.savefig("determinant.pdf")
    """
    axes = None if ax is None else np.ravel(np.array(ax, dtype=object)).tolist()
    if axes is not None and not all(isinstance(each, Axes) for each in axes):
        raise InputError(f"ax must be a Matplotlib Axes, got {type(ax).__name__}")
    if axes is not None and size is not None:
        raise InputError("size applies only to a new figure, so it cannot be given with ax")
    if size is not None:
        if np.shape(size) != (2,) or not all(_within(side, _INCHES) for side in size):
            raise InputError(f"size must be a width and a height from 1 to 50 inches, got {size}")
        size = float(size[0]), float(size[1])
    if font_size is not None and not _within(font_size, _POINTS):
        raise InputError(f"the font size must be from 4 to 72 points, got {font_size!r}")
    if not isinstance(title, str | bool | None):
        raise InputError(f"title must be text, or True for the page's title, got {title!r}")

    plot, notes = requested_plot(name, dp, data, columns, covariates, options, link)
    sheet = plot.sheet()
    sheet = replace(sheet, held=" ".join([sheet.held, *notes]))
    if axes is None:
        return own_figure(sheet, size, font_size, title or "")
    if len(axes) != len(sheet.panels):
        raise InputError(
            f"ax must hold one Axes for each panel: {len(sheet.panels)}, not {len(axes)}"
        )
    with DRAWING:
        draw_on(axes, sheet, font_size, title or "")
    whole: Figure = axes[0].figure.figure  # the top-level figure, even from a subfigure
    return whole


def _within(value: Any, bounds: tuple[float, float]) -> bool:
    return isinstance(value, Real) and bounds[0] <= float(value) <= bounds[1]
