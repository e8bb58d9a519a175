"""`esn2 figures`."""

import argparse
from pathlib import Path
from typing import Any


def add_to(commands: Any) -> None:
    figures = commands.add_parser("figures", help="write the paper's 16 figures as HTML and CSV")
    figures.add_argument("folder", type=Path, metavar="DIR")
    figures.set_defaults(run=_figures)


def _figures(options: argparse.Namespace) -> None:
    from dashboard.paper.offline import write_figures

    print(write_figures(options.folder))
