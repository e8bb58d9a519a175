"""One visitor's data set, and the jobs that fit it."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple

import param

from dashboard.jobs.polling import PolledJob
from dashboard.jobs.queue import Job
from dashboard.state.data import dataset
from dashboard.state.data.dataset import Dataset
from dashboard.state.data.profiles import Profiles
from dashboard.state.data.requests import FitRequest, Provenance, RunRequest
from dashboard.state.data.results import BestFit
from dashboard.state.data.selection import SELECTION_KEYS, Names, Selection
from dashboard.state.data.upload import File, Upload
from dashboard.state.data.uploading import Uploading, sentence
from dashboard.state.data.work import Notice, Task
from dashboard.state.links import write_link
from dashboard.state.options import NEEDS_TWO, State
from esn2core import Experiment, InputError
from esn2core.examples import EXAMPLES
from esn2core.samples import Table

_FRONTIER_KEYS = ("frontier", "inefficiency")
_SEPARATE_IN_LEARN: tuple[Task, ...] = ("read", "fit", "experiment")


class _Fitted(NamedTuple):
    """What a fit was of, so that choosing the same again brings the fit back."""

    source: File | str  # an upload's file, or an example's name
    selection: Selection
    data: Dataset


@dataclass
class _HiddenResults:
    """Results that are not shown, and their running jobs. See `DataStore.exchange_results`."""

    best_fit: BestFit | None = None
    experiment: Experiment | None = None
    notice: Notice = field(default_factory=Notice)
    run: RunRequest | None = None
    fitting: Dataset | None = None
    fitted: _Fitted | None = None
    made: dict[str, tuple[object, Dataset]] = field(default_factory=dict)
    jobs: dict[Task, PolledJob] = field(default_factory=dict)


class DataStore(Uploading):
    """A visitor's data and results."""

    best_fit: BestFit | None = param.Parameter(None)  # type: ignore[assignment]
    experiment: Experiment | None = param.Parameter(None)  # type: ignore[assignment]
    arrivals = param.Integer(doc="How many profiles have been computed in the background.")

    def __init__(self, state: State) -> None:
        super().__init__()
        self.profiles = Profiles(lambda: self.param.update(arrivals=self.arrivals + 1))
        self._state = state
        self._run: RunRequest | None = None
        self._fitting: Dataset | None = None
        self._fitted: _Fitted | None = None
        self._made: dict[str, tuple[object, Dataset]] = {}  # each source's latest data set
        self._hidden = _HiddenResults()

    @property
    def data(self) -> Dataset:
        """The chosen data set, or an InputError that says what is missing."""
        state = self._state
        if state.source == "upload":
            if data := self.uploaded_data:
                return data
            if upload := self.uploaded_file:
                what = "columns of" if upload.table else "options for"
                raise InputError(f"Choose other {what} {upload.file.name}, or another file.")
            raise InputError(
                "Choose a file with one or two numeric columns: delimited text, a workbook "
                "or a Stata file. It may be compressed with gzip or zip."
            )
        recipe: tuple[Any, ...]
        if state.source == "simulate":
            truth = (state.truth or state.point).dp(state.variables)
            recipe = dataset.simulated, truth, state.n, state.seed
        elif state.source == "farms":
            recipe = dataset.simulated_farms, state.n, state.seed
        else:
            recipe = dataset.example, state.source, self.selection
        if state.source not in self._made or self._made[state.source][0] != recipe:
            self._made[state.source] = recipe, recipe[0](*recipe[1:])
        return self._made[state.source][1]

    @property
    def data_or_problem(self) -> Dataset | str:
        """A card depends on this, since it shows the problem in place of the data."""
        try:
            return self.data
        except InputError as error:
            return str(error)

    @property
    def data_if_any(self) -> Dataset | None:
        return data if isinstance(data := self.data_or_problem, Dataset) else None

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

    @property
    def is_fitting(self) -> bool:
        """Whether a fit of the data that are chosen now is running."""
        return "fit" in self.running and self._fitting is self.data_if_any

    def provenance(self, task: Task) -> Provenance | None:
        """Where the fit or the experiment on the page came from, or None if there is none."""
        if task == "fit" and (best := self.current_fit):
            fitted = FitRequest.of_fit(best)
            return Provenance(fitted.words, fitted != FitRequest.chosen(self._state, best.data))
        if task == "experiment" and self.experiment and self._run:
            return Provenance(self._run.words, self._run != RunRequest.chosen(self._state))
        return None

    def _use(self, upload: Upload) -> None:
        earlier, now, fitted = self.uploaded_data, self.uploaded_file, self._fitted
        follows_a_file = now and self._is_another(upload.file)
        # A fit belongs to one Dataset object, so the same choice must give the same object.
        choice = upload.file, upload.selection
        if upload.data and now and now.data and (now.file, now.selection) == choice:
            upload = replace(upload, data=now.data)
        elif upload.data and fitted and (fitted.source, fitted.selection) == choice:
            upload = replace(upload, data=fitted.data)
        elif fitted and follows_a_file and isinstance(fitted.source, File):
            self._fitted = None  # it would keep the earlier file in memory
        with param.parameterized.batch_call_watchers(self):
            super()._use(upload)
            if follows_a_file:
                self._state.param.update({k: self._state.param[k].default for k in _FRONTIER_KEYS})
            if "fit" in self.running and self._fitting is earlier and earlier is not upload.data:
                self._stop("fit")
                self.tell("The fit was stopped, because its data have changed.")

    @property
    def source_table(self) -> Table | None:
        """The file or the example whose columns the visitor may choose."""
        source = self._state.source
        if source in EXAMPLES:
            return dataset.example_table(source)
        return self.uploaded_file.table if source == "upload" and self.uploaded_file else None

    @property
    def _source(self) -> File | str:
        upload, source = self.uploaded_file, self._state.source
        return upload.file if source == "upload" and upload else source

    @property
    def selection(self) -> Selection:
        """The columns chosen from `source_table`.

        They can be an invalid choice only while no data are in use.
        """
        state = self._state
        if state.source in EXAMPLES:
            return Selection.linked(state.source, {k: getattr(state, k) for k in SELECTION_KEYS})
        assert self.uploaded_file
        return self.uploaded_file.selection

    def choose_covariates(self, names: Names) -> None:
        """Choose covariates. Returning to those of the last fit brings that fit back."""
        fitted = self._fitted
        earlier = fitted.selection if fitted and fitted.source == self._source else self.selection
        self.choose(self.selection.returning_to(earlier, names))

    def choose(self, selection: Selection) -> None:
        """Choose columns. The link records the choice for an example, but not for an upload."""
        source, upload = self._state.source, self.uploaded_file
        if source in EXAMPLES:
            try:
                dataset.example(source, selection)
            except InputError as error:
                self.refuse(f"Not changed: {sentence(str(error))}")
            else:
                self.clear_notice()
                self._state.param.update(selection.link_keys(source))
        elif upload and upload.table:
            chosen = Upload.of(upload.file, upload.table, selection)
            if chosen.data or not upload.data:  # a first valid choice may take several changes
                self._use(chosen)
            else:
                self.refuse(f"Not changed: {sentence(chosen.problem)}")

    def fit(self) -> None:
        try:
            data = self._fitting = self.data
        except InputError as error:
            self.refuse(str(error))
            return

        fitted = _Fitted(self._source, self.selection, data) if self.source_table else None

        def done(result: Any) -> None:
            self._fitted = fitted
            self.best_fit = BestFit(data, *result)

        self._start("fit", FitRequest.chosen(self._state, data).arguments, "Fitting", done)

    def run_experiment(self) -> None:
        if self._state.variables == 1:
            self.refuse(NEEDS_TWO)
            return
        run = RunRequest.chosen(self._state)
        label = f"Fitting {run.repetitions} samples"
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
            arguments = (best.data.plain(), best.plain(), write_link(self._state))
            self._start("report", arguments, "Writing the report", deliver)

    def close(self) -> None:
        super().close()
        self.profiles.close()
        for polled in self._hidden.jobs.values():
            polled.stop()
        self._hidden, self._fitting, self._fitted = _HiddenResults(), None, None
        with param.discard_events(self):
            self.best_fit = None
