"""One HTML file that holds a recording, the player, and BokehJS."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

from dashboard.cards.jobs import START_LABELS
from dashboard.components import html
from dashboard.components.sliders import wording
from dashboard.contents.content import Plot
from dashboard.contents.registry import CONTENTS
from dashboard.lessons.page import side_by_side
from dashboard.recording.packing import squeezed
from dashboard.recording.plan import Plan, Slider
from dashboard.rendering.appearance import Appearance
from dashboard.rendering.assets import asset, math_font
from dashboard.rendering.standalone import bokeh_script, document, script_json
from esn2core import InputError

_SHEETS = (
    *("layout.css", "text.css", "lesson.css", "prose.css", "menu.css", "caption.css"),
    *("readout.css", "sidebar.css", "data.css", "findings.css", "spread.css", "singularity.css"),
    "player.css",
)
_SCRIPTS = (
    *("dom.js", "private.js", "answer.js", "progress.js", "spoken.js", "values.js", "legend.js"),
    *("unpacking.js", "player-boxes.js", "player-cards.js", "player-sliders.js", "player.js"),
)


def described(plan: Plan, recording: str, text: str = "") -> dict[str, Any]:
    """One step, as the player reads it. `text` is its HTML."""
    step, store = plan.step, plan.new_store(plan.start)
    # Each button stands where it does on the served page, or else on the first card that needs it.
    places = sorted(step.plots, key=lambda key: not CONTENTS[key].has_button)
    buttons = {next(k for k in places if CONTENTS[k].result_of == t): t for t in plan.tasks}
    cards = [
        {
            "key": key,
            "about": CONTENTS[key](plan.start, store).description(),
            "plotted": issubclass(CONTENTS[key], Plot),
            "sheets": CONTENTS[key].sheets,
            "task": buttons.get(key),
        }
        for key in step.plots
    ]
    return {
        "title": step.title,
        "text": text,
        "cards": cards,
        "pair": side_by_side(step),
        "readout": "all" if step.readout is None else "few" if step.readout else None,
        "sliders": [_slider(plan, slider) for slider in plan.sliders],
        "plays": "play" in (step.controls or ()),
        "clicks": {query: plan.stops_after(query) for query in plan.clicks},
        "following": plan.following,
        "recording": recording,
    }


def _slider(plan: Plan, slider: Slider) -> dict[str, Any]:
    title = wording.title(plan.start.coordinates, slider.name, plan.start.variables)
    return {
        "title": title,
        "hue": html.HUES[title[0]],
        "texts": [wording.entry_text(stop).replace("-", "−") for stop in slider.stops],
        "start": slider.start,
        "zero": slider.stops.index(0) if 0 in slider.stops else None,
    }


@cache
def _bokeh() -> str:
    return squeezed(bokeh_script().encode())


def check_size(recordings: float, megabytes: float, what: str, advice: str) -> None:
    """Refuse a file whose recordings would have this many bytes."""
    if (size := (recordings + len(_bokeh())) / 1e6) > megabytes:
        raise InputError(
            f"{what} would take about {size:,.1f} MB, and the limit is {megabytes:g} MB. {advice}"
        )


def page_html(
    title: str,
    kind: str,
    themes: Sequence[str],
    contents: Mapping[str, Any],
    *,
    large: bool = False,
) -> str:
    """`kind` is contents, lesson or demo, and `contents` is what the player reads for that kind."""
    given = {
        "kind": kind,
        "themes": {name: Appearance(name == "dark", large).css_variables() for name in themes},
        "sheets": {name: asset(name) for name in _SHEETS},
        "labels": START_LABELS,
        "bokeh": _bokeh() if "steps" in contents else "",
    }
    data = script_json(given | dict(contents))
    body = f"""<script type="application/json" id="page">{data}</script>
<script>{{
{asset(*_SCRIPTS)}
}}</script>"""
    font = math_font() if "\\u003cmath" in data else ""
    style = f"html, body {{ height: 100%; margin: 0; }}{font}"
    return document(title, kind, style, body, bokeh="steps" in contents)
