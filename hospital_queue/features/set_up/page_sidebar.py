"""The one clinic, on every page."""

from functools import partial

import streamlit as st

from ...display.text_tables import also_set
from ...display.widgets import elements, state
from ...display.widgets.controls import mirror
from ...display.widgets.typed_inputs import TypedInput, slider_and_box
from ...display.words.amounts import amount, duration, lower, under_a_second
from ...display.words.assumptions import without_effect
from ...model.clinic import DEFAULTS
from ...model.ranges import overruled
from ...scenario import HOURS, OneStep, ReferralList, Scenario, Service
from ...scenario.presets import PRESETS
from ...scenario.wording import CV_IN_WORDS, TEST_RATES
from ..service.editor import page_sidebar as service_inputs
from ..waiting_list import page_inputs as list_inputs
from .page import start_anew

_LONGEST_ON_A_BUTTON = 10  # letters
_FOLDED = {
    "{batches} and pools": ("batch_size", "min_batch", "max_hold", "prevalence", "sensitivity", "specificity"),
    "Arriving and waiting": ("group_size", "arrival_cv", "window", "patience", "patience_cv"),
    "If staff do other work when nobody is here": ("vacation_time", "vacation_speed", "vacation_recall"),
}
"""The other inputs under their headings. Those that a kind has in sight are left out."""

_MAY_BE_POINTLESS = ("max_hold", "vacation_speed", "vacation_recall", "group_size", "arrival_cv", "patience_cv")
"""Once set, these stay in view even if they do nothing, so that they can be cleared."""


_VARIATIONS = {"primary_cv": "{first} time is", "secondary_cv": "{second} time is", "patience_cv": "They give up"}
"""The start of a sentence that the words for each variation complete."""


def _set_up_button(scenario: Scenario) -> None:
    """Set up opens on the visitor's own service, and starts a new one in place of an example."""
    if not isinstance(scenario, Service):
        elements.set_up_button("set up from sidebar")
        return
    place = scenario.kind.clinic if len(scenario.kind.clinic) <= _LONGEST_ON_A_BUTTON else "service"
    label = f"{'Set up' if scenario.illustrative else 'Change'} my {place}"
    if st.button(label, key="set up from sidebar", icon=":material/edit:"):
        if scenario.illustrative:
            start_anew()
        st.switch_page(state.page("set_up"))


def ways_to_start() -> None:
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        _set_up_button(state.scenario())
        load = state.after_edits(lambda: state.load(PRESETS[st.session_state["preset"]]))
        st.menu_button("Presets", list(PRESETS), key="preset", on_click=load)


def show(scenario: OneStep) -> None:
    ways_to_start()
    for name in scenario.in_sight:
        _slider(scenario, name)
    mirror(
        st.selectbox,
        "Time unit",
        "unit",
        scenario.unit,
        lambda unit: state.edit(state.one_step().in_unit(unit), "unit"),
        options=list(HOURS),
        help=scenario.words.filled("What rates and costs are per. The {clinic} stays the same."),
        filter_mode=None,
    )
    state.show_problem("unit")
    if scenario.kind.thinks_in_minutes and HOURS[scenario.unit] > 1:
        st.caption(f"A {scenario.unit} here means {HOURS[scenario.unit]:.0f} open hours.")
    more = st.expander(f"More about the {scenario.kind.clinic}", key="more", on_change="rerun")
    if more.open:
        with more:
            _test_times(scenario)
            _folded(scenario)
    elif names := also_set(scenario):
        st.caption(f"Also set: {'; '.join(_summary(scenario, name) for name in names)}.")
    for note in without_effect(scenario):
        st.caption(f":material/info: {note}")


def show_service(service: Service) -> None:
    ways_to_start()
    service_inputs.show(service)


def show_list(scenario: ReferralList) -> None:
    ways_to_start()
    list_inputs.ask(scenario)


def _slider(scenario: OneStep, name: str) -> None:
    clinic, words = scenario.clinic, scenario.words
    value, caption = getattr(clinic, name), ""
    if name == "secondary_share" and clinic.prevalence is not None:
        prevalence = amount("prevalence", clinic.prevalence, words)
        st.caption(f"A prevalence of {prevalence} sets how many need a {words.kind.second_test}.")
        return
    if name == "secondary_rate" and not (scenario.kind.technical or clinic.secondary_share or clinic.prevalence):
        return
    timed = name in TEST_RATES and st.session_state.get("tests as") == "Time"
    if scenario.kind.technical and name == "arrival_rate":
        spacing = (
            "more than one a second"
            if under_a_second(1 / value, words.unit)
            else f"one every {duration(1 / value, words.unit)}"
        )
        caption = f"{amount(name, value, words)}: {spacing}"
    elif scenario.kind.technical and name in TEST_RATES:
        rate = amount(name, value, words)
        caption = f"A rate of {rate}" if timed else f"{rate}: each takes {duration(1 / value, words.unit)}"
    elif name in TEST_RATES:
        caption = _surcharge(scenario, name.removesuffix("_rate"))
    slider_and_box(TypedInput("clinic", name, as_duration=timed), caption)


def _surcharge(scenario: OneStep, test: str) -> str:
    extra = scenario.speeds.surcharge(scenario.clinic, test)
    if not extra or not scenario.costs.server:
        return ""
    change = f"{amount('cost', abs(extra), scenario.words)} {'more' if extra > 0 else 'less'}"
    return f"At this speed one {scenario.kind.stations.one} costs {change}, which is now in its price."


def _summary(scenario: OneStep, name: str) -> str:
    value, label = getattr(scenario.clinic, name), lower(scenario.words[name].label)
    if value in CV_IN_WORDS.get(name, {}):
        return f"{scenario.words.filled(_VARIATIONS[name])} {CV_IN_WORDS[name][value]}".lower()
    return f"{label} {amount(name, value, scenario.words)}"


def _test_times(scenario: OneStep) -> None:
    st.markdown(f"**{scenario.words.filled('{first} times') if not scenario.kind.technical else 'Test times'}**")
    if scenario.kind.technical:
        elements.choice("Give tests as", ["Rate", "Time"], "tests as")
    for name in ("secondary_share", "secondary_rate", "primary_cv", "secondary_cv"):
        if name not in scenario.in_sight:
            _box(scenario, name)


def _box(scenario: OneStep, name: str) -> None:
    """A variation is asked in words first."""
    field = TypedInput("clinic", name)
    if in_words := CV_IN_WORDS.get(name):
        mirror(
            st.segmented_control,
            scenario.words.filled(_VARIATIONS[name]),
            f"{name} in words",
            field.value if field.value in in_words else None,
            partial(_set_steadiness, field),
            options=list(in_words),
            format_func=in_words.__getitem__,
            wrap=True,
        )
    field.box(name)
    state.show_problem(name)


def _set_steadiness(field: TypedInput, cv: float | None) -> None:
    if cv is not None:
        field.set(cv)


def _folded(scenario: OneStep) -> None:
    clinic = scenario.clinic
    pointless = {*scenario.kind.in_sight, *scenario.replaced_inputs, *overruled(clinic)}
    pointless |= {"min_batch"} if clinic.batch_size == 1 else set()
    pointless -= {name for name in _MAY_BE_POINTLESS if getattr(clinic, name) != DEFAULTS[name]}
    for heading, names in _FOLDED.items():
        if shown := [name for name in names if name not in pointless]:
            st.markdown(f"**{scenario.words.filled(heading)}**")
        for name in shown:
            _box(scenario, name)
