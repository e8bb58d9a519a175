"""The commands' progress bar."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def progress_bar(title: str, total: int, unit: str) -> Iterator[Callable[[], object]]:
    """Gives a function that advances the bar. The bar shows only on a terminal."""
    from tqdm import tqdm

    with tqdm(total=total, desc=title, unit=f" {unit}", disable=None) as bar:
        yield bar.update
