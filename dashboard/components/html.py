"""Small pieces of HTML. Every function here escapes the text that it is given."""

import re
from collections.abc import Iterable, Sequence
from html import escape

from dashboard.rendering.description import describe, matrix_cells
from dashboard.rendering.picture import Key, Picture

HUES = {"ξ": "xi", "Ω": "Omega", "ω": "Omega", "ρ": "Omega", "α": "alpha", "τ": "tau"}
HUES |= {"μ": "xi", "Σ": "Omega", "γ": "alpha", "s": "alpha", "κ": "tau"}
_SYMBOL = re.compile(r"[ξΩωρατμΣγκ][₁₂*]*|\bs[₁₂]")
_STROKE = '<path d="M1 6H19" stroke="{0}" '
_SWATCHES = {
    "line": _STROKE + 'stroke-width="2"/>',
    "bold": _STROKE + 'stroke-width="4"/>',
    "dashed": _STROKE + 'stroke-width="2" stroke-dasharray="5 3"/>',
    "area": '<rect x="4" y="0.5" width="15" height="11" fill="{0}" stroke="#8888"/>',
    "outline": '<rect x="5" y="1" width="13" height="10" fill="none" stroke="{0}" '
    'stroke-width="2"/>',
    "circle": '<circle cx="13" cy="6" r="5" fill="{0}"/>',
    "ring": '<circle cx="13" cy="6" r="4.5" fill="none" stroke="{0}" stroke-width="2"/>',
    "diamond": '<path d="M13 0L18 6L13 12L8 6Z" fill="{0}"/>',
}


def coloured(text: str) -> str:
    """Text in which each symbol has its slider's colour, and no line breaks inside 3 × 10⁵."""
    text = text.replace(" × 10", "\N{NO-BREAK SPACE}×\N{NO-BREAK SPACE}10")
    return _SYMBOL.sub(lambda m: f'<b class="{HUES[m[0][0]]}">{m[0]}</b>', escape(text))


def paragraph(text: str, css: str = "") -> str:
    return f'<p class="{css}">{coloured(text)}</p>'


def remarks(sentences: Iterable[str]) -> str:
    """Small print. It may quote the user's text, so symbols are not coloured."""
    text = " ".join(sentences)
    return f'<p class="small muted">{escape(text)}</p>' if text else ""


def message(text: str, css: str = "") -> str:
    """A line that screen readers announce. It may quote a user, so symbols stay uncoloured."""
    return f'<p class="message {css}" role="status">{escape(text)}</p>'


def table(header: Sequence[str], rows: Iterable[Sequence[str]], css: str = "") -> str:
    head = "".join(f'<th scope="col">{coloured(cell)}</th>' for cell in header)
    body = "".join(
        f'<tr><th scope="row">{coloured(first)}</th>'
        + "".join(f"<td>{escape(cell)}</td>" for cell in rest)
        + "</tr>"
        for first, *rest in rows
    )
    start = f'<table class="{css}">' if css else "<table>"
    return f"{start}<thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"


def scrolling(html: str, name: str, css: str = "") -> str:
    """A region that the keyboard can scroll. `html` is not escaped."""
    label = escape(name)
    return f'<div class="scroll {css}" tabindex="0" role="group" aria-label="{label}">{html}</div>'


def spoken(name: str, picture: Picture) -> list[str]:
    """For `assets/spoken.js`: a plot's name, its description, and the HTML of a matrix's table."""
    cells = matrix_cells(picture)
    return [name, describe(picture), table(cells[0], cells[1:]) if cells else ""]


def swatch(key: Key) -> str:
    """SVG shapes in a box of 20 by 12, or nothing for a remark."""
    return _SWATCHES[key.shape].format(key.colour) if key.colour else ""


def legend(keys: Iterable[Key]) -> str:
    items = (
        f'<span><svg viewBox="0 0 20 12" aria-hidden="true">{swatch(key)}</svg>'
        f"{escape(key.label)}</span>"
        if key.colour
        else f'<span class="muted">{escape(key.label)}</span>'
        for key in keys
    )
    return "".join(items)
