import holoviews as hv
import numpy as np
import pytest
from bokeh.core.validation import check_integrity
from bokeh.document import Document
from bokeh.models import Legend, Slider
from pyviz_comms import Comm

from dashboard import notebook
from dashboard.state.point import Point
from esn2core import expected_information


@pytest.mark.parametrize("name", notebook.PLOTS)
def test_every_plot_renders_by_itself(name):
    figure = hv.render(notebook.plot(name), backend="bokeh")
    assert check_integrity(figure.references()).error == []
    assert len(figure.renderers) >= 2


def test_a_plot_takes_a_point_and_link_keys():
    point = Point(tau=-2.0)
    cells = notebook.plot("matrix", list(point)).get(0)
    np.testing.assert_allclose(cells["shade"], expected_information(point).ravel(), atol=1e-10)
    figure = hv.render(notebook.plot("det-alpha", tau_values=[3, 4]), backend="bokeh")
    labels = [item.label["value"] for item in figure.select_one(Legend).items]
    assert labels == ["current", "τ = 3", "τ = 4"]


@pytest.mark.parametrize(
    ("arguments", "options", "cause"),
    [
        (["pie"], {}, "name must"),
        (["atlas", [1]], {}, "length 8"),
        (["atlas"], {"maps": 3}, "maps"),
    ],
)
def test_bad_arguments_are_named(arguments, options, cause):
    with pytest.raises(ValueError, match=cause):
        notebook.plot(*arguments, **options)


def test_the_app_renders_for_a_notebook():
    root = notebook.app("http://localhost:5006/?tau=-3").get_root(Document(), comm=Comm())
    assert [s.value for s in root.select({"type": Slider}) if s.title.startswith("τ")] == [-3]
