"""The adapter, and what a change sends to the browser."""

import pytest
from bokeh.document import Document
from bokeh.events import Tap
from bokeh.models import GlyphRenderer

from dashboard.app import App
from dashboard.plots.density import density_picture
from dashboard.rendering.appearance import Appearance
from dashboard.rendering.live import LivePlot
from dashboard.state.point import Point


def layers_sent(view, **change):
    app, document, changed = App({"view": view}), Document(), []
    root = app.layout.get_root(document)
    document.add_root(root)
    document.on_change(lambda event: changed.append(event.model))
    app.state.point = app.state.point.moved(**change)
    return {r.name for r in root.select({"type": GlyphRenderer}) if r.data_source in changed}


@pytest.mark.parametrize(
    ("view", "change", "sent"),
    [
        ("explore", {"xi1": 1}, {"density", "centres", "marginal1"}),
        ("singularity", {"xi2": 1}, set()),
        ("singularity", {"alpha1": 1}, {"point", "eigenvalues", "slopes"}),
        ("paper", {"tau": 0}, set()),
    ],
)
def test_only_what_a_slider_changes_is_sent(view, change, sent):
    assert layers_sent(view, **change) == sent


def test_a_figure_is_kept_until_its_design_changes():
    plot = LivePlot()
    plot.show(density_picture(Point(), None, Appearance()))
    figure = plot.figure
    plot.show(density_picture(Point(tau=-10.0), Point(), Appearance()))
    assert plot.figure is figure
    assert figure.x_range.end > 10
    assert len(figure.select_one({"name": "pinned"}).data_source.data["xs"]) == 4
    plot.show(density_picture(Point(), None, Appearance(dark=True)))
    assert plot.pane.object is plot.figure is not figure


def test_two_plots_of_one_design_share_no_model():
    first, second = LivePlot(), LivePlot()
    for plot in (first, second):
        plot.show(density_picture(Point(), None, Appearance()))
    assert not {m.id for m in first.figure.references()} & {
        m.id for m in second.figure.references()
    }


def test_a_tap_counts_only_inside_the_axes():
    taps = []
    plot = LivePlot(lambda x, y: taps.append((x, y)))
    plot.show(density_picture(Point(), None, Appearance()))
    for x in (1, -50):
        plot.figure._trigger_event(Tap(plot.figure, x=x, y=2))
    assert taps == [(1, 2)]
