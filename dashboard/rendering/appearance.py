"""The one palette and type scale, for the page and for the plots."""

from dataclasses import dataclass
from functools import cache

import numpy as np

FONT = '"Segoe UI", "Helvetica Neue", Helvetica, Arial, sans-serif'

# name: (light, dark)
_COLOURS = {
    "paper": ("#f1f3f6", "#10141b"),
    "card": ("#ffffff", "#1a202a"),
    "ink": ("#18212e", "#e9edf3"),
    "muted": ("#505b6b", "#a9b3c1"),
    "rule": ("#ccd2db", "#3b4658"),
    "grid": ("#e9ecf1", "#28303d"),
    "ghost": ("#7d8796", "#8792a3"),
    "accent": ("#1c4f8f", "#8fbff7"),
    "warning": ("#a3221a", "#ffa198"),
    "xi": ("#0b63b6", "#6cb4ff"),
    "Omega": ("#087450", "#4fd1a1"),
    "alpha": ("#b93c0a", "#ff9a62"),
    "tau": ("#8538b3", "#d39bff"),
}
# Okabe and Ito's colours, which stay apart under the common kinds of colour blindness.
SERIES = ("#2b8cd6", "#e69f00", "#009e73", "#cc79a7", "#d55e00")
_RAMPS = {
    "density": (("#e3eefa", "#8fbbe6", "#2f6fb5"), ("#223349", "#35669e", "#8fc3f5")),
    "diverging": (
        ("#2166ac", "#92c5de", "#f7f7f7", "#f4b183", "#c2410c"),
        ("#6cb4ff", "#2f6096", "#252c38", "#96502a", "#ff9a62"),
    ),
    "map": (("#2a1a4f", "#3b528b", "#21918c", "#7ad151", "#fdf3a0"),) * 2,
}


@dataclass(frozen=True)
class Appearance:
    dark: bool = False
    large: bool = False

    def __getitem__(self, name: str) -> str:
        return _COLOURS[name][self.dark]

    def ramp(self, name: str, steps: int) -> tuple[str, ...]:
        return _ramp(name, self.dark, steps)

    @property
    def font_size(self) -> int:
        """The size of body text, in pixels. Every other size is a multiple of it."""
        return 17 if self.large else 14

    def px(self, multiple: float = 1.0) -> str:
        return f"{round(self.font_size * multiple)}px"

    def css_variables(self) -> dict[str, str]:
        return {f"--{name}": self[name] for name in _COLOURS} | {
            "--face": FONT,
            "--type": self.px(),
            "color-scheme": "dark" if self.dark else "light",
        }


@cache
def _ramp(name: str, dark: bool, steps: int) -> tuple[str, ...]:
    stops = np.array([list(bytes.fromhex(colour[1:])) for colour in _RAMPS[name][dark]])
    at, known = np.linspace(0, 1, steps), np.linspace(0, 1, len(stops))
    mixed = np.column_stack([np.interp(at, known, channel) for channel in stops.T])
    return tuple(f"#{colour.tobytes().hex()}" for colour in mixed.astype(np.uint8))
