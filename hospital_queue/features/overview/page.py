"""How is my clinic doing, and what should I change?"""

import streamlit as st

from ...display import text_tables
from ...display.widgets import elements, state, target_inputs
from ...display.words.standing import checks, verdict
from ...model.results import Result
from ...model.targets import acceptable, limits_a_wait
from ...scenario import OneStep, PaperClinic, Unbooked
from ..day.words import steady_only
from ..performance import page as performance_page
from ..staffing import advice as staffing_advice
from ..staffing.speeds import page as speeds_page
from ..staffing.words import NO_WAIT_TARGET, staffing_recommendation
from ..what_if import advice as what_if_advice
from ..what_if import charts as what_if_charts
from . import tables


def introduce(scenario: OneStep) -> None:
    if scenario.illustrative:
        showing = "This is a made-up example, with example prices."
    elif scenario.clinic == PaperClinic().in_unit(scenario.unit).clinic:
        showing = "This is an example, from a research paper."
    else:
        showing = "This began as a research paper's example, and is still in its words."
    text, button = st.container(border=True).columns([3, 1], vertical_alignment="center")
    text.markdown(
        "**hospital-queue** shows how long a clinic's patients wait, how many are turned away, and the cheapest "
        f"way to do better. {showing}"
    )
    with button:
        elements.set_up_button("set up from overview", main=not limits_a_wait(scenario.targets))


def advise_on_stations(scenario: OneStep, now: Result, main: bool) -> None:
    if not limits_a_wait(scenario.targets) and acceptable(scenario.targets, now) and not scenario.advice_costs.waiting:
        st.markdown(f"**{scenario.words.filled(NO_WAIT_TARGET)}**")  # the search could only say the same
        return
    with elements.working("Trying the options"):
        choice = staffing_advice.choice(scenario)
    elements.advise(staffing_recommendation(scenario, now, choice), "staffing", main)


def show(scenario: Unbooked) -> None:
    words, is_example = scenario.words, scenario.is_an_example
    with st.container():
        if is_example:
            introduce(scenario)
    now = performance_page.current(scenario)
    elements.lead(verdict(scenario, now))
    with st.container():
        elements.cards(now, tables.cards(scenario, now))
        elements.estimate_caption(now)
        if note := steady_only(scenario):
            st.info(note, icon=":material/schedule:")

    stations, speeds = st.columns(2, border=True)
    with stations:
        only_stations = staffing_advice.levers_for(scenario) == staffing_advice.STATIONS
        st.subheader(words["servers"].label if only_stations else "What to change", anchor=False)
        suggestion = st.container()
        target_inputs.wait_target()
        elements.target_checks(checks(scenario, now))
        st.page_link(state.page("plan"), label="Other options, targets and prices", icon=":material/arrow_forward:")
    speeds.subheader(
        f"Or change the speed of {words.kind.first_test}s" if not scenario.kind.technical else "Test speeds",
        anchor=False,
    )

    inputs = text_tables.inputs_that_apply(scenario)
    name = elements.menu("See the effect of", inputs, words.title, f"overview input {scenario.kind.key}", width=300)
    charts = st.grid(3, min_column_width=260)
    details = st.expander("Every measure", key="every measure", on_change="rerun")
    if details.open:
        with details:
            elements.table(text_tables.measures(now, words), "Every measure of this clinic")

    with suggestion, elements.explained():
        advise_on_stations(scenario, now, main=limits_a_wait(scenario.targets) or not is_example)
    with elements.explained():
        with elements.working("Drawing the curves"):
            table = what_if_advice.overview_curves(scenario.clinic, name)
        with charts:
            for measure, drawn in what_if_charts.three_curves(table, name, words, now).items():
                elements.chart(drawn, measure)
    with speeds:
        speeds_page.show(scenario, now)
