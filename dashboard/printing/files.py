"""A Matplotlib figure that saves itself with embedded fonts and with its link."""

import base64
import io
import os
from pathlib import Path
from typing import Any

import matplotlib
from fontTools import subset
from fontTools.ttLib import TTFont
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont
from matplotlib.text import Text

from dashboard.printing.lettering import FONT

_SAVING: Any = {
    "pdf.fonttype": 42,  # TrueType. Journals refuse Matplotlib's usual Type 3.
    "ps.fonttype": 42,
    "pdf.use14corefonts": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "esn2",
    "path.simplify": False,
    "hatch.linewidth": 0.5,
    "savefig.bbox": None,  # the size is the one that was asked for
    "text.usetex": False,
}
_PNG_DPI = 600


class PrintFigure(Figure):
    """A figure that applies `_SAVING` while it is saved, without changing the user's settings."""

    heading = creator = link = ""

    def savefig(self, fname: Any, **options: Any) -> None:
        named = isinstance(fname, str | os.PathLike)
        suffix = Path(fname).suffix[1:] if named else ""
        kind = (options.get("format") or suffix or matplotlib.rcParams["savefig.format"]).lower()
        if metadata := self._metadata(kind):
            options["metadata"] = metadata | (options.get("metadata") or {})
        options.setdefault("dpi", _PNG_DPI)
        with matplotlib.rc_context(_SAVING):
            if kind != "svg" or (named and not suffix):
                super().savefig(fname, **options)
                return
            drawing = io.StringIO()
            options["format"] = "svg"
            super().savefig(drawing, **options)
        text = drawing.getvalue().replace("<defs>", f"<defs>\n<style>{self._fonts()}</style>", 1)
        if named:
            Path(fname).write_text(text, "utf-8")
        else:
            fname.write(text if isinstance(fname, io.TextIOBase) else text.encode())

    def _repr_png_(self) -> bytes:
        """Jupyter shows a figure that pyplot did not make only through this."""
        image = io.BytesIO()
        self.savefig(image, format="png", dpi=150)
        return image.getvalue()

    def _metadata(self, kind: str) -> dict[str, str | None]:
        """The file's metadata. It has no date, so that the same figure gives the same file."""
        link, maker, date = {
            "pdf": ("Subject", "Creator", "CreationDate"),
            "svg": ("Description", "Creator", "Date"),
            "png": ("Description", "Software", "Creation Time"),
        }.get(kind, ("", "", ""))
        if not link:
            return {}
        found = {"Title": self.heading, maker: self.creator, date: None}
        return found | ({link: self.link} if self.link else {})

    def _fonts(self) -> str:
        """CSS that embeds the glyphs in use, so that an SVG file looks the same everywhere."""
        letters: dict[str, str] = {}
        for text in self.findobj(Text):
            weight = "bold" if text.get_fontweight() == "bold" else "normal"
            letters[weight] = letters.get(weight, "") + text.get_text()
        faces = "".join(_font_face(weight, used) for weight, used in letters.items())
        return f"{faces} text {{ text-rendering: geometricPrecision }}"  # or small type is uneven


def _font_face(weight: str, letters: str) -> str:
    font = TTFont(
        str(findfont(FontProperties(family=[FONT], weight=weight))), recalcTimestamp=False
    )
    options = subset.Options(hinting=False)
    options.drop_tables += ["FFTM"]  # fontTools would warn that it cannot subset this table
    subsetter, file = subset.Subsetter(options), io.BytesIO()
    subsetter.populate(text=letters)
    subsetter.subset(font)
    font.flavor = "woff"
    font.save(file)
    font.close()
    source = f"url(data:font/woff;base64,{base64.b64encode(file.getvalue()).decode()})"
    return f"@font-face {{ font-family: '{FONT}'; font-weight: {weight}; src: {source} }}"
