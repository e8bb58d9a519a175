"""The public plotting interface: `esn2.figure` draws for print, and `esn2.notebook` for Jupyter.

The mathematics is in `esn2core`.
"""

from importlib.metadata import version
from typing import TYPE_CHECKING, Any

from esn2._loading import import_ours

__all__ = ["figure"]
__version__ = version("esn2")

if TYPE_CHECKING:
    from dashboard.figure import figure
else:

    def __getattr__(name: str) -> Any:
        """Matplotlib loads only when `figure` is first asked for."""
        if name != "figure":
            raise AttributeError(f"module 'esn2' has no attribute {name!r}")
        return globals().setdefault(name, import_ours("figure").figure)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
