"""`esn2 serve`."""

import argparse
import os
from collections.abc import Callable
from typing import Any

from dashboard.commands.course import add_lesson_options
from dashboard.commands.outputs import expanded
from dashboard.jobs import ONE_BLAS_THREAD


def _whole(low: int, high: int) -> Callable[[str], int]:
    def read(text: str) -> int:
        if not (text.isdecimal() and low <= int(text) <= high):
            raise argparse.ArgumentTypeError(f"must be a whole number from {low} to {high}")
        return int(text)

    return read


def add_to(commands: Any) -> None:
    serve = commands.add_parser("serve", help="serve the dashboard")
    serve.add_argument("--port", type=_whole(1, 65535), default=5006, help="(default: 5006)")
    serve.add_argument(
        "--address",
        default="127.0.0.1",
        help="the address to listen on; 0.0.0.0 lets other computers connect (default: 127.0.0.1)",
    )
    serve.add_argument("--show", action="store_true", help="open the page in a browser")
    serve.add_argument(
        "--num-procs",
        type=_whole(0, 64),
        default=1,
        help="how many server processes to start; 0 starts one for each core (default: 1)",
    )
    serve.add_argument(
        "--allow-websocket-origin", action="append", default=[], metavar="HOST[:PORT]",
        help="a host name under which visitors may open the page; may be repeated",
    )  # fmt: skip
    add_lesson_options(serve)
    serve.set_defaults(run=_serve)


def _serve(options: argparse.Namespace) -> None:
    for name, value in ONE_BLAS_THREAD.items():  # before anything imports NumPy
        os.environ.setdefault(name, value)
    from dashboard.lessons.catalogue import ONLY_VARIABLE, TITLE_VARIABLE
    from dashboard.lessons.reading import FOLDER_VARIABLE, lesson_files
    from dashboard.server.start import serve
    from esn2core import InputError

    if folder := options.lessons and expanded(options.lessons):
        if not folder.is_dir():
            raise NotADirectoryError(f"--lessons must name a folder, got {options.lessons}")
        os.environ[FOLDER_VARIABLE] = str(folder.resolve())
    if options.only is not None:
        if problems := lesson_files(folder, options.only)[1]:
            raise InputError(" ".join(problems))
        os.environ[ONLY_VARIABLE] = ",".join(options.only)
    if options.title:
        os.environ[TITLE_VARIABLE] = options.title
    serve(
        port=options.port,
        address=options.address,
        show=options.show,
        num_procs=options.num_procs,
        origins=options.allow_websocket_origin,
    )
