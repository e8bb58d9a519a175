"""TeX as MathML, which needs no script. The converter raises an error rather than guess."""

import json
import re
from collections.abc import Callable, Sequence
from functools import cache
from html import unescape
from pathlib import Path
from typing import NamedTuple

from math_core import LatexToMathML

from dashboard.components.html import HUES

# Commands that the converter lacks. Those that only adjust a position keep their contents.
_MACROS = {
    **dict.fromkeys(("mbox", "hbox", "textnormal", "textup", "textmd"), r"\text{#1}"),
    **dict.fromkeys(("smash", "vcenter", "clap", "llap", "rlap", "mathnormal"), "{#1}"),
    **dict.fromkeys(("mathclap", "mathllap", "mathrlap"), "{#1}"),
    **dict.fromkeys(("href", "style", "class"), "{#2}"),
    **dict.fromkeys(("strut", "hfil", "mit", "oldstyle", "Tiny"), "{}"),
    **{
        name: rf"\begin{{{name}}}#1\end{{{name}}}"
        for name in ("cases", "matrix", "pmatrix", "bmatrix", "Bmatrix", "vmatrix", "Vmatrix")
    },
    **dict.fromkeys(("eqalign", "eqalignno"), r"\begin{aligned}#1\end{aligned}"),
    "displaylines": r"\begin{gathered}#1\end{gathered}",
    "substack": r"\begin{subarray}{c}#1\end{subarray}",
    **dict.fromkeys(("mathbbm", "mathds"), r"\mathbb{#1}"),
    "pmb": r"\boldsymbol{#1}",
    "mathsfit": r"\mathsf{#1}",
    "scr": r"\mathscr",
    "intop": r"\int",
    "colorbox": r"\boxed{\text{#2}}",
    "fcolorbox": r"\boxed{\text{#3}}",
    "LaTeX": r"\text{LaTeX}",
    "TeX": r"\text{TeX}",
    "varliminf": r"\liminf",
    "varlimsup": r"\limsup",
    "varinjlim": r"\underrightarrow{\lim}",
    "varprojlim": r"\underleftarrow{\lim}",
}
_GROUP = r"\{((?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*)\}"
_LENGTH = r"\s*-?[\d.]+\s*[a-z]{2}"
_NUMBERED = re.compile(r"(?s)(\s*\\begin\{(?:equation|align|gather|multline)\*?\}.*)(\\end\{.*?\})")
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def _text(match: re.Match[str]) -> str:
    """Text may hold formulas, and characters that are special outside it."""
    parts = re.split(r"(?<!\\)\$", match[2])
    parts[::2] = [
        "\\" + match[1] + "{" + re.sub(r"(?<!\\)[%&_]", r"\\\g<0>", words) + "}"
        for words in parts[::2]
    ]
    return f"{{{''.join(parts)}}}" if len(parts) > 1 else parts[0]


def _eqnarray(match: re.Match[str]) -> str:
    rows = re.sub(r"&([^&\n]{0,12}?)(?<!\\\\)\s*&", r"&\1 ", match[2])
    return rf"\begin{{align{match[1]}}}{rows}\end{{align{match[1]}}}"


# Other ways to write what the converter knows.
_REWRITES: tuple[tuple[str, str | Callable[[re.Match[str]], str]], ...] = (
    (r"\\verb(\W)(.*?)\1", r"\\texttt{\2}"),
    (rf"\\fbox{_GROUP}", r"\\boxed{\\text{\1}}"),
    (rf"\\(text(?!color)[a-z]*|[mh]box)\s*{_GROUP}", _text),
    (r"(?<=\d)%", r"\\%"),  # a percentage, and not a comment
    (r"(?<!\\)(\\[%$&#_]) ", r"\1{} "),  # the converter would drop the space
    (
        rf"\\DeclareMathOperator(\*?)\s*\{{?(\\[a-zA-Z]+)\}}?\s*{_GROUP}",
        r"\\newcommand{\2}{\\operatorname\1{\3}}",
    ),
    # The converter defines names such as \R, which LaTeX leaves free.
    (
        r"\\(?:re)?newcommand\*?\s*(?:\{(\\[a-zA-Z]+)\}|(\\[a-zA-Z]+))",
        r"\\providecommand{\1\2}{}\\renewcommand{\1\2}",
    ),
    (r"(?s)\\begin\{eqnarray(\*?)\}(.*?)\\end\{eqnarray\*?\}", _eqnarray),
    (r"\{(?:fl)?(align(?:ed)?)(?:at(\*?)\}(?:\{\d\})?|(\*?)\})", r"{\1\2\3}"),
    (r"(\\begin|\\end)\{split\}", r"\1{aligned}"),
    (r"(\\begin|\\end)\{displaymath\}", r"\1{equation*}"),
    (r"(\\begin|\\end)\{(?:smallmatrix|(\w?)matrix\*)\}(?:\[[lcr]\])?", r"\1{\2matrix}"),
    (rf"(\\mathop{_GROUP})\s*\\limits", r"\1"),
    (rf"@\{{\}}|\\(?:raise|lower|moveleft|moveright){_LENGTH}|\\(?:left|up)root{_GROUP}", ""),
    (r"\\cr\b", r"\\\\"),
    (rf"\\above{_LENGTH}", r"\\over "),
    (r"\\root(?![a-zA-Z])(.+?)\\of", r"\\sqrt[\1]"),
    (
        r"\\unicode\{x(?![dD][89a-fA-F]\w\w\})([0-9a-fA-F]{2,5})\}",
        lambda match: chr(int(match[1], 16)),
    ),
    (r"color\{#(\w)(\w)(\w)\}", r"color{#\1\1\2\2\3\3}"),
    (r"color\{#(\w{6})\}", r"color[HTML]{\1}"),
    ("[₀-₉]+", lambda match: "_{" + "".join(str(ord(c) - ord("₀")) for c in match[0]) + "}"),
)


class Formula(NamedTuple):
    mathml: str  # empty if it only defines macros, or if it cannot be set
    problem: str = ""


def convert(formulas: Sequence[tuple[str, bool]]) -> list[Formula]:
    """All of a lesson's formulas, which share macros and labels. True marks a display."""
    converter = LatexToMathML(
        macros=_symbols() | _MACROS,
        global_group=True,
        allow_unreliable_rendering=True,
        continue_on_error=True,
        fancy_error=False,
    )
    rewritten = [(_rewritten(tex), displayed) for tex, displayed in formulas]
    return list(map(_finished, converter.convert_all(rewritten)))


def as_words(mathml: str, tex: str) -> str:
    """A simple formula in plain letters, such as α₁=2, and any other as its TeX."""
    if re.search("<m(frac|sqrt|root|sup|subsup|table|over|under)", mathml):
        return tex
    lowered = re.sub(r"(?<=<mn>)\d+(?=</mn></msub>)", lambda m: m[0].translate(_SUBSCRIPTS), mathml)
    return unescape(re.sub("<[^>]*>|&ApplyFunction;", "", lowered))


@cache
def _symbols() -> dict[str, str]:
    """Further names of symbols, from scripts/formulas.py."""
    return dict(json.loads(Path(__file__).with_name("symbols.json").read_bytes()))


def _rewritten(tex: str) -> str:
    for pattern, replacement in _REWRITES:
        tex = re.sub(pattern, replacement, tex)
    if numbered := _NUMBERED.match(tex):  # a label may follow the environment
        return f"{numbered[1]}{tex[numbered.end() :]}{numbered[2]}"
    if re.search(r"\\(tag|label)\b", tex):
        return f"\\begin{{equation}}{tex}\n\\end{{equation}}"
    return tex


def _finished(mathml: str) -> Formula:
    if failed := re.match(r'<\w+ class="math-core-error" title="\d+: (.*?)\.?"', mathml):
        return Formula("", unescape(failed[1]))
    if missing := re.search(r'<a href="#([^"]*)">\(\?\?\)', mathml):
        return Formula("", f'\\eqref names no equation "{unescape(missing[1])}"')
    # A link would change the step's address. Chromium does not draw an menclose.
    mathml = re.sub(r'<a href="[^"<>]*">|</a>| id="[^"<>]*"(?=>)', "", mathml)
    mathml = mathml.replace("<menclose notation=", "<mrow class=").replace("</menclose", "</mrow")
    for symbol in filter(lambda symbol: not symbol.isascii(), HUES):  # s is also the score
        mathml = re.sub(f"<mi([^>]*>{symbol}<)", rf'<mi class="{HUES[symbol]}"\1', mathml)
    return Formula("" if re.fullmatch("<math[^>]*></math>", mathml) else mathml)
