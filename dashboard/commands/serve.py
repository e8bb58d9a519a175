"""`esn2 serve`."""

import argparse
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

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
    serve.add_argument("--lessons", type=Path, metavar="DIR", help="a folder of your own lessons")
    serve.set_defaults(run=_serve)


def _serve(options: argparse.Namespace) -> None:
    for name, value in ONE_BLAS_THREAD.items():  # before anything imports NumPy
        os.environ.setdefault(name, value)
    from dashboard.lessons.reading import FOLDER_VARIABLE
    from dashboard.server.start import serve

    if options.lessons:
        if not options.lessons.is_dir():
            raise NotADirectoryError(f"--lessons must name a folder, got {options.lessons}")
        os.environ[FOLDER_VARIABLE] = str(options.lessons.resolve())
    serve(
        port=options.port,
        address=options.address,
        show=options.show,
        num_procs=options.num_procs,
        origins=options.allow_websocket_origin,
    )
