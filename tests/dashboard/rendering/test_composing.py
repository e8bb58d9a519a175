import holoviews as hv
import numpy as np
import param
import pytest
from bokeh.models import Legend, Plot

from dashboard import notebook
from dashboard.state.point import Point


@pytest.fixture(autouse=True)
def strict(monkeypatch):
    """HoloViews only warns of a hook that fails."""
    monkeypatch.setattr(param.parameterized, "warnings_as_exceptions", True)


def over_tau(name):
    return hv.HoloMap({tau: notebook.plot(name, Point(tau=tau)) for tau in (-10.0, 0.0)}, "tau")


def labels(figure):
    return [item.label["value"] for item in figure.select_one(Legend).items]


def test_a_holomap_of_densities_saves_and_each_frame_has_its_own_range_and_legend(tmp_path):
    densities = over_tau("density")
    hv.save(densities, tmp_path / "map.html")
    plot = hv.renderer("bokeh").get_plot(densities)
    for tau in (0.0, -10.0):
        plot.update((tau,))
        alone = hv.render(densities[tau], backend="bokeh")
        assert (plot.state.tags, labels(plot.state)) == (alone.tags, labels(alone))
        shares = plot.state.extra_y_ranges["shares"]
        assert (shares.start, shares.end) == (0, 1)


@pytest.mark.parametrize("name", ["matrix", "map-alpha", "det-alpha"])
def test_a_holomaps_last_frame_has_the_data_of_that_plot_alone(name):
    frames = over_tau(name)
    plot = hv.renderer("bokeh").get_plot(frames)
    plot.update((0.0,))
    alone = hv.render(frames[0.0], backend="bokeh")
    assert plot.state.y_range.start == alone.y_range.start
    for own in (each for each in alone.renderers if each.name):
        played = plot.state.select_one({"name": own.name}).data_source.data
        np.testing.assert_equal(
            {k: played[k] for k in own.data_source.data}, dict(own.data_source.data)
        )


def test_an_overlay_in_a_layout_keeps_its_axes_and_legend():
    ours = notebook.plot("det-alpha") * hv.HLine(-7)
    layout = hv.Curve([100, 200]) + notebook.plot("density") * hv.Points([(0, 1)]) + ours
    figures = hv.render(layout, backend="bokeh").select({"type": Plot})
    (figure,) = (each for each in figures if each.yaxis[0].axis_label == "det I")
    assert (figure.y_range.start, figure.y_range.end, figure.width) == (-8, -5, 640)
    assert labels(figure)[-1] == "τ = 2"


@pytest.mark.parametrize("compose", [lambda plot: plot, lambda plot: hv.Curve([1]) + plot * plot])
def test_holoviews_matplotlib_backend_is_refused(compose, tmp_path):
    with pytest.raises(ValueError, match=r"esn2\.figure"):
        hv.save(compose(notebook.plot("matrix")), tmp_path / "m.pdf", backend="matplotlib")
    assert list(tmp_path.iterdir()) == []
