"""What a cell holds (a number in some spelling, a missing value, or text), and how to quote it.

A cell is classified by its shape, which is its text with every digit replaced by 9. A million
numbers have only a few dozen shapes, so the regular expressions run only a few dozen times.
"""

import re
import unicodedata
from collections.abc import Sequence
from enum import Enum, IntEnum
from functools import lru_cache
from itertools import compress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from esn2core.arrays import FloatArray

Cell = str | float  # a workbook holds numbers as numbers
Row = tuple[int, Sequence[Cell]]  # the line's number, from 1, and its cells
# Appended to a word that the file marks as text, as R does by quoting "NA". `str.strip` removes
# this character, because Python counts it as white space.
AS_TEXT = "\x1f"


class Kind(IntEnum):
    MISSING = 0
    TEXT = 1
    PLAIN = 2  # the same number whatever the decimal mark
    POINT = 3  # 1.5 and 1,234.5
    COMMA = 4  # 1,5 and 1.234,5
    POINT_OR_THOUSANDS = 5  # 1.234
    COMMA_OR_THOUSANDS = 6  # 1,234


class Unparsed(Enum):
    """The kinds of text that stand for a number: censored values, and numbers with stray marks."""

    BELOW = "below"  # <0.5, ND
    ABOVE = "above"  # >100, 90+
    NUMBER = "number"  # 3 kg, 12.5*


class Spelling(NamedTuple):
    kind: Kind
    symbol: str = ""  # a currency or per cent sign
    flag: str = ""  # as in Eurostat's 11.8 p, for provisional
    negative: bool = False  # by brackets or a trailing minus
    bare: bool = False  # whether float() can read it unchanged
    dash: bool = False  # an accountant's zero, as in '$ -'


_MISSING = re.compile(
    r"|[-+]?nan|n\.?a\.?|n/a|<na>|null|none|nil|missing|[-.?—]|--+|#[a-z/]+9?[!?]|#n/a"
    r"|:( @?[a-z]{1,4})?",
    re.I,
)
_INFINITE = re.compile(r"[-+]?(inf|infinity)", re.I | re.A)
# Every currency sign, the usual ones in letters, and per cent or per mille.
_SYMBOL = r"(?:[A-Z]{1,2})?\$|[¢-¥֏؋৳฿៛₠-⃀﷼￠￡￥￦%‰]|CHF|EUR|GBP|USD|DKK|NOK|SEK|kr\.?|zł|Kč|Ft"
_NUMBER = re.compile(
    rf"(?:(?P<outside>{_SYMBOL}) *(?=\())?(?P<open>\( *)?(?P<sign>[-+])?(?P<before>{_SYMBOL})? *"
    r"(?P<late_sign>-)?(?P<digits>[.,]?9(?:[9.,' ]*9)?[.,]?)"
    r"(?P<exponent>[eE][-+]?9+|[dD][-+]9+)?"
    rf"(?P<minus>-)? ?(?P<after>{_SYMBOL})?(?(open) *\)(?: ?(?P<last>{_SYMBOL}))?)"
    r"(?: (?P<flag>b?c?d?e?f?i?n?p?r?s?u?z?))?"  # in order, so not 'sec' or 'usd'
)
_DASH = re.compile(rf"({_SYMBOL}) *-|- *({_SYMBOL})")
_UNPARSED = {
    Unparsed.BELOW: re.compile(
        r"[<≤].*|(below|under|less than|lt) .*|n\.?[dq]\.?|n/d|bdl|b?(lod|l?loq|lld|mdl)|trace"
        r"|(non|not|un)[ -]?detect(ed|able)?",
        re.I,
    ),
    Unparsed.ABOVE: re.compile(
        r"[>≥].*|(above|over|more than|gt) .*|[\d.,]+ ?\+|tntc|uloq|\*{3,}", re.I
    ),
    Unparsed.NUMBER: re.compile(r"(\W|[A-Z]{3} ?|ca\.? ?)*\d.{0,30}", re.S),
}
_DIGITS = (
    (re.compile(r"9+|9{1,3}([ ']999)+"), Kind.PLAIN),
    (re.compile(r"9{1,3}\.999"), Kind.POINT_OR_THOUSANDS),
    (re.compile(r"9{1,3},999"), Kind.COMMA_OR_THOUSANDS),
    (re.compile(r"9*\.9*|9{1,3}((,99)*(,999)+|([ ']999)+)(\.9*)?"), Kind.POINT),
    (re.compile(r"9*,9+|9{1,3}((\.999)+|([ ']999)+)(,9+)?"), Kind.COMMA),
)
_TEXT = Spelling(Kind.TEXT)
_TO_SHAPE = str.maketrans("012345678", "999999999")
_TYPOGRAPHY = {"−": "-", "–": "-", "’": "'", "\xa0": " ", "\u202f": " ", "\u2009": " "}
_TO_ASCII = str.maketrans(_TYPOGRAPHY) | {
    code: unicodedata.normalize("NFKC", chr(code)) for code in range(0xFF01, 0xFF5F)
}
_DECORATION = "()' \t\n"
_FROM_POINT = str.maketrans("dD", "ee", _DECORATION + ",")
_FROM_COMMA = str.maketrans(",dD", ".ee", _DECORATION + ".")


def _ascii(text: str) -> str:
    return text if text.isascii() else text.translate(_TO_ASCII).replace("∞", "inf")


@lru_cache(maxsize=256)
def _spelling(shape: str) -> Spelling:
    shape = shape.strip(" \t\n")
    if "9" not in shape or shape[0] == "#":
        if _MISSING.fullmatch(shape.strip()):
            return Spelling(Kind.MISSING)
        if dash := _DASH.fullmatch(shape):
            return Spelling(Kind.PLAIN, dash[1] or dash[2], dash=True)
        return Spelling(Kind.PLAIN, bare=True) if _INFINITE.fullmatch(shape) else _TEXT
    match = _NUMBER.fullmatch(shape) if len(shape) < 400 else None
    if not match or sum(map(bool, match.group("open", "sign", "late_sign", "minus"))) > 1:
        return _TEXT
    symbols = list(filter(None, match.group("outside", "before", "after", "last")))
    kind = next((kind for pattern, kind in _DIGITS if pattern.fullmatch(match["digits"])), None)
    if kind is None or len(symbols) > 1:
        return _TEXT
    if match["exponent"] and kind >= Kind.POINT_OR_THOUSANDS:
        kind = Kind.POINT if kind is Kind.POINT_OR_THOUSANDS else Kind.COMMA
    return Spelling(
        kind,
        symbol="".join(symbols),
        flag=match["flag"] or "",
        negative=bool(match["open"] or match["minus"]),
        bare=bool(re.fullmatch(r"[-+]?9*\.?9*([eE][-+]?9+)?", shape)),
    )


def kind_of(cell: Cell) -> Kind:
    return _spelling(_ascii(cell).translate(_TO_SHAPE) if isinstance(cell, str) else "9").kind


def unparsed_kind(cell: Cell) -> Unparsed | None:
    """Whether a text cell is a censored value or looks like a number. None if it is neither."""
    text = _ascii(text_of(cell))
    return next((kind for kind, pattern in _UNPARSED.items() if pattern.fullmatch(text)), None)


def text_of(cell: Cell) -> str:
    return cell.strip() if isinstance(cell, str) else f"{cell:.15g}"


def folded(name: str) -> str:
    """A name in the form used to compare it regardless of case and surrounding spaces."""
    return unicodedata.normalize("NFC", name).strip().casefold()


def is_blank(cells: Sequence[Cell]) -> bool:
    return not any(map(text_of, cells))


def quoted(text: str) -> str:
    """Text from the file, on one line and short enough for a message."""
    shown = "".join(character if character.isprintable() else " " for character in text[:60])
    return f"'{shown.strip()}{'…' if len(text) > 60 else ''}'"


def listed(names: Sequence[str]) -> str:
    shown = ", ".join(map(quoted, names[:10]))
    return f"{shown} and {len(names) - 10:,} more" if len(names) > 10 else shown


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def parse(cells: Sequence[Cell]) -> tuple[FloatArray, NDArray[np.uint8], set[Spelling]]:
    """Return the values (n,), their kinds (n,), and the set of spellings that occur.

    A cell without a number gives NaN. In 1,234 and 1.234 the separator is read as the decimal mark,
    and the cell's kind records that it might be a thousands separator.
    """
    try:
        joined = "\0".join(cells)  # type: ignore[arg-type]
    except TypeError:
        values, kinds, met = parse([cell if isinstance(cell, str) else "9" for cell in cells])
        stored = [not isinstance(cell, str) for cell in cells]
        values[stored] = list(compress(cells, stored))
        return values, kinds, met
    joined = _ascii(joined)
    texts, shapes = joined.split("\0"), joined.translate(_TO_SHAPE).split("\0")
    spellings: dict[Spelling, int] = {}
    code_of = {
        shape: spellings.setdefault(_spelling(shape), len(spellings)) for shape in set(shapes)
    }
    codes = np.fromiter(map(code_of.__getitem__, shapes), np.intp, len(shapes))
    values = np.full(len(cells), np.nan)
    for spelling, code in spellings.items():
        if spelling.kind >= Kind.PLAIN:
            chosen = codes == code
            values[chosen] = _convert(list(compress(texts, chosen.tolist())), spelling)
    kinds = np.array([spelling.kind for spelling in spellings], np.uint8)[codes]
    fractions = np.abs(values) < 1  # nobody writes 0,123 for 123
    kinds[fractions & (kinds == Kind.POINT_OR_THOUSANDS)] = Kind.POINT
    kinds[fractions & (kinds == Kind.COMMA_OR_THOUSANDS)] = Kind.COMMA
    return values, kinds, set(spellings)


def _convert(texts: list[str], spelling: Spelling) -> FloatArray:
    if spelling.dash:
        return np.zeros(len(texts))
    if spelling.flag:
        texts = [text.rpartition(spelling.flag)[0] for text in texts]
    if not spelling.bare:
        comma = spelling.kind in (Kind.COMMA, Kind.COMMA_OR_THOUSANDS)
        joined = "\0".join(texts).replace(spelling.symbol, "")
        texts = joined.translate(_FROM_COMMA if comma else _FROM_POINT).split("\0")
    if spelling.negative:
        texts = ["-" + text.rstrip("-") for text in texts]
    return np.fromiter(map(float, texts), np.float64, len(texts))
