import holoviews as hv
import numpy as np
import pandas as pd
import polars as pl
import pytest
from bokeh.core.properties import field
from bokeh.core.validation import check_integrity
from bokeh.document import Document
from bokeh.models import GlyphRenderer, Legend, Slider
from pyviz_comms import Comm

from dashboard import notebook
from dashboard.rendering.appearance import SERIES
from dashboard.state.point import Point
from dashboard.views.learn import StepText
from esn2core import expected_information, load_example

SAMPLE = Point(xi1=50.0).distribution.rvs(40, random_state=2)
COLUMNS = {"site": ["x"] * 41, "height": [*SAMPLE[:, 0], None], "weight": [*SAMPLE[:, 1], 1.0]}


@pytest.mark.parametrize("name", notebook.PLOTS)
def test_every_plot_renders_by_itself(name):
    frontier = "production" if name in ("frontier", "efficiencies") else "none"
    source = "farms" if name in ("regression", "frontier", "efficiencies") else "simulate"
    options = {"source": source, "frontier": frontier, "inefficiency": "half-normal"}
    plot = notebook.plot(name, n=40, repetitions=10, **options)
    figure = hv.render(plot, backend="bokeh")
    assert check_integrity(figure.references()).error == []
    assert len(figure.renderers) >= 2


def test_a_plot_takes_a_point_and_link_keys():
    point = Point(tau=-2.0)
    cells = notebook.plot("matrix", list(point)).get(0)
    np.testing.assert_allclose(cells["shade"], expected_information(point).ravel(), atol=1e-10)
    figure = hv.render(notebook.plot("det-alpha", tau_values=[3, 4]), backend="bokeh")
    labels = [item.label["value"] for item in figure.select_one(Legend).items]
    assert labels == ["current", "τ = 3", "τ = 4"]


def test_lines_have_the_colours_of_their_legend():
    (curves,) = hv.render(notebook.plot("det-alpha"), backend="bokeh").select({"name": "curves"})
    assert curves.glyph.line_color == field("line_color")
    assert set(SERIES[:3]) <= set(curves.data_source.data["line_color"])


@pytest.mark.parametrize(
    ("arguments", "options", "cause"),
    [
        (["pie"], {}, "name must"),
        (["atlas", [1]], {}, "length 8"),
        (["atlas"], {"maps": 3}, "maps"),
        (["sample", SAMPLE], {}, "as data="),
        (["sample", pd.DataFrame(COLUMNS)], {}, "as data="),
        (["atlas"], {"data": SAMPLE}, "takes no data"),
        (["sample"], {"data": SAMPLE[:, 0]}, "needs two columns"),
        (["sample"], {"data": SAMPLE.T}, "shape"),
        (["sample"], {"data": SAMPLE[:3]}, "at least 5"),
        (["sample"], {"data": pl.DataFrame(COLUMNS)}, "name one or two of 'site', 'height'"),
        (["sample"], {"data": pd.DataFrame(COLUMNS), "columns": ["age"]}, "no column 'age'"),
        (["sample"], {"data": pd.DataFrame(COLUMNS), "columns": ["site", "height"]}, "numbers"),
        (["sample"], {"data": SAMPLE, "columns": ["a"]}, "name for each"),
        (["fitted"], {"data": SAMPLE[:, [0, 0]]}, "collinear"),
        (["regression"], {"data": SAMPLE}, "no covariates"),
        (["regression"], {"data": SAMPLE, "covariates": "age"}, "must be a data frame"),
        (["regression"], {"data": SAMPLE, "covariates": SAMPLE[1:, 0]}, "lengths must match"),
        (["efficiencies"], {"data": SAMPLE[:, 0]}, "production or a cost frontier"),
    ],
)
def test_bad_arguments_are_named(arguments, options, cause):
    with pytest.raises(ValueError, match=cause):
        notebook.plot(*arguments, **options)


def test_the_app_renders_for_a_notebook():
    root = notebook.app("http://localhost:5006/?tau=-3").get_root(Document(), comm=Comm())
    assert [s.value for s in root.select({"type": Slider}) if s.title.startswith("τ")] == [-3]


@pytest.mark.parametrize("data", [None, SAMPLE])
def test_the_app_takes_a_folder_of_lessons(tmp_path, data):
    (tmp_path / "mine.md").write_text("# Mine\n## First\nMy own words.")
    page = notebook.app("view=learn&lesson=mine", data=data, lessons=str(tmp_path))
    assert "My own words" in page.select(StepText)[0].html
    for wrong in (tmp_path / "mine.md", tmp_path / "gone", 3):
        with pytest.raises(ValueError, match="lessons must name a folder"):
            notebook.app(data=data, lessons=wrong)


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])
def test_a_fitted_plot_takes_a_frame_and_notes_its_missing_rows(frame):
    plot = notebook.plot("fitted", data=frame(COLUMNS), columns=["weight", "height"])
    np.testing.assert_array_equal(plot.Points.I.array(["x", "y"]), SAMPLE[:, ::-1])
    figure = hv.render(plot, backend="bokeh")
    assert (figure.xaxis[0].axis_label, figure.yaxis[0].axis_label) == ("weight", "height")
    labels = [item.label["value"] for item in figure.select_one(Legend).items]
    assert "Left out 1 row with a missing entry." in labels


def test_covariates_are_named_in_a_frame_or_given_and_keep_the_order_of_their_levels():
    soil = pd.Categorical(["sand", "clay"] * 20 + [None], ["sand", "clay"])
    frame = pd.DataFrame({"weight": COLUMNS["weight"], "soil": soil})
    for plot in (
        notebook.plot("regression", data=frame, covariates="soil"),
        notebook.plot("regression", data=frame.weight, covariates=frame[["soil"]]),
    ):
        assert plot.Labels.I["text"].tolist() == ["sand", "clay"]
        np.testing.assert_array_equal(plot.Points.I["y"], SAMPLE[:, 1])
        assert plot.Points.I["x"].round().tolist() == [0, 1] * 20


def test_the_app_opens_on_a_sample_of_one_column_along_its_covariate():
    sample = load_example("engel_curve")
    root = notebook.app(data=sample).get_root(Document(), comm=Comm())
    (dots,) = root.select({"type": GlyphRenderer, "name": "sample"})
    np.testing.assert_array_equal(dots.data_source.data["x"], sample.covariates["log(income)"])


def test_a_masked_column_is_fitted_without_its_masked_values():
    column = np.ma.masked_equal([*SAMPLE[:, 0], -999], -999)
    figure = hv.render(notebook.plot("fitted", data=column), backend="bokeh")
    assert 45 < figure.x_range.start < SAMPLE[:, 0].min()


def test_the_app_opens_on_the_users_data_with_the_sliders_at_their_normal_fit():
    page = notebook.app(data=pd.DataFrame(COLUMNS), columns=["height", "weight"])
    root = page.get_root(Document(), comm=Comm())
    (dots,) = root.select({"type": GlyphRenderer, "name": "sample"})
    np.testing.assert_array_equal(dots.data_source.data["x"], SAMPLE[:, 0])
    (density,) = root.select({"type": GlyphRenderer, "name": "density"})
    ring = np.ravel(density.data_source.data["xs"][0])
    assert (ring.min() + ring.max()) / 2 == pytest.approx(SAMPLE[:, 0].mean(), abs=0.01)
