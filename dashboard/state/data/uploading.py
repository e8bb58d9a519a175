"""Receiving and reading one visitor's files."""

import weakref
from functools import partial
from typing import Any

import param

from dashboard.jobs.queue import CANCELLED
from dashboard.state.data.dataset import Dataset
from dashboard.state.data.upload import File, Upload
from dashboard.state.data.work import Task, Work
from esn2core.samples import MAX_BYTES, Table

MAX_HELD_BYTES = 4 * MAX_BYTES  # of all the uploads in one server process
_STORES: "weakref.WeakSet[Uploading]" = weakref.WeakSet()


def sentence(message: str) -> str:
    return f"{message.rstrip('.')}."


class Uploading(Work):
    """An upload is kept only here, in memory. It is replaced whole, and never changed."""

    # The file on the page, or the data of a notebook or a script, which come with no file.
    upload: Upload | Dataset | None = param.Parameter(None)  # type: ignore[assignment]
    # A later file that gave no data, and so did not replace `upload`.
    refused: Upload | None = param.Parameter(None)  # type: ignore[assignment]

    def __init__(self) -> None:
        super().__init__()
        self._arriving = 0  # the size of a file that was admitted, until all of it is here
        self._reading: File | None = None  # the file of the running "read" job
        _STORES.add(self)

    @property
    def uploaded_file(self) -> Upload | None:
        return self.upload if isinstance(self.upload, Upload) else None

    @property
    def uploaded_data(self) -> Dataset | None:
        return self.upload.data if isinstance(self.upload, Upload) else self.upload

    @property
    def latest_file(self) -> File | None:
        """The file that is being read, or else the one on the page."""
        return self._reading or (self.uploaded_file.file if self.uploaded_file else None)

    def _refuse_file(self, subject: str, problem: str) -> None:
        kept = f" Still in use: {data.words}." if (data := self.uploaded_data) else ""
        self.refuse(f"{subject} was not loaded: {sentence(problem)}{kept}")

    @property
    def _held_bytes(self) -> int:
        files = [self._reading, *(each.file for each in (self.uploaded_file, self.refused) if each)]
        # A file that is being read again with other options is held only once.
        return self._arriving + sum({id(f.content): len(f.content) for f in files if f}.values())

    def admit(self, name: str, size: int) -> bool:
        """Whether there is room for this upload; if not, the notice says why."""
        self._arriving, self.refused = 0, None
        held = sum(store._held_bytes for store in _STORES if store is not self)
        if size > MAX_BYTES:
            limit = MAX_BYTES / 2**20
            self._refuse_file(
                name, f"it is {size / 2**20:,.1f} MB, and the limit is {limit:.0f} MB"
            )
        elif held + size > MAX_HELD_BYTES:
            self._refuse_file(
                name, "the server has no room for more uploads. Try later, or a smaller file"
            )
        else:
            self._arriving = size
            return True
        return False

    def receive(self, name: str, content: bytes, options: dict[str, Any]) -> None:
        self._arriving, self.refused = 0, None
        self._read(File(name, content, options))

    def read(self, options: dict[str, Any]) -> None:
        """Parse the latest file again."""
        if file := self.latest_file:
            self._read(file._replace(options=options))

    def _read(self, file: File) -> None:
        """Start reading a file. The earlier upload stays whole until that ends."""
        with param.parameterized.batch_call_watchers(self):
            self._reading = file
            self._start("read", (file.content, file.name, file.options), f"Reading {file.name}",
                        partial(self._take_table, file))  # fmt: skip
            if "read" not in self.running:  # the queue is full
                self._reading = None
                self._refuse_file(file.name, self.notice.text)

    def _take_table(self, file: File, table: Table) -> None:
        earlier = self.uploaded_file
        upload = earlier.followed_by(file, table) if earlier else Upload.of(file, table)
        self._take(upload)
        if earlier and earlier.picked and upload.data and not (upload.picked or self.notice.text):
            self.tell("The columns that you picked could not be kept.")

    def _take(self, upload: Upload) -> None:
        """Use what was read, unless a new file with no data would replace data that are in use."""
        if upload.data or not self.uploaded_data or not self._is_another(upload.file):
            self._use(upload)
        else:
            self.refused = upload
            self._refuse_file(upload.words, upload.problem)

    def _is_another(self, file: File) -> bool:
        return not (self.uploaded_file and file.has_content_of(self.uploaded_file.file))

    def open_refused(self) -> None:
        """Give up the data in use, to change the options or the columns of the refused file."""
        if self.refused:
            self._use(self.refused)

    def _use(self, upload: Upload) -> None:
        refused = None if self._is_another(upload.file) else self.refused
        self.param.update(upload=upload, refused=refused)
        self.clear_notice()

    def _ended(self, task: Task, error: str | None) -> None:
        """Keep a file that could not be read, since an option may make it readable."""
        file = self._reading if task == "read" else None
        if file:
            self._reading = None
        if file and error == CANCELLED and self._is_another(file):
            self._refuse_file(file.name, "the reading was cancelled")
        elif error == CANCELLED:
            self.tell(error)
        elif file and error:
            picked = self.uploaded_file.picked if self.uploaded_file else None
            self._take(Upload(file, picked=picked, problem=error))
        else:
            super()._ended(task, error)

    def close(self) -> None:
        """Stop the jobs and free the data, because the page has closed."""
        self.cancel()
        self._arriving, self._reading = 0, None
        with param.discard_events(self):
            self.param.update(upload=None, refused=None)
