import pytest

from dashboard.lessons.reading import load_lessons, read_lesson
from dashboard.lessons.values import read_values
from dashboard.recording.plan import Changes, Plan
from dashboard.state.moves import value_of
from dashboard.state.options import State
from esn2core import InputError, to_coordinates

BUILT_IN = [step for lesson in load_lessons()[0].values() for step in lesson.steps]


def plan_of(body):
    (step,) = read_lesson(f"# Lesson\n## Step\n{body}").steps
    return Plan(step, step.opening)


def stops(plan):
    return {slider.name: slider.stops for slider in plan.sliders}


@pytest.mark.parametrize("step", BUILT_IN, ids=lambda step: step.title)
def test_a_built_in_step_keeps_its_sliders_with_the_start_zero_and_every_clickable_value(step):
    plan = Plan(step, step.opening)
    assert len(plan.sliders) == len(step.controls)
    assert len(plan.left_out) == (len(step.controls) > 2)
    for name, values, start in plan.sliders:
        assert values[start] == value_of(plan.start.point, plan.start.coordinates, name)
        assert 0 in values or name == "Omega11"
        assert list(values) == sorted(set(values))
    for query in plan.clicks:
        after = zip(plan.sliders, plan.stops_after(query), strict=True)
        reached = {slider.name: slider.stops[stop] for slider, stop in after if stop is not None}
        assert reached == read_values(query).sliders


def test_a_value_that_only_the_prose_names_is_a_stop():
    plan = plan_of("At τ = −2.25 it is flat.\nControls: alpha1, tau\nDo: Drag α₁ down to 0.37.")
    assert -2.25 in stops(plan)["tau"]
    assert 0.37 in stops(plan)["alpha1"]
    assert len(stops(plan)["tau"]) == 22


def test_a_step_with_all_controls_keeps_its_clickable_values_and_says_what_it_left_out():
    plan = plan_of("Do: Try [5](set:alpha1=5) and [1](set:Omega11=4&Omega12=1).")
    assert stops(plan) == {"Omega11": (1, 4), "correlation": (0, 0.5, 0.6), "alpha1": (0, 2, 5)}
    assert "the sliders of ξ₁, ξ₂, Ω₂₂, α₂, τ" in plan.left_out[0]
    assert "the values of Ω₁₁, ρ, α₁ that the text does not name" in plan.left_out[1]


def test_a_lesson_with_no_controls_field_keeps_the_slider_that_its_task_mentions():
    plan = plan_of("The slant α₁ is 2.\nDo: Drag τ slowly down.")
    assert {name: len(values) for name, values in stops(plan).items()} == {"tau": 201}
    assert "the sliders of ξ₁, ξ₂, Ω₁₁, Ω₂₂, ρ, α₁, α₂," in plan.left_out[0]


def test_controls_and_links_that_cannot_be_recorded_are_named():
    plan = plan_of("Controls: tau, pin, play\nDo: [Go](set:view=explore) or [this](set:alpha2=1).")
    assert list(plan.clicks) == ["alpha2=1"]
    assert ["set:view=explore" in plan.left_out[0], plan.left_out[1]] == [True, "the control pin"]
    state = State()
    plan.move(state, plan.settings[plan.following[0]["alpha2=1"]].changes, [0])
    assert (state.point.alpha2, state.point.tau) == (1, -10)


def test_a_slider_is_left_out_where_every_stop_would_need_a_run():
    plan = plan_of("Plots: experiment\nControls: tau\nDo: Try [0](set:tau=0), and press Run.")
    assert (plan.sliders, len(plan.left_out)) == ([], 1)
    assert len({press.request for setting in plan.settings for press in setting.presses}) == 2


def test_a_bounded_slider_stops_only_where_an_esn_has_its_value():
    plan = plan_of("Controls: kurtosis\nSetup: coordinates=cumulant")
    state, (slider,) = State(), plan.sliders
    assert len(slider.stops) > 10
    for stop, value in enumerate(slider.stops):
        plan.move(state, Changes(), [stop])
        assert to_coordinates(state.point, "cumulant")[7] == pytest.approx(value, rel=1e-7)


def test_too_many_combinations_of_clicks_are_refused():
    links = " ".join(f"[a](set:n={20 + i}) [b](set:seed={i})" for i in range(1, 25))
    with pytest.raises(InputError, match="more than 400 ways"):
        plan_of(f"Plots: sample\nControls: none\nDo: {links}")
