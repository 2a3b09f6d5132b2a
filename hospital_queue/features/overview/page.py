"""How is my clinic doing, and what should I change?"""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from ...display import text_tables
from ...display.charts.curve_charts import Curve
from ...display.widgets import elements, state, target_inputs
from ...display.words.amounts import joined
from ...display.words.data_source import synthetic_warning
from ...display.words.recommending import Advice
from ...display.words.standing import checks, falls_short, verdict
from ...model.clinic import Clinic
from ...model.errors import Refused
from ...model.results import Result
from ...model.targets import limits_a_wait
from ...scenario import OneStep, PaperClinic, Unbooked
from ...scenario.units import rescaled
from ..day.words import steady_only
from ..performance import page as performance_page
from ..staffing.speeds import page as speeds_page
from ..staffing.speeds.values import Speeds
from ..staffing.speeds.words import optimum_cards, speeds_recommendation
from ..what_if import advice as what_if_advice
from ..what_if import charts as what_if_charts
from . import tables
from .on_stations import on_stations


def introduce(scenario: OneStep) -> None:
    if scenario.illustrative:
        showing = "This is a made-up example, with example prices."
    elif scenario.clinic == rescaled(Clinic(), "hour", scenario.unit):
        showing = "This is an example, from a research paper."
    else:
        showing = "This began as a research paper's example, and is still in its words."
    text, button = st.container(border=True).columns([3, 1], vertical_alignment="center")
    text.markdown(
        "**hospital-queue** shows how long patients wait, in a clinic or on a list, and the cheapest "
        f"way to do better. {showing}"
    )
    with button:
        elements.set_up_button("set up from overview", main=not limits_a_wait(scenario.targets))


def _headline(advice: Advice, key: str, main: bool) -> None:
    """The leading advice in a line, with its reasons and its Apply."""
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**{advice.headline}**", width="stretch")
        if advice.detail:
            st.popover("Why", type="tertiary").markdown(advice.detail)
        elements.apply_button(advice.proposed, key, main)


def _on_stations(scenario: OneStep, now: Result) -> Advice:
    with elements.working("Trying the options"):
        return on_stations(scenario, now)


def _targets(scenario: OneStep, now: Result) -> None:
    target_inputs.wait_target()
    elements.target_checks(checks(scenario, now))
    st.page_link(state.page("plan"), label="Other options, targets and prices", icon=":material/arrow_forward:")


def _curves(scenario: OneStep, now: Result, name: str, best: Result | None = None) -> None:
    with elements.explained():
        with elements.working("Drawing the curves"):
            own = Curve(what_if_advice.overview_curves(scenario.clinic, name), now)
            other = Curve(what_if_advice.overview_curves(scenario.clinic, name, best.clinic), best) if best else None
        with st.grid(3, min_column_width=260):
            for measure, drawn in what_if_charts.three_curves(own, name, scenario.words, other).items():
                elements.chart(drawn, measure)


def _optimum(scenario: OneStep, now: Result, best: Speeds | Refused) -> Result | None:
    """Shows (μ1*, μ2*). Returns the clinic at those rates, if they are advised."""
    advice = speeds_recommendation(scenario, now, best)
    if isinstance(best, Refused) or falls_short(scenario, best.result):
        elements.advise(advice, "speeds")
        return None
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        for title, value, note in optimum_cards(scenario, best):
            st.metric(title, value, delta_description=note, width="content")
        _headline(advice, "speeds", main=False)
    return best.result if advice.proposed else None


def _lead_with_speeds(scenario: OneStep, now: Result, name: str, top: DeltaGenerator) -> None:
    with top:
        with st.container(border=True):
            found = speeds_page.find(scenario)
            best = _optimum(scenario, now, found) if found else None
        _curves(scenario, now, name, best)
    stations = st.expander("Stations and targets", key="stations and targets", on_change="rerun")
    if stations.open:
        with stations:
            with elements.explained():
                elements.advise(_on_stations(scenario, now), "staffing", main=limits_a_wait(scenario.targets))
            _targets(scenario, now)


def _lead_with_stations(scenario: OneStep, now: Result, name: str, top: DeltaGenerator) -> None:
    targets, speeds = st.columns(2, border=True)
    with targets:
        st.subheader("Your targets", anchor=False)
        _targets(scenario, now)
    speeds.subheader(f"Or change the speed of {scenario.kind.first_test}s", anchor=False)
    with top:
        with st.container(border=True), elements.explained():
            _headline(_on_stations(scenario, now), "staffing", main=True)
        _curves(scenario, now, name)
    with speeds:
        speeds_page.show(scenario, now)


def _standing(scenario: OneStep) -> Result:
    """Shows the verdict and the cards, and returns what they were made from."""
    performance_page.first_look(scenario, lambda: performance_page.current(scenario))
    now = performance_page.current(scenario)
    elements.lead(verdict(scenario, now))
    with st.container():
        elements.cards(now, tables.cards(scenario, now))
        elements.estimate_caption(now)
        if note := joined(synthetic_warning(scenario), steady_only(scenario)):
            st.info(note, icon=":material/info:")
        elements.data_check(scenario)
    return now


def show(scenario: Unbooked) -> None:
    words = scenario.words
    with st.container():
        if scenario.is_an_example:
            introduce(scenario)
    now = _standing(scenario)
    top = st.container()  # for the leading advice and the curves, which take longer than what is below them
    inputs = text_tables.inputs_that_apply(scenario)
    name = elements.menu(
        "Draw the curves against", inputs, words.title, f"overview input {scenario.kind.key}", width=300
    )
    lead = _lead_with_speeds if isinstance(scenario, PaperClinic) else _lead_with_stations
    lead(scenario, now, name, top)
    details = st.expander("Every measure", key="every measure", on_change="rerun")
    if details.open:
        with details:
            elements.table(text_tables.measures(now, words), words.filled("Every measure of this {clinic}"))
