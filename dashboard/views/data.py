"""The Data tab."""

from collections.abc import Callable
from functools import partial
from typing import Any

from dashboard.cards.card import new_card
from dashboard.cards.jobs import provenance_html, status_html
from dashboard.components import html
from dashboard.components.layout import Group, Switcher, add_sheets, box, markup, toggle_class
from dashboard.components.sliders.wording import entry_text
from dashboard.components.source import SourceControls
from dashboard.components.visit import Visit
from dashboard.components.widgets import Entry, button, option_entry, segments, select
from dashboard.contents.registry import FIT_CONTENTS
from dashboard.exports.analysis import analysis_json
from dashboard.exports.frontier import efficiencies_csv, has_rows
from dashboard.notation import read_number
from dashboard.state.data.selection import SELECTION_KEYS
from dashboard.state.point import Point
from dashboard.views.defaults import normal_point
from esn2core import InputError

_IGNORES_KNOWN = "A fit ignores the parameters ticked as known. To hold τ, choose “τ held”."
_EARLIER_FILE = "These are the data from before your last upload."
# Changing one of these is a new request, which ends the notice about an earlier one.
_REQUEST_KEYS = [
    "data_part", "source", "n", "seed", "repetitions", "fit_tau", "penalty", "frontier",
    "inefficiency", *SELECTION_KEYS,
]  # fmt: skip


def _grid(visit: Visit, css: str, *keys: str) -> Group:
    grid = Group(f"grid {css}", *(new_card(key, visit) for key in keys))
    add_sheets(grid.layout, "data.css")
    return grid


class _Results(Switcher):
    def __init__(self, visit: Visit) -> None:
        self._store = visit.store
        builders = {kind.key: partial(new_card, kind.key, visit) for kind in FIT_CONTENTS}
        super().__init__("grid results", builders, self._suited)
        add_sheets(self.layout, "data.css")

    def _suited(self) -> list[str]:
        best = self._store.current_fit
        assert best
        return [kind.key for kind in FIT_CONTENTS if kind.suits(best)]

    def refresh(self) -> None:
        super().refresh()
        # The verdict has a row to itself. The last card widens to fill the rest of the last row.
        _, *cards = self.showing()
        toggle_class(self.layout, "few", len(cards) <= 3)
        for card in cards:
            count = len(cards) if card is cards[-1] else 0
            for css, columns, left in (
                ("one-of-two", 2, 1),
                ("one-of-three", 3, 1),
                ("two-of-three", 3, 2),
            ):
                toggle_class(card.layout, css, count % columns == left)


class DataView(Group):
    def __init__(self, visit: Visit) -> None:
        state, store = self._state, self._store = visit.state, visit.store
        self._browser = visit.browser
        parts = {
            "hand": lambda: _grid(visit, "lopsided", "sample", "score"),
            "unfitted": lambda: _grid(visit, "unfitted", "verdict", "unfitted"),
            "fit": lambda: _Results(visit),
            "likelihood": lambda: _grid(visit, "", "likelihood-profile", "likelihood-map"),
            "information": lambda: _grid(visit, "", "observed", "expected"),
            "experiment": lambda: _grid(
                visit,
                "repeated",
                "experiment",
                "spread",
                "likelihood-ratios",
                "slants",
                "repeated-shape",
            ),
        }
        source = self._source = SourceControls(visit)
        by_sliders = ("hand", "likelihood", "information")
        one_sample = (*by_sliders, "fit")
        self._efficiencies = button("Save efficiencies", self._save_efficiencies)
        self._saving = box(
            "bar nowrap push",
            self._efficiencies,
            button("Save report", self._save_report),
            button("Save JSON", self._save_json),
        )
        self._to_estimate = button("Sliders to the estimate", lambda: self._move(self._estimate))
        to_normal = button("Sliders to the normal fit", lambda: self._move(self._normal))
        repetitions = option_entry(state, "repetitions", self._browser.notify, width=3.6)
        self._held = Entry("at", self._hold_tau, self._refuse, width=3.6)
        fitting = ("unfitted", "fit")
        # Each control, the parts of the tab that show it, and the `_conditions` that it needs.
        self._actions: list[tuple[Any, tuple[str, ...], set[str]]] = [
            (repetitions, ("experiment",), set()),
            (select(state.param.frontier), fitting, {"one column"}),
            (select(state.param.inefficiency), fitting, {"frontier"}),
            (select(state.param.fit_tau), (*fitting, "experiment"), {"no frontier"}),
            (self._held, fitting, {"no frontier", "held"}),
            (select(state.param.penalty), (*fitting, "experiment"), {"no frontier"}),
            (button("Fit", self._fit, "primary"), ("unfitted", *one_sample), set()),
            (button("Run", store.run_experiment, "primary"), ("experiment",), set()),
            (self._to_estimate, one_sample, {"two columns"}),
            (to_normal, by_sliders, set()),
        ]
        self._cancel = button("Cancel", self._cancel_job)
        self._status = markup(css="status", sheet="data.css")
        self._about = markup(css="bar", sheet="data.css")
        self._origin = markup(css="bar credit")
        self._refusals = markup(css="bar", sheet="data.css")
        self._refused = box(
            "bar",
            markup(html.message(_EARLIER_FILE, "muted")),
            button("Open the refused file instead", store.open_refused),
        )
        state.param.watch(lambda *_: store.clear_notice(), _REQUEST_KEYS)
        actions = (widget for widget, *_ in self._actions)
        super().__init__(
            "stack fill",
            box("bar", segments(state.param.data_part, "tabs"), self._status, self._saving),
            box("bar", *source.widgets, *actions, self._cancel),
            self._refusals,
            self._refused,
            self._about,
            source.reading,
            Switcher("stack fill", parts, lambda: [self._part]),
            self._origin,
        )

    @property
    def _part(self) -> str:
        part = str(self._state.data_part)
        return "unfitted" if part == "fit" and self._store.current_fit is None else part

    def _hold_tau(self, text: str) -> None:
        self._state.point = self._state.point.moved(tau=read_number(text))

    def _refuse(self, problem: str) -> None:
        self._browser.notify(f"Not changed: {problem}.")

    def _fit(self) -> None:
        self._store.fit()
        if "fit" in self._store.running:
            self._source.show_reading(False)
            self._state.data_part = "fit"

    def _cancel_job(self) -> None:
        self._store.cancel("experiment" if self._part == "experiment" else "fit")

    def _save(self, file: str, text: str) -> None:
        self._store.clear_notice()
        self._browser.save_text(file, text)

    def _save_report(self) -> None:
        self._store.write_report(lambda text: self._browser.save_text("esn2-report.html", text))

    def _save_json(self) -> None:
        if best := self._store.current_fit:
            text = analysis_json(best.frontier or best.analysis, best.data.notes)
            self._save("esn2-fit.json", text)

    def _save_efficiencies(self) -> None:
        if (best := self._store.current_fit) and best.frontier:
            text = efficiencies_csv(best.frontier, best.data.sample)
            self._save("esn2-efficiencies.csv", text)

    def _estimate(self) -> Point:
        best = self._store.current_fit
        if best is None:
            raise InputError("these data have not been fitted")
        self._state.variables = 2
        return best.estimate

    def _normal(self) -> Point:
        return normal_point(self._state, self._store.residuals.values[:, : self._state.variables])

    def _move(self, target: Callable[[], Point]) -> None:
        part = "hand" if self._state.data_part == "fit" else self._state.data_part
        try:
            self._state.param.update(point=target().checked(), data_part=part)
            self._store.clear_notice()
        except InputError as error:
            self._browser.notify(f"Not moved: {str(error).rstrip('.')}.")

    def _refusals_html(self, *, of_upload: bool) -> str:
        """Why the file on the page gives no data, and why the last request failed."""
        notice, upload = self._store.notice, self._store.uploaded_file
        lines = [notice.text] if notice.problem else []
        if of_upload and upload and upload.problem:
            verb = "used" if upload.table else "read"
            lines.insert(0, f"{upload.words} cannot be {verb}: {upload.problem.rstrip('.')}.")
        return html.message(" ".join(lines), "warning notable") if lines else ""

    def _about_html(self) -> str:
        """The line above the cards that says what the results came from."""
        store, part = self._store, self._part
        if part == "experiment":
            return provenance_html(store, "experiment")
        lines = []
        if self._state.known and part in ("hand", "unfitted", "fit"):
            lines.append(html.message(_IGNORES_KNOWN, "muted"))
        return "".join([*lines, provenance_html(store, "fit") if part == "fit" else ""])

    def _conditions(self) -> set[str]:
        """The conditions named in `_actions` that are true now."""
        state = self._state
        data = None if self._part == "experiment" else self._store.data_if_any
        one = data is not None and len(data.columns) == 1
        return {
            "one column" if one else "two columns",
            "frontier" if one and state.frontier != "none" else "no frontier",
            state.fit_tau,
        }

    def refresh(self) -> None:
        store, part, conditions = self._store, self._part, self._conditions()
        for widget, parts, needs in self._actions:
            widget.visible = part in parts and needs <= conditions
        if self._held.visible:
            self._held.text = entry_text(self._state.point.tau)
        self._to_estimate.disabled = part == "experiment" or store.current_fit is None
        fitted = store.provenance("fit") if part == "fit" else None
        self._saving.visible = bool(fitted and not fitted.stale)
        frontier = store.current_fit and store.current_fit.frontier
        self._efficiencies.visible = bool(frontier and has_rows(frontier))
        if frontier:
            logged = "efficiency" not in frontier.withheld
            self._efficiencies.label = "Save efficiencies" if logged else "Save inefficiencies"
        data = store.data_if_any if part in ("unfitted", "fit") else None
        origin = html.remarks(data.origin if data else ())
        self._origin.param.update(object=origin, visible=bool(origin))
        about = self._about_html()
        self._about.param.update(object=about, visible=bool(about))
        self._cancel.visible = bool(store.running)
        status = status_html(store, with_problem=False)
        is_told = store.notice.text and not store.notice.problem
        self._status.param.update(object=status, visible=bool(store.running or is_told))
        of_upload = self._state.source == "upload" and part != "experiment"
        refusals = self._refusals_html(of_upload=of_upload)
        self._refusals.param.update(object=refusals, visible=bool(refusals))
        self._refused.visible = of_upload and store.refused is not None
        self._source.refresh()
        super().refresh()
