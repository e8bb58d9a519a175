"""One step as HTML, with no script in it. `assets/answer.js` checks what is typed in its box."""

import re
from collections.abc import Callable
from html import escape, unescape

from dashboard.contents.registry import CONTENTS
from dashboard.lessons.answers import Answer
from dashboard.lessons.steps import Step
from dashboard.lessons.typeset import unbroken
from dashboard.state.links import parse_query

# A browser may break a line after a button, even before a full stop.
_VALUE_AND_STOP = re.compile(r"<button(?:(?!</button>).)*</button>[.,;:?!)]+", re.DOTALL)
_SERVED_LINK = re.compile(r'<a href="(\?[^"]*)"[^>]*>(.*?)</a>', re.DOTALL)


def step_html(step: Step, number: int, total: int) -> str:
    parts = [
        f'<p class="place muted">Step {number} of {total}</p>',
        f"<h2>{step.heading.html}</h2>",
        step.text,
        tasks_html(step, _answer_box(step.answer) if step.answer else ""),
    ]
    if reveal := reveal_html(step):
        parts.append(f"<details><summary>Reveal the answer</summary>{reveal}</details>")
    return _VALUE_AND_STOP.sub(r'<span class="unbroken">\g<0></span>', "".join(parts))


def tasks_html(step: Step, box: str = "") -> str:
    parts = []
    if step.predict:
        parts.append(f'<div class="task question"><h3>Predict</h3>{step.predict}{box}</div>')
        box = ""
    if step.do or box:
        parts.append(f'<div class="task"><h3>Try it</h3>{step.do}{box}</div>')
    return "".join(parts)


def reveal_html(step: Step) -> str:
    """It always gives the value, which a student who is stuck must be able to see."""
    if step.answer:
        value = escape(unbroken(step.answer.text))
        if not re.search(rf"(?<![\d.,]){re.escape(value)}(?![.,]?\d)", step.reveal):
            return f"{step.reveal}<p>Answer: {value}</p>"
    return step.reveal


def with_addresses(html: str, address: Callable[[str, int], str]) -> str:
    """For a written file: a link to a step gets its address, and any other served link is text."""

    def link(match: re.Match[str]) -> str:
        keys = parse_query(unescape(match[1]))
        if keys.get("view") != "learn" or "lesson" not in keys:
            return match[2]
        step = int(keys["step"]) if keys.get("step", "").isdecimal() else 1
        return f'<a href="{escape(address(keys["lesson"], step))}">{match[2]}</a>'

    return _SERVED_LINK.sub(link, html)


def side_by_side(step: Step) -> bool:
    """Whether its plots share a row, where there is room."""
    return len(step.plots) == 2 and not any(CONTENTS[key].wide for key in step.plots)


def _answer_box(answer: Answer) -> str:
    hint = escape(f"Within {answer.tolerance}")
    return (
        f'<div class="answer" data-low="{answer.low!r}" data-high="{answer.high!r}"'
        f'{" data-share" * answer.is_share} data-unit="{escape(answer.unit)}">'
        f'<input type="text" aria-label="Your answer, within {escape(answer.tolerance)}" '
        'placeholder="Your answer" maxlength="40" autocomplete="off" autocapitalize="off" '
        'spellcheck="false" enterkeyhint="done">'
        '<button type="button">Check</button>'
        f'<output aria-live="polite" data-hint="{hint}">{hint}</output></div>'
    )
