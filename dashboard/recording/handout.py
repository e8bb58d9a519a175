"""The lessons as one page with no script: a problem sheet, or its key."""

import io
import re
from collections.abc import Callable, Mapping
from html import escape
from typing import Any

from dashboard.cards.readout import readout
from dashboard.components import html
from dashboard.contents.content import Content, Plot
from dashboard.contents.registry import CONTENTS, content_of
from dashboard.lessons.page import reveal_html, tasks_html, with_addresses
from dashboard.lessons.steps import Lesson, Step
from dashboard.printing.figure import own_figure
from dashboard.rendering.appearance import Appearance
from dashboard.rendering.assets import asset, math_font
from dashboard.rendering.standalone import PAPER, document
from dashboard.state.data.store import DataStore
from dashboard.state.options import State
from esn2core import InputError

_ALONE, _PAIRED = (4.4, 2.6), (3.4, 2.9)  # a figure's size in inches
_ROOM = f'<div class="room">{"<div></div>" * 8}</div>'


def handout(
    lessons: Mapping[str, Lesson], title: str, *, answers: bool, advance: Callable[[], object]
) -> str:
    """Each step is shown as it opens, and after any Fit or Run. `advance` follows each step."""
    places = {name: place for place, name in enumerate(lessons, 1)}
    parts = []
    for name, lesson in lessons.items():
        parts.append(f'<h2 class="lesson">{places[name]}. {lesson.heading.html}</h2>')
        for number, pair in enumerate(zip(lesson.steps, lesson.openings(), strict=True), 1):
            parts.append(_step(*pair, f"{places[name]}.{number}", answers))
            advance()

    def address(name: str, step: int) -> str:
        return f"#step-{places[name]}.{step if 1 <= step <= len(lessons[name].steps) else 1}"

    text = with_addresses("\n".join(parts), address)
    text = re.sub("<button [^>]*>(.*?)</button>", r"<b>\1</b>", text, flags=re.DOTALL)
    variables = "".join(f"{k}: {value};" for k, value in Appearance().css_variables().items())
    sheets = asset("text.css", "findings.css", "prose.css", "handout.css")
    kind = "With answers. " * answers + "Each figure shows its step at the start."
    body = (
        f'<main class="prose"><h1>{escape(title)}</h1>{html.remarks([kind])}{text}</main>'
        f"<footer>{html.remarks([f'Made with esn2, after {PAPER}.'])}</footer>"
    )
    style = f":root {{ {variables} }}\n{sheets}{math_font() * ('<math' in text)}"
    return document(title, "handout", style, body, scripts=False)


def _step(step: Step, opening: Mapping[str, Any], number: str, answers: bool) -> str:
    state = State(**opening)
    store = DataStore(state)
    # A fit comes first, since the other card may then show it too.
    in_order = sorted(step.plots, key=lambda key: not CONTENTS[key].result_of)
    figures = {key: _figure(key, state, store, len(step.plots)) for key in in_order}
    numbers = ""
    if step.readout != ():
        at = state.shown_point, state.coordinates
        numbers = readout(*at, step.readout, state.known, state.chosen_target)
    end = _ROOM if not answers and (step.predict or step.do) else ""
    if reveal := reveal_html(step):
        allowed = (
            f"<p>Accept a number within {escape(step.answer.tolerance)}.</p>" if step.answer else ""
        )
        end = f'<div class="reveal"><h3>Answer</h3>{reveal}{allowed}</div>'
    return (
        f'<section class="step" id="step-{number}">'
        f'<h3 class="title">{number} {step.heading.html}</h3>{step.text}{numbers}'
        f'<div class="figures">{"".join(map(figures.__getitem__, step.plots))}</div>'
        f"{tasks_html(step)}{end}</section>"
    )


def _figure(key: str, state: State, store: DataStore, count: int) -> str:
    content = CONTENTS[key](state, store)
    try:
        content = content_of(key, state, store)
        body = _plot(content, count) if isinstance(content, Plot) else _table(content)
    except InputError as error:
        body = html.remarks([content.explanation(error)])
    return f"<figure><figcaption>{escape(content.heading())}</figcaption>{body}</figure>"


def _plot(plot: Plot, count: int) -> str:
    file, sheet = io.StringIO(), plot.sheet()
    own_figure(sheet, _ALONE if count == 1 else _PAIRED, may_grow=True).savefig(file, format="svg")
    drawing = file.getvalue()
    # The page needs no file header, and the names of the groups would repeat from figure to figure.
    drawing = re.sub(r'(?s)<metadata>.*?</metadata>|(?<=<g) id="[^"]*"', "", drawing)
    sentence = plot.sentence()
    name, description, table = html.spoken(plot.heading(), sheet.panels[0][1])
    start = f'<svg role="img" aria-label="{escape(name)}" aria-description="{escape(description)}"'
    return (
        (sentence and html.paragraph(sentence))
        + start
        + drawing.partition("<svg")[2]
        + (table and f'<div class="numbers">{table}</div>')
    )


def _table(table: Content) -> str:
    return f'<div class="scroll">{table.drawn()}{html.remarks([table.held()])}</div>'
