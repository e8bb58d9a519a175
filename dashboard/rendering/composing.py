"""Overlays for HoloViews' users, who combine them with plots of their own."""

from functools import partial
from typing import Any, ClassVar

import holoviews as hv
from bokeh.models import CustomJSTickFormatter
from holoviews.plotting.plot import GenericElementPlot

from dashboard.rendering.elements import finish_figure, to_holoviews
from dashboard.rendering.picture import Picture
from esn2core import InputError


class Frame(hv.Points):  # type: ignore[misc]
    """Two invisible corner points, which keep the options that `*` drops from an overlay."""


class _Refusal(GenericElementPlot):  # type: ignore[misc]
    """Refuses HoloViews' Matplotlib backend, which would lose our styles, legends and axes."""

    style_opts: ClassVar[list[str]] = []

    def __init__(self, *_: Any, **__: Any) -> None:
        raise InputError(
            "esn2's plots are for HoloViews' Bokeh backend. For Matplotlib, call esn2.figure, "
            "which takes the same name and options."
        )


hv.Store.register({Frame: hv.Store.registry["bokeh"][hv.Points]}, "bokeh")
# `register` would make HoloViews believe that this backend is loaded already.
hv.Store.registry.setdefault("matplotlib", {})[Frame] = _Refusal


def composable(picture: Picture, title: str = "") -> hv.Overlay:
    x, y = picture.x, picture.y
    shared = {"responsive": False, "width": 640, "height": 420, "backend": "bokeh"}
    shared |= {"xlabel": x.label, "ylabel": y.label, "framewise": True}
    shared |= {"title": title} if title else {}
    hooks = [partial(finish_figure, picture), _keep_own_scales]
    frame = Frame([(x.low, y.low), (x.high, y.high)]).opts(
        alpha=0,
        xlim=(x.low, x.high),
        ylim=(y.low, y.high),
        toolbar=None,
        default_tools=[],
        show_legend=False,
        axiswise=True,
        hooks=hooks,
        **shared,
    )
    # With plain x and y, a Layout would give it the ranges of any other plot that has them.
    overlay = to_holoviews(picture, frame).redim.label(x="esn2 x", y="esn2 y")
    return overlay.opts(hooks=hooks, **shared)


def _keep_own_scales(plot: Any, _: Any) -> None:
    figure = plot.state
    figure.x_range.tags = figure.y_range.tags = []  # by which a Layout finds ranges to share
    # A saved HoloMap holds only what changed from the next frame, but is played in any order.
    scales = [(figure.x_range, "start"), (figure.x_range, "end"), (figure, "tags")]
    scales += [(figure.y_range, "start"), (figure.y_range, "end")]
    formatters = (getattr(bar, "formatter", None) for bar in figure.right)
    scales += [(each, "args") for each in formatters if isinstance(each, CustomJSTickFormatter)]
    for model, name in scales:
        model.trigger(name, getattr(model, name), getattr(model, name))
