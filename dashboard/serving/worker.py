"""The process that does one piece of long work, so that the server never waits for it.

It reads a pickled task from standard input, and writes pickled (kind, value) pairs in reply.
"""

import os
import pickle
import sys
from typing import Any

from esn2core import InputError


def main() -> None:
    if hasattr(os, "nice"):
        os.nice(19)
    replies, sys.stdout = sys.stdout.buffer, sys.stderr

    def reply(kind: str, value: Any) -> None:
        pickle.dump((kind, value), replies)
        replies.flush()

    task = pickle.load(sys.stdin.buffer)
    try:
        reply("result", task(progress=lambda done, total: reply("progress", done / total)))
    except InputError as error:
        reply("refusal", str(error))
    except BrokenPipeError:  # the server has gone
        os._exit(1)


if __name__ == "__main__":
    main()
