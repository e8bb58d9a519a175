"""Writes the paper's figures as one HTML page that works offline, and as CSV files."""

from collections.abc import Callable
from pathlib import Path

import holoviews as hv
from bokeh.embed import components
from bokeh.models import Row, TabPanel, Tabs

from dashboard.exports.spreadsheet import table_csv
from dashboard.paper.figures import CREDIT, DAGGER_NOTE, FIGURES, Figure
from dashboard.rendering.appearance import FONT, Appearance
from dashboard.rendering.elements import to_holoviews
from dashboard.rendering.standalone import bokeh_script, check_own_page, document
from dashboard.writing import write_file

_TITLE = "The paper's 16 figures, recomputed"
_WIDTH = 1080
_PAGE = "index.html"
_TABLES = {number: f"figure-{number:02}.csv" for number in FIGURES}
FILES = (_PAGE, *_TABLES.values())


def write_figures(folder: Path, advance: Callable[[], object]) -> Path:
    """Return the page's path. The CSV files beside it hold exact values, not interpolated ones."""
    check_own_page(folder / _PAGE, ("figures",), "esn2's figures of the paper")
    sections, files = [], {}
    for number, figure in FIGURES.items():
        tables = [
            figure.picture(i, Appearance(), log=True).table() for i in range(len(figure.panels))
        ]
        joined = {name: [cell for table in tables for cell in table[name]] for name in tables[0]}
        files[_TABLES[number]] = table_csv(joined)
        scales = [_panels(figure, log=False), _panels(figure, log=True)]
        script, place = components(Tabs(tabs=scales))
        sections.append(
            f"<h2>Figure {number}</h2><p><b>{figure.shows}</b><br>{figure.settings} "
            f'<a href="{_TABLES[number]}">Data</a></p>{place}{script}'
        )
        advance()
    style = f"body {{ font: 15px/1.4 {FONT}; max-width: {_WIDTH}px; margin: 2em auto; }}"
    body = (
        f"<script>{bokeh_script()}</script><h1>{_TITLE}</h1>"
        f"<p>After {CREDIT}. {DAGGER_NOTE}</p>{''.join(sections)}"
    )
    files[_PAGE] = document(_TITLE, "figures", style, body)
    folder.mkdir(parents=True, exist_ok=True)
    for file, content in files.items():
        write_file(folder / file, content)
    return folder / _PAGE


def _panels(figure: Figure, *, log: bool) -> TabPanel:
    plots = []
    for index in range(len(figure.panels)):
        plot = hv.render(
            to_holoviews(figure.picture(index, Appearance(), log=log)), backend="bokeh"
        )
        plot.update(sizing_mode="fixed", width=_WIDTH // len(figure.panels), height=380)
        plot.title = figure.panel_title(index)
        plots.append(plot)
    return TabPanel(title="Log" if log else "Linear", child=Row(children=plots))
