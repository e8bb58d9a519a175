"""The warnings, sentences and tables of a report, and their forms as plain text and as HTML."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from html import escape
from itertools import groupby
from typing import TypeAlias

from esn2core.fitting.wording import formatting
from esn2core.fitting.wording.text import Text, joined, markup, plain


@dataclass(frozen=True)
class Caution:
    """A warning."""

    text: Text


@dataclass(frozen=True)
class Sentence:
    text: Text
    is_note: bool = False  # it explains a table, and is not a finding


@dataclass(frozen=True)
class Table:
    kind: str  # its class in HTML
    header: tuple[Text, ...]
    rows: Sequence[tuple[Text, ...]]
    caption: Text = ""


Block: TypeAlias = Caution | Sentence | Table


def note(*parts: Text) -> Sentence:
    return Sentence(parts, is_note=True)


def as_text(blocks: Iterable[Block]) -> str:
    parts = []
    for block in _in_paragraphs(blocks):
        if isinstance(block, Table):
            parts += [formatting.paragraph(plain(block.caption))] if block.caption else []
            rows = [block.header, *block.rows] if any(block.header) else block.rows
            parts.append(formatting.table([list(map(plain, row)) for row in rows]))
        else:
            opening = "Warning: " if isinstance(block, Caution) else ""
            parts.append(formatting.paragraph(opening + plain(block.text)))
    return "\n\n".join(parts)


def as_html(blocks: Iterable[Block], words: Callable[[str], str] = escape) -> str:
    """`words` escapes the report's own wording, and may colour it. Names and numbers bypass it."""
    parts = []
    for block in _in_paragraphs(blocks):
        if isinstance(block, Table):
            parts.append(_table(block, words))
        elif isinstance(block, Caution):
            text = markup(block.text, words)
            parts.append(f'<p class="verdict caution"><b>Warning.</b> {text}</p>')
        else:
            css = "small muted" if block.is_note else "verdict"
            parts.append(f'<p class="{css}">{markup(block.text, words)}</p>')
    return "".join(parts)


def _in_paragraphs(blocks: Iterable[Block]) -> Iterator[Block]:
    """Join consecutive findings into one paragraph, and likewise consecutive notes."""
    for is_note, run in groupby(blocks, lambda b: b.is_note if isinstance(b, Sentence) else None):
        if is_note is None:
            yield from run
        else:
            yield Sentence(joined(b.text for b in run if isinstance(b, Sentence)), is_note)


def _table(table: Table, words: Callable[[str], str]) -> str:
    caption = f"<caption>{markup(table.caption, words)}</caption>" if table.caption else ""
    names = "".join(f'<th scope="col">{markup(cell, words)}</th>' for cell in table.header)
    head = f"<thead><tr>{names}</tr></thead>" if any(table.header) else ""
    body = "".join(
        f'<tr><th scope="row">{markup(label, words)}</th>'
        + "".join(f"<td>{markup(cell)}</td>" for cell in cells)
        + "</tr>"
        for label, *cells in table.rows
    )
    return f'<table class="{table.kind}">{caption}{head}<tbody>{body}</tbody></table>'
