"""The Export menu's interactive file: what the visitor may choose, and the work of recording it."""

from collections.abc import Iterable, Sequence
from functools import partial

from dashboard.cards.card import Card
from dashboard.components.sliders import wording
from dashboard.components.visit import Visit
from dashboard.contents.registry import CONTENTS
from dashboard.recording.limits import MAX_PLOTS, READOUT
from dashboard.state.links import write_link
from dashboard.state.moves import NAMES
from dashboard.state.spans import slider_names
from esn2core import InputError

LABEL = "Interactive file…"
_FILE = "esn2-demo.html"
_CONTAINS_DATA = "The file will contain your uploaded data. Share it only if you may share them."


def offer_demo(visit: Visit, cards: Iterable[Card]) -> None:
    """Ask which of the cards on screen to record, and over which sliders."""
    state = visit.state
    uploaded = state.source == "upload"
    plots = [
        [content.key, content.heading(), not card.covered, uploaded and content.shows_data]
        for card in cards
        if (content := card.content).result_of is None and not content.needs_two_variables
    ]
    if not plots:
        raise InputError("nothing here follows a slider. Try Explore, Singularity or Fit by hand")
    coordinates = state.coordinates
    names = slider_names(coordinates, state.variables)
    choices = {
        "plots": [*plots, [READOUT, "The line of numbers", False, False]],
        "readout": READOUT,
        "most": MAX_PLOTS,
        "sliders": [[name, wording.title(coordinates, name, state.variables)] for name in names],
        "slider": NAMES[coordinates][5],
        "warning": _CONTAINS_DATA,
    }
    visit.browser.send(demo=choices)


def save_demo(visit: Visit, plots: Sequence[str], vary: Sequence[str]) -> None:
    store, upload, fit = visit.store, None, None
    if any(CONTENTS[key].shows_data for key in plots if key in CONTENTS):
        upload = store.data.plain() if visit.state.source == "upload" else None
        fit = store.current_fit and store.current_fit.plain()
    arguments = write_link(visit.state), list(plots), list(vary), upload, fit
    visit.figures.record(arguments, partial(visit.browser.save_text, _FILE))
