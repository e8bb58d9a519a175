"""`esn2 plot`."""

import argparse
from pathlib import Path
from typing import Any

from dashboard.commands.outputs import checked_output
from dashboard.printing.formats import FORMATS


def add_to(commands: Any) -> None:
    plot = commands.add_parser("plot", help="write one of the page's plots as PDF, SVG or PNG")
    plot.add_argument("name", metavar="NAME", help="such as density, det-alpha, matrix or atlas")
    plot.add_argument("out", type=Path, metavar="OUT", help="a file ending in .pdf, .svg or .png")
    add_link_option(plot)
    add_size_options(plot)
    plot.add_argument(
        "--title",
        nargs="?",
        const=True,
        metavar="TEXT",
        help="add a title, which may hold a $formula$; without TEXT, use the title on the page",
    )
    plot.set_defaults(run=_plot)


def add_link_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--link",
        default="",
        help="a link copied from the page, or its query string; put it in quotes",
    )


def add_size_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--size",
        nargs=2,
        type=float,
        metavar=("WIDTH", "HEIGHT"),
        help="in inches (default: 3.3 by 3, or 6.8 by 3 for several panels)",
    )
    parser.add_argument("--font-size", type=float, metavar="POINTS", help="(default: 8)")


def _plot(options: argparse.Namespace) -> None:
    out = checked_output("The figure", options.out, FORMATS)
    from dashboard.figure import figure

    sizes = {"size": options.size, "font_size": options.font_size}
    figure(options.name, link=options.link, title=options.title, **sizes).savefig(out)
    print(out)
