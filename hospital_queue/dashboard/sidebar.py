"""The one clinic, on every page."""

from functools import partial

import streamlit as st

from ..presentation.text.amounts import amount, duration, under_a_second
from ..scenario import HOURS, Scenario
from ..scenario.presets import PRESETS
from . import state
from .controls import TypedInput, mirror, slider_and_box

_STEADINESS = {0.0: "Fixed", 0.5: "Steady", 1.0: "Varies a lot"}


def show() -> None:
    scenario = state.scenario()
    clinic, unit = scenario.clinic, scenario.unit
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.markdown("**Your clinic**", width="stretch")
        st.menu_button(
            "Presets", list(PRESETS), key="preset", on_click=lambda: state.load(PRESETS[st.session_state["preset"]])
        )
        st.button("Reset", on_click=state.load, args=(Scenario(),), type="tertiary")
    with st.container(horizontal=True, wrap=False):
        mirror(
            st.selectbox,
            "Time unit",
            "unit",
            unit,
            lambda unit: state.change(unit=unit),
            options=list(HOURS),
            width=104,
            help="What the rates and costs are per. Changing it converts nothing.",
            filter_mode=None,
        )
        timed = (
            st.segmented_control("Give tests as", ["Rate", "Time"], default="Rate", required=True, key="tests as")
            == "Time"
        )

    demand, every = amount("arrival_rate", clinic.arrival_rate, unit), duration(1 / clinic.arrival_rate, unit)
    spacing = "more than one a second" if under_a_second(1 / clinic.arrival_rate, unit) else f"one every {every}"
    slider_and_box(TypedInput("clinic", "arrival_rate"), f"{demand}: {spacing}")
    for name in ("primary_rate", "secondary_rate"):
        rate = getattr(clinic, name)
        caption = (
            f"A rate of {amount(name, rate, unit)}"
            if timed
            else f"{amount(name, rate, unit)}: each takes {duration(1 / rate, unit)}"
        )
        slider_and_box(TypedInput("clinic", name, as_duration=timed), caption)
    if clinic.prevalence is None:
        slider_and_box(TypedInput("clinic", "secondary_share"))
    else:
        prevalence = amount("prevalence", clinic.prevalence, unit)
        st.caption(f"A prevalence of {prevalence} sets the secondary test share: see “More about the clinic”.")
    for name in ("batch_size", "window", "servers"):
        slider_and_box(TypedInput("clinic", name))
    more = st.expander("More about the clinic", key="more", on_change="rerun")
    if more.open:
        with more:
            _more(scenario)
    elif extras := _extras(scenario):
        st.caption(f"Also set: {extras}.")


def _extras(scenario: Scenario) -> str:
    clinic = scenario.clinic
    notes = {
        f"batches start at {clinic.min_batch}": clinic.min_batch > 1,
        "test time variation": (clinic.primary_cv, clinic.secondary_cv) != (1, 1),
        "patients give up": clinic.patience is not None,
    }
    return ", ".join(note for note, applies in notes.items() if applies)


def _more(scenario: Scenario) -> None:
    for test in ("primary", "secondary"):
        field = TypedInput("clinic", f"{test}_cv")
        mirror(
            st.segmented_control,
            f"{test.capitalize()} test time is",
            f"{test} steadiness",
            field.value if field.value in _STEADINESS else None,
            partial(_steadiness, field),
            options=list(_STEADINESS),
            format_func=_STEADINESS.__getitem__,
        )
        field.box(field.spec.name)
        state.show_problem(field.spec.name)
    accuracy = ("sensitivity", "specificity") if scenario.clinic.prevalence is not None else ()
    for name in ("min_batch", "patience", "prevalence", *accuracy):
        TypedInput("clinic", name).box(name)
        state.show_problem(name)


def _steadiness(field: TypedInput, cv: float | None) -> None:
    if cv is not None:
        field.set(cv)
