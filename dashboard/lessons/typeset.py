"""A lesson's tokens as HTML, with its formulas and its links."""

import re
from collections.abc import Collection, Iterator, Sequence
from html import escape
from typing import Any
from urllib.parse import unquote, urlencode, urlsplit

from markdown_it.token import Token

from dashboard.components.html import coloured
from dashboard.lessons import tex
from dashboard.lessons.steps import Passage
from dashboard.lessons.syntax import MARKDOWN, inside
from dashboard.lessons.values import SCHEME
from dashboard.state.links import parse_query

_ALERT = re.compile(r"^\[!(NOTE|TIP|IMPORTANT|WARNING|CAUTION)\]")
_HEADING_ID = re.compile(r"\s*\{([#.][^{}]*|-)\}$")
_EMPTY = re.compile(r"<p>\s*</p>\n?")
_UNREAD = {
    "](set:": "this value cannot be clicked. Write it as [1](set:tau=1), with no spaces",
    "{{": "this number is not computed. Write it as {{ name }} or {{ name @ tau=2 }}",
    "<!--": "no --> closes this comment, so students see it",
    "$$": "no $$ closes this formula",
    "<img ": "lessons cannot show images",
}


def unbroken(text: str) -> str:
    """A line must not break inside α = 2, or inside 3 × 10⁵."""
    return re.sub(" [=×] ", lambda sign: sign[0].replace(" ", "\N{NO-BREAK SPACE}"), text)


def set_formulas(tokens: Sequence[Token]) -> Iterator[tuple[int, str]]:
    """Give every formula its HTML, and warn of each that cannot be set."""
    formulas = list(inside(tokens, "formula"))
    results = tex.convert([(token.content, token.block) for token in formulas])
    for token, (mathml, problem) in zip(formulas, results, strict=True):
        token.meta |= {"html": mathml, "words": tex.as_words(mathml, token.content)}
        if problem:
            shown = f'<code class="tex">{escape(token.markup)}</code>'
            token.meta |= {"html": shown, "words": token.markup}
            yield token.meta["line"], f"a formula is shown as TeX. {problem}"


def set_links(
    tokens: Sequence[Token], own: str, lessons: Collection[str], headings: Sequence[Token]
) -> Iterator[tuple[int, str]]:
    """Make buttons of the links that set values, and lead links between lessons to their steps."""
    anchors = {_anchor(heading): number for number, heading in enumerate(headings, 1)}
    for children in (token.children for token in tokens if token.children):
        for i, link in enumerate(children):
            if link.type != "link_open":
                continue
            address, line = str(link.attrs["href"]), link.meta["line"]
            end = next(token for token in children[i:] if token.type == "link_close")
            if address.startswith(SCHEME):
                link.tag = end.tag = "button"
                values = address.removeprefix(SCHEME)
                link.attrs = {"type": "button", "class": "value", "data-values": values}
            elif children[i - 1].content.endswith("!") and i:
                yield line, "lessons cannot show images, so this one is a link"
            elif target := _target(address, own, lessons, anchors):
                if target["lesson"] not in lessons:
                    link.hidden = end.hidden = True
                    yield line, f"this course has no lesson {target['lesson']}, so the link is text"
                link.attrs = {"href": f"?{urlencode({'view': 'learn'} | target)}"}
                if target.keys() == {"lesson", "step"}:  # the page then need not load again
                    link.attrs["data-values"] = urlencode(target)


def unread(tokens: Sequence[Token]) -> Iterator[tuple[int, str]]:
    """Text that was probably meant as something else."""
    for token in inside(tokens, "text"):
        yield from ((token.meta["line"], why) for s, why in _UNREAD.items() if s in token.content)


def passage(tokens: Sequence[Token], *, is_title: bool = False) -> Passage:
    html = MARKDOWN.renderer.render(tokens, MARKDOWN.options, {"is_title": is_title})
    if is_title:  # which is itself a link on the contents page
        html = re.sub(r"</?(a|button)\b[^>]*>", "", html)
    words = " ".join("".join(map(_words, token.children or ())) for token in tokens)
    links = [link for link in inside(tokens, "link_open") if not link.hidden]
    values = [str(link.attrs["data-values"]) for link in links if link.tag == "button"]
    addresses = (str(link.attrs.get("href")) for link in links)
    views = [each for each in addresses if each[0:1] == "?" and "lesson" not in parse_query(each)]
    words = " ".join(_HEADING_ID.sub("", words).split())
    return Passage(_EMPTY.sub("", html).strip(), words, tuple(values), tuple(views))


def _words(token: Token) -> str:
    if token.type in ("text", "number", "code_inline"):
        return token.content
    return str(token.meta.get("words", " " * token.type.endswith("break")))


def _anchor(heading: Token) -> str:
    named = re.search(r"\{#([\w:.-]+)", heading.content)
    return named[1] if named else re.sub(r"[^\w-]", "", heading.content.lower().replace(" ", "-"))


def _target(
    address: str, own: str, lessons: Collection[str], anchors: dict[str, int]
) -> dict[str, str] | None:
    """The link keys of the step that an address means, if it means one."""
    parts = urlsplit(address)
    name, _, ending = unquote(parts.path).removeprefix("./").rpartition(".")
    if parts.scheme or parts.netloc:
        return None
    if not parts.path and parts.query:
        keys = {"step": "1"} | parse_query(parts.query)
        is_lesson = keys.pop("view", "") == "learn" and "lesson" in keys
        return keys if is_lesson else None
    if parts.path and ending.lower() != "md" and (ending != "html" or name not in lessons):
        return None
    step = parse_query(parts.fragment).get("step", "")
    if not step.isdecimal():
        step = str(anchors.get(unquote(parts.fragment), 1) if name in ("", own) else 1)
    return {"lesson": name or own, "step": step}


def _text(_: Any, tokens: list[Token], index: int, __: Any, env: dict[str, bool]) -> str:
    text = tokens[index].content
    if env["is_title"]:
        return escape(_HEADING_ID.sub("", text))
    return _ALERT.sub(lambda kind: f"<strong>{kind[1].title()}.</strong>", coloured(unbroken(text)))


def _callout(_: Any, tokens: list[Token], index: int, *__: Any) -> str:
    """Its title is its first heading, its `title`, or else its kind."""
    named = re.search(r'title="([^"]*)"', tokens[index].info)
    kind = re.search(r"callout-(\w+)|^\s*\{?(\w+)\}?\s*$", tokens[index].info)
    title = named[1] if named else (kind[1] or kind[2]).title() if kind else ""
    has_heading = tokens[index + 1].type == "heading_open"
    heading = f"<h3>{escape(title)}</h3>" if named or (title and not has_heading) else ""
    return f'<div class="callout" role="note">{heading}'


def _heading(_: Any, tokens: list[Token], index: int, *__: Any) -> str:
    """A heading inside a step ranks below the step's own."""
    return "<h3>" if tokens[index].nesting > 0 else "</h3>"


_RULES: dict[str, Any] = {
    "text": _text,
    "number": _text,
    "comment": lambda *_: "",
    "formula": lambda _, tokens, i, *__: tokens[i].meta["html"],
    "container_callout_open": _callout,
    "heading_open": _heading,
    "heading_close": _heading,
    "footnote_ref": lambda _, tokens, i, *__: f"<sup>{tokens[i].meta['id'] + 1}</sup>",
    "footnote_open": lambda _, tokens, i, *__: (
        f'<div class="footnote" role="note"><sup>{tokens[i].meta["id"] + 1}</sup>'
    ),
    "footnote_anchor": lambda *_: "",
    "footnote_close": lambda *_: "</div>",
}
for _name, _rule in _RULES.items():
    MARKDOWN.add_render_rule(_name, _rule)
