"""Text that knows which of its parts are numbers and which are the user's own words.

Our own wording has Greek letters and mathematical signs, which are spelt in ASCII for a terminal.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from html import escape
from typing import TypeAlias

_SPELT = {"ξ": "xi", "Ω": "Omega", "α": "alpha", "τ": "tau", "μ": "mu", "σ": "sigma"}
_SIGNS = {"₁": "1", "₂": "2", "ᵤ": "_u", "ᵥ": "_v", "−": "-", "–": "-", "\xa0": " "}
_ASCII = str.maketrans(_SPELT | _SIGNS | {"≥": ">=", "≤": "<=", "×": "*", "“": "'", "”": "'"})
SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class Span:
    """A number, name or quotation. It has a plain and a typeset form, and is never respelt."""

    plain: str
    typeset: str
    is_name: bool = False


Text: TypeAlias = "str | Span | tuple[Text, ...]"


def quotation(words: str) -> Span:
    """A sentence that may quote the user's file."""
    return Span(words, words)


def number(digits: str) -> Span:
    """A number, from its digits as Python writes them, such as -1234.5 or 9.1e+07."""
    mantissa, _, exponent = digits.partition("e")
    whole, point, decimals = mantissa.lstrip("-").partition(".")
    power = f"\xa0×\xa010{str(int(exponent)).translate(SUPERSCRIPTS)}" if exponent else ""
    return Span(digits, f"{'−' * digits.startswith('-')}{int(whole):,}{point}{decimals}{power}")


def joined(parts: Iterable[Text], between: str = " ") -> Text:
    return tuple(item for part in parts if part for item in (between, part))[1:]


def plain(text: Text) -> str:
    """The text for a terminal, a message or JSON."""
    return "".join(s.translate(_ASCII) if isinstance(s, str) else s.plain for s in _spans(text))


def typeset(text: Text) -> str:
    """The text in Unicode with no markup, as a plot's legend needs it."""
    return "".join(s if isinstance(s, str) else s.typeset for s in _spans(text))


def markup(text: Text, words: Callable[[str], str] = escape) -> str:
    """The text as HTML. `words` escapes our own wording, and may colour it."""

    def one(span: str | Span) -> str:
        if isinstance(span, str):
            return words(span)
        return f"<bdi>{escape(span.typeset)}</bdi>" if span.is_name else escape(span.typeset)

    return "".join(map(one, _spans(text)))


def _spans(text: Text) -> Iterator[str | Span]:
    if isinstance(text, tuple):
        for part in text:
            yield from _spans(part)
    else:
        yield text
