"""The report: the plots and tables of the best fit, as one self-contained HTML page."""

from dataclasses import replace
from html import escape
from importlib.metadata import version
from typing import Any

import holoviews as hv
from bokeh.embed import json_item

from dashboard.components import html
from dashboard.contents.content import Content
from dashboard.contents.registry import FIT_CONTENTS
from dashboard.jobs.tasks import Reply
from dashboard.rendering.assets import asset
from dashboard.rendering.description import describe
from dashboard.rendering.elements import to_holoviews
from dashboard.rendering.picture import Picture
from dashboard.rendering.standalone import PAPER, bokeh_script, document, script_json
from dashboard.state.data.dataset import Dataset
from dashboard.state.data.requests import FitRequest
from dashboard.state.data.results import BestFit
from dashboard.state.data.store import DataStore
from dashboard.state.links import parse_query, read_link
from dashboard.state.options import State

_EMBED = """for (const item of JSON.parse(document.getElementById("plots").textContent))
  Bokeh.embed.embed_item(item)"""
_NO_SCRIPT = "<noscript>The plots need JavaScript.</noscript>"


def task(reply: Reply, data: tuple[Any, ...], results: tuple[Any, ...], link: str) -> str:
    """`report_html` in a worker, from the fields of a `Dataset` and the rest of a `BestFit`."""
    return report_html(BestFit(Dataset(*data), *results), link)


def report_html(best: BestFit, link: str = "") -> str:
    """The plots follow the choices in the page's link, but are always styled for paper."""
    chosen, _ = read_link(parse_query(link))
    state = State(**chosen | {"source": "upload", "theme": "light", "text": "normal"})
    store = DataStore(state)
    store.param.update(upload=best.data, best_fit=best)
    appearance, data = state.appearance, best.data
    parts = [kind(state, store) for kind in FIT_CONTENTS if kind.suits(best)]
    bodies = {part: part.drawn() for part in parts}
    sections = "".join(_section(part, body) for part, body in bodies.items())
    plots = [_item(part, body) for part, body in bodies.items() if isinstance(body, Picture)]
    variables = "".join(f"{name}: {value};" for name, value in appearance.css_variables().items())
    names = " and ".join(f"<bdi>{escape(name)}</bdi>" for name in data.columns)
    if data.covariates:
        names += " given " + ", ".join(f"<bdi>{escape(name)}</bdi>" for name in data.covariates)
    model = "A stochastic frontier" if best.frontier else "The extended skew-normal"
    choices = f"Options: {'; '.join([*data.options, FitRequest.of_fit(best).options])}."
    footer = (
        f"Made by esn2 {version('esn2')}, which fits the extended skew-normal (ESN) distribution "
        f"following {PAPER}."
    )
    sheets = asset("text.css", "findings.css", "report.css")
    body = f"""<header>
<h1><bdi>{escape(data.title)}</bdi></h1>
<p>{model} fitted to {len(data.values):,} rows of {names}</p>
<p>{escape(choices)}</p>
{html.remarks(data.origin)}
</header>
<main>{sections}</main>
<footer>{html.remarks([footer])}</footer>
<script type="application/json" id="plots">{script_json(plots)}</script>
<script>{bokeh_script()}</script>
<script>{_EMBED}</script>"""
    style = f":root {{ {variables} }}\n{sheets}"
    return document(f"{data.title}: esn2 report", "report", style, body)


def _section(part: Content, body: str | Picture) -> str:
    if isinstance(body, Picture):
        name, description = escape(part.heading()), escape(describe(body))
        spoken = f'role="img" aria-label="{name}" aria-description="{description}"'
        place = f'<div class="plot" id="plot-{part.key}" {spoken}>{_NO_SCRIPT}</div>'
        legend = f'<div class="legend">{html.legend(body.legend)}</div>'
        body = place + legend + html.paragraph(part.about, "small muted")
    title = f"<h2>{escape(part.heading())}</h2>"
    return f'<section class="scroll card-{part.key}">{title}{body}</section>\n'


def _item(part: Content, picture: Picture) -> Any:
    figure = hv.render(to_holoviews(replace(picture, legend=())), backend="bokeh")
    return json_item(figure, f"plot-{part.key}")  # type: ignore[arg-type]
