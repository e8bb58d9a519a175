"""One step as HTML, with no script in it. `assets/answer.js` checks what is typed in its box."""

import re
from html import escape

from dashboard.contents.registry import CONTENTS
from dashboard.lessons.answers import Answer
from dashboard.lessons.reading import Step
from dashboard.lessons.typeset import unbroken

# A browser may break a line after a button, even before a full stop.
_VALUE_AND_STOP = re.compile(r"<button(?:(?!</button>).)*</button>[.,;:?!)]+", re.DOTALL)


def step_html(step: Step, number: int, total: int) -> str:
    parts = [
        f'<p class="place muted">Step {number} of {total}</p>',
        f"<h2>{escape(step.title)}</h2>",
        step.text,
    ]
    box, reveal = "", step.reveal
    if step.answer:
        box, value = _answer_box(step.answer), escape(unbroken(step.answer.text))
        if value not in reveal:  # a student who is stuck must be able to see it
            reveal += f"<p>Answer: {value}</p>"
    if step.predict:
        parts.append(f'<div class="task question"><h3>Predict</h3>{step.predict}{box}</div>')
        box = ""
    if step.do or box:
        parts.append(f'<div class="task"><h3>Try it</h3>{step.do}{box}</div>')
    if reveal:
        parts.append(f"<details><summary>Reveal the answer</summary>{reveal}</details>")
    return _VALUE_AND_STOP.sub(r'<span class="unbroken">\g<0></span>', "".join(parts))


def side_by_side(step: Step) -> bool:
    """Whether its plots share a row, where there is room."""
    return len(step.plots) == 2 and not any(CONTENTS[key].wide for key in step.plots)


def _answer_box(answer: Answer) -> str:
    hint = escape(f"Within {answer.tolerance}")
    return (
        f'<div class="answer" data-low="{answer.low!r}" data-high="{answer.high!r}"'
        f"{' data-share' * answer.is_share}>"
        f'<input type="text" aria-label="Your answer, within {escape(answer.tolerance)}" '
        'placeholder="Your answer" maxlength="40" autocomplete="off" autocapitalize="off" '
        'spellcheck="false" enterkeyhint="done">'
        '<button type="button">Check</button>'
        f'<output aria-live="polite" data-hint="{hint}">{hint}</output></div>'
    )
