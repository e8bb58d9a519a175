"""The plots and the whole page inside Jupyter. It works even if the user has a `dashboard.py`."""

from typing import TYPE_CHECKING

from esn2._loading import import_ours

__all__ = ["app", "plot"]

if TYPE_CHECKING:
    from dashboard.notebook import app, plot
else:
    _notebook = import_ours("notebook")
    app, plot = _notebook.app, _notebook.plot
