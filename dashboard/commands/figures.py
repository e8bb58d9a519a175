"""`esn2 figures`."""

import argparse
from pathlib import Path
from typing import Any

from dashboard.commands.plot import add_size_options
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
    from dashboard.paper.offline import write_figures
    from esn2core import InputError

    if options.size or options.font_size:
        raise InputError(f"--size and --font-size need --format to be one of {', '.join(FORMATS)}")
    print(write_figures(options.folder))


def _for_print(options: argparse.Namespace) -> None:
    from tqdm import tqdm

    from dashboard.figure import figure
    from dashboard.paper.figures import FIGURES

    options.folder.mkdir(parents=True, exist_ok=True)
    sizes = {"size": options.size, "font_size": options.font_size}
    for number in tqdm(FIGURES, desc="Figures", unit="figure"):
        drawn = figure("figure", view="paper", figure=number, **sizes)
        drawn.savefig(options.folder / f"figure-{number:02}.{options.format}")
    print(options.folder)
