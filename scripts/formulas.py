"""Makes the two files that lessons' formulas need: further names of symbols, and a font.

python -m scripts.formulas LATINMODERN-MATH.OTF

Debian's fonts-lmodern has that font. Writing it needs the package brotli.
"""

import json
import re
import sys
import unicodedata
from pathlib import Path

from fontTools import subset
from fontTools.ttLib import TTFont
from latex2mathml.symbols_parser import parse_symbols
from math_core import LatexError, LatexToMathML

DASHBOARD = Path(__file__).parents[1] / "dashboard"
# Latin, Greek, accents, punctuation, letter-like symbols, arrows, operators and brackets; then the
# bold, italic, script, Fraktur and double-struck letters, bold and italic Greek, and bold digits.
LETTERS = "20-7E,A0-FF,2C6-36F,391-3F5,2010-2064,20D0-20EF,2100-22FF,2308-230B,239B-23E1,25A0-25CF"
LETTERS += ",27C2-27FF,2A00-2A06,1D400-1D4CF,1D504-1D56B,1D5A0-1D5D3,1D6A8-1D755,1D7CE-1D7E1"


def is_unknown(command: str) -> bool:
    converter = LatexToMathML(allow_unreliable_rendering=True, fancy_error=False)
    try:
        converter.convert_with_local_state(f"{command}{{a}}{{b}}", displaystyle=False)
    except LatexError as error:
        return "Unknown command" in str(error)
    return False


def write_symbols() -> None:
    """The names that esn2 0.4 knew and that math-core lacks, with their Unicode characters."""
    letters = {name: chr(int(code, 16)) for name, code in parse_symbols().items()}
    symbols = {
        name[1:]: f"\\{letter}" if letter in "#$%&_{}" else letter
        for name, letter in sorted(letters.items())
        if re.fullmatch(r"\\[a-zA-Z]+", name)
        and is_unknown(name)
        and unicodedata.category(letter)[0] != "M"  # an accent was never placed on its letter
        and letter not in "^~\\"
    }
    text = json.dumps(symbols, ensure_ascii=False, separators=(",", ":"))
    (DASHBOARD / "lessons" / "symbols.json").write_text(f"{text}\n", encoding="utf-8")


def write_font(source: str) -> None:
    subsetter = subset.Subsetter(subset.Options(hinting=False, layout_features=[], name_IDs=[0]))
    subsetter.populate(unicodes=subset.parse_unicodes(LETTERS))
    with TTFont(source, recalcTimestamp=False) as font:
        # A prime stands in a superscript, so it needs the font's larger form for scripts.
        glyphs = font.getBestCmap()
        primes = {code: f"{glyphs[code]}.st" for code in (0x2032, 0x2033, 0x2034)}
        for table in font["cmap"].tables:
            table.cmap |= primes if table.isUnicode() else {}
        subsetter.subset(font)
        font["name"].setName("esn2 math", 1, 3, 1, 0x409)  # its licence asks for a new name
        font.flavor = "woff2"
        font.save(DASHBOARD / "assets" / "math.woff2")


if __name__ == "__main__":
    write_symbols()
    write_font(sys.argv[1])
