"""Markdown with TeX as HTML with MathML, which needs no script and no font from elsewhere."""

import re
from html import unescape
from typing import Any
from xml.etree.ElementTree import tostring

from latex2mathml.converter import convert_to_element
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin

from dashboard.components.html import HUES, coloured
from dashboard.lessons.values import SCHEME, read_values
from esn2core import InputError

_UNSAFE = ("href", "style", "class")  # with these a formula could run a script or call a server


def _mathml(tex: str, options: dict[str, Any]) -> str:
    """The converter's own serialiser would let `\\text{<img …>}` through as HTML."""
    try:
        tree = convert_to_element(tex, display="block" if options["display_mode"] else "inline")
    except Exception:  # its errors share no base class
        raise InputError(f"the formula ${tex}$ could not be read") from None
    for node in tree.iter():
        node.text = node.text and unescape(node.text)
        node.attrib = {k: unescape(v) for k, v in node.attrib.items() if k not in _UNSAFE}
        if (
            node.tag == "mi" and node.text in HUES and not node.text.isascii()
        ):  # s is also the score
            node.set("class", HUES[node.text])
    return tostring(tree, encoding="unicode")


def unbroken(text: str) -> str:
    """A line must not break inside α = 2, or inside 3 × 10⁵."""
    return re.sub(" [=×] ", lambda sign: sign[0].replace(" ", "\N{NO-BREAK SPACE}"), text)


def _text(_: Any, tokens: list[Any], index: int, *__: Any) -> str:
    return coloured(unbroken(tokens[index].content))


def _link(renderer: Any, tokens: list[Any], index: int, *rest: Any) -> Any:
    """A link that sets values is a button."""
    link = tokens[index]
    if (address := link.attrs["href"]).startswith(SCHEME):
        read_values(query := address.removeprefix(SCHEME))  # a fault is the file's, not the click's
        end = next(token for token in tokens[index:] if token.type == "link_close")
        link.tag = end.tag = "button"
        link.attrs = {"type": "button", "class": "value", "data-values": query}
    return renderer.renderToken(tokens, index, *rest)


# Raw HTML and images are off: either could make the page call another server.
_MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table").disable("image")
_MARKDOWN.use(dollarmath_plugin, renderer=_mathml, allow_labels=False, double_inline=True)
_MARKDOWN.add_render_rule("link_open", _link)
_MARKDOWN.add_render_rule("text", _text)
_WITH_IMAGES = MarkdownIt("commonmark", {"html": False}).use(dollarmath_plugin)


def has_image(markdown: str) -> bool:
    """Outside code and formulas. "Look![1](set:tau=1)" is a value to click."""
    if not re.search(r"!\[|<img\b", markdown, re.IGNORECASE):
        return False
    return any(
        (token.type == "image" and not str(token.attrs["src"]).startswith(SCHEME))
        or (token.type == "text" and "<img " in token.content.lower())
        for block in _WITH_IMAGES.parse(markdown)
        for token in block.children or ()
    )


def typeset(markdown: str) -> str:
    return str(_MARKDOWN.render(markdown))
