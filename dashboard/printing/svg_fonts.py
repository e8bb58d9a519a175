"""Embeds the glyphs of a figure in its SVG file, so that the file looks the same everywhere."""

import base64
import io
from collections import defaultdict

from fontTools import subset
from fontTools.ttLib import TTFont
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font, ttfFontProperty
from matplotlib.text import Text
from matplotlib.textpath import text_to_path

from dashboard.printing.lettering import FONT, has_formula

_LICENCE_NAMES = [13, 14]  # the entries of a font's name table with its licence and the address


def with_fonts(drawing: str, figure: Figure) -> str:
    letters: dict[str, str] = defaultdict(str)  # for each font file
    for text in figure.findobj(Text):
        weight = "bold" if text.get_fontweight() == "bold" else "normal"
        letters[str(findfont(FontProperties(family=[FONT], weight=weight)))] += text.get_text()
        if text.get_parse_math() and not text.get_usetex():
            for line in filter(has_formula, text.get_text().split("\n")):
                formula = text_to_path.mathtext_parser.parse(line, 72, text.get_fontproperties())
                for font, _, code, *_ in formula.glyphs:
                    letters[str(font.fname)] += chr(code)
    faces = "".join(_font_face(file, used) for file, used in letters.items())
    style = f"{faces} text {{ text-rendering: geometricPrecision }}"  # or small type is uneven
    return drawing.replace("<defs>", f"<defs>\n<style>{style}</style>", 1)


def _font_face(path: str, letters: str) -> str:
    options = subset.Options(hinting=False)
    options.name_IDs += _LICENCE_NAMES  # older versions of fontTools drop these
    options.drop_tables += ["FFTM"]  # fontTools would warn that it cannot subset this table
    subsetter, file = subset.Subsetter(options), io.BytesIO()
    subsetter.populate(text=letters)
    with TTFont(path, recalcTimestamp=False) as font:
        subsetter.subset(font)
        font.flavor = "woff"
        font.save(file)
    face = ttfFontProperty(get_font(path))
    source = f"url(data:font/woff;base64,{base64.b64encode(file.getvalue()).decode()})"
    return (
        f"@font-face {{ font-family: '{face.name}'; font-style: {face.style}; "
        f"font-weight: {face.weight}; src: {source} }}"
    )
