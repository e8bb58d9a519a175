"""A figure's text: its fonts, its widths and its line breaks."""

import re
from dataclasses import dataclass
from functools import cache
from typing import Any

from matplotlib.font_manager import FontProperties, findfont, fontManager, get_font
from matplotlib.textpath import text_to_path

from dashboard.rendering.appearance import Appearance

FONT = "DejaVu Sans"  # comes with Matplotlib, and has every letter and subscript that we write
_KEPT_TOGETHER = re.compile(r"(?:\S| (?=[=×†])|(?<=[=×]) |(?<=\d,) (?=−?\d))+")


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
        """Keywords for a Matplotlib text. It may be a user's, so it is never parsed as TeX."""
        font = {"fontfamily": list(self.fonts), "fontsize": size or self.size}
        return font | {"color": self.appearance["ink"], "parse_math": False, "usetex": False}

    def width(self, text: str, size: float) -> float:
        font = FontProperties(family=list(self.fonts), size=size)
        return max(
            float(text_to_path.get_text_width_height_descent(line, font, ismath=False)[0])
            for line in text.split("\n")
        )

    def wrapped(self, text: str, width: float, size: float) -> str:
        """Wrap the text to `width` points, keeping each symbol on the same line as its value."""
        lines: list[str] = []
        for word in _KEPT_TOGETHER.findall(text):
            if lines and self.width(f"{lines[-1]} {word}", size) <= width:
                lines[-1] += f" {word}"
            else:
                lines.append(word)
        return "\n".join(lines)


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
