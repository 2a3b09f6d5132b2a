"""Overview for a booked clinic, and the answer that Appointments opens with too."""

import streamlit as st

from ..answers import diary_answers
from ..answers.values import DiaryOption
from ..presentation import diary_tables
from ..presentation.charts import diary_charts
from ..presentation.text import amounts, diary_sentences
from . import elements, state, target_inputs
from .page_list import page_file


def answer() -> DiaryOption:
    """The sentence and cards for the visitor's diary."""
    scenario = state.scenario()
    with elements.working("Following the diary"):
        today = diary_answers.option(scenario)
    elements.lead(diary_sentences.diary_sentence(today))
    within = f"within {amounts.duration(scenario.targets.wait_within or 0, scenario.unit)}"
    names = ["mean_wait", "p_within", "walk_in_wait", "p_overtime", "overtime", "utilization"]
    with st.container():
        elements.cards(today.result, names, {"p_within": within, "p_overtime": "of days", "overtime": "on average"})
        elements.estimate_note(today.result)
    return today


def show() -> None:
    scenario, today = state.scenario(), answer()
    st.caption(diary_sentences.described(scenario))
    booking, staffing = st.columns(2, border=True)
    booking.subheader("Booking", anchor=False)
    with staffing:
        st.subheader(scenario.words["servers"].label, anchor=False)
        suggestion = st.container()
        target_inputs.wait_target()
        elements.target_checks(diary_sentences.diary_checks(today))
    elements.chart(diary_charts.waits_by_time({"Today": today}), "waits by time")
    options_table = st.container()
    with booking:
        with elements.working("Trying other times"):
            found = diary_answers.better(scenario)
        rebook = diary_sentences.booking_advice(found)
        booking_first = rebook.proposed is not None and diary_sentences.is_enough(found.best)
        elements.advise(rebook, "booking", main=booking_first)
        st.page_link(
            page_file("appointments"), label="See the slots, or change the diary", icon=":material/arrow_forward:"
        )
    with suggestion:
        with elements.working("Trying the options"):
            options = diary_answers.stations(scenario)
        elements.advise(diary_sentences.stations_advice(found, options), "staffing", main=not booking_first)
    with options_table:
        elements.table(diary_tables.stations(options, scenario.clinic.servers), "Today's diary with other staff")
