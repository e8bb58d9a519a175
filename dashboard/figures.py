"""Writes the paper's figures as one HTML page that works offline, and as CSV files."""

from html import escape
from pathlib import Path
from typing import Any

import holoviews as hv
from bokeh.embed import file_html
from bokeh.models import Column, Div, Row, TabPanel, Tabs
from bokeh.resources import Resources
from tqdm import tqdm

from dashboard.exports import table_csv
from dashboard.look import FONT, Look
from dashboard.paper import CREDIT, FIGURES, OURS, Figure
from dashboard.plots.elements import to_holoviews

_TITLE = "The paper's 16 figures, recomputed"
_WIDTH = 1080


def write_figures(folder: Path) -> Path:
    """Returns the page. The CSV files beside it come from the exact routine."""
    folder.mkdir(parents=True, exist_ok=True)
    blocks: list[Any] = [_text(f"<h1>{escape(_TITLE)}</h1><p>After {CREDIT}. {OURS}</p>")]
    for number, figure in tqdm(FIGURES.items(), desc="Figures", unit="figure"):
        tables = [figure.picture(i, Look(), log=True).table() for i in range(len(figure.panels))]
        joined = {name: [cell for table in tables for cell in table[name]] for name in tables[0]}
        (folder / f"figure-{number:02}.csv").write_text(table_csv(joined), "utf-8", newline="")
        words = f"<h2>Figure {number}</h2><p><b>{figure.shows}</b><br>{figure.settings}</p>"
        scales = [
            TabPanel(title=name, child=_panels(figure, name == "Log")) for name in ("Linear", "Log")
        ]
        blocks += [_text(words), Tabs(tabs=scales)]
    page = folder / "index.html"
    document = Column(children=blocks, margin=(0, 24))
    page.write_text(file_html(document, Resources(mode="inline"), _TITLE), encoding="utf-8")
    return page


def _text(html: str) -> Div:
    return Div(text=html, width=_WIDTH, styles={"font": f"15px/1.4 {FONT}"}, disable_math=True)


def _panels(figure: Figure, log: bool) -> Row:
    plots = []
    for index in range(len(figure.panels)):
        plot = hv.render(to_holoviews(figure.picture(index, Look(), log=log)), backend="bokeh")
        plot.update(sizing_mode="fixed", width=_WIDTH // len(figure.panels), height=380)
        plot.title = figure.panel_title(index)
        plots.append(plot)
    return Row(children=plots)
