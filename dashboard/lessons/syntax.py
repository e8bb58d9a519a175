"""The Markdown parser, with the rules that lessons add: fields, formulas, numbers and comments."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from markdown_it import MarkdownIt, rules_block
from markdown_it.rules_block import StateBlock
from markdown_it.rules_inline import StateInline
from markdown_it.token import Token
from mdit_py_plugins.container import container_plugin
from mdit_py_plugins.footnote import footnote_plugin
from mdit_py_plugins.front_matter import front_matter_plugin

from dashboard.cards.readout import READOUTS
from dashboard.components.sliders import CONTROLS
from dashboard.contents.registry import IN_LESSONS
from dashboard.lessons.answers import is_meant_as_number

Warnings = list[tuple[int, str]]  # each with its line, counted from 1
PROSE = ("predict", "do", "reveal")  # each runs until the next field
LISTS = {"controls": (*CONTROLS, "options"), "readout": READOUTS}
FIELDS = (*PROSE, *LISTS, "plots", "setup", "answer")
NUMBER = re.compile(r"\{\{\s*(\w+)\s*(?:@([^}]*))?\}\}")

_NAMES = f"(?i:{'|'.join(FIELDS)})"
_FIELD = re.compile(f"({_NAMES}): *")
_COMMENT = re.compile(r"<!--(?s:.*?)-->")
_LINE = re.compile(rf"(?:{_COMMENT.pattern}|.)*")
_NEXT_LINE = re.compile(rf"\s*{_LINE.pattern}")
_KEYS = re.compile(r"[\w.,:%+/?−-]*([&=][\w.,:%+−-]*)+|[\d.,−-]+", re.ASCII)
# An unclosed display must not take the next field or step with it.
_TEX = rf"(?:(?!\n(?:##? |{_NAMES}:))(?s:.))+?"
_DISPLAY = re.compile(
    rf"(?:\$\$(?P<dollars>{_TEX})\$\$|\\\[(?P<brackets>{_TEX})\\\]"
    rf"|(?P<bare>\\begin\{{(?P<name>\w+\*?)\}}{_TEX}\\end\{{(?P=name)\}}))"
    r"(?:\s*\{#(?P<label>[\w:.-]+)\}| *\((?P<mark>(?:\d|eq[\d:_-])[\w:.-]*)\) *(?=\n|$))?"
)
_DOLLARS = re.compile(r"\$((?:\\(?:text\w*|mbox)\{[^{}]*\}|\\(?s:.)|[^$\\`])++)\$")
_INLINE = re.compile(
    r"\\\(((?s:.)+?)\\\)|(\\eqref\{[^}]*\})|@(eq-[\w-]+)"
    r"|(\\(?:(?:new|renew|provide)command|DeclareMathOperator|def)\b.*)"
)
_SPANS = re.compile(
    rf"(?P<span>{_COMMENT.pattern}|{_DISPLAY.pattern})|(?P<ticks>`+).+?(?P=ticks)|\\."
)
_WORD = re.compile(r"(?<![\\\w{])[A-Za-z]{2,}\s")
_BAR = "\ue000"  # stands for a formula's | while a table's row is divided into cells
_ENDS = ["paragraph", "reference", "blockquote", "list"]  # the blocks that a field ends


def parse(markdown: str) -> tuple[list[Token], Warnings]:
    """The tokens, each with its line in `meta`, and what the parser had to leave out."""
    warnings: Warnings = []
    environment: dict[str, Any] = {"warnings": warnings}
    tokens, line = MARKDOWN.parse(markdown, environment), 1
    for token in tokens:
        at = line = token.meta["line"] = token.map[0] + 1 if token.map else line
        for child in token.children or ():
            child.meta["line"] = at
            at += child.markup.count("\n") + child.type.endswith("break")
    used = {token.meta.get("label") for token in tokens if token.type == "footnote_open"}
    for label in {key[1:] for key in environment.get("footnotes", {}).get("refs", ())} - used:
        line = markdown.count("\n", 0, markdown.find(f"[^{label}]:")) + 1
        warnings.append((line, f"nothing refers to the footnote [^{label}], so it is left out"))
    return tokens, warnings


def inside(tokens: Sequence[Token], kind: str) -> Iterator[Token]:
    """The inline tokens of one type."""
    return (child for token in tokens for child in token.children or () if child.type == kind)


def words_of(text: str) -> list[str]:
    return text.replace(",", " ").split()


def _field(state: StateBlock, line: int, _: int, silent: bool) -> bool:
    """A field's name at the margin. Its token holds the value, unless that is prose."""
    source, start = state.src, state.bMarks[line]
    label = _FIELD.match(source, start)
    if not label or source[start - 1 : start] not in ("", "\n"):
        return False
    name, end = label[1].lower(), _LINE.match(source, label.end()).end()  # type: ignore[union-attr]
    while (more := _NEXT_LINE.match(source, end)) and _continues(name, _COMMENT.sub("", more[0])):
        end = more.end()
    value = _COMMENT.sub("", source[label.end() : end])
    if name in LISTS and not _is_list(name, value):
        return False
    if silent or state.level:
        return silent
    token = state.push("field", "", 0)
    token.info, token.map = name, [line, line + 1]
    if name == "answer" and not is_meant_as_number(value):
        token.info = "sentence"
        return False
    if name in PROSE and source[label.end() : end].strip():
        state.bMarks[line] = label.end()  # the other rules now read the rest of the line
        return False
    token.content, state.line = value, line + 1 + source.count("\n", start, end)
    return True


def _is_list(name: str, value: str) -> bool:
    words = words_of(value)
    return bool(words) and all(word in LISTS[name] or word.lower() == "none" for word in words)


def _continues(name: str, line: str) -> bool:
    """Whether this line holds more of the field's names or link keys."""
    if name == "plots":
        return bool(words_of(line)) and set(words_of(line)) <= set(IN_LESSONS)
    joined = re.sub(r"\s*([&=,])\s*|(?<=\d) +(?=[\d−-])", r"\1", line.strip())
    return name == "setup" and bool(_KEYS.fullmatch(joined))


def _paragraph(state: StateBlock, start: int, end: int, _: bool) -> bool:
    """A paragraph with a display or a comment, whose lines may look like lists or be empty."""
    rest, line = state.getLines(start, end, state.blkIndent, False), start + 1
    spans = (match for match in _SPANS.finditer(rest) if match["span"])
    span, has_span = next(spans, None), False
    ends = state.md.block.ruler.getRules("paragraph")
    parent, state.parentType = state.parentType, "paragraph"
    while True:
        if span and start + rest.count("\n", 0, span.start()) < line:
            line = max(line, start + 1 + rest.count("\n", 0, span.end()))
            span, has_span = next(spans, None), True
        elif line >= end or state.isEmpty(line) or any(f(state, line, end, True) for f in ends):
            break
        else:
            line += 1
    state.parentType = parent
    if has_span:
        state.push("paragraph_open", "p", 1).map = [start, line]
        inline = state.push("inline", "", 0)
        inline.content = state.getLines(start, line, state.blkIndent, False).strip()
        inline.map, inline.children, state.line = [start, line], [], line
        state.push("paragraph_close", "p", -1)
    return has_span


def _table(state: StateBlock, start: int, end: int, silent: bool) -> bool:
    """The usual table, except that a bar inside a formula does not end a cell."""
    source, first = state.src, len(state.tokens)
    if "masked" not in state.env:
        state.env["masked"] = "\n".join(map(_masked, source.split("\n")))
    state.src = state.env["masked"]
    found = rules_block.table(state, start, end, silent)
    if found and not silent:
        rows = state.getLines(start, state.line, 0, False).split("\n")
        bars = [len(re.findall(r"(?<!\\)\|", row.strip(" |"))) for row in rows]
        for line in (start + 1 + i for i, count in enumerate(bars) if count > bars[1]):
            state.env["warnings"].append((line, "this row's extra cells are left out"))
        for token in state.tokens[first:]:
            token.content = token.content.replace(_BAR, "|")
    state.src = source
    return found


def _masked(line: str) -> str:
    at = 0
    while "|" in line[at:]:
        if formula := _formula_at(line, at):
            end = at + len(formula[0])
            line, at = line[:at] + formula[0].replace("|", _BAR) + line[end:], end
        else:
            at += 2 if line[at] == "\\" else 1  # an escaped character starts no formula
    return line


def _formula_at(text: str, start: int) -> tuple[str, str, bool] | None:
    """The whole formula that starts here, its TeX, and whether it is displayed."""
    before = text[start - 1 : start]
    if found := _DISPLAY.match(text, start):
        tex = found["dollars"] or found["brackets"] or found["bare"]
        # In a sentence, Markdown also writes the plain brackets of [0, 1] in this way.
        around = text[:start].rpartition("\n")[2] + text[found.end() :].partition("\n")[0]
        if found["brackets"] and around.strip() and not re.search(r"[\\^_=+<>/(]", tex):
            return None
        if mark := found["label"] or found["mark"]:
            tex += f"\n\\{'tag' if mark[0].isdigit() else 'label'}{{{mark}}}"
        return found[0], tex, True
    if found := _DOLLARS.match(text, start):
        is_price = _is_price(before, found[1], text[found.end() : found.end() + 1])
        return None if is_price else (found[0], found[1], False)
    if found := _INLINE.match(text, start):
        return found[0], found[1] or found[2] or found[4] or rf"\eqref{{{found[3]}}}", False
    return None


def _is_price(before: str, between: str, after: str) -> bool:
    """Whether the first of two dollar signs belongs to a price, as in "$12 or $45" and "12$ or"."""
    if before.isdigit() and between[0] in " .,;)":
        return True
    if not between[0].isdigit() or not (after.isdigit() or between[-1] in " \n("):
        return False
    is_plain = not re.search(r"[\\^_=+<>]", between)
    return bool(_WORD.search(between)) or (
        is_plain and (after.isdigit() or between.rstrip(" \n(")[-1] in ".,;:|")
    )


def _inline(state: StateInline, silent: bool) -> bool:
    """A formula, a computed number or a comment. The token's markup is its whole source."""
    text, start = state.src[: state.posMax], state.pos
    tex, displayed = "", False
    if formula := _formula_at(text, start):
        kind, (source, tex, displayed) = "formula", formula
    elif number := NUMBER.match(text, start):
        kind, source = "number", number[0]
    elif comment := _COMMENT.match(text, start):
        kind, source = "comment", comment[0]
    else:
        return False
    if not silent:
        token = state.push(kind, "", 0)
        token.markup, token.content, token.block = source, tex, displayed
    state.pos += len(source)
    return True


# Raw HTML and images are off: either could make the page call another server.
MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table").disable("image")
MARKDOWN.use(front_matter_plugin).use(footnote_plugin)
MARKDOWN.use(container_plugin, "callout", validate=lambda details, _: bool(details.strip()))
MARKDOWN.block.ruler.at("table", _table, {"alt": ["paragraph", "reference"]})
MARKDOWN.block.ruler.before("table", "field", _field, {"alt": _ENDS})
MARKDOWN.block.ruler.before("lheading", "paragraph_with_spans", _paragraph)
MARKDOWN.inline.ruler.before("escape", "lesson", _inline)
