"""One visitor's data set, and the long work done on it."""

import weakref
from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields
from functools import partial
from typing import Any, Literal

import param

from dashboard.jobs.polling import PolledJob, Status
from dashboard.jobs.queue import QUEUE, Job
from dashboard.state.data import dataset
from dashboard.state.data.dataset import Dataset
from dashboard.state.data.requests import FitRequest, Provenance, RunRequest
from dashboard.state.data.results import BestFit
from dashboard.state.data.selection import SELECTION_KEYS, Selection
from dashboard.state.data.upload import Preview, reading_words
from dashboard.state.options import State
from esn2core import Experiment, InputError
from esn2core.examples import EXAMPLES
from esn2core.samples import MAX_BYTES, Table

MAX_HELD_BYTES = 4 * MAX_BYTES  # of all the uploads in one server process
_STORES: "weakref.WeakSet[DataStore]" = weakref.WeakSet()

Task = Literal["read", "fit", "experiment", "report"]


@dataclass(frozen=True)
class Notice:
    """Stays until the visitor next asks for something, whatever the running work does."""

    text: str = ""
    problem: bool = False


def _sentence(message: str) -> str:
    return f"{message.rstrip('.')}."


class DataStore(param.Parameterized):
    """A visitor has one job of each task at a time. Uploads live here, in memory, only."""

    running: Mapping[Task, Status] = param.Parameter({})  # type: ignore[assignment]
    notice: Notice = param.Parameter(Notice())  # type: ignore[assignment]
    refusal: str = param.String()  # type: ignore[assignment]  # stays until data are next taken
    preview: Preview | None = param.Parameter(None)  # type: ignore[assignment]
    table: Table | None = param.Parameter(None)  # type: ignore[assignment]
    upload: Dataset | None = param.Parameter(None)  # type: ignore[assignment]
    best_fit: BestFit | None = param.Parameter(None)  # type: ignore[assignment]
    experiment: Experiment | None = param.Parameter(None)  # type: ignore[assignment]

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        self._jobs: dict[Task, PolledJob] = {}
        self._file: tuple[str, bytes] | None = None
        self._reserved = 0
        self._table_name = ""
        self._table_options: tuple[str, ...] = ()
        self._run: RunRequest | None = None
        self._chosen: Selection | None = None  # what the visitor took from this file
        self._fitting: Dataset | None = None
        self._made: dict[str, tuple[object, Dataset]] = {}  # the last of each source
        _STORES.add(self)

    @property
    def data(self) -> Dataset:
        """The chosen data set, or an InputError that says what is missing."""
        state = self._state
        if state.source == "upload":
            if self.upload is None:
                raise InputError(
                    "Choose a file with one or two numeric columns: delimited text, a workbook "
                    "or a Stata file, also in gzip or zip."
                )
            return self.upload
        recipe: tuple[Any, ...]
        if state.source == "simulate":
            recipe = dataset.simulated, state.truth or state.point, state.n, state.seed
        elif state.source == "farms":
            recipe = dataset.simulated_farms, state.n, state.seed
        else:
            recipe = dataset.example, state.source, self.selection
        if state.source not in self._made or self._made[state.source][0] != recipe:
            self._made[state.source] = recipe, recipe[0](*recipe[1:])
        return self._made[state.source][1]

    @property
    def data_if_any(self) -> Dataset | None:
        try:
            return self.data
        except InputError:
            return None

    @property
    def residuals(self) -> Dataset:
        """The rows that a density describes: the fit's residuals, or before it least squares'."""
        return (self.current_fit or self.data).residuals

    @property
    def pair(self) -> Dataset:
        """`residuals`, for the sliders' model."""
        if len(self.data.columns) != 2:
            raise InputError(
                "This needs two columns, like the sliders' model, and these data have one. "
                "Press Fit, which takes one, or choose a second."
            )
        return self.residuals

    @property
    def current_fit(self) -> BestFit | None:
        """The last fit, if it was of the data that are chosen now."""
        return self.best_fit if self.best_fit and self.best_fit.data is self.data_if_any else None

    def provenance(self, task: Task) -> Provenance | None:
        """Of the fit or the experiment that the page shows, if it shows one."""
        if task == "fit" and (best := self.current_fit):
            fitted = FitRequest.behind(best)
            return Provenance(fitted.words, fitted != FitRequest.chosen(self._state, best.data))
        if task == "experiment" and self.experiment and self._run:
            return Provenance(self._run.words, self._run != RunRequest.chosen(self._state))
        return None

    @property
    def has_file(self) -> bool:
        return self._file is not None

    def tell(self, text: str) -> None:
        self.notice = Notice(text)

    def refuse(self, problem: str) -> None:
        self.notice = Notice(problem, problem=True)

    def _refuse_data(self, name: str, problem: str) -> None:
        kept = f" Still in use: {self.upload.words}." if self.upload else ""
        self.param.update(notice=Notice(), refusal=f"{name} was not taken: {problem}{kept}")

    def admit(self, name: str, size: int) -> bool:
        """Whether there is room for this upload; if not, the refusal says why."""
        held = sum(store._reserved for store in _STORES if store is not self)
        if size > MAX_BYTES:
            limit = MAX_BYTES / 2**20
            self._refuse_data(
                name, f"it is {size / 2**20:,.1f} MB, and the limit is {limit:.0f} MB."
            )
        elif held + size > MAX_HELD_BYTES:
            self._refuse_data(
                name, "the server holds as many uploads as it may. Try later, or a smaller file."
            )
        else:
            self._reserved = max(size, len(self._file[1]) if self._file else 0)
            return True
        return False

    def receive(self, name: str, content: bytes, options: dict[str, Any]) -> None:
        self._file, self._reserved, self._chosen = (name, content), len(content), None
        self.read(options)

    def read(self, options: dict[str, Any]) -> None:
        """Parse the uploaded file. If that fails, the data from before stay."""
        if self._file:
            name, content = self._file
            self.param.update(preview=None, refusal="")
            done = partial(self._take_table, name, options)
            self._start("read", (content, name, options), f"Reading {name}", done)

    def _take_table(self, name: str, options: dict[str, Any], table: Table) -> None:
        self.preview = Preview.of(name, table)
        if not table.numeric_columns:
            self._refuse_data(name, "it has no numeric column.")
            return
        if self._chosen and not self._chosen.is_in(table):
            self._chosen = None
        self._table_name, self._table_options = name, reading_words(options)
        self.table = table
        self._take_columns(table, self._chosen)

    @property
    def source_table(self) -> Table | None:
        """The file or the example whose columns the visitor may choose."""
        source = self._state.source
        if source in EXAMPLES:
            return dataset.example_table(source)
        return self.table if source == "upload" else None

    @property
    def selection(self) -> Selection:
        """What is chosen of `source_table`, even if it was refused."""
        state = self._state
        if state.source in EXAMPLES:
            return Selection.linked(state.source, {k: getattr(state, k) for k in SELECTION_KEYS})
        assert self.table is not None
        return self._chosen or Selection(self.table.default_columns)

    def choose(self, selection: Selection) -> None:
        """An example's choice goes in the link. An upload's stays here, with the file."""
        source = self._state.source
        if source in EXAMPLES:
            self._state.param.update(selection.link_keys(source))
        elif self.table:
            self._chosen = selection
            with param.parameterized.batch_call_watchers(self):
                self.param.update(notice=Notice(), refusal="")
                self._take_columns(self.table, selection)

    def _take_columns(self, table: Table, chosen: Selection | None) -> None:
        selection = chosen or Selection(table.default_columns)
        try:
            # Left to itself, the reader adds its note on why it chose these.
            sample = chosen.sample_of(table) if chosen else table.sample()
        except InputError as error:
            self._refuse_data(f"{self._table_name}, with {selection.words},", _sentence(str(error)))
            return
        if self.upload is not None and self._fitting is self.upload:
            self._stop("fit")  # nobody could see its result
        options = self._table_options + selection.options
        self.upload = Dataset(sample, self._table_name, options=options)

    def fit(self) -> None:
        try:
            data = self._fitting = self.data
        except InputError as error:
            self.refuse(str(error))
            return

        def done(result: Any) -> None:
            self.best_fit = BestFit(data, *result)

        self._stop("experiment")
        self._start("fit", FitRequest.chosen(self._state, data).arguments, "Fitting", done)

    def run_experiment(self) -> None:
        run = RunRequest.chosen(self._state)
        label = f"Fitting {run.repetitions} samples"
        self._stop("fit")
        self._start("experiment", run.arguments, label, partial(setattr, self, "experiment"))
        if "experiment" in self.running:
            self._run, self.experiment = run, None

    def write_report(self, deliver: Callable[[str], None]) -> None:
        """Have a worker write the current fit's report, and pass its text to `deliver`."""
        if best := self.current_fit:
            described = tuple(getattr(best.data, field.name) for field in fields(Dataset))
            results = tuple(getattr(best, field.name) for field in fields(BestFit)[1:])
            shown = {key: getattr(self._state, key) for key in ("response", "along")}
            arguments = (described, results, shown)
            self._start("report", arguments, "Writing the report", deliver)

    def cancel(self) -> None:
        for polled in self._jobs.values():
            polled.job.cancel()

    def close(self) -> None:
        """The page has gone: stop its work and let go of its data."""
        self.cancel()
        self._file, self._reserved, self._fitting = None, 0, None
        with param.discard_events(self):
            self.param.update(preview=None, table=None, upload=None, best_fit=None)

    def _start(
        self, task: Task, arguments: tuple[Any, ...], label: str, take: Callable[[Any], None]
    ) -> None:
        """`take` gets the result, and before it each partial one."""
        self._stop(task)
        try:
            job = QUEUE.submit(task, *arguments)
        except InputError as error:
            self.refuse(str(error))
            return
        self._jobs[task] = PolledJob(job, label, partial(self._poll, task, take))
        self.param.update(notice=Notice(), running={**self.running, task: Status(label)})

    def _poll(self, task: Task, take: Callable[[Any], None], job: Job) -> None:
        finished = job.finished.is_set()
        with param.parameterized.batch_call_watchers(self):
            if finished and job.error is None:
                take(job.result)
            elif job.partial is not None:
                take(job.partial)
            if not finished:
                self.running = {**self.running, task: self._jobs[task].status}
                return
            self._stop(task)
            if job.error and task == "read" and self._file:
                self._refuse_data(self._file[0], _sentence(job.error))
            elif job.error:
                self.refuse(job.error)

    def _stop(self, task: Task) -> None:
        if polled := self._jobs.pop(task, None):
            polled.stop()
            self.running = {name: status for name, status in self.running.items() if name != task}
