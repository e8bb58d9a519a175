"""`esn2 figures`."""

import argparse
from pathlib import Path
from typing import Any

from dashboard.commands.outputs import checked_folder
from dashboard.commands.plot import add_size_options
from dashboard.commands.progress import progress_bar
from dashboard.printing.formats import FORMATS


def add_to(commands: Any) -> None:
    figures = commands.add_parser("figures", help="write the paper's 16 figures")
    figures.add_argument("folder", type=Path, metavar="DIR", help="the folder to write to")
    figures.add_argument(
        "--format",
        choices=("html", *FORMATS),
        default="html",
        help="html (the default) writes one page and CSV files; the others write a file per figure",
    )
    add_size_options(figures)
    figures.set_defaults(run=_figures)


def _figures(options: argparse.Namespace) -> None:
    if options.format != "html":
        _for_print(options)
        return
    from dashboard.paper.figures import FIGURES
    from dashboard.paper.offline import FILES, write_figures
    from esn2core import InputError

    if options.size or options.font_size:
        raise InputError(f"--size and --font-size need --format to be one of {', '.join(FORMATS)}")
    folder = checked_folder("The figures", options.folder, FILES)
    with progress_bar("Drawing", len(FIGURES), "figures") as advance:
        page = write_figures(folder, advance)
    print(page)


def _for_print(options: argparse.Namespace) -> None:
    from dashboard.figure import figure
    from dashboard.paper.figures import FIGURES

    files = {number: f"figure-{number:02}.{options.format}" for number in FIGURES}
    folder = checked_folder("The figures", options.folder, files.values())
    sizes = {"size": options.size, "font_size": options.font_size}
    with progress_bar("Drawing", len(files), "figures") as advance:
        for number, file in files.items():
            drawn = figure("figure", view="paper", figure=number, **sizes)
            folder.mkdir(parents=True, exist_ok=True)  # late, so that a refused size leaves nothing
            drawn.savefig(folder / file)
            advance()
    print(folder)
