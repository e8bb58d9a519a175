"""The least that a page like ours can cost: four plain Bokeh plots, with no mathematics.

`benchmarks/browser.py` serves it. It has the same load as Explore would in plain Bokeh: an image
of 160 by 160, seven curves of 200 points, and 64 coloured and labelled cells.
"""

from typing import Any

import numpy as np
from bokeh.io import curdoc
from bokeh.layouts import grid, row
from bokeh.models import ColumnDataSource
from bokeh.models.widgets.sliders import Slider
from bokeh.plotting import figure

AXIS = np.linspace(0, 8, 200, dtype=np.float32)
PIXELS = np.linspace(-4, 4, 160, dtype=np.float32)
RANGES: dict[str, Any] = {"x_range": (0, 8), "y_range": (0, 8)}
ROWS, COLUMNS = np.divmod(np.arange(64), 8)


def frames(phase: float) -> list[dict[str, Any]]:
    blob = np.exp(-(np.hypot(PIXELS - phase, PIXELS[:, None]) ** 2))
    cells = np.cos(phase * (1 + ROWS) + COLUMNS)
    curves = [4 + 3 * np.cos(AXIS + shift + 4 * phase) for shift in range(7)]
    return [
        {"image": [blob]},
        {"xs": [AXIS] * 4, "ys": curves[:4]},
        {"xs": [AXIS] * 3, "ys": curves[4:]},
        {"image": [cells.reshape(8, 8)]},
        {"x": COLUMNS + 0.5, "y": ROWS + 0.5, "text": [f"{cell:.2f}" for cell in cells]},
    ]


def build() -> None:
    sources = [ColumnDataSource(data) for data in frames(0)]
    plots: list[Any] = [
        figure(width=500, height=380, toolbar_location=None, **RANGES) for _ in range(4)
    ]
    for plot, source in zip(plots, sources, strict=False):
        if "image" in source.data:
            plot.image("image", x=0, y=0, dw=8, dh=8, palette="Viridis256", source=source)
        else:
            plot.multi_line("xs", "ys", source=source)
    plots[3].text("x", "y", "text", text_align="center", text_font_size="11px", source=sources[4])

    def moved(attribute: str, old: float, new: float) -> None:
        curdoc().hold()
        for source, data in zip(sources, frames(new), strict=True):
            source.data.update(data)
        curdoc().unhold()

    slider = Slider(title="Phase", start=-1, end=1, step=0.01, value=0, width=250)
    slider.on_change("value", moved)
    curdoc().add_root(row(slider, grid(plots, ncols=2)))


build()
