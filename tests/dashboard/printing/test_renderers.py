"""Matplotlib draws the numbers that Bokeh draws, and keeps its words on the paper."""

import holoviews as hv
import numpy as np
import pytest
from bokeh.models import MultiLine, MultiPolygons, Quad, Scatter
from matplotlib.colors import to_hex
from matplotlib.text import Text

import esn2
from dashboard import notebook
from esn2core import log_det_information


def options_for(name):
    frontier = "production" if name in ("frontier", "efficiencies") else "none"
    source = "farms" if name in ("regression", "frontier", "efficiencies") else "simulate"
    options = {"source": source, "frontier": frontier, "inefficiency": "half-normal"}
    return options | {"n": 40, "repetitions": 10}


def in_order(pieces):
    """The distinct vertices. A ring may be closed or turned round, and dots may be regrouped."""
    points = np.vstack([np.empty((0, 2)), *pieces]).astype(float)
    return np.unique(points[np.isfinite(points).all(axis=1)], axis=0)


def bokeh_vertices(renderer):
    data, glyph = renderer.data_source.data, renderer.glyph
    if isinstance(glyph, MultiLine):
        return map(np.column_stack, zip(data["xs"], data["ys"], strict=True))
    if isinstance(glyph, MultiPolygons):
        rings = (
            [ring for row in data[side] for part in row for ring in part] for side in ("xs", "ys")
        )
        return map(np.column_stack, zip(*rings, strict=True))
    if isinstance(glyph, Quad):
        sides = [(x, y) for x in ("left", "right") for y in ("bottom", "top")]
        return [np.column_stack([data[x], data[y]]) for x, y in sides]
    points = np.column_stack([data["x"], data["y"]])
    return [points if isinstance(glyph, Scatter) else points[np.array(data["text"]) != ""]]


def matplotlib_vertices(ax, label):
    def own(artists):
        return [artist for artist in artists if artist.get_label() == label]

    yield from (line.get_xydata() for line in own(ax.lines))
    yield from (patch.get_path().vertices for patch in own(ax.patches))
    yield from ([text.get_position()] for text in own(ax.texts))
    for marks in own(ax.collections):
        dots = len(marks.get_sizes())
        yield from [marks.get_offsets()] if dots else (path.vertices for path in marks.get_paths())


@pytest.mark.parametrize("name", notebook.PLOTS)
def test_both_renderers_draw_the_same_numbers(name):
    screen = hv.render(notebook.plot(name, **options_for(name)), backend="bokeh")
    figure = esn2.figure(name, **options_for(name))
    ax = figure.axes[0]
    layers = [r for r in screen.renderers if r.name and not r.name.startswith("swatch")]
    assert layers
    for layer in layers:
        data = layer.data_source.data
        assert len({len(column) for column in data.values()}) == 1
        wanted = in_order(bokeh_vertices(layer))
        np.testing.assert_array_equal(in_order(matplotlib_vertices(ax, f"_{layer.name}")), wanted)
        words = [text.get_text() for text in ax.texts if text.get_label() == f"_{layer.name}"]
        assert words == [text for text in data.get("text", ()) if text]

    assert (ax.get_xlabel(), ax.get_ylabel()) == tuple(
        a[0].axis_label or "" for a in (screen.xaxis, screen.yaxis)
    )
    shown = np.array([ax.get_xlim(), ax.get_ylim()])
    asked = np.array([[each.start, each.end] for each in (screen.x_range, screen.y_range)])
    if screen.tags:  # equal units, which widen an axis about its middle
        np.testing.assert_allclose(shown.mean(axis=1), asked.mean(axis=1))
        assert (np.ptp(shown, axis=1) >= 0.999 * np.ptp(asked, axis=1)).all()
        assert np.divide(*ax.bbox.size) == pytest.approx(np.divide(*np.ptp(shown, axis=1)), 0.01)
    else:
        np.testing.assert_array_equal(shown, asked)

    assert not any("current" in text.get_text() for text in figure.findobj(Text))
    box = figure.get_tightbbox()
    assert min(box.x0, box.y0, 3.3 - box.x1, figure.get_figheight() - box.y1) >= 0
    foot = max(each.get_window_extent().y1 for each in (*figure.legends, *figure.texts))
    assert foot <= ax.get_tightbbox().y0


def test_a_printed_curve_is_the_cores_determinant():
    figure = esn2.figure("det-alpha", [0, 0, 1, 0.4, 2, 2, 1, -3], tau_values=[])
    x, y = figure.axes[0].lines[0].get_xydata().T
    exact = log_det_information([[0, 0, 1, 0.4, 2, alpha1, 1, -3] for alpha1 in x])
    np.testing.assert_allclose(y, exact / np.log(10), atol=1e-4)


def test_cells_have_the_colours_of_their_bar():
    figure = esn2.figure("correlations")
    cells = figure.axes[0].collections[0]
    mapper = hv.render(notebook.plot("correlations"), backend="bokeh").right[0].color_mapper
    values = notebook.plot("correlations").get(0)["shade"]
    edges = np.linspace(mapper.low, mapper.high, len(mapper.palette) + 1)[1:-1]
    wanted = [mapper.palette[i] for i in np.digitize(values, edges)]
    assert list(map(to_hex, cells.get_facecolors())) == wanted
