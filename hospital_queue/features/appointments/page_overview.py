"""Overview for a booked clinic, and the answer that Appointments opens with too."""

import streamlit as st

from ...display.widgets import elements, state, target_inputs
from ...display.words import amounts
from ...scenario import BookedClinic
from . import advice, charts, tables
from .values import DiaryOption
from .words import booking_advice, described, diary_checks, diary_sentence, is_enough, search_notes, stations_advice


def answer() -> DiaryOption:
    """The sentence and cards for the visitor's diary."""
    scenario = state.one_step()
    with elements.working("Following the diary"):
        today = advice.option(scenario)
    elements.lead(diary_sentence(today))
    with st.container():
        elements.cards(today.result, tables.cards(scenario))
        elements.estimate_caption(today.result)
    return today


def show(scenario: BookedClinic) -> None:
    today = answer()
    st.caption(described(scenario))
    booking, staffing = st.columns(2, border=True)
    booking.subheader("Booking", anchor=False)
    with staffing:
        st.subheader(scenario.words["servers"].label, anchor=False)
        suggestion = st.container()
        target_inputs.wait_target()
        elements.target_checks(diary_checks(today))
    elements.chart(charts.waits_by_time({"Today": today}), "waits by time")
    options_table = st.container()
    with booking:
        with elements.working("Trying other times"):
            found = advice.better(scenario)
        rebook = booking_advice(found)
        booking_first = rebook.proposed is not None and is_enough(found.best)
        elements.advise(rebook, "booking", main=booking_first)
        if notes := search_notes(found):
            st.caption(amounts.joined(*notes))
        st.page_link(
            state.page("appointments"), label="See the slots, or change the diary", icon=":material/arrow_forward:"
        )
    with suggestion:
        with elements.working("Trying the options"):
            options = advice.stations(scenario)
        elements.advise(stations_advice(found, options), "staffing", main=not booking_first)
    with options_table:
        elements.table(tables.stations(options, scenario.clinic.servers), "Today's diary with other staff")
