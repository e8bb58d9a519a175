"""Starts a server on loopback for the length of a benchmark."""

import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, NamedTuple

import psutil


class Served(NamedTuple):
    url: str
    process: psutil.Process


@contextmanager
def serving(*arguments: str, log: IO[str] | int = subprocess.DEVNULL) -> Iterator[Served]:
    """Runs `python -m ARGUMENTS` on a free port."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    command = [sys.executable, "-m", *arguments, "--address", "127.0.0.1", "--port", str(port)]
    process = psutil.Popen(command, stdout=log, stderr=log)
    try:
        for _ in range(600):
            with socket.socket() as client:
                if client.connect_ex(("127.0.0.1", port)) == 0:
                    break
            time.sleep(0.1)
        else:
            raise SystemExit(f"{' '.join(command)} did not start")
        yield Served(f"http://localhost:{port}/", process)
    finally:
        for member in [process, *process.children(recursive=True)]:
            member.kill()
