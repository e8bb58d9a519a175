"""A figure's text: its fonts, its widths and its line breaks."""

import re
from dataclasses import dataclass
from functools import cache
from typing import Any

from matplotlib.font_manager import FontProperties, findfont, fontManager, get_font
from matplotlib.textpath import text_to_path

from dashboard.rendering.appearance import Appearance
from esn2core import InputError

FONT = "DejaVu Sans"  # comes with Matplotlib, and has every letter and subscript that we write
# The fonts that are built into PDF and PostScript readers have no Greek letters.
EMBEDDED_FONTS: dict[str, Any] = {"pdf.use14corefonts": False, "ps.useafm": False}
_FORMULA = r"(?<!\\)\$.*?(?<!\\)\$"
_PRICES = re.compile(r"^[^$]*(?<!\\)\$\d[^$]*\$\d")  # a formula does not end just before a digit
_KEPT_TOGETHER = re.compile(rf"(?:{_FORMULA}|\S| (?=[=×†])|(?<=[=×]) |(?<=\d,) (?=−?\d))+")


@dataclass(frozen=True)
class Lettering:
    size: float  # in points
    appearance: Appearance
    fonts: tuple[str, ...] = (FONT,)

    @property
    def pixel(self) -> float:
        """The size of a screen pixel in points. Lines can be finer in print than on a screen."""
        return self.size / 18

    @property
    def small(self) -> float:
        return 0.9 * self.size

    def style(self, size: float | None = None) -> dict[str, Any]:
        """Keywords for a Matplotlib text, which must come from `literal` or `authored`."""
        font = {"fontfamily": list(self.fonts), "fontsize": size or self.size}
        return font | {"color": self.appearance["ink"], "parse_math": True, "usetex": False}

    def width(self, text: str, size: float) -> float:
        font = FontProperties(family=list(self.fonts), size=size)
        widths = []
        for line in text.split("\n"):
            formula = has_formula(line)
            shown = line if formula else line.replace(r"\$", "$")
            widths.append(text_to_path.get_text_width_height_descent(shown, font, formula)[0])
        return float(max(widths))

    def wrapped(self, text: str, width: float, size: float) -> str:
        """Wrap the text to `width` points, keeping each symbol on the same line as its value."""
        lines: list[str] = []
        for word in _KEPT_TOGETHER.findall(text):
            if lines and self.width(f"{lines[-1]} {word}", size) <= width:
                lines[-1] += f" {word}"
            else:
                lines.append(word)
        return "\n".join(lines)


def literal(text: str) -> str:
    """Text that Matplotlib prints as it is, such as a name from the data.

    Turning `parse_math` off would also stop a formula that the user later puts in the same label.
    """
    return text.replace("$", r"\$")


def authored(title: str) -> str:
    """An author's title. A pair of dollar signs encloses a formula, unless they mark prices."""
    title = title.replace("\n", " ")
    if not has_formula(title) or _PRICES.search(title):
        return literal(title.replace(r"\$", "$"))
    try:
        text_to_path.mathtext_parser.parse(title)
    except ValueError as error:
        cause = str(error).strip().splitlines()[-1].partition(": ")[2].partition("  (at char")[0]
        raise InputError(
            f"the formula in the title cannot be read: {cause}. Write \\$ for a dollar sign"
        ) from None
    return title


def has_formula(line: str) -> bool:
    dollars = line.count("$") - line.count(r"\$")
    return dollars > 0 and dollars % 2 == 0


def fonts_for(text: str) -> tuple[str, ...]:
    """Our font, then any installed fonts needed for letters that it lacks, such as Chinese."""
    fonts = [FONT]
    missing = {ord(letter) for letter in text if letter.isprintable()} - _letters(FONT)
    for name in sorted({font.name for font in fontManager.ttflist}) if missing else ():
        if not name.startswith("Last Resort") and missing & _letters(name):
            fonts.append(name)
            missing -= _letters(name)
            if not missing:
                break
    return tuple(fonts)


@cache
def _letters(family: str) -> frozenset[int]:
    try:
        return frozenset(get_font(findfont(FontProperties(family=[family]))).get_charmap())
    except (OSError, RuntimeError):  # a font that FreeType cannot scale
        return frozenset()
