"""One visitor's data set, and the long work done on it."""

import weakref
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import panel as pn
import param

from dashboard.serving import tasks
from dashboard.serving.jobs import QUEUE, Job
from dashboard.state import dataset
from dashboard.state.dataset import Dataset
from dashboard.state.options import State
from dashboard.state.point import Point
from esn2core import Analysis, Experiment, InputError, sampling_experiment
from esn2core.page import MAX_BYTES, GoodnessOfFit, Table

MAX_HELD_BYTES = 4 * MAX_BYTES  # of all the uploads in one server process
_POLL_MS = 200
_STORES: "weakref.WeakSet[DataStore]" = weakref.WeakSet()


@dataclass(frozen=True, eq=False)
class Findings:
    data: Dataset
    analysis: Analysis
    goodness: GoodnessOfFit

    @property
    def estimate(self) -> Point:
        return Point(*self.analysis.fit.dp.tolist())


@dataclass(frozen=True)
class Status:
    text: str = ""
    progress: float | None = None  # None unless work is under way
    problem: bool = False


def default_columns(table: Table) -> tuple[str, ...]:
    """The two columns of an upload that the page starts with."""
    return table.default_columns if len(table.default_columns) == 2 else table.numeric_columns[:2]


class DataStore(param.Parameterized):
    """A visitor has one job at a time. Uploads live here, in memory, and nowhere else."""

    status: Status = param.Parameter(Status())  # type: ignore[assignment]
    table: Table | None = param.Parameter(None)  # type: ignore[assignment]
    upload: Dataset | None = param.Parameter(None)  # type: ignore[assignment]
    findings: Findings | None = param.Parameter(None)  # type: ignore[assignment]
    experiment: Experiment | None = param.Parameter(None)  # type: ignore[assignment]

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        self._document = pn.state.curdoc
        self._job: Job | None = None
        self._timer: Any = None
        self._file: tuple[str, bytes] | None = None
        self._reserved = 0
        self._simulation: tuple[object, Dataset] | None = None
        _STORES.add(self)

    @property
    def data(self) -> Dataset:
        """The chosen data set, or an InputError that says what is missing."""
        state = self._state
        if state.source == "upload":
            if self.upload is None:
                raise InputError("Choose a file with two numeric columns.")
            return self.upload
        if state.source != "simulate":
            return dataset.example(state.source)
        recipe = (state.truth or state.point, state.n, state.seed)
        if self._simulation is None or self._simulation[0] != recipe:
            self._simulation = recipe, dataset.simulated(*recipe)
        return self._simulation[1]

    @property
    def data_if_any(self) -> Dataset | None:
        return None if self._state.source == "upload" and self.upload is None else self.data

    @property
    def current_findings(self) -> Findings | None:
        """The last fit, if it was of the data that are chosen now."""
        return self.findings if self.findings and self.findings.data is self.data_if_any else None

    def refuse(self, problem: str) -> None:
        self.status = Status(problem, problem=True)

    def admit(self, name: str, size: int) -> bool:
        """Whether there is room for this upload; if not, the status says why."""
        held = sum(store._reserved for store in _STORES if store is not self)
        if size > MAX_BYTES:
            limit = MAX_BYTES / 2**20
            self.refuse(f"{name} is {size / 2**20:,.1f} MB, and the limit is {limit:.0f} MB.")
        elif held + size > MAX_HELD_BYTES:
            self.refuse("The server holds as many uploads as it may. Try later, or a smaller file.")
        else:
            self._reserved = max(size, len(self._file[1]) if self._file else 0)
            return True
        return False

    def receive(self, name: str, content: bytes, options: dict[str, Any]) -> None:
        self._file, self._reserved = (name, content), len(content)
        self.read(options)

    def read(self, options: dict[str, Any]) -> None:
        """Parse the uploaded file. If that fails, the data from before stay."""
        if self._file:
            name, content = self._file
            self._start(f"Reading {name}", partial(tasks.read, content, name, options), self._read)

    def _read(self, table: Table) -> None:
        if len(table.numeric_columns) < 2:
            self.refuse("The page needs two numeric columns. The command “esn2 fit” takes one.")
            return
        self.table = table
        columns = default_columns(table)
        # Given None, the reader adds its note on why it chose these.
        self.choose_columns(None if columns == table.default_columns else columns)

    def choose_columns(self, columns: tuple[str, ...] | None) -> None:
        assert self.table is not None
        try:
            self.param.update(upload=Dataset.of(self.table.sample(columns)), status=Status())
        except InputError as error:
            self.refuse(str(error))

    def fit(self) -> None:
        state = self._state
        try:
            data = self.data
        except InputError as error:
            self.refuse(str(error))
            return
        tau = state.point.tau if state.fit_tau == "held" else None
        task = partial(tasks.fit, data.values, tau, state.penalty != "none")
        self._start(
            "Fitting", task, lambda found: setattr(self, "findings", Findings(data, *found))
        )

    def run_experiment(self) -> None:
        state = self._state
        task = partial(
            sampling_experiment, tuple(state.point), state.n, state.repetitions,
            tau_known=state.fit_tau == "held", penalised=state.penalty != "none",
            random_state=state.seed,
        )  # fmt: skip
        label = f"Fitting {state.repetitions} samples"
        self._start(label, task, partial(setattr, self, "experiment"))

    def cancel(self) -> None:
        if self._job:
            self._job.cancel()

    def close(self) -> None:
        """The page has gone: stop its work and let go of its data."""
        self.cancel()
        self._file, self._reserved = None, 0
        with param.discard_events(self):
            self.param.update(table=None, upload=None, findings=None)

    def _start(self, label: str, task: Callable[..., Any], done: Callable[[Any], None]) -> None:
        self.cancel()
        self._stop_polling()
        try:
            job = self._job = QUEUE.submit(task)
        except InputError as error:
            self.refuse(str(error))
            return
        self.status = Status(label, 0.0)
        poll: Any = partial(self._poll, job, label, done)
        self._timer = pn.state.add_periodic_callback(poll, _POLL_MS)

    async def _poll(self, job: Job, label: str, done: Callable[[Any], None]) -> None:
        """A coroutine, because Panel would run a plain function in its thread pool."""
        if self._disconnected():
            job.cancel()
        if not job.finished.is_set():
            waiting = f"Waiting: the server is busy with {QUEUE.ahead_of(job)} earlier jobs"
            self.status = Status(label if job.running else waiting, round(job.progress, 2))
            return
        self._stop_polling()
        self._job = None
        if job.error is None:
            self.status = Status()
            done(job.result)
        else:
            self.refuse(job.error)

    def _stop_polling(self) -> None:
        if self._timer:
            self._timer.stop()
        self._timer = None

    def _disconnected(self) -> bool:
        context: Any = self._document and self._document.session_context
        return bool(context) and context.session.connection_count == 0
