"""How should I book?"""

from dataclasses import replace
from functools import partial

import streamlit as st

from ...display.widgets import elements, state, target_inputs
from ...display.words.amounts import joined
from ...display.words.assumptions import without_effect
from ...model.targets import limits_a_wait
from ...scenario import BookedClinic, OneStep, Unbooked
from . import advice, charts, page_inputs, page_overview, tables
from .values import BookingOptions, DiaryOption
from .words import (
    ONE_SESSION,
    booking_advice,
    capacity_advice,
    described,
    finish_time,
    outcome_sentence,
    pattern_text,
    search_notes,
    worth_changing,
)


def show_slots(option: DiaryOption, name: str) -> None:
    slots = tables.slot_list(option)
    with st.container(horizontal=True):
        elements.handout_buttons("Booking slots", described(option.scenario), slots, name)
    st.dataframe(slots, hide_index=True, alt="The slots, with the patients and the wait of each", width=420)


def side_by_side(options: dict[str, DiaryOption], alt: str) -> None:
    st.markdown("\n".join(f"- {name}: {pattern_text(one.scenario)}" for name, one in options.items()))
    elements.table(tables.diaries(options), alt, index=True)


def show_trade_off(scenario: OneStep, found: BookingOptions) -> None:
    st.markdown("**Waiting against finishing time**")
    with elements.working("Trying other finishes"):
        frontier = advice.trade_off(scenario)
    elements.chart(charts.trade_off(frontier, found.today, found.best), "trade-off")
    by_finish = {finish_time(option): option for option in frontier}
    chosen = st.segmented_control("Finish at", list(by_finish), key=f"finish at {list(by_finish)}", wrap=True)
    if chosen:
        st.markdown(outcome_sentence(by_finish[chosen]))
    elements.apply_button(by_finish[chosen].scenario if chosen else None, "finish", main=False)


def show_today(today: DiaryOption) -> None:
    chart, slots = st.columns([3, 2])
    with chart:
        elements.chart(charts.waits_by_time({"Today": today}), "waits by time")
    with slots:
        show_slots(today, "slots")


def show_better(scenario: OneStep) -> None:
    with elements.working("Trying other times"):
        found = advice.better(scenario)
    suggestion, ways = booking_advice(found), tables.ways_to_book(found)
    st.markdown(f"**{suggestion.headline}** {suggestion.detail}")
    with st.container(horizontal=True):
        elements.apply_button(suggestion.proposed, "booking", label="Apply the best")
        if "Best simple rule" in ways and worth_changing(found.today, found.simple):
            elements.apply_button(found.simple.scenario, "simple rule", main=False, label="Apply the simple rule")
    if notes := search_notes(found):
        st.caption(joined(*notes))
    side_by_side(ways, "Today's diary beside the better ones")
    drawn, slots = st.columns([3, 2])
    with slots:
        offered = [name for name in ways if name != "Today"] if suggestion.proposed else ["Today"]
        chosen = offered[0]
        if len(offered) > 1:
            chosen = st.segmented_control("Slots of", offered, default=chosen, required=True, key="slots of")
        show_slots(ways[chosen], "better-slots")
    with drawn:
        elements.chart(charts.waits_by_time(ways), "waits of each")
        if not found.has_a_break:
            show_trade_off(scenario, found)


def show_capacity(scenario: OneStep) -> None:
    if advice.has_a_break(scenario):
        st.markdown(f"**{ONE_SESSION}**")
        return
    target_inputs.show(("wait_within", "wait_share", "max_overtime"))
    if not limits_a_wait(scenario.targets):
        st.markdown("**Set a target time, to see how many can be booked within it.**")
        return
    with elements.working("Trying fuller diaries"):
        most = advice.most_bookings(scenario)
    elements.advise(capacity_advice(scenario, most), "capacity")
    one_more = f"One more {scenario.kind.stations.one}"
    named = {"Today": advice.option(scenario), "The most": most.now, one_more: most.one_more_station}
    fullest = {name: option for name, option in named.items() if option}
    side_by_side(fullest, "Today's diary beside the fullest ones")
    if most.now:
        show_slots(most.now, "fullest-slots")


def show(scenario: OneStep) -> None:
    answer = st.container()
    with st.container(border=True):
        page_inputs.show()
    with answer:
        today = page_overview.answer()
        if isinstance(scenario, Unbooked):
            st.caption("The other pages take this clinic's patients to arrive at random, so their waits differ.")
            for note in without_effect(scenario.as_kind(BookedClinic)):
                st.caption(note)
    scenario = replace(scenario, targets=today.scenario.targets)
    views = {
        "Today's slots": partial(show_today, today),
        "A better way to book": partial(show_better, scenario),
        "How many can I book?": partial(show_capacity, scenario),
    }
    elements.tabs("appointments tab", views)


def show_instead(_: BookedClinic) -> None:
    """In place of a page that takes patients to arrive at random."""
    st.info("This page is for patients who arrive at random, and yours are booked.", icon=":material/info:")
    st.page_link(state.page("appointments"), label="Go to Appointments", icon=":material/arrow_forward:")
