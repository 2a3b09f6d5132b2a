"""Overview for a booked clinic, and the answer that Appointments opens with too."""

import streamlit as st

from ...display.widgets import elements, state, target_inputs
from ...display.widgets.escaping import literal
from ...display.widgets.typed_inputs import TypedInput
from ...display.words.amounts import duration, joined, listed
from ...scenario import BookedClinic
from ...scenario.diaries import USUAL_OVERTIME
from . import advice, charts, tables
from .values import DiaryOption
from .words import (
    WITH_TODAYS_DIARY,
    break_sentence,
    described,
    diary_checks,
    diary_sentence,
    each_types_wait,
    idle_breaks,
    made_up_times,
    noun_for,
    search_notes,
)
from .words_advice import booking_advice, rebooking_leads, stations_advice

_BOX = 320  # pixels


def answer() -> DiaryOption:
    """The sentence and cards for the visitor's diary."""
    scenario = state.one_step()
    with elements.working("Following the diary"):
        today = advice.option(scenario)
    elements.lead(diary_sentence(today))
    with st.container():
        if made_up := made_up_times(scenario):
            st.info(made_up)
        elements.cards(today.result, tables.cards(scenario))
        if details := joined(each_types_wait(today, literal), break_sentence(today), idle_breaks(scenario)):
            st.markdown(details)
        elements.estimate_caption(today.result)
    return today


def picture(option: DiaryOption, key: str) -> None:
    elements.chart(charts.diary(option), key)
    if option.scenario.breaks:
        st.caption("Each bar is an average over many days, so it may lie in a break, though nothing starts in one.")


def ask_about_overtime(where: str) -> None:
    field, usual = TypedInput("targets", "max_overtime"), duration(USUAL_OVERTIME, "minute")
    label = f"Average overtime allowed, {field.suffix}"
    field.box(where, label, placeholder=f"{usual}, unless you say", width=_BOX)


def show(scenario: BookedClinic) -> None:
    today = answer()
    booking, staffing = st.columns(2, border=True)
    who = [noun_for(scenario, name).many for name in scenario.counts]
    booking.subheader("Booking", anchor=False)
    staffing.subheader(listed(who).capitalize(), anchor=False)
    picture(today, "diary")
    st.caption(described(scenario, literal))
    st.subheader("Your targets", anchor=False)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        target_inputs.wait_target()
        ask_about_overtime("overtime")
    state.show_problem("overtime")
    elements.target_checks(diary_checks(today))
    options_table = st.container()
    with booking:
        with elements.working("Trying other times"):
            found = advice.better(scenario)
        rebook = booking_advice(found, literal)
        booking_first = rebooking_leads(found, rebook)
        elements.advise(rebook, "booking", main=booking_first)
        if notes := search_notes(found):
            st.caption(joined(*notes))
        st.page_link(
            state.page("appointments"), label="See the slots, or change the diary", icon=":material/arrow_forward:"
        )
    with staffing:
        with elements.working("Trying the options"):
            staffed = advice.staffing(found)
        elements.advise(stations_advice(found, staffed), "staffing", main=not booking_first)
    with options_table:
        st.subheader("One more, or one fewer", anchor=False)
        elements.table(tables.stations(staffed.nearby, scenario), "Today's diary with other staff")
        st.caption(WITH_TODAYS_DIARY)
