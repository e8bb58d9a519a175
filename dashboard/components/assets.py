"""Style sheets and scripts from the package's `assets` folder."""

from functools import cache
from importlib.resources import files


@cache
def asset(*names: str) -> str:
    """The named files, joined: a component's script cannot import a local file."""
    folder = files("dashboard") / "assets"
    return "\n".join((folder / name).read_text(encoding="utf-8") for name in names)
