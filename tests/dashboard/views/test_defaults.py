"""When a lesson step sets itself up, and what becomes of the visitor's own settings."""

import pytest

from dashboard.lessons.catalogue import Catalogue
from dashboard.lessons.reading import FOLDER_VARIABLE, load_lessons
from dashboard.state.data.store import DataStore
from dashboard.state.links import OPTION_DEFAULTS, parse_query, read_link, write_link
from dashboard.state.options import State
from dashboard.state.point import Point
from dashboard.views.defaults import Defaults


class Page:
    """The state and its completion, with nothing drawn."""

    def __init__(self, link):
        query = parse_query(link)
        self.state = State(**read_link(query)[0])
        self.defaults = Defaults(self.state, DataStore(self.state), Catalogue(), query)
        self.set()

    def set(self, **values):
        self.state.param.update(values)
        while missing := self.defaults.missing_values():
            self.state.param.update(missing)
        return self.state


def opening_point(lesson, step=1):
    return load_lessons()[0][lesson].steps[step - 1].setup["point"]


def test_a_link_without_a_point_is_set_up_and_its_own_options_win():
    assert Page("view=learn").state.point == Point(Omega12=0, alpha1=0, alpha2=0, tau=0)
    page = Page("view=learn&lesson=4-blocks&matrix_scale=raw")
    assert (page.state.point, page.state.matrix_scale) == (opening_point("4-blocks"), "raw")
    assert page.set(step=2).matrix_scale == "unit"


@pytest.mark.parametrize("lesson", ["", "4-blocks", "gone"])
def test_a_link_with_a_point_keeps_it_until_the_next_step(lesson):
    page = Page(f"view=learn&lesson={lesson}&tau=-3")
    assert (page.state.point, page.state.matrix_scale) == (Point(tau=-3), "raw")
    assert page.set(step=2).point == opening_point(page.state.lesson, 2)


def test_a_copied_link_keeps_what_was_moved():
    page = Page("view=learn&lesson=4-blocks")
    link = write_link(page.set(point=Point(tau=2), matrix_scale="raw", zoom={"tau": (0.0, 3.0)}))
    assert write_link(Page(link).state) == link


def test_a_step_clears_what_would_contradict_it():
    page = Page("view=learn")
    page.set(coordinates="cumulant", zoom={"tau": (0.0, 1.0)}, enlarge=("density",), truth=Point())
    state = page.set(pin=Point(), step=2)
    assert (state.coordinates, state.zoom, state.enlarge, state.truth) == ("direct", {}, (), None)
    assert state.pin is None


def test_leaving_learn_restores_the_settings_and_returning_resumes_the_lesson():
    page = Page("tau=-3&coordinates=centred&source=engel&pin=0,0,1,0,1,1,1,1&zoom=tau:-4:0")
    before = parse_query(write_link(page.state))
    state = page.set(view="learn", lesson="3-information")
    assert (state.point, state.pin) == (opening_point("3-information"), None)
    assert (state.source, state.coordinates) == ("simulate", "direct")
    during = write_link(page.set(point=Point(alpha1=7)))
    after = parse_query(write_link(page.set(view="explore")))
    assert after == before | {"lesson": "3-information", "step": "1"}
    assert write_link(page.set(view="learn")) == during


def test_a_loaded_file_stays_as_it_was_saved():
    page = Page("tau=-3")
    for view, tau in (("learn", 4), ("explore", 5)):
        saved = OPTION_DEFAULTS | {"view": view, "lesson": "1-skew", "point": Point(tau=tau)}
        page.defaults.expect(saved)
        assert page.set(**saved).point == Point(tau=tau)


def test_going_back_through_the_steps_keeps_the_visitors_own_settings():
    page = Page("tau=-3")
    page.set(view="learn", step=2)
    earlier = OPTION_DEFAULTS | {"view": "learn", "lesson": "1-skew", "point": Point(tau=4)}
    page.defaults.expect(earlier)
    assert page.set(**earlier).point == Point(tau=4)
    assert page.set(view="explore").point == Point(tau=-3)


def test_a_step_without_a_setup_goes_on_from_the_last(tmp_path, monkeypatch):
    (tmp_path / "mine.md").write_text("# Mine\n## A\nPlots: sample\nSetup: tau=-2\n## B\nGo on.")
    monkeypatch.setenv(FOLDER_VARIABLE, str(tmp_path))
    page = Page("view=learn&lesson=mine")
    assert page.state.truth == Point(tau=-2)
    assert page.set(point=Point(tau=3), step=2).point == Point(tau=3)
