"""One visitor's data set, and the jobs that read and fit it."""

import weakref
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import param

from dashboard.jobs.polling import PolledJob
from dashboard.jobs.queue import CANCELLED, Job
from dashboard.state.data import dataset
from dashboard.state.data.dataset import Dataset
from dashboard.state.data.requests import FitRequest, Provenance, RunRequest
from dashboard.state.data.results import BestFit
from dashboard.state.data.selection import SELECTION_KEYS, Names, Selection
from dashboard.state.data.upload import File, Preview, Reading
from dashboard.state.data.work import Notice, Task, Work
from dashboard.state.options import State
from esn2core import Experiment, InputError
from esn2core.examples import EXAMPLES
from esn2core.samples import MAX_BYTES, Table

MAX_HELD_BYTES = 4 * MAX_BYTES  # of all the uploads in one server process
_FRONTIER_KEYS = ("frontier", "inefficiency")
_SEPARATE_IN_LEARN: tuple[Task, ...] = ("fit", "experiment")
_STORES: "weakref.WeakSet[DataStore]" = weakref.WeakSet()


def _sentence(message: str) -> str:
    return f"{message.rstrip('.')}."


@dataclass
class _HiddenResults:
    """Results that are not shown, and their running jobs. See `DataStore.exchange_results`."""

    best_fit: BestFit | None = None
    experiment: Experiment | None = None
    notice: Notice = field(default_factory=Notice)
    run: RunRequest | None = None
    fitting: Dataset | None = None
    fitted: tuple[Table, Selection, Dataset] | None = None
    made: dict[str, tuple[object, Dataset]] = field(default_factory=dict)
    jobs: dict[Task, PolledJob] = field(default_factory=dict)


class DataStore(Work):
    """A visitor's data and results. An upload is kept only here, in memory."""

    # Why data were refused. It stays until other data are accepted.
    refusal: str = param.String()  # type: ignore[assignment]
    preview: Preview | None = param.Parameter(None)  # type: ignore[assignment]
    file: File | None = param.Parameter(None)  # type: ignore[assignment]  # the last one sent
    reading: Reading | None = param.Parameter(None)  # type: ignore[assignment]  # the one in use
    # A file that was read, but whose first choice of columns was refused.
    offered: Reading | None = param.Parameter(None)  # type: ignore[assignment]
    upload: Dataset | None = param.Parameter(None)  # type: ignore[assignment]
    best_fit: BestFit | None = param.Parameter(None)  # type: ignore[assignment]
    experiment: Experiment | None = param.Parameter(None)  # type: ignore[assignment]

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        self._is_new = False  # whether `file` has not yet been accepted
        self._before_reading: tuple[File | None, bool, Preview | None] | None = None
        self._reserved = 0
        self._run: RunRequest | None = None
        self._chosen: Selection | None = None  # the columns that the visitor chose from this file
        self._fitting: Dataset | None = None
        # What `best_fit` was fitted to.
        self._fitted: tuple[Table, Selection, Dataset] | None = None
        self._made: dict[str, tuple[object, Dataset]] = {}  # each source's latest data set
        self._hidden = _HiddenResults()
        _STORES.add(self)

    @property
    def data(self) -> Dataset:
        """The chosen data set, or an InputError that says what is missing."""
        state = self._state
        if state.source == "upload":
            if self.upload is None and self.reading:
                raise InputError(f"Choose other columns of {self.reading.name}.")
            if self.upload is None:
                raise InputError(
                    "Choose a file with one or two numeric columns: delimited text, a workbook "
                    "or a Stata file. It may be compressed with gzip or zip."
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
        """The residuals of the current fit, or of least squares if there is no fit yet."""
        return (self.current_fit or self.data).residuals

    @property
    def pair(self) -> Dataset:
        """Like `residuals`, but it must have two columns, as the sliders' distribution does."""
        if len(self.data.columns) != 2:
            raise InputError(
                "This needs two columns, and these data have one. "
                "Choose a second column, or press Fit, which works with one."
            )
        return self.residuals

    @property
    def current_fit(self) -> BestFit | None:
        """The last fit, if it was of the data that are chosen now."""
        return self.best_fit if self.best_fit and self.best_fit.data is self.data_if_any else None

    def provenance(self, task: Task) -> Provenance | None:
        """Where the fit or the experiment on the page came from, or None if there is none."""
        if task == "fit" and (best := self.current_fit):
            fitted = FitRequest.of_fit(best)
            return Provenance(fitted.words, fitted != FitRequest.chosen(self._state, best.data))
        if task == "experiment" and self.experiment and self._run:
            return Provenance(self._run.words, self._run != RunRequest.chosen(self._state))
        return None

    def _refuse_data(self, name: str, problem: str) -> None:
        self.param.update(notice=Notice(), refusal=f"{name} was not loaded: {problem}")

    @property
    def refusal_words(self) -> str:
        kept = f" Still in use: {self.upload.words}." if self.upload else ""
        return self.refusal and self.refusal + kept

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
                name, "the server has no room for more uploads. Try later, or a smaller file."
            )
        else:
            self._reserved = max(size, len(self.file.content) if self.file else 0)
            return True
        return False

    def receive(self, name: str, content: bytes, options: dict[str, Any]) -> None:
        self._read(File(name, content, options), is_new=True)

    def read(self, options: dict[str, Any]) -> None:
        """Parse the last file again."""
        if self.file:
            self._read(self.file._replace(options=options), is_new=self._is_new)

    def _read(self, file: File, *, is_new: bool) -> None:
        """Start reading a file. Until that succeeds, the earlier data and columns stay in use."""
        if "read" not in self.running:
            self._before_reading = self.file, self._is_new, self.preview
        self._is_new, self._reserved = is_new, len(file.content)
        self.param.update(file=file, preview=None, refusal="", offered=None)
        arguments = file.content, file.name, file.options
        self._start("read", arguments, f"Reading {file.name}", partial(self._take_table, file))

    def _take_table(self, file: File, table: Table) -> None:
        self.preview = Preview.of(file.name, table)
        reading = Reading(file.name, table, file.options)
        same = not self._is_new and self._chosen and self._chosen.is_in(table)
        if not self._take(reading, self._chosen if same else None):
            self.offered = reading
            if self.upload is None:
                self.take_offered()

    def take_offered(self) -> None:
        """Give up the data in use, to choose among the columns of the file that was refused."""
        if self.offered:
            refusal = self.refusal
            self._use(self.offered, None, None)
            self.refusal = refusal

    def _take(self, reading: Reading, chosen: Selection | None) -> bool:
        selection = chosen or Selection(reading.table.default_columns)
        try:
            was_fitted = self._fitted and self._fitted[:2] == (reading.table, selection)
            data = self._fitted[2] if self._fitted and was_fitted else reading.dataset(chosen)
        except InputError as error:
            self._refuse_data(f"{reading.name}, with {selection.words},", _sentence(str(error)))
            return False
        self._use(reading, chosen, data)
        return True

    def _use(self, reading: Reading, chosen: Selection | None, data: Dataset | None) -> None:
        if self.upload is not None and self._fitting is self.upload:
            self._stop("fit")  # nobody could see its result
        is_another = reading is not self.reading and self._is_new
        follows_a_file, self._chosen = is_another and self.reading is not None, chosen
        self._is_new &= not is_another
        self.param.update(reading=reading, upload=data, offered=None, refusal="", notice=Notice())
        if follows_a_file:
            self._state.param.update({k: self._state.param[k].default for k in _FRONTIER_KEYS})

    @property
    def source_table(self) -> Table | None:
        """The file or the example whose columns the visitor may choose."""
        source = self._state.source
        if source in EXAMPLES:
            return dataset.example_table(source)
        return self.reading.table if source == "upload" and self.reading else None

    @property
    def selection(self) -> Selection:
        """The columns chosen from `source_table`.

        They can be an invalid choice only while no data are in use.
        """
        state = self._state
        if state.source in EXAMPLES:
            return Selection.linked(state.source, {k: getattr(state, k) for k in SELECTION_KEYS})
        assert self.reading is not None
        return self._chosen or Selection(self.reading.table.default_columns)

    def choose_covariates(self, names: Names) -> None:
        """Choose covariates. Returning to those of the last fit brings that fit back."""
        fitted = self._fitted if self._fitted and self._fitted[0] is self.source_table else None
        self.choose(self.selection.returning_to(fitted[1] if fitted else self.selection, names))

    def choose(self, selection: Selection) -> None:
        """Choose columns. The link records the choice for an example, but not for an upload."""
        source = self._state.source
        if source in EXAMPLES:
            try:
                dataset.example(source, selection)
            except InputError as error:
                self.refuse(f"Not changed. {_sentence(str(error))}")
            else:
                self.notice = Notice()
                self._state.param.update(selection.link_keys(source))
        elif self.reading:
            with param.parameterized.batch_call_watchers(self):
                if not self._take(self.reading, selection) and self.upload is None:
                    self._chosen = selection  # a valid choice may take several changes

    def fit(self) -> None:
        try:
            data = self._fitting = self.data
        except InputError as error:
            self.refuse(str(error))
            return

        table = self.source_table
        fitted = (table, self.selection, data) if table else None

        def done(result: Any) -> None:
            self._fitted = fitted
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

    def exchange_results(self) -> None:
        """Swap the shown fit and experiment with the hidden ones, as Learn keeps its own results.

        No watcher is called, because the view is changing and is about to be drawn.
        """
        back = self._hidden
        jobs = {task: self._jobs.pop(task) for task in _SEPARATE_IN_LEARN if task in self._jobs}
        self._hidden = _HiddenResults(
            self.best_fit, self.experiment, self.notice,
            self._run, self._fitting, self._fitted, self._made, jobs,
        )  # fmt: skip
        self._run, self._fitting, self._fitted = back.run, back.fitting, back.fitted
        self._made = back.made
        self._jobs |= back.jobs
        running = {task: polled.status for task, polled in self._jobs.items()}
        with param.discard_events(self):
            self.param.update(
                best_fit=back.best_fit, experiment=back.experiment, notice=back.notice,
                running=running,
            )  # fmt: skip

    def _poll(self, task: Task, take: Callable[[Any], None], job: Job) -> None:
        """Skip a hidden job. It keeps running, and gives its result once it is swapped back."""
        if task in self._jobs and self._jobs[task].job is job:
            super()._poll(task, take, job)

    def write_report(self, deliver: Callable[[str], None]) -> None:
        """Have a worker write the current fit's report, and pass its text to `deliver`."""
        if best := self.current_fit:
            shown = {key: getattr(self._state, key) for key in ("response", "along")}
            arguments = (best.data.plain(), best.plain(), shown)
            self._start("report", arguments, "Writing the report", deliver)

    def close(self) -> None:
        """Stop the jobs and free the data, because the page has closed."""
        self.cancel()
        for polled in self._hidden.jobs.values():
            polled.stop()
        self._hidden = _HiddenResults()
        self._reserved, self._fitting, self._fitted, self._before_reading = 0, None, None, None
        with param.discard_events(self):
            held = ("file", "preview", "reading", "offered", "upload", "best_fit")
            self.param.update(dict.fromkeys(held))

    def _ended(self, task: Task, error: str | None) -> None:
        """Keep a refused file, since an option may make it readable. Discard a cancelled file."""
        if task != "read":
            super()._ended(task, error)
            return
        before, self._before_reading = self._before_reading, None
        if error and self.file:
            self._refuse_data(self.file.name, _sentence(error))
        if error == CANCELLED and before:
            file, self._is_new, preview = before
            self._reserved = len(file.content) if file else 0
            self.param.update(file=file, preview=preview)
