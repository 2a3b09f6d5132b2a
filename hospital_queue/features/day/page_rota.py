"""The day's rota: its rules, the suggestion, and the one in force."""

from dataclasses import dataclass

import streamlit as st

from ...display.widgets import elements, state, target_inputs
from ...display.widgets.escaping import literal
from ...display.words.amounts import joined, listed, number
from ...display.words.refusals import plain
from ...model.day_result import Day
from ...model.errors import Refused
from ...scenario import OneStep, Scenario
from . import advice, charts, tables
from .page_rules import RuleBoxes
from .words import in_clock_time, rota_heading, rota_notes, rota_sentence, shortage_sentence, unlimited_sentence

_RULES = RuleBoxes(lambda: state.one_step().shift_rules, lambda rules: state.change("day", shift_rules=rules))
_LONG_ROTA = 30  # shifts; a longer list scrolls


@dataclass
class _Request:
    """The scenario that a rota was asked for. Any change ends the request, because a search is slow."""

    scenario: Scenario | None = None
    about: str = ""


def is_asked_for(scenario: Scenario, has_a_rota: bool, about: str = "") -> bool:
    """Draws the button that asks for a rota."""
    request = state.own(_Request)
    if st.session_state.get("suggest a rota"):  # the button is read here, after any edit that came with its press
        request.scenario, request.about = scenario, about
    asked = (request.scenario, request.about) == (scenario, about)
    first = elements.emphasis(not asked and not has_a_rota)
    st.button("Suggest a rota", type=first, icon=":material/schedule:", key="suggest a rota")
    return asked


def _shifts(scenario: OneStep, day: Day) -> None:
    elements.chart(charts.rota(scenario, day), "rota")
    shifts = tables.shifts(scenario)
    with st.container(horizontal=True):
        elements.handout_buttons("Rota", rota_heading(scenario, day), shifts.assign(Name=""), "rota")
    st.dataframe(
        shifts,
        hide_index=True,
        alt="Each shift, with its break",
        width=620,
        height="content" if len(shifts) < _LONG_ROTA else "auto",
    )
    with st.expander("Each period"):
        st.dataframe(tables.periods(scenario, day), hide_index=True, alt="Results for each period, with this rota")


def _suggestion(scenario: OneStep, today: Day) -> None:
    try:
        with elements.working("Trying rotas"):
            found = advice.rota(scenario)
    except Refused as error:
        raise in_clock_time(error, scenario) from None
    if found.cannot_cover:
        lengths = listed([number(length) for length in found.scenario.shift_rules.lengths])
        gap = plain(in_clock_time(found.cannot_cover, scenario), scenario.words)
        st.warning(f"{literal(gap)} This is the nearest rota, which allows shifts of {lengths} hours.")
    if about_the_team := joined(shortage_sentence(found), unlimited_sentence(found)):
        st.warning(about_the_team)
    st.markdown(f"**{rota_sentence(found.scenario, found.rota.day)}**")
    if notes := rota_notes(found):
        st.caption(joined(*notes))
    elements.apply_button(found.scenario, "rota")
    both = tables.rotas({"Now": (scenario, today), "Suggested": (found.scenario, found.rota.day)})
    elements.table(both, "The day now, beside the day with the suggested rota", index=True)
    _shifts(found.scenario, found.rota.day)


def show(scenario: OneStep, today: Day) -> None:
    _RULES.show()
    target_inputs.show(
        (scenario.main_target, "wait_share", "max_lost", *([] if scenario.day.repeats else ["max_overtime"]))
    )
    if is_asked_for(scenario, bool(scenario.day.shifts)):
        _suggestion(scenario, today)
    elif scenario.day.shifts:
        st.markdown(f"**Your rota: {rota_sentence(scenario, today)}**")
        elements.apply_button(None, "rota")
        _shifts(scenario, today)
