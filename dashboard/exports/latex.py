"""Text, numbers and boxes for pdflatex, which need no package."""

import re
import unicodedata

_SIGNS = {
    **{letter: f"\\{letter}" for letter in "#$%&_{}"},
    **{"–": "--", "—": "---", "“": "``", "”": "''", "’": "'", "\xa0": "~", "…": r"\dots{}"},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"},
    **{"[": "{[}", "*": "{*}", "ß": r"\ss{}", "ø": r"\o{}", "Ø": r"\O{}", "æ": r"\ae{}"},
}
_MATHEMATICS = {
    **{"−": "-", "<": "<", ">": ">", "|": "|", "×": r"\times", "≈": r"{\approx}", "∞": r"\infty"},
    **{"≤": r"\le", "≥": r"\ge", "±": r"\pm", "→": r"\to", "√": r"\surd", "÷": r"\div"},
    **{"Ω": r"\Omega", "Σ": r"\Sigma", "Φ": r"\Phi", "Δ": r"\Delta", "°": r"^\circ", "µ": r"\mu"},
    **{
        letter: "\\" + unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda")
        for letter in "αβγδεζηθικλμνξπρστυφχψω"
    },
}
_ACCENTS = "\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327"  # those of LaTeX's default fonts
_ACCENT_COMMANDS = dict(zip(_ACCENTS, "`'^~\"rvc", strict=True))


def text(words: str) -> str:
    """Plain text. A letter that the default fonts lack is written as its code, such as U+4E2D."""
    pieces = re.findall("[₀-₉ᵤᵥ]+|[⁻⁰¹²³⁴-⁹]+|.", words, re.DOTALL)
    # Neighbouring formulas are joined.
    return re.sub(r"(?<!\\)\$\$", " ", "".join(map(_piece, pieces)))


def _piece(piece: str) -> str:
    plain = unicodedata.normalize("NFKC", piece).replace("−", "-")
    if piece[0] in "₀₁₂₃₄₅₆₇₈₉ᵤᵥ":
        return f"${{}}_{{{plain}}}$"
    if piece[0] in "⁻⁰¹²³⁴⁵⁶⁷⁸⁹":
        return f"${{}}^{{{plain}}}$"
    if piece in _MATHEMATICS:
        return f"${_MATHEMATICS[piece]}$"
    if piece in _SIGNS or piece.isascii():
        return _SIGNS.get(piece, piece if piece.isprintable() else " ")
    letter, *accents = list(unicodedata.normalize("NFD", piece))
    if letter.isascii() and len(accents) == 1 and accents[0] in _ACCENTS:
        return f"\\{_ACCENT_COMMANDS[accents[0]]}{{{letter}}}"
    return f"{{[}}U+{ord(piece):04X}]"


def number(e_notation: str) -> str:
    """A number such as -1.234e-5, for mathematics mode and with the same digits."""
    mantissa, _, exponent = e_notation.partition("e")
    if not exponent:
        return e_notation.replace("inf", r"\infty")
    decimals = len(mantissa.partition(".")[2]) - int(exponent)
    if int(exponent) >= -3 and decimals >= 0:
        return f"{float(e_notation):.{decimals}f}"
    return rf"{mantissa} \times 10^{{{exponent}}}"


def fitted(box: str) -> str:
    """Centred, and shrunk to the line if graphicx is loaded, as it is in Beamer."""
    return (
        "\\begin{center}\\setlength{\\arraycolsep}{2pt}\\setlength{\\tabcolsep}{4pt}"
        "\\ifdefined\\resizebox\\else\\footnotesize\\fi\\sbox0{%\n"
        f"{box}}}%\n"
        "\\ifdim\\wd0>\\linewidth\\ifdefined\\resizebox"
        "\\sbox0{\\resizebox{\\linewidth}{!}{\\usebox0}}\\fi\\fi\n"
        "\\usebox0\\end{center}\n"
    )


def note(words: str) -> str:
    """It has no braces around it, which Beamer would take for a frame's subtitle."""
    return f"\\begingroup\\footnotesize\\noindent {text(words)}\\par\\endgroup\n"
