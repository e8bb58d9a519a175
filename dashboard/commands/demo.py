"""`esn2 demo`."""

import argparse
from pathlib import Path
from typing import Any

from dashboard.commands.course import add_size_limit
from dashboard.commands.outputs import checked_output
from dashboard.commands.plot import add_link_option
from dashboard.commands.progress import progress_bar
from dashboard.recording.limits import MAX_PLOTS, READOUT
from dashboard.writing import write_file


def add_to(commands: Any) -> None:
    demo = commands.add_parser("demo", help="write plots with a slider as one file, for a slide")
    demo.add_argument("out", type=Path, metavar="OUT", help="a file ending in .html")
    add_link_option(demo)
    demo.add_argument(
        "--plots",
        nargs="+",
        default=["density"],
        metavar="NAME",
        help=f"up to {MAX_PLOTS} plots or tables, such as density, det-alpha, matrix or atlas. "
        f"Add {READOUT} for the line of numbers (default: density)",
    )
    demo.add_argument(
        "--vary",
        nargs="+",
        required=True,
        metavar="SLIDER",
        help="one slider or two, such as alpha1, tau or correlation",
    )
    add_size_limit(demo)
    demo.set_defaults(run=_demo)


def _demo(options: argparse.Namespace) -> None:
    out = checked_output("The demo", options.out, ("html", "htm"))
    from dashboard.arguments import linked_state
    from dashboard.recording.demo import Demo

    demo = Demo(linked_state(options.link), options.plots, options.vary, options.max_mb)
    with progress_bar("Recording", demo.frame_count, "frames") as advance:
        page = demo.page(advance)
    write_file(out, page)
    print(out)
