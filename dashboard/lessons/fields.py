"""Divides a lesson's tokens into steps and fields, and notices lines that were meant as fields.

Such a line stays text and gets a warning. It is no error, since prose may start with any word.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches

from markdown_it.token import Token

from dashboard.lessons.syntax import FIELDS, LISTS, PROSE, Warnings, inside, words_of

_PROSE_LABELS = ("note", "nb", "example", "remark", "source", "step", "steps")
_LABEL = re.compile(r"([a-z]+(?:[ -][a-z]+)?) ?:(.*)", re.IGNORECASE)


@dataclass
class Section:
    """One step's tokens."""

    heading: Token
    prose: dict[str, list[Token]] = field(default_factory=lambda: defaultdict(list))
    fields: dict[str, Token] = field(default_factory=dict)


def sections(tokens: Sequence[Token], warnings: Warnings) -> list[Section]:
    """Whatever stands before the first `##` belongs to the first step."""
    blocks, footnotes = _blocks(tokens)
    found = [Section(next(block[1] for block in blocks if starts_step(block[0])))]
    current, previous, among_fields = "text", "", False
    for block in blocks:
        first, section = block[0], found[-1]
        if starts_step(first):
            if block[1] is not section.heading:
                found.append(Section(block[1]))
            current, among_fields = "text", False
        elif first.type == "field":
            warnings += _note_field(first, section, current)
            section.fields[name := first.info] = first
            current = name if name in PROSE else "text" if name in ("plots", "setup") else current
            among_fields = True
        elif previous == "sentence":
            section.prose["reveal"] += block
        else:
            section.prose[current] += block
            warnings += _slips(block, among_fields)
            if any(token.markup == "##" for token in block[5:]) and first.markup.startswith(":"):
                problem = (
                    "the ## headings in this callout start no step. Is its closing ::: missing?"
                )
                warnings.append((first.meta["line"], problem))
        previous = first.info if first.type == "field" else ""
    for section in found:
        for name, prose in section.prose.items():
            cited = [section.heading, *prose] if name == "text" else prose
            for number in dict.fromkeys(ref.meta["id"] for ref in inside(cited, "footnote_ref")):
                prose += footnotes[number]
    return found


def starts_step(token: Token) -> bool:
    return (token.type, token.markup, token.level) == ("heading_open", "##", 0)


def _blocks(tokens: Sequence[Token]) -> tuple[list[list[Token]], dict[int, list[Token]]]:
    """The outermost blocks, and the footnotes by their numbers."""
    blocks: list[list[Token]] = []
    depth = 0
    for token in tokens:
        if not token.type.startswith("footnote_block"):
            if not depth:
                blocks.append([])
            blocks[-1].append(token)
            depth += token.nesting
    notes = {block[0].meta["id"]: block for block in blocks if block[0].type == "footnote_open"}
    return [block for block in blocks if block[0].type != "footnote_open"], notes


def _note_field(token: Token, section: Section, current: str) -> Iterator[tuple[int, str]]:
    line = token.meta["line"]
    if token.info == "sentence":
        if current != "reveal":
            yield line, "this Answer is not a number, so it is part of the Reveal"
    elif earlier := section.fields.get(token.info):
        fate = "is joined to" if token.info in PROSE else "replaces"
        yield line, f"this {token.info.title()} {fate} the one on line {earlier.meta['line']}"


def _slips(block: Sequence[Token], among_fields: bool) -> Iterator[tuple[int, str]]:
    """Lines whose label resembles a field's name, or is a new one that stands among the fields."""
    for inline in (token for token in block if token.children):
        lines: dict[int, str] = defaultdict(str)
        for child in inline.children or ():
            lines[child.meta["line"]] += child.content if child.type == "text" else " "
        bold = {token.meta["line"] for token in inside([inline], "strong_open")}
        for line, text in lines.items():
            label = _LABEL.match(text.strip())
            if not label or (label[1].islower() and line > inline.meta["line"]):
                continue
            is_new = among_fields and line not in bold and label[1].istitle()
            if advice := _advice(label[1].lower(), label[2], is_new):
                yield (
                    line,
                    f"“{label[1]}:” is not read as a field, so it is shown as text. {advice}",
                )


def _advice(word: str, rest: str, is_new: bool) -> str:
    if word in _PROSE_LABELS:
        return ""
    if word in LISTS and (unknown := [w for w in words_of(rest) if w not in LISTS[word]]):
        close = get_close_matches(unknown[0], LISTS[word], 1)
        choices = f"Did you mean {close[0]}?" if close else f"Use none, or {', '.join(LISTS[word])}"
        return f"{word.title()} has no {unknown[0]}. {choices}"
    # "Do" is so short that many words resemble it.
    if close := get_close_matches(word, [n for n in FIELDS if n != "do" or n == word], 1, 0.8):
        return f"Start the line with a plain “{close[0].title()}:”, outside any list or callout"
    return f"If it is meant as text, write **{word.title()}:** in bold" if is_new else ""
