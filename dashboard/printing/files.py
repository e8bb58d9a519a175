"""A Matplotlib figure that saves itself with embedded fonts and with its link."""

import io
import os
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure

from dashboard.printing.lettering import EMBEDDED_FONTS
from dashboard.printing.memory import room_for_bitmap
from dashboard.printing.private import local_settings
from dashboard.printing.svg_fonts import with_fonts
from dashboard.writing import write_file

# Threads take turns: Matplotlib shares one parser of formulas, and alters a figure as it saves it.
DRAWING = threading.RLock()
_SAVING = EMBEDDED_FONTS | {
    "pdf.fonttype": 42,  # TrueType. Journals refuse Matplotlib's usual Type 3.
    "ps.fonttype": 42,
    "svg.fonttype": "none",
    "svg.hashsalt": "esn2",
    "path.simplify": False,
    "hatch.linewidth": 0.5,
    "savefig.bbox": None,  # the size is the one that was asked for
    "text.usetex": False,
}
_PNG_DPI = 600
_VECTOR_FORMATS = ("pdf", "svg", "svgz", "ps", "eps", "pgf")


class PrintFigure(Figure):
    """A figure that applies `_SAVING` while it is saved, without changing the user's settings."""

    heading = creator = link = ""

    def savefig(self, fname: Any, **options: Any) -> None:
        path = Path(fname) if isinstance(fname, str | os.PathLike) else None
        given = options.pop("format", None) or (path and path.suffix[1:])
        kind = (given or matplotlib.rcParams["savefig.format"]).lower()
        if path is None:
            self._save(fname, kind, options)
            return
        file = io.BytesIO()
        self._save(file, kind, options)
        # Like Matplotlib, complete a name that says nothing of the format.
        write_file(path if given else Path(f"{str(path).rstrip('.')}.{kind}"), file.getvalue())

    def _save(self, file: Any, kind: str, options: dict[str, Any]) -> None:
        if metadata := self._metadata(kind):
            options["metadata"] = metadata | (options.get("metadata") or {})
        dpi = options.setdefault("dpi", _PNG_DPI) or matplotlib.rcParams["savefig.dpi"]
        settings = _SAVING
        if isinstance(file, PdfPages):
            # Its fonts are embedded when it closes, so the page must use the user's font type.
            # Matplotlib 3.11 also reads ps.fonttype for a PDF, and fails if that is larger.
            font_type = matplotlib.rcParams["pdf.fonttype"]
            settings = _SAVING | {"pdf.fonttype": font_type, "ps.fonttype": font_type}
        with DRAWING, local_settings(settings), self._layout_restored(), ExitStack() as checks:
            if kind not in _VECTOR_FORMATS:
                dots = self.dpi if dpi == "figure" else dpi
                checks.enter_context(room_for_bitmap(tuple(self.get_size_inches()), dots))
            if kind != "svg":
                super().savefig(file, format=kind, **options)
                return
            drawing = io.StringIO()
            super().savefig(drawing, format=kind, **options)
            text = with_fonts(drawing.getvalue(), self)
        file.write(text if isinstance(file, io.TextIOBase) else text.encode())

    @contextmanager
    def _layout_restored(self) -> Iterator[None]:
        """Each layout starts from the last, so a file would depend on those saved before it."""
        before = [
            (ax, ax.get_position(original=True), ax.get_in_layout(), ax.viewLim.frozen())
            for ax in self.axes
        ]
        try:
            yield
        finally:
            for ax, position, in_layout, limits in before:
                ax.set_position(position)
                ax.set_in_layout(in_layout)
                ax.viewLim.set_points(limits.get_points())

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
